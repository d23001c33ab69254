"""The copies of a user's repository that a build runs in."""

import shutil

import pytest

from permbench.build import copies
from permbench.errors import PermbenchError
from repositories import commit_files, head, write
from support import commit_all, git


@pytest.fixture
def copy_of(tmp_path_factory):
    def make(root, commit=None):
        copy = tmp_path_factory.mktemp("copy") / "top"
        copies.make(root, commit, copy)
        return copy

    return make


def test_a_copy_answers_a_builds_questions_to_git(repository, library, copy_of):
    git(repository, "tag", "--annotate", "--message=One", "v1")
    for copy in (copy_of(repository), copy_of(repository, head(repository))):
        assert git(copy, "describe", "--dirty") == "v1\n"
        git(copy, "submodule", "update", "--init")
        assert head(copy / "vendor") == head(library)


def test_a_revision_has_its_own_commit_of_a_submodule(repository, library, copy_of):
    base = head(repository)
    commit_files(repository / "vendor", {"b.txt": "later"})
    commit_all(repository)
    shutil.rmtree(library)
    assert (copy_of(repository, base) / "parts/b.txt").read_text() == "100 - b\n"
    git(repository, "rm", "vendor")
    assert (copy_of(repository, base) / "parts/b.txt").read_text() == "100 - b\n"


@pytest.mark.slow
def test_a_missing_commit_of_a_submodule_is_fetched_or_refused(
    repository, library, copy_of, tmp_path
):
    base, clone = head(repository), tmp_path / "clone"
    commit_files(library, {"b.txt": "later"})
    git(repository, "submodule", "update", "--remote")
    commit_all(repository)
    git(tmp_path, "clone", "--recurse-submodules", "--shallow-submodules", repository, clone)
    assert (copy_of(clone, base) / "vendor/b.txt").read_text() == "100 - b\n"
    shutil.rmtree(library)
    with pytest.raises(PermbenchError, match="cannot fetch the submodule vendor"):
        copy_of(clone, base)


def test_links_lead_into_the_copy_or_to_where_they_did(repository, copy_of, tmp_path):
    write(tmp_path, {"outside.txt": "outside"})
    (repository / "absolute").symlink_to(repository / "parts/a.txt")
    (repository / "folder").symlink_to("parts")
    (repository / "out").symlink_to("../outside.txt")
    base = commit_files(repository, {})
    write(repository, {"parts/a.txt": "later"})
    copy = copy_of(repository, base)
    found = [(copy / name).read_text() for name in ("absolute", "folder/a.txt", "out")]
    assert found == ["100 - a\n", "100 - a\n", "outside\n"]


def test_a_link_may_have_replaced_a_tracked_folder(repository, copy_of, tmp_path):
    (repository / "parts").rename(tmp_path / "elsewhere")
    (repository / "parts").symlink_to(tmp_path / "elsewhere")
    assert (copy_of(repository) / "parts/a.txt").read_text() == "100 - a\n"


def test_a_repository_inside_may_have_no_commit_yet(repository, copy_of):
    git(repository, "init", "inner")
    write(repository, {"inner/file": "text"})
    assert (copy_of(repository) / "inner/file").read_text() == "text\n"


def test_a_copy_of_the_working_tree_takes_no_old_build(repository, copy_of):
    commit_files(repository, {".gitignore": "ignored", "deleted": ""})
    (repository / "deleted").unlink()
    write(repository, dict.fromkeys(["ignored", "out/CMakeCache.txt", "out/sub/a.o", "a.o"], ""))
    copy = copy_of(repository)
    assert {path.name for path in copy.iterdir()} == {".git", ".gitignore", "parts", "a.o"}
    assert (copy / "a.o").stat().st_mtime_ns <= (copy / "parts/a.txt").stat().st_mtime_ns
