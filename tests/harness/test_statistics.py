import numpy as np
import pytest
from scipy import stats

from permbench.analysis import statistics
from permbench.analysis.statistics import Rounds
from permbench.text import percent


@pytest.mark.parametrize(
    ("count", "low", "high", "level"),
    [
        (1, 1, 1, 0),
        (2, 1, 2, 0.5),
        (4, 1, 4, 0.875),
        (5, 1, 5, 0.9375),
        (9, 2, 8, 0.9609375),
        (16, 4, 13, 0.978729),
    ],
)
def test_the_median_interval_names_the_level_it_has(count, low, high, level):
    found = statistics.median(list(range(count, 0, -1)))
    assert (found.value, found.low, found.high) == ((count + 1) / 2, low, high)
    assert found.level == pytest.approx(level, abs=1e-6)


@pytest.mark.parametrize("count", [4, 7, 12])
def test_the_median_interval_covers_a_skewed_truth_as_often_as_it_says(count):
    draws = np.random.default_rng(count).exponential(size=(3000, count))
    found = [statistics.median(list(row)) for row in draws]
    covered = np.mean([interval.low <= np.log(2) <= interval.high for interval in found])
    assert covered == pytest.approx(found[0].level, abs=0.02)


LAYOUT_EFFECTS = (1, 1.2, 0.9, 1 / 1.2 / 0.9)


@pytest.mark.parametrize("count", [4, 5, 8, 13, 48])
def test_a_figure_has_a_95_percent_interval_however_few_its_rounds(count):
    draws = np.random.default_rng(count).lognormal(0, 0.05, size=(1000, count))
    found = [
        statistics.figure(Rounds.of(row * np.resize(LAYOUT_EFFECTS, count), 4)) for row in draws
    ]
    assert {interval.level for interval in found} == {0.95}
    assert np.mean([interval.low <= 1 <= interval.high for interval in found]) >= 0.93


def test_layouts_weigh_alike_and_their_differences_are_no_noise():
    rounds = Rounds.of(np.resize(LAYOUT_EFFECTS, 40), 4)
    for index in range(1, 30, 4):
        del rounds.logs[index]
    found = statistics.figure(rounds)
    assert (found.low, found.high) == pytest.approx((1, 1))


def test_one_round_in_each_layout_gets_students_interval_over_all_four():
    logs = [0, -0.45, -0.45, -0.451]
    found = statistics.figure(Rounds.of(np.exp(logs), 4))
    expected = stats.t.interval(0.95, 3, np.mean(logs), stats.sem(logs))
    assert np.log([found.low, found.high]) == pytest.approx(expected)


def test_a_figure_is_a_middle_value_and_not_the_least():
    assert statistics.figure(Rounds.of([0.1, 0.9, 1, 1, 1, 1, 2, 30])).value == pytest.approx(1)


def test_one_round_gives_no_interval_and_zeros_no_ratio():
    assert statistics.figure(Rounds.of([2])) == statistics.Estimate.point(2)
    assert statistics.figure(Rounds.of([0, 0])) == statistics.Estimate.point(0)


def test_a_level_is_never_rounded_up():
    assert [percent(x) for x in (0.9375, 0.875, 0.99999)] == ["93.7%", "87.5%", "99.9%"]


def test_pairing_cancels_drift():
    drift = [1, 3, 2, 5, 1.5, 4]
    ratio = statistics.figure(Rounds.of([2 * x for x in drift]).over(Rounds.of(drift)))
    assert (ratio.low, ratio.value, ratio.high) == pytest.approx((2, 2, 2))


def test_the_unpaired_interval_ends_where_scipys_yuen_test_turns():
    rng = np.random.default_rng(1)
    old, new = rng.normal(0, 0.03, 18), rng.normal(0.05, 0.08, 11)
    found = statistics.unpaired(*(Rounds.of(np.exp(x)).mean() for x in (new, old))).estimate(0.01)
    for end in (found.low, found.high):
        test = stats.ttest_ind(new - np.log(end), old, equal_var=False, trim=0.25)
        assert test.pvalue == pytest.approx(0.01)


@pytest.mark.parametrize(("count", "alpha"), [(3, 0.05), (4, 0.01), (10, 0.05), (30, 0.01)])
def test_the_unpaired_interval_keeps_its_error_rate(count, alpha):
    draws = np.random.default_rng(count).lognormal(0, 0.1, size=(1500, 2, count))
    means = [(Rounds.of(1.2 * new).mean(), Rounds.of(old).mean()) for old, new in draws]
    found = [statistics.unpaired(*pair).estimate(alpha) for pair in means]
    assert np.mean([not interval.low <= 1.2 <= interval.high for interval in found]) <= 1.4 * alpha


def test_a_geometric_mean_of_equally_noisy_ratios_has_the_interval_of_their_average():
    found = statistics.geometric_mean([statistics.Mean(log, 0.02**2, 5) for log in (0, 0, 0, 0.4)])
    expected = stats.t.interval(0.95, 4 * 5, 0.1, 0.02 / np.sqrt(4))
    assert np.log([found.low, found.high]) == pytest.approx(expected)
