"""Makes copies of scripted.cpp's program, each with benchmarks of its own."""

import json
import shutil
import subprocess

from support import ROOT, in_process


def build(folder):
    libraries = subprocess.check_output(
        ["pkg-config", "--cflags", "--libs", "benchmark"], text=True
    )
    command = ["c++", "-std=c++17", "-c", ROOT / "tests/scripted.cpp", "-fPIC", *libraries.split()]
    subprocess.run(command, cwd=folder, check=True)
    return link(folder / "scripted.o", folder / "scripted")


def link(compiled, path, *flags):
    libraries = subprocess.check_output(["pkg-config", "--libs", "benchmark"], text=True)
    subprocess.run(
        ["c++", compiled, "-o", path, *flags, *libraries.split(), "-pthread"], check=True
    )
    return path


def copy(program, path, *lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(program, path)
    path.with_name(f"{path.name}.txt").write_text("".join(f"{line}\n" for line in lines))
    return path


def judged(command, *arguments, status=0):
    """Returns a command's rows by name (without /manual_time) and its standard error."""
    done = in_process(command, "--format=json", *arguments, status=status)
    rows = json.loads(done.stdout)["benchmarks"]
    return {row["name"].replace("/manual_time", ""): row for row in rows}, done.stderr


def verdicts_of(rows):
    return {name: row["verdict"] for name, row in rows.items()}
