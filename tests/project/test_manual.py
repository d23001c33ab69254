"""The examples in the docs run, and the man pages and completion keep up with the commands."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from permbench import VERSION, arguments
from support import RETIRED_WORDS, ROOT, blocks, needs, permbench

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

# Appended so that an example ends in seconds; the last of a repeated option wins.
SHORTER = {
    "run": ["-n", "5", "--rounds=1", "--filter=^lex-iterative$"],
    "check": ["--budget=0", "--filter=^lex-iterative$"],
    "explain": ["-n", "5"],
}


def pages_with(language, but=None):
    pages = [page for page in PAGES if blocks(page, language) and page.name != but]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with("console")
def test_console_examples_print_what_they_show(page, build_dir, tmp_path):
    env = os.environ | {"PATH": f"{build_dir}:{os.environ['PATH']}"}
    for block in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
            if "parallel " in command and not shutil.which("parallel"):
                continue
            assert (
                subprocess.check_output(["bash", "-c", command], cwd=tmp_path, env=env, text=True)
                == shown
            )


@pages_with("c")
def test_c_examples_compile_and_print_what_they_show(page, build_dir, tmp_path):
    library = [f"-I{ROOT}/src", f"-L{build_dir}/src", f"-Wl,-rpath,{build_dir}/src", "-lperm"]
    for source in blocks(page, "c"):
        is_program = "int main" in source
        rest = library if is_program else ["-c", library[0]]
        command = [
            "cc",
            "-O2",
            "-Wall",
            "-Werror",
            "-x",
            "c",
            "-",
            "-o",
            tmp_path / "example",
            *rest,
        ]
        subprocess.run(command, input=source, text=True, check=True)
        if is_program:
            shown = re.search(r"/\* Prints: (.*) \*/", source)[1]
            assert subprocess.check_output(tmp_path / "example", text=True).strip() == shown


def run_examples(script, project):
    """Runs the permbench commands of a script. As written they must parse. They then run at a small
    n, with the default build."""
    for line in script.splitlines():
        found = re.match(r"(?:\w+=\w+ )?(?:scripts/bench|permbench)\b(.*)", line)
        if not found:
            continue
        words = shlex.split(found[1], comments=True) or ["run"]
        parsed = arguments.parse(words)
        if parsed.command not in ("calibrate", "bisect"):  # test_check.py runs these
            kept = re.sub(r"\0--(cc|cflags)[=\0][^\0]*", "", "\0".join(words)).split("\0")
            permbench(*kept, *SHORTER.get(parsed.command, []), cwd=project)


@pytest.mark.slow
@pages_with("sh", but="tutorial.md")  # test_tutorial.py runs that page
def test_permbench_examples_run(page, project):
    run_examples("".join(blocks(page, "sh")), project)


@pytest.mark.slow
def test_the_examples_that_keep_and_compare_runs(project):
    _, keep, compare = blocks(ROOT / "docs/history.md", "bash")
    old, new = re.findall(r"kept/(\w+)", compare)
    run_examples(keep.replace("$COMMIT", old), project)
    assert (project / "kept/history.html").exists()
    # The new result is a copy of the old, so that load cannot make it slower.
    shutil.copytree(project / "kept" / old, project / "kept" / new)
    run_examples(compare, project)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", linked.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles
            ]
    assert page.name == "README.md" or f"(docs/{page.name})" in PAGES[0].read_text()


def complete(build_dir, *words):
    script = f"""
        permbench() {{ PYTHONPATH="{ROOT}/scripts" "{sys.executable}" -B -m permbench "$@"; }}
        source "{ROOT}/packaging/completion.bash"
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _permbench_complete "$1" "${{@: -1}}" "${{@: -2:1}}"
        echo "${{COMPREPLY[@]}}"
    """
    env = os.environ | {"PATH": f"{build_dir}:{os.environ['PATH']}"}
    return subprocess.check_output(
        ["bash", "-c", script, "bash", *words], env=env, text=True
    ).split()


def test_completion(build_dir):
    assert complete(build_dir, "permbench", "c") == ["compare", "check", "calibrate"]
    assert complete(build_dir, "permbench", "export", "x", "--format", "b") == ["bencher"]
    assert complete(build_dir, "perm", "run", "lex-b") == ["lex-block"]
    for words in (("perm", "run"), ("permbench", "run"), ("permbench", "explain")):
        assert complete(build_dir, *words, "--workload", "") == [
            "barrier",
            "callback",
            "derangements",
            "tour",
        ]
    assert complete(build_dir, "perm", "list", "--sh") == ["--shard"]
    assert complete(build_dir, "perm", "list", "--i") == ["--items"]
    assert complete(build_dir, "perm", "list", "--order", "i") == ["insertion"]
    assert complete(build_dir, "perm", "inv") == ["inverse", "inversions"]


@pytest.mark.parametrize("program", ["perm", "permbench"])
def test_the_man_page_has_the_programs_commands_and_options_and_no_others(build_dir, program):
    text = (ROOT / f"packaging/{program}.1").read_text().replace("\\-", "-")
    text = re.sub(r"\\f[BIRP]", "", text)
    commands = {word for word in complete(build_dir, program, "") if not word.startswith("-")}
    options = {
        option for command in commands for option in complete(build_dir, program, command, "-")
    }
    entries = re.search(r"^\.SH COMMANDS$(.*?)^\.SH", text, re.M | re.S)[1]
    headings = " ".join(re.findall(r"^\.TP\n\.BI? (.*)", entries, re.M))
    assert set(re.sub(r'"[^"]*"|--\S+|\S+\|\S+|\[', "", headings).split()) == commands
    long_options = {option for option in options if option.startswith("--")}
    assert set(re.findall(r"--[a-z][a-z-]*", text)) ^ long_options <= {"--help"}


@needs("man")
@pytest.mark.parametrize("page", ["perm.1", "permbench.1", "libperm.3"])
def test_the_man_page_formats_cleanly(page):
    done = subprocess.run(
        ["man", "--warnings", "-l", ROOT / "packaging" / page], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "") and "SEE ALSO" in done.stdout


def test_there_is_one_version(perm):
    assert perm("--version").stdout == f"perm {VERSION}\n"


def test_the_manual_is_short_and_defines_each_of_its_words_once():
    defined = [
        word
        for page in PAGES
        for word in re.findall(r"(?<![\w*])\*(\w[\w ]*)\*(?!\*)", page.read_text())
    ]
    assert len(PAGES) <= 15 and 0 < len(defined) == len(set(defined)) <= 20


def test_the_prose_has_no_retired_word():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.S)
        assert re.findall(RETIRED_WORDS, prose) == [], page.name
