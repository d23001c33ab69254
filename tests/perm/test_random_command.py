"""perm random, against a model written from the definitions of its three algorithms."""

import itertools
from collections import Counter

import pytest
from scipy.stats import chisquare

WORD = 2**64


def splitmix64(seed):
    while True:
        seed = (seed + 0x9E3779B97F4A7C15) % WORD
        z = (seed ^ seed >> 30) * 0xBF58476D1CE4E5B9 % WORD
        z = (z ^ z >> 27) * 0x94D049BB133111EB % WORD
        yield z ^ z >> 31


def rotate(word, bits):
    return (word << bits | word >> 64 - bits) % WORD


def xoshiro256pp(seed):
    s = list(itertools.islice(splitmix64(seed), 4))
    while True:
        yield (rotate((s[0] + s[3]) % WORD, 23) + s[0]) % WORD
        shifted = (s[1] << 17) % WORD
        for target, source in (2, 0), (3, 1), (1, 2), (0, 3):
            s[target] ^= s[source]
        s[2] ^= shifted
        s[3] = rotate(s[3], 45)


def model(words, n):
    p = list(range(1, n + 1))
    halves = (half for word in words for half in divmod(word, 2**32))
    for j in range(n, 1, -1):
        i, low = divmod(next(halves) * j, 2**32)
        while low < 2**32 % j:
            i, low = divmod((next(words) >> 32) * j, 2**32)
        p[i], p[j - 1] = p[j - 1], p[i]
    return " ".join(map(str, p))


def test_the_pinned_values_come_from_the_model(perm):
    pinned = "4 2 5 7 1 6 8 10 3 9"
    assert next(xoshiro256pp(0)) == 0x53175D61490B23DF
    assert model(xoshiro256pp(42), 10) == pinned
    assert perm("random", 10, "--seed", 42).stdout == pinned + "\n"


# The largest size is large enough that some random draws are rejected.
@pytest.mark.parametrize("n", [0, 1, 2, 3, 4, 21, 300_000])
@pytest.mark.parametrize("seed", [0, WORD - 1])
def test_output_follows_the_model(perm, n, seed):
    words = xoshiro256pp(seed)
    lines = perm("random", n, "--seed", seed, "--count", 2).stdout.splitlines()
    assert lines == [model(words, n), model(words, n)]


@pytest.mark.parametrize(("n", "outcomes"), [(2, 2), (4, 24), (5, 120), (6, 720)])
def test_all_permutations_are_equally_likely(perm, n, outcomes):
    counts = Counter(perm("random", n, "--seed", 1, "--count", 200_000).stdout.splitlines())
    assert len(counts) == outcomes
    assert chisquare(list(counts.values())).pvalue > 0.001


def test_runs_without_a_seed_differ(perm):
    assert perm("random", 40).stdout != perm("random", 40).stdout


def test_ten_million_elements_can_be_read_back(perm):
    drawn = perm("random", 10**7, "--seed", 1).stdout
    inversions = int(perm("inversions", "-", input=drawn).stdout)
    assert inversions == pytest.approx(10**14 / 4, rel=0.001)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [([4_000_000_000], "16777216"), ([-1], "'-1'"), ([3, "--seed", WORD], "--seed")],
)
def test_bad_numbers_are_named(perm, arguments, cause):
    assert cause in perm("random", *arguments, status=2).stderr
