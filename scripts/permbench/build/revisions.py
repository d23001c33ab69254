"""Makes the build recipes for the git revisions that `check` and `bisect` compare."""

import re
from dataclasses import replace
from pathlib import Path

from permbench.build import candidates, git, sources
from permbench.build.compilers import Compiler
from permbench.build.recipe import IN_REVISION, Recipe
from permbench.errors import PermbenchError, UnfitBuildError
from permbench.system import process

_PATH_FLAG = re.compile(r"(-I|-i[a-z]+|)(/.*)")


def _read(root: Path, revision: str) -> sources.Tree:
    if not sources.can_drive(root):
        raise UnfitBuildError(
            f"{revision} is too old or too new for this permbench, which builds the benchmarks in "
            "another way; choose a nearer revision, or use the permbench of that one"
        )
    return sources.read_folder(root)


class Project:
    """The repository whose revisions are compared.

    That is a checkout of permbench, unless candidate files are given. Then it is the repository
    that holds those files, and permbench's own sources come from the running program.
    """

    def __init__(self, compiler: Compiler, flags: tuple[str, ...], files: list[Path]) -> None:
        self._plain = Recipe({}, compiler, flags)
        self._files = files
        self._candidates = tuple(candidates.read_all(files))
        self.root = self._repository_of_files() if files else sources.working_checkout()

    def _repository_of_files(self) -> Path:
        process.require("git")
        roots = {git.top_of(candidate.folder) for candidate in self._candidates}
        if len(roots) > 1:
            raise PermbenchError("the candidates are in different git repositories")
        return roots.pop()

    def working_tree(self) -> Recipe:
        tree = _read(sources.own_root() if self._files else self.root, "the working tree")
        return replace(self._plain, tree=tree, candidates=self._candidates)

    def _into_revision(self, flag: str, folder: Path) -> str:
        """Redirects a flag's absolute path, as after -I, from the repository to the same place in
        the revision's files. Any other flag is returned unchanged."""
        match, root = _PATH_FLAG.fullmatch(flag), self.root.resolve()
        if match and (path := Path(match[2]).resolve()).is_relative_to(root):
            inside = path.relative_to(root)
            if (folder / inside).exists():
                return f"{match[1]}{IN_REVISION}/{inside}"
        return flag

    def at(self, commit: str, folder: Path, role: str) -> Recipe:
        """Returns the recipe for a commit whose files are already in `folder`. Each candidate and
        its headers are read from there. A candidate that did not exist at that commit is left
        out."""
        if not self._files:
            return replace(self._plain, tree=_read(folder, commit[:12]), role=role)
        moved = git.former_names(self.root, commit)
        new_names = [str(path.resolve().relative_to(self.root.resolve())) for path in self._files]
        old_names = [moved.get(name, name) for name in new_names]
        old_candidates = tuple(
            replace(candidates.read_all([folder / name])[0], name=current.name)
            for name, current in zip(old_names, self._candidates, strict=True)
            if (folder / name).is_file()
        )
        flags = tuple(self._into_revision(flag, folder) for flag in self._plain.flags)
        return replace(
            self.working_tree(), candidates=old_candidates, role=role, flags=flags, revision=folder
        )
