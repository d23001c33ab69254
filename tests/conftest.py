import os
import shutil
import subprocess
from pathlib import Path

import pytest

import scripted
from repositories import new_repository
from support import ROOT, commit_all, git


@pytest.fixture(scope="session")
def build_dir():
    """The Meson build that scripts/test made."""
    return Path(os.environ.get("PERMBENCH_TEST_BUILD", ROOT / "build" / "release"))


@pytest.fixture(scope="session")
def perm(build_dir):
    """Runs the perm command and returns the finished process; `status` is the one expected."""

    def run(*arguments, status=0, text=True, **options):
        command = [build_dir / "perm", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=text, timeout=120, **options)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def scripted_program(tmp_path_factory):
    """A real Google Benchmark program, whose benchmarks and times come from a file."""
    return scripted.build(tmp_path_factory.mktemp("scripted"))


@pytest.fixture(scope="session")
def samples():
    """The folder of public sample files, which is not part of the project."""
    folder = os.environ.get("PERMBENCH_SAMPLES")
    if not folder:
        pytest.skip("PERMBENCH_SAMPLES is not set")
    return Path(folder)


@pytest.fixture(scope="session", autouse=True)
def own_environment(build_dir):
    """Builds are cached beside the test build, and the user's settings do not reach the tests. Each
    of pytest's processes has its own cache, since some tests damage or search it."""
    with pytest.MonkeyPatch.context() as patch:
        worker = os.environ.get("PYTEST_XDIST_WORKER", "gw0")
        patch.setenv("PERMBENCH_CACHE", f"{build_dir}-cache-{worker}")
        for name in ("CC", "CXX", "PERM_ISA", "NO_COLOR", "COLUMNS"):
            patch.delenv(name, raising=False)
        yield


@pytest.fixture
def project(tmp_path):
    """A git repository with a copy of the project in one commit on main."""
    folder = tmp_path / "a project"
    folder.mkdir()
    for name in ("src", "bench", "scripts", "examples", "results/reference"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("meson.build", "meson_options.txt", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git(folder, "init", "--initial-branch=main")
    commit_all(folder)
    return folder


@pytest.fixture
def repository(scripted_program, tmp_path, monkeypatch):
    monkeypatch.setenv("SCRIPTED", str(scripted_program))
    monkeypatch.setenv("GIT_ALLOW_PROTOCOL", "file")
    folder = new_repository(tmp_path / "a repository", {"parts/a.txt": "100 - a"})
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def library(repository, tmp_path):
    """Adds the submodule `vendor`, links its benchmark into the project, and returns its origin."""
    origin = new_repository(tmp_path / "library", {"b.txt": "100 - b"})
    git(repository, "submodule", "add", origin.as_uri(), "vendor")
    (repository / "parts/b.txt").symlink_to("../vendor/b.txt")
    commit_all(repository)
    return origin
