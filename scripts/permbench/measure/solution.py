"""Checks the answers of a user's workload, and suggests a cause when a generator's is wrong."""

from dataclasses import dataclass
from decimal import Decimal

from permbench.errors import PermbenchError
from permbench.results.cases import Blocks, Case, Columns, Pruned

# These kinds of generator call a function of the workload that a plain run does not. Each entry has
# that function's name and its likely fault.
_SUSPECTS: dict[type[Case], tuple[str, str]] = {
    Blocks: ("perm_work_rows", "must agree with perm_work"),
    Columns: ("perm_work_columns", "must agree with perm_work"),
    Pruned: ("perm_work_prefix", "returns false for a prefix that can still change the answer"),
}
_STATE = "the value probably depends on earlier calls"
_TABLES = "or on tables that differ: fill them in perm_work_setup, from no other source than rand()"


@dataclass(frozen=True)
class Solution:
    """The right answer of a user's workload, as a plain run found it."""

    answer: str
    rounding: float  # how far a correct answer of type double can be from it
    permutation: str  # one that gives the answer, if that is a minimum or a maximum
    entries: frozenset[str]  # the functions of <perm/work.h> that the workload has

    def agrees_with(self, answer: str) -> bool:
        is_equal = Decimal(answer) == Decimal(self.answer)  # a float cannot hold each integer
        return is_equal or abs(float(answer) - float(self.answer)) < self.rounding

    def check(self, case: Case, answers: list[str]) -> None:
        """Raises an error unless all the answers, which come from the runs of one sample, agree
        with this one."""
        if all(map(self.agrees_with, answers)):
            return
        different = list(dict.fromkeys(answers))
        function, fault = _SUSPECTS.get(type(case), ("", ""))
        if len(different) > 1:
            cause = f"two runs gave different answers, so {_STATE}"
        else:
            cause = f"{function} {fault}" if function in self.entries else f"{_STATE}, {_TABLES}"
        where = f", at [{self.permutation}]" if self.permutation else ""
        raise PermbenchError(
            f"n = {case.n}: {case.workload} gave {' and then '.join(different)}, but {self.answer} "
            f"in a plain run{where}; {cause}"
        )
