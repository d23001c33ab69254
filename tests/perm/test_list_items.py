"""`perm list --items` and `--take`, against itertools and SymPy."""

import itertools
import math
import shlex
import string

import pytest
from sympy.utilities.iterables import multiset_permutations


def lines(arrangements):
    return "".join(" ".join(map(str, row)) + "\n" for row in arrangements)


@pytest.mark.parametrize("k", range(6))
def test_distinct_items_and_elements_match_itertools(perm, k):
    items = ["Ptuj", "Novo mesto", "Škofja Loka", "Celje", "Koper"]
    listed = perm("list", "--items", *items, "--take", k).stdout
    assert listed == lines(itertools.permutations(items, k))
    assert perm("list", 5, "--take", k).stdout == lines(itertools.permutations(range(1, 6), k))


def test_a_list_that_is_too_long_to_finish_has_its_first_rows(perm):
    letters, groups = string.ascii_lowercase, ["a"] * 40 + ["b"] * 40
    listed = perm("list", "--count", 800, "--items", *letters).stdout
    assert listed == lines(itertools.islice(itertools.permutations(letters), 800))
    listed = perm("list", "--count", 50, "--items", *groups).stdout
    assert listed == lines(itertools.islice(multiset_permutations(groups), 50))
    assert perm("list", 300, "--count", 2).stdout.endswith(" 298 300 299\n")


@pytest.mark.parametrize("separator", [", ", "", "\t", "%s"])
def test_the_separator_stands_between_items_and_between_numbers(perm, separator):
    for arguments, items in ((["--items", "a b", "c"], ["a b", "c"]), ([7], "1234567")):
        listed = perm("list", "--separator", separator, *arguments).stdout
        assert listed.splitlines() == list(map(separator.join, itertools.permutations(items)))


@pytest.mark.parametrize("items", ["BANANA", "AAAA", "ŽABAŽ", ["10", "9", "9", "09"]])
def test_repeated_items_match_sympy(perm, items):
    assert perm("list", "--items", *items).stdout == lines(multiset_permutations(list(items)))
    for k in range(1, len(items)):
        listed = perm("list", f"--take={k}", "--order=lex", "--items", *items).stdout
        assert listed == lines(multiset_permutations(list(items), k))


@pytest.mark.parametrize("way", ["--order=heap", "--order=insertion", "--generator=zaks"])
def test_distinct_items_stand_for_the_elements_in_any_order(perm, way):
    expected = perm("list", 4, way).stdout.translate(str.maketrans("1234", "DACB"))
    assert perm("list", way, "--items", *"DACB").stdout == expected
    assert perm("list", 4, "--take=4", "--items=D", *"ACB", way).stdout == expected


def test_items_stay_text(perm):
    items = [b"007", b"7", b"7.0", b"-1", b"%s,", b"\xe9", b"", b"--help", b"--items", b"x" * 70000]
    words = [item.decode(errors="surrogateescape") for item in items]
    listed = perm("list", "--take=2", "--items", "--", *words, text=False).stdout
    assert listed == b"".join(b"%s %s\n" % pair for pair in itertools.permutations(items, 2))


def test_more_than_twenty_are_allowed_while_the_ranks_fit(perm):
    listed = perm("list", 120, "--take=2", "--zero-based").stdout
    assert listed == lines(itertools.permutations(range(120), 2))
    bits = ["0"] * 30 + ["1"] * 2
    assert perm("list", "--items", *bits).stdout == lines(multiset_permutations(bits))
    last = perm("list", 52, "--take=11", "--from", math.perm(52, 11) - 1).stdout
    assert last == lines([range(52, 41, -1)])


@pytest.mark.parametrize("what", ["7 --take 4", "--items M I S S I S S I P P I --take 6"])
def test_ranks_and_shards_select_from_the_listing(perm, what):
    def listed(*selection):
        return perm("list", *what.split(), *selection).stdout.splitlines()

    whole = listed()
    for rank in range(3):
        assert listed(f"--from={rank}", "--count=2") == whole[rank : rank + 2]
    parts = [listed("--from=100", "--count=500", f"--shard={i}/7") for i in range(1, 8)]
    assert list(itertools.chain(*parts)) == whole[100:600]
    assert listed(f"--from={len(whole) - 1}", "--shard=1/2") == whole[-1:]
    assert listed(f"--from={len(whole) - 1}", "--shard=2/2") == listed("--count=0") == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--take 2", "give N or --items"),
        ("3 4", "too many arguments"),
        ("21 --order heap", "--order heap arranges at most 20"),
        ("3 --separator '\n'", "--separator has a line break"),
        ("--items", "at least one item"),
        ("--items A --items B", "--items once"),
        ("--items A 'B\nC'", "item 2 has a line break"),
        ("2 --items A B C", "N is 2, but the number of items is 3"),
        ("--items A B --zero-based", "printed as they are"),
        ("3 --take 4", "cannot take 4 out of 3"),
        ("3 --take -1", "--take must be a whole number"),
        ("4 --take 2 --order heap", "--order heap arranges all 4, but --take is 2"),
        ("4 --take 2 --generator lex-block", "--generator lex-block arranges all 4"),
        ("4 --take 2 --order hap", "unknown order"),
        ("--items A B A --order plain", "--order plain needs distinct items, but 'A' is repeated"),
        ("--items A B A --generator ives", "--generator ives needs distinct items"),
        ("--items A B A --from 3", "from 0 to 2"),
        ("--from 1 --items " + " ".join(string.ascii_letters[:21]), "21 out of 21 have too many"),
        ("52 --take 12 --shard 1/2", "too many arrangements for 64-bit ranks, which --shard needs"),
        ("16777217 --take 1", "from 0 to 16777216"),
        pytest.param("--from 0 --items" + " A" * 257, "the limit is 256", id="257 items"),
    ],
)
def test_what_has_no_meaning_is_refused_with_the_reason(perm, arguments, cause):
    done = perm("list", *shlex.split(arguments), status=2)
    (line,) = done.stderr.splitlines()
    assert cause in line and not done.stdout
