"""Each side of the gate is its own build, with nothing from the checkout or the other side."""

import subprocess

import pytest

from permbench.system import facilities
from repositories import BUILD, PROGRAM, commit_files, write
from scripted import judged
from support import in_process


@pytest.mark.slow
@pytest.mark.parametrize("way", ["LD_LIBRARY_PATH", "--enable-new-dtags", "--disable-new-dtags"])
def test_each_side_loads_its_own_library(repository, scripted_program, monkeypatch, way):
    """The library search path points at the user's own checkout, which holds an old build."""
    path = f'-Wl,{way},-rpath,"{repository}"' if way.startswith("-") else ""
    if not path:
        monkeypatch.setenv(way, str(repository))
    build = (
        "cc -shared -fPIC factor.c -o libfactor.so && cp parts/a.txt bench.txt && "
        f"c++ {scripted_program}.o -o bench -L. -Wl,--no-as-needed -lfactor {path} "
        "$(pkg-config --libs benchmark) -pthread"
    )
    source = "double factor(void) {{ return {}; }}".format
    commit_files(repository, {"factor.c": source(1), ".gitignore": "*.so\nbench*"})
    subprocess.run(build, shell=True, check=True)
    write(repository, {"factor.c": source(2)})
    rows, said = judged("check", "--base=HEAD", "--build", build, *PROGRAM, status=1)
    assert rows["a"]["ratio"] == pytest.approx(2) and "over 4 code layouts" in said
    said = judged("pair", "bench", "bench", status=3)[1]
    assert "Both sides load libfactor.so" in said


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["libfactor.so", "{}/libfactor.so"], ids=["bare", "in the checkout"]
)
def test_a_library_from_dlopen_is_each_sides_own_or_is_named(
    repository, scripted_program, monkeypatch, name
):
    monkeypatch.setenv("LD_LIBRARY_PATH", str(repository))
    opened = f'dlopen("{name.format(repository)}", RTLD_NOW)'
    host = f'double factor(void) {{ return *(double *)dlsym({opened}, "value"); }}'
    build = (
        "cc -shared -fPIC factor.c -o libfactor.so && cp parts/a.txt bench.txt && cc -c host.c && "
        f"c++ {scripted_program}.o host.o -o bench $(pkg-config --libs benchmark) -pthread -ldl"
    )
    files = {"factor.c": "double value = 1;", "host.c": f"#include <dlfcn.h>\n{host}"}
    commit_files(repository, files | {".gitignore": "*.so\n*.o\nbench*"})
    subprocess.run(build, shell=True, check=True)
    write(repository, {"factor.c": "double value = 2;"})
    status = 3 if "/" in name else 1
    rows, said = judged("check", "--base=HEAD", "--build", build, *PROGRAM, status=status)
    assert rows["a"]["ratio"] == pytest.approx(1 if status == 3 else 2)
    assert ("Both sides load libfactor.so" in said) == (status == 3)


def test_an_ignored_link_to_the_checkouts_own_build_is_not_followed(repository, tmp_path):
    build = (
        f'out={tmp_path}/out-$(pwd | cksum | tr -d " ") && mkdir -p $out && ln -sfn $out bin && '
        'cp "$SCRIPTED" bin/bench && cat parts/*.txt >bin/bench.txt'
    )
    commit_files(repository, {".gitignore": "/bin"})
    subprocess.run(build, shell=True, check=True)
    write(repository, {"parts/a.txt": "200 - a"})
    rows, _ = judged("check", "--base=HEAD", "--build", build, "--program=bin/bench", status=1)
    assert rows["a"]["ratio"] == pytest.approx(2)


@pytest.mark.parametrize("checkout", ["{}", "$CHECKOUT"])
def test_a_build_that_uses_the_checkout_is_refused(repository, monkeypatch, checkout):
    monkeypatch.setenv("CHECKOUT", str(repository))
    write(repository, {"parts/a.txt": "200 - a"})
    build = f'cp "$SCRIPTED" bench && cat "{checkout.format(repository)}"/parts/*.txt >bench.txt'
    done = in_process("check", "--base=HEAD", "--build", build, *PROGRAM, status=2)
    assert f"the build read {repository}" in done.stderr and "in your checkout" in done.stderr


def test_without_inotify_a_command_that_names_the_checkout_is_still_refused(
    repository, monkeypatch
):
    monkeypatch.setattr(facilities, "has_inotify", lambda: False)
    build = f"make -C '{repository}'"
    done = in_process("check", "--base=HEAD", "--build", build, *PROGRAM, status=2)
    assert "names your checkout" in done.stderr


def test_one_look_at_the_checkout_by_another_program_is_not_blamed_on_the_build(
    repository, tmp_path
):
    write(repository, {"parts/a.txt": "200 - a"})
    build = f'mkdir {tmp_path}/once && cat "{repository}/parts/a.txt"; {BUILD[1]}'
    judged("check", "--base=HEAD", "--build", build, *PROGRAM, status=1)


@pytest.mark.slow
def test_a_static_library_from_the_checkout_does_not_pass(repository, scripted_program):
    commit_files(repository, {"a.c": "double factor(void) { return 1; }", ".gitignore": "*.[ao]"})
    write(repository, {"a.c": "double factor(void) { return 2; }"})
    subprocess.run("cc -c a.c && ar rc liba.a a.o", shell=True, check=True)
    build = (
        f'c++ {scripted_program}.o -u factor "{repository}/liba.a" -o bench '
        "$(pkg-config --libs benchmark) -pthread && cp parts/a.txt bench.txt"
    )
    _, said = judged("check", "--base=HEAD", "--build", build, *PROGRAM, status=3)
    assert "Both sides load liba.a" in said
