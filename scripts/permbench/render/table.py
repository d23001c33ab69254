"""A table of plain text. The terminal, Markdown and HTML each escape and lay it out."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from permbench.analysis import claims
from permbench.analysis.statistics import Estimate
from permbench.results.model import BROKEN, FASTER, SLOWER, UNDECIDED
from permbench.text import significant, time_unit

MISSING = "–"
_TONES = (
    dict.fromkeys((claims.HOLDS, FASTER), "good")
    | dict.fromkeys((claims.FAILS, SLOWER, BROKEN), "bad")
    | dict.fromkeys((claims.UNKNOWN, claims.DEPENDS, claims.LEVEL, UNDECIDED), "unsure")
)


class Toned(str):
    """A cell's text that is shown in a colour: "good", "bad", "unsure", or none."""

    tone = ""

    @staticmethod
    def of(text: str, tone: str) -> "Toned":
        cell = Toned(text)
        cell.tone = tone
        return cell


def tone_of(cell: str) -> str:
    return cell.tone if isinstance(cell, Toned) else ""


def verdict_cell(verdict: str, figure: str = "") -> str:
    return Toned.of(f"{verdict}: {figure}" if figure else verdict, _TONES.get(verdict, ""))


@dataclass
class Table:
    title: str
    headers: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    text_columns: int = 1  # how many columns hold text; the rest hold numbers, and align right
    is_code: bool = False  # its cells are listings, whose lines are not wrapped
    name_columns: int = 1  # how many columns it takes to tell the rows apart

    def with_columns(self, kept: list[int]) -> "Table":
        """Returns a copy that has only the columns with these indexes."""
        return replace(
            self,
            headers=[self.headers[i] for i in kept],
            rows=[[row[i] for i in kept] for row in self.rows],
            text_columns=sum(i < self.text_columns for i in kept),
        )

    def without_empty_columns(self) -> "Table":
        kept = [i for i in range(len(self.headers)) if any(row[i] != MISSING for row in self.rows)]
        return self.with_columns(kept)


def with_interval(estimate: Estimate | None, unit: str = "") -> str:
    """Formats an estimate as "1.23 [1.20–1.26]", or as just its value if it has no interval."""
    if estimate is None:
        return MISSING
    value = significant(estimate.value) + unit
    if estimate.level == 0:
        return value
    # A fourth digit is shown where three would make both ends look the same.
    digits = 4 if significant(estimate.low) == significant(estimate.high) else 3
    return f"{value} [{significant(estimate.low, digits)}–{significant(estimate.high, digits)}]"


def each_note_once(tables: Iterable[Table], said: set[str]) -> list[Table]:
    """Returns copies of the tables in which no note is repeated. `said` holds the notes that were
    already shown, and the new ones are added to it."""
    shown = []
    for table in tables:
        notes = [note for note in dict.fromkeys(table.notes) if note not in said]
        shown.append(replace(table, notes=notes))
        said.update(notes)
    return shown


def time_with_interval(seconds: Estimate | None) -> str:
    if seconds is None:
        return MISSING
    unit, size = time_unit(seconds.value)
    return with_interval(seconds.times(1 / size), f" {unit}")


def by_build(
    title: str,
    headers: list[str],
    rows: Iterable[tuple[str, list[str]]],
    notes: Iterable[str] = (),
    text_columns: int = 1,
) -> Table | None:
    """Makes one table for all builds, or None if there are no rows. Each of `rows` is a build's
    label and the row's cells. A single build is named in the title. Several builds are named in a
    new second column, and rows with the same first cell then stand together. Empty columns are
    dropped."""
    entries = list(rows)
    builds = list(dict.fromkeys(build for build, _ in entries))
    if not entries:
        return None
    if len(builds) == 1:
        title, cells = f"{title}: {builds[0]}", [row for _, row in entries]
    else:
        row_names = list(dict.fromkeys(row[0] for _, row in entries))
        entries.sort(key=lambda entry: row_names.index(entry[1][0]))
        cells = [[row[0], build, *row[1:]] for build, row in entries]
        headers, text_columns = [headers[0], "Build", *headers[1:]], text_columns + 1
    table = Table(title, headers, cells, list(dict.fromkeys(notes)), text_columns)
    table.name_columns += len(builds) > 1
    return table.without_empty_columns()
