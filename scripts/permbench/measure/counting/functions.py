"""Reads how many instructions each function ran from Callgrind's output.

What the standard libraries do is charged to the functions that asked for it. A new copy of a string
then shows in the function that makes it, and not in malloc.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from permbench.system import shared_libraries

# Callgrind numbers the levels of a recursion, and GCC names the pieces that it makes of a function.
_PIECE = re.compile(
    r"'\d+$| \[clone [^]]*]|\.(cold|part|isra|constprop|lto_priv|llvm|_omp_fn)\b[.\d]*"
)
_INNERMOST = re.compile(r"(?<!operator)((?<!operator<)<[^<>]*>|\([^()]*\))")
_STANDARD = ("std::", "__gnu_cxx::")
_HARNESS = "benchmark::"
_HANDOVERS = 40  # more than the depth of any library's calls


def short_name(function: str) -> str:
    """Takes the return type, the parameters and any template arguments out of a C++ name."""
    name, count = function.replace("(anonymous namespace)::", ""), 1
    while count:
        name, count = _INNERMOST.subn("", name)
    name = re.sub(r" (const|volatile|&+)\b|\[abi:\w+]", "", name).strip()
    return re.sub(r"^.*(?<!operator) ", "", name) if "(" in function and name else function


class CallGraph:
    """The instructions of each function by itself, and of each of its calls in all."""

    def __init__(self) -> None:
        self._own = Counter[str]()
        self._callers: dict[str, Counter[str]] = defaultdict(Counter)
        self._in_runtime: set[str] = set()

    def _named(self, text: str, file: str) -> str:
        name = (
            f"unnamed code in {Path(file).name}" if text.startswith("0x") else _PIECE.sub("", text)
        )
        if shared_libraries.is_runtime(Path(file)):
            self._in_runtime.add(name)
        return name

    def add(self, lines: Iterable[str]) -> None:
        """A line that starts with a digit has a position and a cost. After `calls=`, that is the
        cost of a call to the function that `cfn=` named, and otherwise that of `fn=` itself."""
        file = callee_file = function = callee = ""
        for line in lines:
            key, _, text = line.partition("=")
            if line[:1].isdigit():
                cost = int([*line.split(), "0"][1])
                if not callee:
                    self._own[function] += cost
                elif callee != function:
                    self._callers[callee][function] += cost
                callee = callee_file = ""
            elif key == "ob":
                file = text
            elif key == "fn":
                function = self._named(text, file)
            elif key == "cob":
                callee_file = text
            elif key == "cfn":
                callee = self._named(text, callee_file or file)

    def _payers(self, function: str) -> dict[str, float]:
        """Returns the share that each caller pays of a library function's cost. There are none for
        any other, nor for one that Google Benchmark calls, which holds a benchmark itself."""
        if function not in self._in_runtime and not short_name(function).startswith(_STANDARD):
            return {}
        is_benchmark = function not in self._in_runtime
        callers = {
            caller: cost
            for caller, cost in self._callers[function].items()
            if cost and not (is_benchmark and caller.startswith(_HARNESS))
        }
        total = sum(callers.values())
        return {caller: cost / total for caller, cost in callers.items()}

    def by_function(self) -> dict[str, float]:
        payers = {function: self._payers(function) for function in [*self._own, *self._callers]}
        costs = {function: float(cost) for function, cost in self._own.items() if cost}
        for _ in range(_HANDOVERS):
            handed = defaultdict[str, float](float)
            for function, cost in costs.items():
                for payer, share in (payers.get(function) or {function: 1}).items():
                    handed[payer] += share * cost
            costs = handed
        return dict(costs)
