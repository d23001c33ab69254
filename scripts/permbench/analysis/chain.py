"""Chains the ratios that the gate measured between commits into one curve for each benchmark.

Each ratio comes from two builds that shared their rounds, so it holds whatever machine or load it
met, and a step is simply a verdict.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from permbench.analysis.history_entries import timestamp
from permbench.analysis.series import some_of
from permbench.analysis.verdict import is_within
from permbench.results.model import BROKEN, FASTER, SLOWER, UNDECIDED, Commit, Judged, Run
from permbench.results.names import former_names


class Place(NamedTuple):
    """A commit, or else the result that stands for one."""

    key: str
    id: str
    label: str


_Ends = tuple[Place | None, Place]


@dataclass
class Link:
    """All the verdicts on one commit against one base."""

    base: Place | None  # None for a result of `pair`, which follows the one before it
    place: Place
    commits: int
    by_name: dict[str, Judged] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return (
            f"{self.base.label}..{self.place.label}"
            if self.base and self.commits > 1
            else self.place.label
        )


class Level(NamedTuple):
    """A benchmark's time at one commit, over its time at the first, as a logarithm."""

    log: float = 0
    margin: float = 0  # the half-width of the 95% interval


@dataclass
class Curve:
    name: str
    levels: dict[int, Level] = field(default_factory=dict)  # by position
    joins: list[tuple[int, int]] = field(default_factory=list)  # the positions that were compared
    steps: list[tuple[int, Link, Judged]] = field(default_factory=list)
    latest_s: float | None = None

    def extend(self, start: int, end: int, judged: Judged) -> None:
        """Where nothing was measured up to `start`, the curve goes on from its last level."""
        level = self.levels.setdefault(start, next(reversed(self.levels.values()), Level()))
        margin = math.hypot(level.margin, judged.margin or 0)
        self.levels.setdefault(end, Level(level.log + math.log(judged.ratio or 1), margin))
        self.joins.append((start, end))
        self.latest_s = judged.new_s


@dataclass
class Chain:
    """The history of one subject."""

    label: str
    places: list[Place]
    curves: list[Curve]
    remarks: list[str]


def _place(commit: Commit | None, label: str) -> Place:
    """Results with uncommitted changes may have timed different code, so each has its own place."""
    if not commit:
        return Place(label, label, label.removesuffix("/result.json"))
    return Place(commit.id + label * commit.dirty, commit.id, commit.id[:7] + "+" * commit.dirty)


def _links(runs: dict[str, Run]) -> list[Link]:
    """Returns the links with each after the one that leads to its base, and otherwise by date. Of
    several verdicts on one benchmark, as from a job that was run again, the surest counts."""

    def dates(label: str) -> tuple[float, float]:
        run = runs[label]
        return timestamp(run.commit.date if run.commit else run.created), timestamp(run.created)

    def doubt(judged: Judged) -> tuple[bool, float]:
        return judged.verdict == UNDECIDED, judged.margin or math.inf

    links: dict[_Ends, Link] = {}
    for label in sorted(runs, key=dates):
        if gate := runs[label].gate:
            base = _place(gate.base, label) if gate.base else None
            ends: _Ends = base, _place(runs[label].commit, label)
            link = links.setdefault(ends, Link(*ends, gate.commits))
            for judged in gate.benchmarks:
                link.by_name[judged.name] = min(
                    link.by_name.get(judged.name, judged), judged, key=doubt
                )
    leading_to = {ends[1]: ends for ends in reversed(links)}
    ordered: dict[_Ends, None] = {}
    for ends in links:
        line: dict[_Ends, None] = {}
        earlier: _Ends | None = ends
        while earlier and earlier not in ordered and earlier not in line:
            line[earlier] = None
            earlier = leading_to.get(earlier[0]) if earlier[0] else None
        ordered |= dict.fromkeys(reversed(line))
    return [links[ends] for ends in ordered if ends[0] != ends[1]]


def _doubts(link: Link, threshold: float) -> list[str]:
    rows = link.by_name.values()
    lists = {
        "failed": [row.name for row in rows if row.verdict == BROKEN],
        "may have changed, but got no verdict,": [
            row.name
            for row in rows
            if row.verdict == UNDECIDED
            and not (row.ratio and is_within(row.ratio, max(threshold, row.threshold)))
        ],
    }
    return [
        f"Warning: {some_of(names)} {what} at {link.label}."
        for what, names in lists.items()
        if names
    ]


def _creep(curve: Curve, threshold: float) -> list[str]:
    """Names a curve that has clearly left the threshold without any step."""
    log, margin = curve.levels[max(curve.levels)]
    if curve.steps or abs(log) - margin <= math.log1p(threshold):
        return []
    return [f"{curve.name} has no step, but its small changes add up to {math.expm1(log):+.1%}."]


def _chain(label: str, links: list[Link], threshold: float) -> Chain:
    positions: dict[Place, int] = {}
    curves: dict[str, Curve] = {}
    remarks = []
    for link in links:
        last = next(reversed(positions), Place("", "", "start"))
        base = link.base or last
        if positions and base not in positions:
            remarks.append(f"Nothing was measured from {last.label} to {base.label}.")
        start, end = (positions.setdefault(place, len(positions)) for place in (base, link.place))
        # A benchmark keeps its curve if only the run settings in its name have changed.
        for name, old_name in former_names(curves, link.by_name).items():
            if name != old_name:
                curves[name] = curves.pop(old_name)
                curves[name].name = name
        for name, judged in link.by_name.items():
            if judged.ratio:
                curve = curves.setdefault(name, Curve(name))
                curve.extend(start, end, judged)
                if judged.verdict in (SLOWER, FASTER) and not is_within(judged.ratio, threshold):
                    curve.steps.append((end, link, judged))
        remarks += _doubts(link, threshold)
    remarks += [remark for curve in curves.values() for remark in _creep(curve, threshold)]
    return Chain(label, list(positions), list(curves.values()), remarks)


def chains(runs: dict[str, Run], threshold: float) -> list[Chain]:
    """Takes the gate's results by their labels. A step must exceed `threshold`."""
    by_subject: dict[str, dict[str, Run]] = defaultdict(dict)
    for label, run in runs.items():
        by_subject[run.gate.subject if run.gate else ""][label] = run
    found = (
        _chain(subject or "pair", _links(alike), threshold) for subject, alike in by_subject.items()
    )
    return [chain for chain in found if chain.places]
