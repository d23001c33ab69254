"""Writes tables as Markdown. All text is escaped, so that a user's names cannot become markup."""

import itertools
import re

from permbench.render.table import Table
from permbench.text import inert, one_line

# Matches what Markdown or GitHub would take for markup, a mention, a link or an emoji. A bracket is
# escaped only where it could close a link's text, because intervals read better unescaped.
_MARKDOWN_SPECIAL = re.compile(r"[\\`*_|~$#@!]|\](?=[(\[:])|(?<=\w):(?=//|\w+:)|(?<=www)\.")


def _escaped(text: str) -> str:
    marked = _MARKDOWN_SPECIAL.sub(r"\\\g<0>", one_line(text))
    return re.sub(r"<(?! )", "&lt;", marked.replace("&", "&amp;"))


def _side_by_side(table: Table) -> str:
    """Lays out a table of listings as an indented code block, in which nothing is markup."""
    columns = [
        "\n\n".join(cells).splitlines() for cells in zip(table.headers, *table.rows, strict=True)
    ]
    rows = itertools.zip_longest(*columns, fillvalue="")
    width = 2 + max(len(line) for column in columns for line in column)
    return "\n".join(
        ("    " + "".join(one_line(line).ljust(width) for line in row)).rstrip() for row in rows
    )


def _markdown_table(table: Table) -> str:
    if table.is_code:
        return f"## {_escaped(table.title)}\n\n{_side_by_side(table)}"
    rule = [":--" if column < table.text_columns else "--:" for column in range(len(table.headers))]
    header, *rows = ([_escaped(cell) for cell in row] for row in (table.headers, *table.rows))
    grid = "\n".join(f"| {' | '.join(cells)} |" for cells in (header, rule, *rows))
    return "\n\n".join([f"## {_escaped(table.title)}", grid, *map(_escaped, table.notes)])


def document(tables: list[Table], opening: list[str] | None = None) -> str:
    """Returns the `opening` paragraphs and then the tables. The text is safe to print in a log of
    GitHub Actions, which finds no command in it."""
    text = "\n\n".join([*map(_escaped, opening or []), *map(_markdown_table, tables)])
    return "".join(f"{inert(line)}\n" for line in text.split("\n"))
