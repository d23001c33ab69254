"""How each order moves four elements."""

from permbench.render.charts import canvas
from permbench.render.charts.canvas import Chart


def chart(orders: dict[str, list[str]]) -> Chart | None:
    """`orders` has each order's 24 permutations of four elements, as strings such as "1243"."""
    if not orders:
        return None
    figure = canvas.new_figure(0.85 + 0.95 * len(orders))
    canvas.reserve(figure, 0.3, 0)
    panels = figure.subplots(len(orders), squeeze=False)[:, 0]
    for axes, (order, rows) in zip(panels, orders.items(), strict=True):
        for element, colour, marker in zip("1234", canvas.PALETTE, "osD^", strict=False):
            places = [row.index(element) for row in rows]
            axes.plot(
                places, marker + "-", color=colour, markersize=3.5, linewidth=1.4, label=element
            )
        axes.set_title(canvas.wrapped(order, 40, 1), loc="left", size=10, pad=2)
        axes.set(xlim=(-0.5, 23.5), ylim=(3.5, -0.5), xticks=[], ylabel="position")
        axes.set_yticks(range(4), "1234", size=8)
    panels[-1].set(xticks=range(0, 24, 3), xlabel="rank of the permutation")
    canvas.legend_on_top(figure, panels[0], 4)
    caption = "Each column is one permutation, read from the top; each line follows one element."
    return Chart("How each order moves four elements", caption, figure)
