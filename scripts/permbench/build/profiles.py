"""Profile-guided optimisation: how a compiler makes a profile of the timed code, and uses it."""

import re
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from permbench.build.compilers import ZIG, Compiler
from permbench.errors import PermbenchError
from permbench.system import packages, process

# What GCC and Clang say of a profile that does not cover the code.
UNUSED = re.compile(
    r"missing-profile|coverage-mismatch|profile-instr-|no profile data|hash mismatch"
)
_EACH_S = (
    0.02  # every benchmark trains for equally long, so that none counts as cold beside another
)
_LIMIT_S = 600


@dataclass(frozen=True)
class Training:
    """A run of perm-bench that makes a part of a profile."""

    workload: str
    n: int


class TrainingProfile:
    """The profile of one build folder. GCC writes it beside the objects, and Clang in a folder."""

    def __init__(self, compiler: Compiler, build: Path) -> None:
        self._build, self._raw = build, build.with_name("profile")
        self._merged = self._raw / "merged.profdata"
        self._is_gcc = compiler.family == "gcc"
        if compiler.family == ZIG:
            raise PermbenchError("--pgo needs GCC or Clang")
        if not self._is_gcc:
            tool = process.output_of(*compiler.command, "-print-prog-name=llvm-profdata") or ""
            if not shutil.which(tool):
                version = compiler.version.partition(".")[0]
                raise packages.missing("llvm-profdata", f"llvm-{version} libclang-rt-{version}-dev")
            self._merge = [tool, "merge", f"--output={self._merged}"]

    @property
    def making_flags(self) -> list[str]:
        return ["-fprofile-generate" if self._is_gcc else f"-fprofile-generate={self._raw}"]

    @property
    def using_flags(self) -> list[str]:
        return ["-fprofile-use" if self._is_gcc else f"-fprofile-use={self._merged}"]

    def make(self, harness: Path, trainings: Sequence[Training], candidates: Sequence[str]) -> None:
        """Runs a harness that was built with `making_flags`. If it crashes it leaves no profile,
        which the compiler then reports."""
        shutil.rmtree(self._raw, ignore_errors=True)
        for old in self._build.rglob("*.gcda"):
            old.unlink()
        for training in trainings:
            options = [f"--workload={training.workload}", f"--n={training.n}", "--unverified"]
            options.append(f"--benchmark_min_time={_EACH_S}")
            choices = [["--benchmark_filter=."]]
            choices += [
                [f"--candidate={one}", "--benchmark_filter=^candidate/"] for one in candidates
            ]
            for choice in choices:
                process.run([harness, *options, *choice], timeout=_LIMIT_S)
        if not self._is_gcc:
            merged = process.run([*self._merge, *self._raw.glob("*.profraw")])
            if merged.status:
                raise PermbenchError("llvm-profdata cannot merge the profile", merged.messages)
