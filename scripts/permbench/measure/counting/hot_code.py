"""Finds the machine code in which a profile executed most of its instructions."""

import functools
import re
from dataclasses import dataclass
from pathlib import Path

from permbench.measure.counting.profile import Profile
from permbench.system import process

_LABEL = re.compile(r"^[0-9a-f]+ <(.*)>:$")
_INSTRUCTION = re.compile(r"^ *([0-9a-f]+):\t(.*)$")
_ENDS_PART = re.compile(r"(j\w+|call\w*|ret\w*|b|bl|blr|br|b\.\w+|[ct]bn?z)\b")
_WANTED_SHARE = 0.9
_MOST_PARTS = 10


@dataclass(frozen=True)
class BasicBlock:
    """A basic block: instructions that run one after the other, equally often."""

    place: str  # the function, and the offset in it
    share: float  # its share of all instructions executed
    runs: float  # how often it runs for each permutation
    lines: list[str]


@functools.cache
def _disassembly(file: Path) -> dict[int, tuple[str, str]]:
    """Maps each address in the file to its place, as FUNCTION+OFFSET, and its instruction."""
    listing = process.output_of(
        "objdump", "--disassemble", "--demangle", "--no-show-raw-insn", file
    )
    code, function, start = {}, "", 0
    for line in (listing or "").splitlines():
        if label := _LABEL.match(line):
            function, start = label[1].partition("(")[0], int(line.split()[0], 16)
        elif instruction := _INSTRUCTION.match(line):
            text = re.sub(r"\b[0-9a-f]+ <(.*)>", r"\1", instruction[2].partition(" # ")[0])
            text = re.sub(r"\([^%].*\)", "", text).replace(f"{function}+", "+")
            address = int(instruction[1], 16)
            code[address] = (f"{function}+{address - start:#x}", " ".join(text.split()))
    return code


def parts_of(profile: Profile) -> list[BasicBlock]:
    """Returns the parts that make up most of the work, in the order of their addresses."""
    total = sum(profile.executed.values())
    groups: list[list[tuple[str, str, int]]] = []
    ended = True
    for (file, address), times in sorted(profile.executed.items()):
        if times * 1e4 < total / max(len(profile.executed), 1) or not file.is_file():
            continue
        if address in (code := _disassembly(file)):
            place, text = code[address]
            if ended or groups[-1][-1][2] != times:
                groups.append([])
            groups[-1].append((place, text, times))
            ended = bool(_ENDS_PART.match(text))
    parts = [
        BasicBlock(
            group[0][0],
            sum(times for _, _, times in group) / total,
            group[0][2] / profile.permutations,
            [text for _, text, _ in group],
        )
        for group in groups
    ]
    kept: list[BasicBlock] = []
    for part in sorted(parts, key=lambda part: -part.share)[:_MOST_PARTS]:
        if sum(hotter.share for hotter in kept) < _WANTED_SHARE:
            kept.append(part)
    return [part for part in parts if part in kept]
