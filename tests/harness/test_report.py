import csv
import re
import shutil

import pytest
from matplotlib.image import imread

from permbench.render import answer, csv_files, markdown
from permbench.render.section import Report
from permbench.render.sections import whole_runs
from permbench.render.table import Table
from permbench.results.cases import case_of
from permbench.results.load import from_run
from permbench.results.model import HYPERFINE, Measurement, Probes
from permbench.text import without_folders
from support import (
    AS_PUBLISHED,
    assert_same_picture,
    drawings_in,
    google_file,
    in_process,
    made_up_run,
    needs,
    refusal,
    save,
    texts_in,
)

AWKWARD = r"=A1 <b>$x^$</b> [red]|*a*[/] & _" + "\x1b[2J"


def sections(folder):
    return re.findall(r"<h2>(.*)</h2>", (folder / "report.html").read_text())


def chart_texts(folder):
    return [" ".join(texts_in(svg)) for svg in drawings_in(folder / "report.html")]


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    """Reports on a run with two builds, two sizes, and awkward text in a name and in the flags."""
    run = made_up_run(AS_PUBLISHED | {"$a^$<i>-candidate": 5}, AS_PUBLISHED, sizes=(11, 12))
    run.builds[1].flags = AWKWARD
    folder = save(run, tmp_path_factory.mktemp("report") / "with space")
    return folder, in_process("report", folder).stdout


def test_a_full_run_has_every_section_with_its_question_first(full):
    assert sections(full[0]) == [
        "Compilers", "Scaling with n", "Table 2", "The articles&#39; claims", "All generators",
        "Recursive against iterative", "Raw samples", "Exchanges", "Orders", "Set-up",
    ]  # fmt: skip


def test_each_build_has_a_landscape_main_chart(full):
    for name, build in (("table2", "cc 1"), ("table2-2", "cc 2")):
        assert_same_picture(full[0] / f"{name}.png", full[0] / f"{name}.svg")
        height, width, _ = imread(full[0] / f"{name}.png").shape
        title = f"The time for all permutations: n = 12, generation only, {build}"
        assert width > 1.7 * height and title in (full[0] / f"{name}.svg").read_text()


def test_a_section_with_no_data_is_left_out(tmp_path):
    run = made_up_run({"heap-block": 1}, rounds=1)
    run.exchanges, run.orders = [], {}
    in_process("report", save(run, tmp_path / "run"))
    assert sections(tmp_path / "run") == ["All generators", "Raw samples", "Set-up"]


def test_text_stays_text(full):
    folder, shown = full
    assert "[red]|*a*[/]" in shown and "\x1b" not in shown
    page = (folder / "report.html").read_text()
    assert "&lt;b&gt;$x^$" in page and "<b>" not in page and "<i>" not in page
    assert any("$a^$<i>-candidate" in text for text in chart_texts(folder))
    assert r"&lt;b>\$x^\$&lt;/b> [red]\|\*a\*" in (folder / "table2.md").read_text()
    with (folder / "summary.csv").open() as file:
        flags = {row["flags"][:6] for row in csv.DictReader(file)}
    assert flags == {"'-O3", "'=A1 <"}


def test_markdown_makes_no_link_row_or_mention():
    text = markdown.document([Table("t", ["h"], [["[a](http://b)\n| @c"]])])
    assert text.splitlines()[-1] == r"| [a\](http\://b) \| \@c |"


@pytest.mark.parametrize(
    ("text", "shared"),
    [
        ("-I/home/ann/include -O3", "-I…/include -O3"),
        ("-fprofile-use=/a/b.gcda", "-fprofile-use=…/b.gcda"),
        ("/usr/bin/ld: in '/tmp/x.o'", "…/ld: in '…/x.o'"),
        ("../source/a.c:1:2 heap/barrier/12", "../source/a.c:1:2 heap/barrier/12"),
    ],
)
def test_stored_text_names_no_folder(text, shared):
    assert without_folders(text) == shared


def test_runs_and_foreign_files_stand_side_by_side(tmp_path):
    first, second = (
        save(made_up_run(), tmp_path / "desk"),
        save(made_up_run(seed=2), tmp_path / "laptop"),
    )
    foreign = google_file(tmp_path / "other.json", ("BM_a", 5), ("BM_a", 7), ("BM_zero", 0))
    shown = in_process("report", first, second, foreign, "--out", tmp_path / "out").stdout
    assert re.findall(r"^Table 2: .*, (\w+): cc 1 -O3$", shown, re.M) == ["desk", "laptop"]
    assert re.search(r"BM_a +6.00 ns", shown) and "below the clock's resolution" in shown
    assert {"Machines", "Benchmarks"} <= set(sections(tmp_path / "out"))
    assert "another run" in refusal("report", first, "--out", second)


