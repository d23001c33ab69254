"""Helpers that the tests share: running permbench, git, and made-up results."""

import base64
import contextlib
import csv
import io
import json
import math
import os
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from permbench import cli
from permbench.analysis.view import builds_of
from permbench.results import run_file
from permbench.results.cases import (
    case_of,
)
from permbench.results.model import Build, ExchangeCount, Machine, Measurement, Run

ROOT = Path(__file__).resolve().parent.parent
TINY = ("-n", "6", "--rounds", "2")
RELEASED = "04dd093"  # the last release
# Reports and the manual must avoid these words, except in flags, columns and keys.
RETIRED_WORDS = r"(?i)\b(burst|blend|yardstick|spelling|cell|undisturbed|barrier)s?\b"


def needs(*tools):
    missing = [tool for tool in tools if not shutil.which(tool)]
    return pytest.mark.skipif(bool(missing), reason=f"not installed: {', '.join(missing)}")


def needs_release():
    found = subprocess.run(f"git cat-file -e {RELEASED}", shell=True, cwd=ROOT, capture_output=True)
    return pytest.mark.skipif(found.returncode != 0, reason="the last release is not in this copy")


def blocks(page, language):
    """The fenced blocks of a Markdown page that are in that language."""
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def path_without(folder, *left_out):
    """Makes a folder for PATH that links to every program except those in `left_out`."""
    folder.mkdir()
    for program in (found for place in os.get_exec_path() for found in Path(place).glob("*")):
        if program.name not in left_out and not os.path.lexists(folder / program.name):
            (folder / program.name).symlink_to(program)
    return folder


def launch(*arguments, root=ROOT, env=None, prefix=(), **options):
    """Starts the permbench of the project in `root`."""
    return subprocess.Popen(
        [*map(str, prefix), sys.executable, "-B", "-m", "permbench", *map(str, arguments)],
        env={**os.environ, "PYTHONPATH": str(root / "scripts"), **(env or {})},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def finish(process, status=0):
    try:
        stdout, stderr = process.communicate(timeout=600)
    finally:
        process.kill()
    assert "Traceback" not in stderr, stderr
    assert process.returncode == status, stdout + stderr
    return subprocess.CompletedProcess(process.args, status, stdout, stderr)


def permbench(*arguments, status=0, **options):
    return finish(launch(*arguments, **options), status)


def in_process(*arguments, status=0):
    """Runs a command as `permbench` does, but in this process, to save starting Python again."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        found = cli.execute(list(map(str, arguments)))
    assert found == status and "Traceback" not in err.getvalue(), out.getvalue() + err.getvalue()
    return subprocess.CompletedProcess(arguments, status, out.getvalue(), err.getvalue())


def view_of(run, index=0):
    return builds_of(run)[index]


def read_csv(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def texts_in(svg):
    """The lines of text that a drawing shows, in the order in which they are drawn."""
    return [element.text.strip() for element in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def drawings_in(page):
    """The SVG files that an HTML file holds."""
    return list(map(base64.b64decode, re.findall(r'base64,([^"]+)', page.read_text())))


def assert_same_picture(png, svg):
    """The PNG decodes, is not blank, and has the shape of the SVG."""
    from matplotlib.image import imread  # slow to load, and most tests draw nothing

    pixels = imread(png)[..., :3]
    *_, width, height = map(float, ElementTree.parse(svg).getroot().get("viewBox").split())
    assert pixels.shape[1] / pixels.shape[0] == pytest.approx(width / height, rel=0.02)
    assert 0.01 < (pixels < 0.9).mean() < 0.9


def refusal(*arguments, **options):
    """Expects permbench to exit with 2, and returns its one error line, ignoring build progress."""
    done = permbench(*arguments, status=2, **options)
    (line,) = [line for line in done.stderr.splitlines() if "building with" not in line]
    assert done.stdout == ""
    return line


def verdicts(done):
    return {row["name"]: row["verdict"] for row in json.loads(done.stdout)["benchmarks"]}


def git(folder, *arguments):
    if not shutil.which("git"):
        pytest.skip("not installed: git")
    command = ["git", "-c", "user.name=test", "-c", "user.email=test@invalid", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def commit_all(folder):
    git(folder, "add", "--all")
    git(folder, "commit", "--allow-empty", "--message=A change")


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


# These made-up nanoseconds per permutation make all the claims about speed hold.
AS_PUBLISHED = {
    "heap-vesel-recursive": 10,
    "lex-iterative": 16,
    "swap-recursive": 19,
    "heap-vesel-iterative": 9,
    "swap-iterative": 17,
    "heap-recursive": 8,
    "heap-iterative": 6.6,
    "lex-recursive": 20,
    "heap-block": 0.2,
}


def made_up_run(*builds, sizes=(12,), rounds=8, noise=0.01, seed=1):
    """Makes up a run with one build for each given table of nanoseconds per permutation."""
    rng = random.Random(seed)
    run = Run(
        "2026-01-01T00:00:00+00:00",
        Machine("Test CPU", "x86_64", 2, "Linux", False, False, None),
        [],
        [],
    )
    for index, times in enumerate(builds or [AS_PUBLISHED]):
        run.builds.append(Build(f"cc {index + 1}", "-O3", isa="avx2"))
        for n in sizes:
            for name, nanoseconds in times.items():
                order, _, form = name.rpartition("-")
                exact = nanoseconds * 1e-9 * math.factorial(n)
                samples = [exact * rng.lognormvariate(0, noise) for _ in range(rounds)]
                case = case_of(name, form, order, "barrier", n)
                run.measurements.append(Measurement(case, index, "google-benchmark", 1, samples))
    run.exchanges = [
        ExchangeCount("heap-vesel-recursive", 4, 24, 40),
        ExchangeCount("swap-recursive", 4, 24, 80),
    ]
    run.orders = {"lex": ["1234", "1243", "1324"]}
    return run


def save(run, folder):
    folder.mkdir(parents=True)
    (folder / "result.json").write_text(run_file.dumps(run))
    return folder


def google_file(path, *rows):
    """Each row is (name, real_time) or (name, real_time, further fields)."""
    benchmarks = [
        {"name": name, "real_time": time, "time_unit": "ns", **(more[0] if more else {})}
        for name, time, *more in rows
    ]
    path.write_text(json.dumps({"context": {}, "benchmarks": benchmarks}, indent=1))
    return path
