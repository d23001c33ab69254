"""Makes users' git repositories, with a build that copies the scripted program."""

from support import commit_all, git

PROGRAM = ("--program", "bench")
BUILD = ("--build", 'cp "$SCRIPTED" bench && cat parts/*.txt >bench.txt', *PROGRAM)
# A script says nothing of its compiler, where the program that it runs would give that away.
WRAPPER = """printf '#!/bin/sh\\nexec ./real "$@"' >bench && chmod +x bench"""


def new_repository(folder, files):
    folder.mkdir()
    git(folder, "init", "--initial-branch=main")
    commit_files(folder, files)
    return folder


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{text}\n")


def commit_files(folder, files):
    write(folder, files)
    commit_all(folder)
    return head(folder)


def head(folder):
    return git(folder, "rev-parse", "HEAD").strip()
