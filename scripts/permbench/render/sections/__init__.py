"""The sections of a report, in order. Each name is a file in this folder that defines SECTION."""

import importlib

from permbench.render.section import Section

_FILES = [
    "failures",
    "gate",
    "machines",
    "candidates",
    "own_work",
    "compilers",
    "programs",
    "foreign",
    "scaling",
    "threads",
    "table2",
    "verdicts",
    "contenders",
    "recursion",
    "conditions",
    "counts",
    "operations",
    "whole_runs",
    "raw_samples",
    "exchanges",
    "orders",
    "setup",
]
SECTIONS: list[Section] = [importlib.import_module(f"{__name__}.{name}").SECTION for name in _FILES]
