"""These tests cover compiler names, matching C++ compilers, and linking Google Benchmark."""

import shlex
import subprocess

import pytest

from permbench.build import compilers
from shell_programs import program
from support import ROOT

GCC = {"__GNUC__": 16, "__GNUC_MINOR__": 2, "__GNUC_PATCHLEVEL__": 0}
CLANG = {"__GNUC__": 4, "__clang_major__": 19, "__clang_minor__": 1, "__clang_patchlevel__": 7}


def imitate(folder, names, macros, linker="GNU ld 2.40"):
    """Writes fake compilers that print only the given macros or the linker's name."""
    text = shlex.quote("\n".join(f"#define {name} {value}" for name, value in macros.items()))
    for name in names:
        program(folder / name, f'case "$*" in *-Wl,*) echo {linker};; *) echo {text};; esac')


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(
    ("names", "macros", "label"),
    [
        (("gcc-16", "g++-16"), GCC, "gcc 16.2.0"),
        (("clang-19", "clang++-19"), CLANG, "clang 19.1.7"),
        (("icx", "icpx"), CLANG | {"__INTEL_LLVM_COMPILER": 20250104}, "icx 2025.1.4"),
        (("icx", "icpx"), CLANG | {"__INTEL_LLVM_COMPILER": 202110}, "icx 2021.1.0"),
        (("gcc", "g++"), CLANG | {"__apple_build_version__": 17000013}, "apple-clang 19.1.7"),
    ],
)
def test_each_family_has_its_name_and_partner_and_is_in_all(path, names, macros, label):
    imitate(path, names, macros)
    (found,) = compilers.named(["all"])
    assert (found.label, found.cpp_label) == (label, label)
    assert found.cpp_command == (str(path / names[1]),)


@pytest.mark.parametrize("name", ["zig cc", "zig", "all"])
def test_zig_is_known_by_its_linker(path, monkeypatch, name):
    imitate(path, ["zig"], CLANG, "zig ld 0.15.2")
    monkeypatch.setenv("CXX", "g++")
    (found,) = compilers.named([name])
    assert (found.label, found.command[1:], found.cpp_command[1:]) == (
        "zig 0.15.2",
        ("cc",),
        ("c++",),
    )


def test_a_compiler_without_a_partner_borrows_one(path, monkeypatch):
    imitate(path, ["musl-gcc", "c++", "other++", "my-cc", "my-c++"], GCC)
    assert compilers.identify("musl-gcc").cpp_command == ("c++",)
    assert compilers.identify("my-cc").cpp_command == (str(path / "my-c++"),)
    monkeypatch.setenv("CXX", "other++")
    assert compilers.identify("my-cc").cpp_command == ("other++",)


def test_zig_is_asked_for_the_included_files_and_the_assembly_apart():
    def calls(words):
        command = ["sh", ROOT / "scripts/permbench/build/zig.sh", "echo", *words.split()]
        return subprocess.check_output(command, text=True).splitlines()

    meson = "cc -S -MD -MQ a.o -MF a.d -o a.o -c a.c"
    assert calls(meson) == [f"{meson} -E -w", "cc -S -o a.o a.c"]
    assert calls("cc -MD -c a.c") == ["cc -MD -c a.c"]


@pytest.mark.slow
def test_a_gsl_that_does_not_link_is_left_out_unless_it_is_asked_for(tmp_path):
    (tmp_path / "gsl.pc").write_text("Name: g\nDescription: g\nVersion: 2\nLibs: -lno-such\n")

    def set_up(choice):
        options = [f"-Dgsl={choice}", f"-Dpkg_config_path={tmp_path}", "-Dbenchmarks=disabled"]
        command = ["meson", "setup", tmp_path / choice, ROOT, *options, "-Dtests=disabled"]
        return subprocess.run(command, capture_output=True, text=True)

    assert set_up("auto").returncode == 0
    assert "gsl_next" not in (tmp_path / "auto/build.ninja").read_text()
    assert "the compiler cannot link GSL" in set_up("enabled").stdout
