"""Runs Meson and Ninja in one build folder."""

import json
import re
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from permbench.build.compilers import MESSAGE_LINES, first_messages
from permbench.errors import PermbenchError
from permbench.system import machine, process


def require_tools() -> None:
    process.require("meson")
    process.require("ninja", "ninja-build")
    process.require("pkg-config")


@dataclass(frozen=True)
class Folder:
    source: Path
    build: Path
    environment: Mapping[str, str]
    # The most compilers at once, or 0 for one on each core. Ninja's default is two more than that,
    # which on a small machine only costs memory.
    jobs: int = 0

    def _run(self, *command: str | Path) -> process.Finished:
        return process.run(command, environment=self.environment)

    def set_up(self, options: Sequence[str]) -> None:
        """Configures a new build folder, in place of any old one."""
        shutil.rmtree(self.build, ignore_errors=True)
        plain = "--buildtype=plain", "-Db_colorout=never"
        if (done := self._run("meson", "setup", self.build, self.source, *plain, *options)).status:
            raise PermbenchError("Meson cannot set up the build", self.cause(done))

    def reconfigure(self, options: Sequence[str]) -> bool:
        """Returns whether that worked."""
        self._run("meson", "configure", self.build, *options)
        return self._run("meson", "setup", "--reconfigure", self.build, self.source).status == 0

    def compile(self, targets: Sequence[str]) -> process.Finished:
        jobs = self.jobs or len(machine.usable_cores())
        return self._run("ninja", "-C", self.build, f"-j{jobs}", *targets)

    def listing(self, what: str) -> Any:
        """Returns Meson's description of the build's "targets" or "dependencies"."""
        return json.loads((self.build / f"meson-info/intro-{what}.json").read_bytes())

    @staticmethod
    def cause(finished: process.Finished) -> str:
        """Extracts the error from Meson's or Ninja's output, without progress and commands."""
        lines = finished.messages.splitlines()
        failed = next((i for i, line in enumerate(lines) if line.startswith("FAILED:")), None)
        if failed is None:
            return "\n".join([line for line in lines if "ERROR" in line] or lines[-MESSAGE_LINES:])
        rest = lines[failed + 2 :]
        ends = (i for i, line in enumerate(rest) if re.match(r"\[\d+/|ninja:|FAILED:", line))
        return first_messages(rest[: next(ends, len(rest))])
