"""What the last release's manual and examples show keeps working."""

import os
import re
import shlex
import subprocess
import sys

import pytest
import yaml

from permbench import arguments
from permbench.render import csv_files
from permbench.render.section import Report
from permbench.results.load import load
from support import RELEASED, ROOT, blocks, git, needs_release

pytestmark = needs_release()


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    git(ROOT, "archive", f"--output={folder}/release.tar", RELEASED)
    subprocess.run(["tar", "-xf", "release.tar"], cwd=folder, check=True)
    return folder


def shown(release, *languages):
    pages = [release / "README.md", *release.glob("docs/*.md")]
    return [block for page in pages for language in languages for block in blocks(page, language)]


def output_of(source, headers, build_dir, folder):
    """Compiles a C program against those headers, and runs it with today's library."""
    library = [f"-L{build_dir}/src", f"-Wl,-rpath,{build_dir}/src", "-l:libperm.so.1"]
    command = ["cc", "-O1", f"-I{headers}/src", "-x", "c", "-", "-o", folder / "old", *library]
    subprocess.run(command, input=source, text=True, check=True)
    return subprocess.check_output(folder / "old", text=True)


def test_a_program_compiled_against_its_headers_runs_with_todays_library(
    release, build_dir, tmp_path
):
    headers = "".join(path.read_text() for path in release.glob("src/perm/*.h"))
    functions = re.findall(r"^PERM_API .*?(perm_\w+)\(", headers, re.M)
    exported = subprocess.check_output(
        ["nm", "-D", "--defined-only", build_dir / "src/libperm.so.1"], text=True
    )
    assert len(functions) > 50 and set(functions) <= set(exported.split())
    source = (ROOT / "tests/outside/released.c").read_text()
    assert output_of(source, release, build_dir, tmp_path).splitlines() == [
        "heap 4213 blocks unrolled",
        "heap-vesel 4231 blocks -",
        "lex 2134 blocks unrolled",
        "swap 4312 blocks unrolled",
        "network 4213 blocks -",
        "denes 1243 blocks -",
        "plain 1342 blocks -",
        "insertion 1342 blocks -",
        "block 1",
    ]


def test_its_c_examples_compile_and_print_the_same(release, build_dir, tmp_path):
    sources = [*shown(release, "c"), *(file.read_text() for file in release.glob("examples/*.c"))]
    programs = [source for source in sources if "int main" in source]
    assert len(programs) >= 3
    for source in sources:
        command = ["cc", "-fsyntax-only", f"-I{ROOT}/src", "-x", "c", "-"]
        subprocess.run(command, input=source, text=True, check=True)
    for source in programs:
        old, new = (output_of(source, headers, build_dir, tmp_path) for headers in (release, ROOT))
        assert old and old == new


def test_its_perm_commands_print_the_same(release, build_dir):
    env = os.environ | {"PATH": f"{build_dir}:{os.environ['PATH']}"}
    text = "".join(shown(release, "console"))
    examples = re.findall(r"^\$ (?!parallel)(.*)\n((?:(?!\$ ).*\n)*)", text, re.M)
    assert len(examples) > 10
    for command, printed in examples:
        assert subprocess.check_output(["bash", "-c", command], env=env, text=True) == printed


def test_its_permbench_commands_and_options_are_accepted(release):
    script = "".join(shown(release, "sh", "bash")).replace("\\\n", "")
    lines = re.findall(r"^(?:scripts/bench|permbench)\b([^>\n]*)", script, re.M)
    assert len(lines) > 30
    for line in lines:
        arguments.parse(shlex.split(line, comments=True))
    old, new = (
        set(
            re.findall(
                r"--[a-z][a-z-]*", (top / "packaging/permbench.1").read_text().replace("\\-", "-")
            )
        )
        for top in (release, ROOT)
    )
    assert old and old <= new


def test_the_action_keeps_its_inputs_and_outputs(release):
    old, new = (yaml.safe_load((top / "action.yml").read_text()) for top in (release, ROOT))
    assert all(old[part].keys() <= new[part].keys() for part in ("inputs", "outputs"))


def test_the_csv_files_keep_their_columns(release):
    report = Report([load(release / "results/reference")])
    tables = list(release.glob("results/reference/*.csv"))
    assert len(tables) >= 4
    for table in tables:
        header = table.read_text().partition("\n")[0]
        assert getattr(csv_files, table.stem)(report).startswith(header)


def test_its_python_examples_run(release):
    """One reads a CSV file, and the other defines a section of the report."""
    use = (
        "from permbench.results.load import load; from pathlib import Path\n"
        "print(SECTION.tables(Report([load(Path('results/reference'))])))"
    )
    examples = shown(release, "python")
    assert len(examples) == 2
    for example in examples:
        command = [sys.executable, "-B", "-c", example + use * ("SECTION" in example)]
        env = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
        assert b"lex-iterative" in subprocess.check_output(command, cwd=release, env=env)
