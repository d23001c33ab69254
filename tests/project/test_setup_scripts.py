"""scripts/bench on machines that lack something. apt-get is a stand-in that only takes notes."""

import os
import subprocess
import sys

import pytest

from shell_programs import program
from support import ROOT, path_without


@pytest.fixture
def path(tmp_path):
    """A PATH with every program but hyperfine, apt-get and sudo."""
    return path_without(tmp_path / "bin", "hyperfine", "apt-get", "sudo")


def bench(path, *arguments, prefix=()):
    command = [*prefix, ROOT / "scripts/bench", *arguments]
    # The last folder on PATH supplies this Python, which has the libraries that permbench needs.
    last = path.with_name("last")
    last.mkdir(exist_ok=True)
    program(last / "python3", f'exec "{sys.executable}" "$@"')
    env = os.environ | {"PATH": f"{path}:{last}", "PERMBENCH_PYTHON": ""}
    return subprocess.run(
        command, env=env, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )


def test_it_installs_what_is_missing_once(path, tmp_path):
    program(path / "sudo", '[ "$1" = -n ] && shift; exec "$@"')
    program(path / "apt-get", f'echo "$*" >> {tmp_path}/apt; ln -sf /bin/sh {path}/hyperfine')
    first, second = (bench(path, "run", "--help") for _ in range(2))
    assert (first.returncode, second.returncode, second.stderr) == (0, 0, "")
    assert "installing hyperfine" in first.stderr
    _, install = (tmp_path / "apt").read_text().splitlines()
    assert "hyperfine" in install and "meson" not in install


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("dnf", "as root: dnf install gcc-c++ hyperfine google-benchmark-devel"),
        ("pacman", "as root: pacman -S gcc hyperfine benchmark"),
        ("zypper", "as root: zypper install gcc-c++ hyperfine benchmark-devel"),
        ("apk", "as root: apk add g++ hyperfine benchmark-dev"),
        ("brew", "run: brew install gcc hyperfine google-benchmark"),
    ],
)
def test_without_apt_it_gives_this_systems_command(path, manager, command):
    (path / "c++").unlink()
    program(path / "pkg-config", "exit 1")
    program(path / manager, "exit 99")
    done = bench(path)
    assert done.returncode == 2 and done.stderr.endswith(f"; {command}\n")


def test_it_goes_on_without_hyperfine_and_google_benchmark(path):
    program(path / "pkg-config", "exit 1")
    assert bench(path, "run", "--help").returncode == 0


def test_without_root_it_gives_the_command(path):
    program(path / "apt-get", "exit 99")
    (path / "c++").unlink()
    as_user = ("unshare", "--user") if os.geteuid() == 0 else ()
    if subprocess.run([*as_user, "true"], capture_output=True).returncode:
        pytest.skip("user namespaces are not available")
    done = bench(path, prefix=as_user)
    assert done.returncode == 2 and "apt-get install g++ hyperfine" in done.stderr


def test_a_python_without_the_libraries_is_passed_over(path):
    program(path / "python3", "echo matplotlib")
    assert bench(path, "--version").stdout.startswith("permbench ")
