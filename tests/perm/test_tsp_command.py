"""perm tsp, against brute force and dynamic programming."""

import functools
import itertools
import math
import random

import pytest

SQUARE = """\
NAME : square
COMMENT : Städte
TYPE : TSP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 3 0
4 0 4
"""


def tour_length(matrix, tour):
    return sum(matrix[a][b] for a, b in zip(tour, [*tour[1:], tour[0]], strict=True))


def solve(perm, matrix):
    """Returns the length that perm tsp prints, after checking it against the printed tour."""
    text = (
        f"TYPE: ATSP\nDIMENSION: {len(matrix)}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    ) + "\n".join(" ".join(map(str, row)) for row in matrix)
    length, *tour = map(int, perm("tsp", "-", "--zero-based", input=text).stdout.split())
    assert sorted(tour) == list(range(len(matrix)))
    assert tour_length(matrix, tour) == length
    return length


def random_matrix(rng, n, weights, symmetric):
    matrix = [[0] * n for _ in range(n)]
    for a, b in itertools.combinations(range(n), 2):
        matrix[a][b] = rng.randint(*weights)
        matrix[b][a] = matrix[a][b] if symmetric else rng.randint(*weights)
    return matrix


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("weights", [(0, 2), (1, 1000), (-(10**12), 10**12)])
def test_agrees_with_brute_force(perm, weights, symmetric):
    rng = random.Random(1)
    for n in range(1, 9):
        matrix = random_matrix(rng, n, weights, symmetric)
        tours = ((0, *rest) for rest in itertools.permutations(range(1, n)))
        assert solve(perm, matrix) == min(tour_length(matrix, tour) for tour in tours)


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_dynamic_programming(perm, seed):
    matrix = random_matrix(random.Random(seed), 13, (-20, 100), symmetric=seed < 2)

    @functools.cache
    def rest(last, left):
        onward = (matrix[last][city] + rest(city, left - {city}) for city in left)
        return min(onward, default=matrix[last][0])

    assert solve(perm, matrix) == rest(0, frozenset(range(1, 13)))


def test_twenty_cities_on_a_grid(perm):
    points = list(itertools.product(range(0, 40, 10), range(0, 50, 10)))
    random.Random(1).shuffle(points)
    assert solve(perm, [[round(math.dist(a, b)) for b in points] for a in points]) == 200


def test_burma14(perm, samples):
    done = perm("tsp", samples / "burma14.tsp")
    length, tour = done.stdout.splitlines()
    assert (length, done.stderr) == ("3323", "")
    assert sorted(map(int, tour.split())) == list(range(1, 15))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_files_as_editors_save_them(perm, tmp_path, encoding, line_end):
    path = tmp_path / "square.tsp"
    path.write_text(SQUARE, encoding=encoding, newline=line_end)
    assert perm("tsp", path).stdout == "14\n1 3 2 4\n"


def test_more_than_twenty_cities_are_refused(perm):
    done = perm("tsp", "-", input=SQUARE.replace(": 4", ": 21"), status=2)
    assert "line 4: 21 cities are too many" in done.stderr
    assert "limit is 20" in done.stderr


def test_unreadable_files_are_named(perm, tmp_path):
    assert "absent.tsp: No such file" in perm("tsp", tmp_path / "absent.tsp", status=2).stderr
    assert "Is a directory" in perm("tsp", tmp_path, status=2).stderr


def test_a_toll_on_leaving_each_city_adds_to_every_tour(perm):
    rng = random.Random(2)
    matrix = random_matrix(rng, 20, (1, 1000), symmetric=True)
    tolls = [rng.randrange(10**7) for _ in matrix]
    tolled = [[weight + toll for weight in row] for row, toll in zip(matrix, tolls, strict=True)]
    assert solve(perm, tolled) == solve(perm, matrix) + sum(tolls)


def points(kind, *cities):
    header = f"DIMENSION: {len(cities)}\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n"
    return header + "\n".join(cities)


def test_cities_that_count_from_zero_keep_their_numbers(perm):
    done = perm("tsp", "-", input=points("EUC_2D", "3 0 80", "1 60 80", "0 0 0", "2 60 0"))
    assert (done.stdout, done.stderr) == ("280\n0 2 1 3\n", "")
    twenty = points("EUC_2D", *(f"{city} {city} 0" for city in range(20)))
    assert perm("tsp", "-", input=twenty).stdout.split()[:2] == ["38", "0"]


@pytest.mark.parametrize(
    ("numbers", "cause"), [("013", "3 is outside 0..2"), ("301", "0 is outside 1..3")]
)
def test_cities_count_from_one_or_zero_but_not_both(perm, numbers, cause):
    text = points("EUC_2D", *(f"{number} 0 0" for number in numbers))
    assert cause in perm("tsp", "-", input=text, status=2).stderr


@pytest.mark.parametrize(
    ("kind", "start", "end", "length", "warning"),
    [
        ("EUC_2D", "0 0", "0.3 0.2", 0, "EUC_2D rounds distances"),
        ("EUC_2D", "46.05 14.51", "46.55 15.65", 2, "changes these by 20%"),
        ("CEIL_2D", "0 0", "0.1 0", 2, "CEIL_2D rounds distances"),
        ("ATT", "0 0", "1 0", 2, "ATT rounds distances"),
        ("GEO", "0 0", "0.001 0", 2, "in metres"),
        ("GEO", "0 0", "0.90 0", 334, "decimal degrees"),
        ("GEO", "0 0", "1.30 0", 334, ""),
        ("EUC_2D", "0 0", "300.4 0", 600, ""),
        ("EUC_2D", "5 5", "5 5", 0, ""),
    ],
)
def test_a_warning_where_the_rules_distort_the_distances(perm, kind, start, end, length, warning):
    done = perm("tsp", "-", input=points(kind, f"1 {start}", f"2 {end}"))
    assert done.stdout == f"{length}\n1 2\n"
    assert warning in done.stderr and bool(done.stderr) == bool(warning)


def test_a_keyword_without_bearing_on_the_tour(perm):
    text = SQUARE.replace("NODE_COORD_SECTION", "EDGE_DATA_FORMAT: ADJ_LIST\nNODE_COORD_SECTION")
    assert perm("tsp", "-", input=text).stdout == "14\n1 3 2 4\n"
