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
    """Returns each claim's verdict, keyed by the claim's number."""
    view = view_of(run)
    found = {
        claim: claims.as_built(claim, view, view.table2_contest()) for claim in claims.OF_SPEED
    }
    found |= {claim: claims.counted(claim, view) for claim in claims.OF_COUNTS}
    return {
        claim.text.partition(".")[0]: finding.verdict for claim, finding in found.items() if finding
    }


ALL_BUT_5B = dict.fromkeys(("1", "2a", "2b", "3a", "3b", "4", "5a"), HOLDS) | {"5b": FAILS}


def test_the_published_times_uphold_all_but_heaps_count():
    assert verdicts_of(made_up_run()) == ALL_BUT_5B


@pytest.mark.parametrize(
    ("change", "claim"),
    [
        ({"swap-recursive": 30}, "1"),
        ({"lex-iterative": 7}, "2a"),
        ({"lex-iterative": 25}, "2b"),
        ({"heap-vesel-iterative": 11}, "3a"),
        ({"swap-iterative": 25}, "3b"),
        ({"heap-iterative": 0.75 * 8}, "4"),
        ({"heap-iterative": 0.91 * 8}, "4"),
    ],
)
def test_each_timed_claim_can_fail_alone(change, claim):
    assert verdicts_of(made_up_run(AS_PUBLISHED | change)) == ALL_BUT_5B | {claim: FAILS}


def test_the_exchange_claims_follow_the_counts():
    run = made_up_run()
    run.exchanges = [ExchangeCount(count.generator, 4, 24, 23) for count in run.exchanges]
    assert verdicts_of(run) == ALL_BUT_5B | {"5a": FAILS, "5b": HOLDS}


@pytest.mark.parametrize("run", [made_up_run(noise=1), made_up_run(rounds=1)])
def test_noise_or_few_rounds_cannot_tell(run):
    assert list(verdicts_of(run).values())[:6] == [UNKNOWN] * 6


def test_missing_rows_get_no_verdict():
    assert list(verdicts_of(made_up_run({"lex-iterative": 1}))) == ["5a", "5b"]


def test_each_build_has_its_ranking():
    table = ranking_of(made_up_run(AS_PUBLISHED, AS_PUBLISHED | {"lex-iterative": 7}))
    assert [row[1] for row in table.rows[1:]] == [
        "Heap < Lexicographic < Swap",
        "Lexicographic < Heap < Swap",
    ]


def test_too_few_rounds_give_no_ranking():
    assert ranking_of(made_up_run(rounds=1)).rows[1][1] == "too few rounds to tell"


def test_only_a_narrow_interval_makes_two_times_level():
    assert claims.judge(Estimate(1.04, 1.03, 1.05, 0.95), 1) == claims.LEVEL
    assert claims.judge(Estimate(1.04, 0.7, 1.5, 0.95), 1) == UNKNOWN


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
def test_a_claim_on_which_listings_and_library_differ_depends_on_the_code(listings, expected):
    times = dict(zip(("heap-vesel-listing", "lex-listing", "swap-listing"), listings, strict=True))
    assert list(verdicts_of(made_up_run(AS_PUBLISHED | times)).values())[:2] == expected
