"""Google Benchmark comes from the system, or else from the Meson wrap."""

import hashlib
import io
import re
import shutil
import subprocess
import tarfile

import pytest

from permbench.build import compilers, google_benchmark, sources
from permbench.errors import PermbenchError
from support import ROOT


@pytest.fixture(autouse=True)
def archive(tmp_path, monkeypatch):
    """Hides the system's library, and points a copy of the wrap at a local archive. That stands in
    for the library's sources, with one function that returns 7."""
    monkeypatch.setenv("PERMBENCH_CACHE", str(tmp_path / "the cache"))
    monkeypatch.setenv("PKG_CONFIG_LIBDIR", str(tmp_path))
    monkeypatch.delenv("PKG_CONFIG_PATH", raising=False)
    monkeypatch.setattr(sources, "own_root", lambda: tmp_path)
    shutil.copy(ROOT / "meson.build", tmp_path)
    shutil.copytree(ROOT / "subprojects/packagefiles", tmp_path / "subprojects/packagefiles")
    wrap, path = (ROOT / "subprojects/google-benchmark.wrap").read_text(), tmp_path / "made.tar.gz"
    files = {"include/number.h": "int f();", "src/number.cc": "int f() { return 7; }"}
    with tarfile.open(path, "w:gz") as made:
        for name, text in files.items():
            member = tarfile.TarInfo(f"{re.search('directory = (.*)', wrap)[1]}/{name}")
            member.size = len(text)
            made.addfile(member, io.BytesIO(text.encode()))
    wrap = re.sub("(?<=source_url = ).*", path.as_uri(), wrap)
    wrap = re.sub("(?<=source_hash = ).*", hashlib.sha256(path.read_bytes()).hexdigest(), wrap)
    (tmp_path / "subprojects/google-benchmark.wrap").write_text(wrap)
    return path


def number_of_provided(folder, flags=()):
    provided = google_benchmark.provide(compilers.identify("cc"), flags)
    (folder / "use.cpp").write_text("#include <number.h>\nint main() { return f(); }\n")
    command = ["c++", "use.cpp", *google_benchmark.link_flags(provided)]
    subprocess.run(command, cwd=folder, check=True)
    return subprocess.run([folder / "a.out"]).returncode


def test_the_systems_comes_first(tmp_path, capsys):
    (tmp_path / "benchmark").mkdir()
    (tmp_path / "benchmark/benchmark.h").write_text(
        "namespace benchmark { inline void AddCustomContext(const char *, const char *) {} }"
    )
    (tmp_path / "benchmark.pc").write_text(
        f"Name: b\nDescription: b\nVersion: 1\nCflags: -I{tmp_path}\n"
    )
    assert google_benchmark.provide(compilers.identify("cc")) is None
    assert capsys.readouterr().err == ""


def test_one_that_does_not_link_is_replaced_by_the_wraps_once(tmp_path, archive, capsys):
    (tmp_path / "benchmark.pc").write_text("Name: b\nDescription: b\nVersion: 1\nLibs: -lno-such\n")
    assert number_of_provided(tmp_path, ["-O0"]) == 7
    archive.unlink()
    assert number_of_provided(tmp_path, ["-O1"]) == 7
    assert capsys.readouterr().err.count("building Google Benchmark") == 1


def test_without_either_the_message_says_what_to_do_and_that_works(tmp_path, archive, monkeypatch):
    right = archive.read_bytes()
    archive.write_bytes(right + b"tampered")
    with monkeypatch.context() as patch, pytest.raises(PermbenchError, match="PKG_CONFIG") as error:
        patch.setattr(google_benchmark, "_DOWNLOAD_S", 1)
        number_of_provided(tmp_path)
    (tmp_path / str(error.value).rpartition(" as ")[2]).write_bytes(right)
    assert number_of_provided(tmp_path) == 7


def test_flags_that_link_nothing_fetch_nothing(tmp_path):
    with pytest.raises(PermbenchError, match="cannot build a program") as refused:
        google_benchmark.provide(compilers.identify("cc"), ["-lno-such"])
    assert "no-such" in refused.value.detail and not list(tmp_path.rglob("packagecache"))
