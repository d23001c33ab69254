"""These tests cover input as editors save it, and standard output that goes away."""

import shlex
import subprocess
from pathlib import Path

import pytest

LINES = ["\ufeff231", "", "2 4\xa01 3 5", " \t", "[4, 3, 2, 1]"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("tail", [[], [""], ["\x1a"]])
def test_encodings_and_line_ends(perm, encoding, line_end, tail):
    data = line_end.join(LINES + tail).encode(encoding)
    assert perm("inversions", "-", input=data, text=False).stdout == b"2\n3\n6\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"21\r\n\r\n22\r\n", b"line 3: '22': 2 is repeated"),
        (b"21\r\r1 x", b"line 3: '1 x': unexpected 'x' at character 3"),
        (b"21\n1 \xe9", b"line 2: '1 ...': unexpected byte 0xE9"),
        (b"21\n1\x002", b"line 2: a NUL byte"),
    ],
)
def test_errors_name_the_line(perm, data, cause):
    done = perm("inversions", "-", input=data, text=False, status=2)
    assert done.stdout == b"1\n"
    assert cause in done.stderr


def test_rows_as_a_spreadsheet_saves_them(perm):
    assert perm("inversions", "-", input='"2","3","1"\n,,\n3;2;1\n').stdout == "2\n3\n"


def test_empty_input_gives_no_output(perm):
    assert perm("inverse", "-", input="").stdout == ""


def test_a_closed_pipe_is_quiet(build_dir):
    command = [build_dir / "perm", "random", "9", "--count", str(10**15)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert len(process.stdout.readline().split()) == 9
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


@pytest.mark.parametrize("arguments", ["random 100000", "info 3241", "cycles 21 --dot"])
def test_a_failed_write_exits_2(build_dir, arguments):
    command = [build_dir / "perm", *arguments.split()]
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr.startswith("perm: cannot write")


@pytest.mark.parametrize(
    "name",
    [
        "rank",
        "unrank",
        "digits",
        "next",
        "previous",
        "random",
        "compose",
        "inverse",
        "cycles",
        "inversions",
        "info",
        "apply",
        "convert",
    ],
)
def test_the_first_example_in_the_help_works(perm, name):
    example = perm(name, "--help").stdout.split("Examples:\n")[1].splitlines()[0]
    words = shlex.split(example)
    assert words[:2] == ["perm", name]
    assert perm(*words[1:]).stdout.strip()


def test_arrays_as_numerical_programs_save_them(perm):
    saved = (
        "# 3 rows\n4.000e+00 3.000e+00 1.000e+00 2.000e+00\n% more\n[2. 1. 3.]\n1.0,2.0 # sorted\n"
    )
    assert perm("inversions", "-", input=saved).stdout == "5\n1\n0\n"


@pytest.mark.parametrize("text", ["1.5 2", "1.2.3", "21.0", "1 2e400"])
def test_other_fractions_are_refused(perm, text):
    assert "unexpected" in perm("inversions", text, status=2).stderr
