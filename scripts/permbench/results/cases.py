"""The kinds of thing that permbench times. Each kind is a class, which says how to treat it.

A stored case names its class in the field `form`, and `case_of` is the one place that reads that.
"""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple


@dataclass(frozen=True)
class Case:
    """One thing to time."""

    generator: str
    form: str
    order: str
    workload: str
    n: int
    threads: int = 1

    @property
    def name(self) -> str:
        threads = f"/threads:{self.threads}" if self.threads > 1 else ""
        return f"{self.generator}/{self.workload}/{self.n}{threads}"

    @property
    def work(self) -> str:
        """The workload, with the threads unless the name has them."""
        return self.workload + f"/threads:{self.threads}" * (self.threads > 1)

    @property
    def contest(self) -> tuple[object, ...]:
        """What it has in common with the cases that its time is compared with."""
        return self.workload, self.n, self.threads

    @property
    def items(self) -> int:
        """The permutations, calls or iterations that one sample's time stands for."""
        return 1

    @property
    def short_n(self) -> int:
        """An n, no larger than its own, at which one run takes a few milliseconds at most."""
        return self.n

    @property
    def needs_counting(self) -> bool:
        """Whether only a count of its visits can tell where a correct run ends."""
        return False

    @property
    def shows_load(self) -> bool:
        """No change to the library touches it, so what it gains or loses is the machine's doing."""
        return False


class Operation(Case):
    """One call of a library function. `workload` is the variant, and n the size."""

    @property
    def contest(self) -> tuple[object, ...]:
        return self.generator, self.n


class FailedWorkload(Case):
    """Stands for all contenders under a user's workload that failed."""


class ProgramCase(Case):
    """A benchmark of a user's Google Benchmark program. `generator` is its whole name, `workload`
    is its program, and a time is that of one iteration."""

    @property
    def name(self) -> str:
        return self.generator

    @property
    def work(self) -> str:
        return self.workload

    @property
    def contest(self) -> tuple[object, ...]:
        return (self.generator,)


class Pruned(Case):
    """A search that skips permutations, so it has no time for each of them."""


class Enumeration(Case):
    """A run over all n! permutations. A generator of no more special kind is just this."""

    largest_short_n: ClassVar[int] = 9

    @property
    def items(self) -> int:
        return math.factorial(self.n)

    @property
    def short_n(self) -> int:
        return min(self.n, self.largest_short_n)

    @property
    def needs_counting(self) -> bool:
        return not self.order


class Textbook(Enumeration):
    """One of libperm's untuned generators, recursive or iterative."""


class Unrolled(Enumeration):
    largest_short_n = 10


class Kernel(Enumeration):
    """A generator that writes many permutations at a time, with vector instructions."""

    largest_short_n = 11


class Blocks(Kernel):
    """It writes them row by row."""


class Columns(Kernel):
    """It writes them position by position."""


class CandidateCase(Enumeration):
    """A user's own generator."""


class Outsider(Enumeration):
    """Code that is timed for comparison, and is no part of libperm."""

    @property
    def shows_load(self) -> bool:
        return self.threads == 1


class Peer(Outsider):
    """Somebody else's generator."""


class Listing(Outsider):
    """A generator as the article prints it."""


class StoreLimit(Outsider):
    """Plain stores of n bytes a permutation. It uses the library's choice of instructions."""

    largest_short_n = 11
    needs_counting = False
    shows_load = False


class Call(NamedTuple):
    function: str
    visitor: str  # the end of the name of its visitor in <perm/search.h>


# The generators that a program can call just as they were timed, the simplest first.
CALLS: dict[type[Case], Call] = {
    Unrolled: Call("perm_visit_unrolled", "row"),
    Blocks: Call("perm_visit_blocks", "rows"),
    Columns: Call("perm_visit_columns", "columns"),
    Pruned: Call("perm_visit_prefixes", "prefix"),
}


def call_of(case: Case) -> Call:
    """The call of libperm that visits the case's order."""
    return CALLS.get(type(case), Call("perm_visit", "row"))


_KINDS: dict[str, type[Case]] = {
    "recursive": Textbook,
    "iterative": Textbook,
    "unrolled": Unrolled,
    "block": Blocks,
    "columns": Columns,
    "pruned": Pruned,
    "candidate": CandidateCase,
    "peer": Peer,
    "listing": Listing,
    "limit": StoreLimit,
    "operation": Operation,
    "workload": FailedWorkload,
    "program": ProgramCase,
}


def case_of(generator: str, form: str, order: str, workload: str, n: int, threads: int = 1) -> Case:
    return _KINDS.get(form, Enumeration)(generator, form, order, workload, n, threads)