@pytest.mark.slow
@needs("chromium", "chromedriver")
@pytest.mark.parametrize(("width", "height"), [(1280, 720), (375, 700)])
def test_the_first_screen_has_the_answer_and_one_chart(full, width, height):
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    for flag in (
        "--headless",
        "--no-sandbox",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1, EXCLUDE localhost",
    ):
        options.add_argument(flag)
    options.add_experimental_option(
        "mobileEmulation", {"deviceMetrics": {"width": width, "height": height, "pixelRatio": 1}}
    )
    service = webdriver.chrome.service.Service(shutil.which("chromedriver"))
    with webdriver.Chrome(service=service, options=options) as browser:
        browser.get((full[0] / "report.html").as_uri())

        def ask(expression):
            return browser.execute_script(f"return {expression}")

        shown = ask("[...document.images].filter(img => img.checkVisibility())")
        assert [image.get_attribute("alt").partition(":")[0] for image in shown] == [
            "The generators that visit one permutation at a time"
        ]
        assert ask("document.querySelector('.answer').textContent").startswith("$a^$<i>-candidate")
        assert shown[0].rect["y"] + shown[0].rect["height"] <= height
        assert ask("document.body.scrollHeight") < 2 * height
        for heading in browser.find_elements("tag name", "summary"):
            heading.click()
        widths = ask("[...document.images].map(img => img.checkVisibility() * img.naturalWidth)")
        assert len(widths) >= 7 and min(widths) > 0
        assert ask("document.documentElement.scrollWidth") <= width
        assert ask("performance.getEntriesByType('resource')") == []
        assert browser.get_log("browser") == []


def test_a_new_report_leaves_nothing_of_the_last(tmp_path):
    out = tmp_path / "out"
    in_process("report", save(made_up_run({"lex-iterative": 1}), tmp_path / "run"), "--out", out)
    (out / "notes.txt").write_text("mine")
    in_process("report", google_file(tmp_path / "a.json", ("BM_a", 5)), "--out", out)
    assert {path.name for path in out.iterdir()} == {
        "notes.txt",
        "report.html",
        "times.png",
        "times.svg",
    }


def test_the_fastest_is_set_against_a_peer_of_its_own_run():
    def result(block, baseline):
        run = made_up_run({"heap-block": block, "std-next-permutation": baseline}, noise=0)
        run.measurements[1].case = case_of("std-next-permutation", "peer", "lex", "barrier", 12)
        return from_run(run, "run")

    opening = " ".join(answer.sentences(Report([result(1, 10), result(2, 3)])))
    assert "10.0 times the speed of std::next_permutation" in opening


@pytest.mark.parametrize(
    ("share_alone", "widths", "undisturbed", "shared"),
    [(1, [4, 4], "2", "0"), (0.98, [4, 3], "", "0.02"), (0.5, [4, 4], "", "0.5")],
)
def test_the_summary_has_cycles_under_any_load_and_says_what_that_was(
    share_alone, widths, undisturbed, shared
):
    run = made_up_run({"lex-iterative": 1}, sizes=[1])
    run.probes = Probes("", 4, share_alone, 3)
    (timing,) = run.measurements
    timing.samples_s, timing.bursts, timing.clocks_ghz = [1, 4] * 4, [[1]] * 8, [[3]] * 8
    timing.widths = [[width] for width in widths] * 4
    (row,) = csv.DictReader(csv_files.summary(Report([from_run(run, "run")])).splitlines())
    assert [row[column] for column in ("time_s", "median_s", "cycles")] == ["2", "2.5", "6e+09"]
    assert (row["undisturbed_s"], row["shared"], list(row)[-1]) == (undisturbed, shared, "shared")


def test_hyperfines_time_stands_beside_ours_in_the_same_layout():
    run = made_up_run({"lex-iterative": 1})
    (ours,) = run.measurements
    ours.layouts, ours.samples_s = 4, [1, 2, 3, 4] * 2
    run.measurements.append(Measurement(ours.case, 0, HYPERFINE, 1, [1.1, 1.1]))
    (table,) = filter(None, whole_runs.SECTION.tables(Report([from_run(run, "run")])))
    assert table.rows == [["lex-iterative/barrier/12", "whole", "2", "1.10 s", "1.00 s"]]
