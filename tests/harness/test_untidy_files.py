"""Result files as programs and people really leave them."""

import json

import pytest

from permbench.analysis.series import typical_s
from permbench.results.common import Spread
from permbench.results.load import load


def document(name, nanoseconds, program="bench"):
    row = {"name": name, "family_index": 0, "real_time": nanoseconds, "time_unit": "ns"}
    whole = {"context": {"executable": program}, "benchmarks": [row]}
    return json.dumps(whole, indent=1, ensure_ascii=False) + "\n"


@pytest.fixture
def read(tmp_path):
    """Returns a function that reads a file's content and gives each benchmark's nanoseconds."""

    def times(content):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return {
            series.name: round((typical_s(series) or 0) * 1e9, 3) for series in load(path).series
        }

    return times


@pytest.mark.parametrize(
    "chatter", ['a 3" disk\n', "{unbalanced [\n", '{"format": "rgb"}\n', 'set {"a" to 1\n', "go: "]
)
def test_what_a_program_prints_round_its_result_is_skipped(read, chatter):
    assert read(chatter + document("scan", 7) + chatter) == {"scan": 7}


def test_appended_runs(read):
    assert read(document("a", 1) + "\ufeff" + document("b", 2)) == {"a": 1, "b": 2}
    assert read(document("a", 1) + document("a", 3)) == {"a": 2}
    assert read(document("a", 1) + document("a", 3, "other")) == {"a": 1, "a #2": 3}
    hyperfine = '{"results": [{"command": "%s", "median": 1e-9}]}'
    assert read(hyperfine % "x" + hyperfine % "y") == {"x": 1, "y": 1}


@pytest.mark.parametrize("path", [r"C:\users\me\b.exe", "C:\\dir\\", r"\\host\x\new.exe"])
def test_a_windows_path_that_was_not_escaped(read, path):
    assert read(document('say "hi"\\', 5, "PATH").replace("PATH", path)) == {'say "hi"\\': 5}


@pytest.mark.parametrize(("delimiter", "point"), [(",", "."), (";", ","), ("\t", ".")])
def test_csv(read, delimiter, point):
    def saved(text):
        return text.translate({ord("|"): delimiter, ord("."): point}).replace("\n", "\r\n")

    header = "name|iterations|real_time|cpu_time|time_unit|label|error_occurred|error_message\n"
    google = (
        f'Load: 1, 2\n{header}"a/8"|9|1.5|1|us|||\n"a/8"|9|2.5|1|us|||\n"a/8_mean"|2|99|1|us|||\n'
        f'"a_BigO"||3|3|N|||\nsecond run\n{header}"b"||||||true|"no room"\n'
    )
    assert read(saved(google)) == {"a/8": 2000, "b": 0}
    hyperfine = "command|mean|stddev|median|parameter_size\njob|0.5|0.1|0.25|30\n"
    assert read(saved(hyperfine)) == {"job [size=30]": 0.25e9}


def test_csv_with_columns_moved_and_only_aggregates(tmp_path):
    path = tmp_path / "file.csv"
    path.write_text(
        "time_unit , real_time , iterations , name\n"
        "s,9,5,a_mean\ns,2,5,a_stddev\n,-nan(ind),5,a_cv\nDone.\n"
    )
    assert [series.spread for series in load(path).series] == [Spread(9, 2, 5)]


def test_a_stray_byte_spoils_no_time(read, capsys):
    data = document("Dénes X Štefan", 7).encode().replace(b"X", b"\xff")
    assert list(read(data).values()) == [7]
    assert "not valid UTF-8" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("сортировка большого массива слиянием", "cp1251"),
        ("ソートの性能を表示するテストです", "shift_jis"),
        ("这是一个测试排序算法的性能的程序", "gbk"),
        ("Größe für café", "cp1252"),
        ("año 5 µs – “€”", "cp1252"),
    ],
)
def test_a_code_page_is_guessed_with_a_warning(read, capsys, name, encoding):
    assert read(document(name, 1).encode(encoding)) == {name: 1}
    assert "which is a guess" in capsys.readouterr().err
    assert read(document(name, 1)) == {name: 1} and capsys.readouterr().err == ""
