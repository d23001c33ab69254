"""Runs a user's build command in a copy of their repository."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from permbench.build import compilers, copies, git, kept_builds, profiles, stand_ins
from permbench.build.stand_ins import Records
from permbench.build.toolchain import Toolchain
from permbench.errors import PermbenchError, UnfitBuildError, tell
from permbench.system import facilities, file_watch, process
from permbench.text import whole_word, without_colours

_OWN_COPY = "where it must use its own copy; let it name the repository's files by relative paths"
_MOST_LINES = 200  # how much of a failed build's output is shown
# An absolute path in a command, unless output is sent there.
_READ_FILE = re.compile(r"""(?<![>\w./$}-])(?<!> )/[^\s"';:,&|()]*""")


@dataclass(frozen=True)
class Built:
    """A copy of the repository in which the build command has run."""

    checkout: Path
    top: Path
    records: Records
    loader_variables: dict[str, str]  # these lead to the copy's libraries, and not the checkout's

    @property
    def linked_from_checkout(self) -> list[Path]:
        archives = (path for path in self.records.inputs() if path.suffix in (".a", ".o"))
        return [path for path in archives if path.is_relative_to(self.checkout)]


class Repository:
    """The user's git repository around the current folder, with the command that builds it and the
    benchmark programs that this makes."""

    def __init__(self, command: str, programs: list[Path]) -> None:
        process.require("git")
        try:
            self.root = git.top_of(Path.cwd())
        except PermbenchError as error:
            raise PermbenchError(f"--build works in a copy of your repository; {error}") from None
        if not facilities.has_inotify() and whole_word(str(self.root)).search(command):
            raise UnfitBuildError(f"--build names your checkout, {_OWN_COPY}")
        self._command = command
        self.programs = list(dict.fromkeys(map(self._from_top, programs)))

    def _inside(self, path: Path) -> Path | None:
        """Returns the path from the top of the repository, or None if it lies outside. It follows
        no link that lies in the repository, since that may lead to the checkout's own build."""
        whole = Path(os.path.normpath(self.root / path))
        top = next(
            (top for top in (whole, *whole.parents)[::-1] if top.resolve() == self.root), None
        )
        return whole.relative_to(top) if top else None

    def _from_top(self, program: Path) -> Path:
        if inside := self._inside(program):
            return inside
        raise PermbenchError(
            f"with --build, --program is a path from the top of the repository, not {program}"
        )

    def _loader_variables(self, copy: Path) -> dict[str, str]:
        """Puts the copy's twin in front of each library folder that lies in the checkout."""
        folders = []
        for folder in os.environ.get("LD_LIBRARY_PATH", "").split(":"):
            inside = self._inside(Path(folder)) if folder.startswith("/") else None
            folders += [str(copy / inside), folder] if inside else [folder]
        return {"LD_LIBRARY_PATH": ":".join(folders)} if any(folders) else {}

    def _differing(self, commit: str | None) -> list[Path]:
        """Returns the checkout's files that a build of the commit must not use."""
        names = (
            git.listed(self.root, "diff", "--name-only", "--no-renames", commit) if commit else []
        )
        return [self.root / name for name in [*map(Path, names), *self.programs]]

    def _build(
        self, commit: str | None, built: Built, toolchain: Toolchain, environment: dict[str, str]
    ) -> None:
        """Makes the copy and builds it. An editor or another gate may open the checkout's files
        too, so the build is blamed only if they are opened again in a second one."""
        copy, shell = built.top, ["/bin/sh", "-c", f"exec 2>&1; {self._command}"]
        for _ in range(2):
            kept_builds.empty(built.records.folder.parent)
            copies.make(self.root, commit, copy)
            built.records.prepare(compilers.command_of(toolchain.compiler), self.programs)
            with file_watch.opened_among(self._differing(commit)) as opened:
                finished = process.run_to_files(shell, environment | {"PWD": str(copy)}, copy)
            if not opened:
                break
        else:
            raise UnfitBuildError(f"the build read {opened[0]} in your checkout, {_OWN_COPY}")
        if finished and finished.status:
            lines = without_colours(finished.messages).splitlines()
            if len(lines) > _MOST_LINES:
                lines = [f"({len(lines) - _MOST_LINES} lines before these)", *lines[-_MOST_LINES:]]
            shown = "\n".join(lines).replace(f"{copy}/", "")
            raise PermbenchError(f"the build {process.ending(finished.status)}", shown)
        is_profiled = any(flag.startswith("-fprofile") for flag in toolchain.flags)
        if finished and is_profiled and profiles.UNUSED.search(finished.messages):
            raise PermbenchError("the compiler found no profile that fits the code that it built")

    def _depended_on(self, built: Built) -> set[Path]:
        """Returns what a build is known to have used, most of which lies outside its copy."""
        named = filter(Path.is_file, map(Path, _READ_FILE.findall(self._command)))
        links = [path for path in built.top.iterdir() if path.is_symlink()]
        targets = map(Path.resolve, [*links, *(built.top / path for path in self.programs)])
        return {*named, *targets, *built.records.inputs()}

    @contextmanager
    def built(
        self, commit: str | None, toolchain: Toolchain, *, is_kept: bool = False, place: str = ""
    ) -> Iterator[Built]:
        """Builds a commit in a copy, or without a commit the working tree. A build that `is_kept`
        stays for the next call, which uses it if it would build the same. `place` ends the
        message that announces it."""
        with kept_builds.folder_for(self.root, "base" if is_kept else "work") as folder:
            copy, records = folder / "copy" / self.root.name, Records(folder / "records")
            built = Built(self.root, copy, records, self._loader_variables(copy))
            environment = process.users_environment() | toolchain.variables()
            environment |= built.loader_variables | stand_ins.variables(records.folder, environment)
            key = kept_builds.key_of(commit or "", self._command, environment)
            what = commit[:12] if commit else "the working tree"
            what += f" with {toolchain.describe().label}" * bool(toolchain.variables())
            if is_kept and kept_builds.restore(folder, key):
                tell(f"using the earlier build of {what}")
                yield built
                return
            try:
                tell(f"building {what}{place}")
                self._build(commit, built, toolchain, environment)
                toolchain.require_heeded(records, [copy / path for path in self.programs])
                if is_kept:
                    kept_builds.keep(folder, key, self._depended_on(built))
                yield built
            finally:
                if not is_kept:
                    kept_builds.empty(folder)
