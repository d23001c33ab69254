"""Whatever a file holds, it is refused with a reason, or everything downstream can use it."""

import contextlib
import copy
import io
import json
import re

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from permbench.analysis import history
from permbench.gate import unpaired
from permbench.render import answer, comparison, csv_files, markdown
from permbench.render.section import Report
from permbench.render.sections import SECTIONS
from permbench.results import run_file
from permbench.results.load import from_documents, from_text
from permbench.results.text_file import UnreadableError
from stand_in import Programs, World, run_on
from support import made_up_run

SEEDED = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=400,
    suppress_health_check=list(HealthCheck),
)

OURS = json.loads(
    run_file.dumps(made_up_run({"heap-vesel-recursive": 2, "lex-iterative": 3}, rounds=4))
)
_sampled = run_on(
    Programs(World()), rounds=2, pattern=re.compile("^(lex-it|heap-vesel-rec)"), sizes=[10]
)
for _each in _sampled.all_measurements():
    _each.bursts, _each.beside_s = [bursts[:4] for bursts in _each.bursts], _each.beside_s[:2]
SAMPLED = json.loads(run_file.dumps(_sampled))
GOOGLE = {
    "context": {"num_cpus": 2, "caches": [{"size": 1}], "compiler": "cc"},
    "benchmarks": [
        *(
            {"name": "a", "run_type": "iteration", "real_time": t, "time_unit": "ns"}
            for t in (1, 2, 3, 4)
        ),
        {
            "name": "a_mean",
            "aggregate_name": "mean",
            "real_time": 1,
            "error_message": "",
            "skipped": False,
        },
    ],
}
HYPERFINE_1 = {"results": [{"command": "a", "median": 1, "times": [1, 2, 3, 4], "exit_codes": [0]}]}
WALL_CLOCK = {"time_wall_clock": {"value": 1, "median": 1, "unit": "second"}}
HYPERFINE_2 = {
    "schema_version": 2,
    "results": [{"name": "a", "measurements": [WALL_CLOCK], "summary": WALL_CLOCK}],
}

EDGES = st.sampled_from(
    [0, 0.0, -1, 21, 5e-324, 1e-18, 1e12, 1e308, 10**400, "", "\ud800", "operation"]
)
SCALARS = EDGES | st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5)
VALUES = (
    SCALARS
    | st.lists(SCALARS, max_size=2)
    | st.dictionaries(st.text(max_size=3), SCALARS, max_size=2)
)


def places(node):
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else []
    for key in keys:
        yield node, key
        yield from places(node[key])


def use(data, original):
    try:
        result = from_text(data.decode(errors="replace"), "file")
    except UnreadableError as error:
        assert str(error)
        return
    assert all(0 <= time <= 1e13 for series in result.series for time in series.samples_s)
    report = Report([result])
    tables = [table for section in SECTIONS for table in section.tables(report) if table]
    markdown.document(tables, answer.sentences(report)).encode()
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        comparison.show(
            "", unpaired.compare(from_documents([original], "old"), result, 0.03)[0], [], "json"
        )
    json.dumps(json.loads(printed.getvalue()), allow_nan=False)
    if result.run:
        (
            csv_files.summary(report) + csv_files.table2(report) + csv_files.conditions(report)
        ).encode()
        history.tracks([result], 0.03)


@SEEDED
@given(st.sampled_from([OURS, SAMPLED, GOOGLE, HYPERFINE_1, HYPERFINE_2]), st.data())
def test_changed_values(original, data):
    document = copy.deepcopy(original)
    for _ in range(data.draw(st.integers(1, 3))):
        found = list(places(document))
        if not found:
            break
        node, key = found[data.draw(st.integers(0, len(found) - 1))]
        if data.draw(st.integers(0, 4)):
            node[key] = data.draw(VALUES)
        else:
            del node[key]
    use(json.dumps(document).encode(), original)


@SEEDED
@given(st.sampled_from([OURS, GOOGLE]), st.sampled_from(["utf-8", "utf-16"]), st.data())
def test_damaged_bytes(original, encoding, data):
    whole = json.dumps(original).encode(encoding)
    start = data.draw(st.integers(0, len(whole)))
    end = data.draw(st.integers(start, len(whole)))
    use(whole[:start] + data.draw(st.binary(max_size=4)) + whole[end:], original)
