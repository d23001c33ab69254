"""The section that shows how each order moves four elements."""

from permbench.render.charts import orders
from permbench.render.charts.canvas import Chart
from permbench.render.section import Report, Section


def _charts(report: Report) -> list[Chart | None]:
    return [orders.chart({name: rows for run in report.runs for name, rows in run.orders.items()})]


SECTION = Section("Orders", charts=_charts, files="orders")
