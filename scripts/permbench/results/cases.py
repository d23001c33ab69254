"""The kinds of thing that permbench times. Each kind is a class, which says how to treat it.

A stored case names its class in the field `form`, and `case_of` is the one place that reads that.
"""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple


@dataclass(frozen=True)
class Case:
    """One thing to time: typically a generator, with a workload, on n elements."""

    generator: str
    form: str  # the kind of case, as a key of _KINDS
    order: str  # the order in which it visits the permutations; empty if that is unknown
    workload: str  # the work that is done on each permutation
    n: int
    threads: int = 1

    @property
    def name(self) -> str:
        threads = f"/threads:{self.threads}" if self.threads > 1 else ""
        return f"{self.generator}/{self.workload}/{self.n}{threads}"

    @property
    def plain_generator(self) -> str:
        """The generator's name without its conditions."""
        return self.generator.partition(":")[0]

    @property
    def conditions(self) -> str:
        """For a case in the grid of conditions, the choices that it was built with. They follow a
        colon in the generator's name."""
        return self.generator.partition(":")[2]

    @property
    def work(self) -> str:
        """The workload as a table shows it, with the number of threads if there are several."""
        return self.workload + f"/threads:{self.threads}" * (self.threads > 1)

    @property
    def contest(self) -> tuple[object, ...]:
        """A key that is equal for all cases whose times are compared with each other."""
        return self.workload, self.n, self.threads

    @property
    def items(self) -> int:
        """How many permutations, calls or iterations the time of one sample stands for."""
        return 1

    @property
    def short_n(self) -> int:
        """A size for trial runs: no larger than n, and so small that one run takes a few
        milliseconds at most."""
        return self.n

    @property
    def counted_n(self) -> int:
        """A size at which Valgrind counts a whole run in a few hundredths of a second."""
        return self.n

    @property
    def needs_counting(self) -> bool:
        """Whether its visits must be counted to verify that a run was complete. That is so when its
        order, and hence its last permutation, is unknown."""
        return False

    @property
    def shows_load(self) -> bool:
        """Whether it can serve as a control. No change to libperm affects such a case, so a change
        in its time comes from the machine's load."""
        return False


class Operation(Case):
    """One call of a library function. `workload` is the variant, and n the size."""

    @property
    def contest(self) -> tuple[object, ...]:
        return self.generator, self.n


class FailedWorkload(Case):
    """A placeholder that carries the error of a user's workload, in place of all the contenders
    that would have run it."""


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
    """A search that skips permutations, so a time per permutation has no meaning for it."""


class Enumeration(Case):
    """A run over all n! permutations. A case whose `form` is unknown gets this class."""

    largest_short_n: ClassVar[int] = 9

    @property
    def items(self) -> int:
        return math.factorial(self.n)

    @property
    def short_n(self) -> int:
        return min(self.n, self.largest_short_n)

    @property
    def counted_n(self) -> int:
        return min(self.n, self.largest_short_n - 1)

    @property
    def needs_counting(self) -> bool:
        return not self.order


class Textbook(Enumeration):
    """One of libperm's untuned generators, recursive or iterative."""


class Unrolled(Enumeration):
    """One of libperm's generators that unroll the permutations of the four fastest-moving
    elements."""

    largest_short_n = 10


class Kernel(Enumeration):
    """A generator that writes many permutations at a time, with vector instructions."""

    largest_short_n = 11


class Blocks(Kernel):
    """A kernel that stores one whole permutation after another, as the rows of a block."""


class Columns(Kernel):
    """A kernel that stores a block by columns: one array for each position in the permutation."""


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
    """Plain stores of n bytes for each permutation, to show how fast a kernel could be at best. It
    uses the instructions that libperm chooses, so it cannot serve as a control."""

    largest_short_n = 11
    needs_counting = False
    shows_load = False


class LibraryCall(NamedTuple):
    """The libperm function through which a user's program runs a kind of generator."""

    function: str
    visitor: str  # NAME in the visitor perm_search_NAME of <perm/search.h>


# The generators that a program can call just as they were timed, the simplest first.
CALLS: dict[type[Case], LibraryCall] = {
    Unrolled: LibraryCall("perm_visit_unrolled", "row"),
    Blocks: LibraryCall("perm_visit_blocks", "rows"),
    Columns: LibraryCall("perm_visit_columns", "columns"),
    Pruned: LibraryCall("perm_visit_prefixes", "prefix"),
}


def call_of(case: Case) -> LibraryCall:
    """Returns the libperm call that visits permutations as the case's generator does."""
    return CALLS.get(type(case), LibraryCall("perm_visit", "row"))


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
    """Creates a case of the class that `form` names."""
    return _KINDS.get(form, Enumeration)(generator, form, order, workload, n, threads)
