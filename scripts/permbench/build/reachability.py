"""Finds which variables a C file's functions can reach, from its unoptimised assembly."""

import re
from collections.abc import Iterable

_COMMENT = re.compile(r'".*"|(#|//|;).*')
_SECTION = re.compile(r"\.(section|text|data|bss|const)\b")
_READ_ONLY = re.compile(r"text|rodata|const|\.ro\b", re.IGNORECASE)
_ADDRESS = re.compile(r"\.(quad|long|xword|word)\b")


class References:
    """Which names each function and each variable refers to."""

    def __init__(self, assembly: str) -> None:
        self.prefix = "_" if "__TEXT" in assembly else ""  # a Mac puts that before every symbol
        name = re.compile(rf"\b{self.prefix}(\w+(?:\.\w+)?)")
        self._used: dict[str, set[str]] = {}
        self.variables: set[str] = set()  # those that are not constant
        used, is_writable = set[str](), False
        for line in (_COMMENT.sub("", line).strip() for line in assembly.splitlines()):
            if label := re.fullmatch(rf"{name.pattern}:", line):
                used = self._used.setdefault(label[1], set())
                self.variables |= {label[1]} if is_writable else set()
            elif zeroed := re.match(rf"\.(?:l?comm\s+|zerofill.*?,.*?,){name.pattern}", line):
                self.variables.add(zeroed[1])
            elif _SECTION.match(line):
                is_writable = not _READ_ONLY.search(line)
            elif not line.startswith(".") or _ADDRESS.match(line):
                used.update(name.findall(line))

    def variables_from(self, functions: Iterable[str], *, but_not_through: set[str]) -> set[str]:
        """Returns the variables that the functions use, or any function that they call."""
        reached, waiting = set[str](), list(functions)
        while waiting:
            found = self._used.get(waiting.pop(), set()) - reached - but_not_through
            reached |= found
            waiting += found
        return reached & self.variables
