"""What `check` and `bisect` follow through git: permbench's own generators, or a user's."""

import re
from dataclasses import replace
from pathlib import Path

from permbench.build import candidates, git, sources
from permbench.build.compilers import Compiler
from permbench.build.meson import IN_REVISION, Recipe
from permbench.errors import PermbenchError
from permbench.system import process

_PATH_FLAG = re.compile(r"(-I|-i[a-z]+|)(/.*)")


class Project:
    """With candidate files, their repository is the one that is followed, and permbench's own
    sources are those of the running program."""

    def __init__(self, compiler: Compiler, flags: tuple[str, ...], files: list[Path]) -> None:
        self._plain = Recipe({}, compiler, flags)
        self._files = files
        self._candidates = tuple(candidates.read_all(files))
        self.root = self._repository_of_files() if files else sources.working_checkout()

    def _repository_of_files(self) -> Path:
        process.require("git")
        roots = {git.top_of(each.folder) for each in self._candidates}
        if len(roots) > 1:
            raise PermbenchError("the candidates are in different git repositories")
        return roots.pop()

    def working_tree(self) -> Recipe:
        tree = sources.read_folder(sources.own_root() if self._files else self.root)
        return replace(self._plain, tree=tree, candidates=self._candidates)

    def _into_revision(self, flag: str, folder: Path) -> str:
        """A path into the repository, as after -I, must lead to the revision's files too."""
        found, root = _PATH_FLAG.fullmatch(flag), self.root.resolve()
        if found and (path := Path(found[2]).resolve()).is_relative_to(root):
            inside = path.relative_to(root)
            if (folder / inside).exists():
                return f"{found[1]}{IN_REVISION}/{inside}"
        return flag

    def at(self, commit: str, folder: Path, role: str) -> Recipe:
        """The folder holds that commit's files. A candidate comes with its headers from there, and
        is left out if it had no file."""
        if not self._files:
            return replace(self._plain, tree=sources.read_folder(folder), role=role)
        moved = git.former_names(self.root, commit)
        today = [str(path.resolve().relative_to(self.root.resolve())) for path in self._files]
        names = [moved.get(name, name) for name in today]
        then = tuple(
            replace(candidates.read_all([folder / name])[0], name=now.name)
            for name, now in zip(names, self._candidates, strict=True)
            if (folder / name).is_file()
        )
        flags = tuple(self._into_revision(flag, folder) for flag in self._plain.flags)
        return replace(
            self.working_tree(), candidates=then, role=role, flags=flags, revision=folder
        )
