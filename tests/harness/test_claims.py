import pytest

from permbench.analysis import claims
from permbench.analysis.claims import DEPENDS, FAILS, HOLDS, UNKNOWN
from permbench.analysis.statistics import Estimate
from permbench.render.section import Report
from permbench.render.sections import verdicts
from permbench.results.load import from_run
from permbench.results.model import ExchangeCount
from support import AS_PUBLISHED, made_up_run, view_of


def ranking_of(run):
    return verdicts.ranking(Report([from_run(run, "run")]))


def verdicts_of(run):
    view = view_of(run)
    return [each.verdict for each in claims.findings(view, view.table2_setting())]


def test_the_published_times_uphold_the_timed_claims_and_the_counts_do_not():
    assert verdicts_of(made_up_run()) == [HOLDS, HOLDS, HOLDS, HOLDS, FAILS]


@pytest.mark.parametrize(
    ("change", "claim"),
    [
        ({"swap-recursive": 30}, 0),
        ({"lex-iterative": 7}, 1),
        ({"swap-iterative": 25}, 2),
        ({"heap-iterative": 4}, 3),
    ],
)
def test_each_timed_claim_can_fail_alone(change, claim):
    expected = [FAILS if index == claim else HOLDS for index in range(4)]
    assert verdicts_of(made_up_run(AS_PUBLISHED | change))[:4] == expected


def test_the_exchange_claim_follows_the_counts():
    run = made_up_run()
    run.exchanges[0] = ExchangeCount("heap-vesel-recursive", 4, 24, 23)
    assert verdicts_of(run)[4] == HOLDS


@pytest.mark.parametrize(
    "run", [made_up_run(noise=1), made_up_run(rounds=1), made_up_run({"lex-iterative": 1})]
)
def test_noise_few_rounds_or_missing_rows_cannot_tell(run):
    assert verdicts_of(run)[:4] == [UNKNOWN] * 4


def test_a_flip_names_the_builds_on_both_sides():
    table = ranking_of(made_up_run(AS_PUBLISHED, AS_PUBLISHED | {"lex-iterative": 7}))
    assert [row[1] for row in table.rows[1:]] == [
        "Heap < Lexicographic < Swap",
        "Lexicographic < Heap < Swap",
    ]
    assert table.notes[0] == (
        "The ranking flips: Lexicographic beats Heap with cc 2 -O3 (library, n = 12, barrier). "
        "It is as published with cc 1 -O3 (library, n = 12, barrier)."
    )


def test_too_few_rounds_give_no_ranking():
    assert ranking_of(made_up_run(rounds=1)).rows[1][1] == "too few rounds to rank"


def test_no_verdict_rests_on_a_level_below_95_percent():
    assert claims.judge(Estimate(2, 1.9, 2.05, 0.9375), 1.6, 2.1) == UNKNOWN
    assert claims.judge(Estimate(2, 1.9, 2.05, 0.95), 1.6, 2.1) == HOLDS


@pytest.mark.parametrize(
    ("listings", "expected"),
    [
        ((10, 16, 19), [HOLDS, HOLDS]),
        ((10, 7, 19), [HOLDS, DEPENDS]),
        ((10, 11, 12), [DEPENDS, HOLDS]),
    ],
)
def test_a_claim_on_which_the_spellings_differ_depends_on_the_spelling(listings, expected):
    times = dict(zip(("heap-vesel-listing", "lex-listing", "swap-listing"), listings, strict=True))
    assert verdicts_of(made_up_run(AS_PUBLISHED | times))[:2] == expected
