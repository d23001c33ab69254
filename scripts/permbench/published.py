"""The published times that permbench checks, and the generators that it compares with them.

The source is Table 2 of A. Vesel, "Nekaj algoritmov za generiranje permutacij".
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class PublishedRow:
    title: str
    seconds: float


PUBLISHED_N = 12
QUICK_N = 11  # for --quick and for unoptimised code; a run takes a twelfth of the time
EXPLAINED_N = 10  # Valgrind counts a whole run of this size in a second or two
HEAP, LEX, SWAP = "heap-vesel-recursive", "lex-iterative", "swap-recursive"
TABLE_2 = {
    HEAP: PublishedRow("Heap", 5.348),
    LEX: PublishedRow("Lexicographic", 8.726),
    SWAP: PublishedRow("Swap", 10.107),
}
# Table 2's three algorithms exist in two "spellings". A listing follows the article's pseudocode
# line by line, and the other is libperm's own code. Each tuple is in the order Heap, lex, swap.
LISTING, LIBRARY = "listing", "library"
SPELLINGS = {
    LISTING: ("heap-vesel-listing", "lex-listing", "swap-listing"),
    LIBRARY: (HEAP, LEX, SWAP),
}
# The array, exchange, flags and visit with which a default run builds the listings as C++. They are
# fixed, so that no run picks the build that happens to come closest to the published ratios.
UNOPTIMISED = ("vector", "std-swap", "-O0", "omitted")
ALGORITHMS = {"heap": "Original Heap", "heap-vesel": "Vesel's Heap", "lex": "Lex", "swap": "Swap"}
# Groups in which all generators are recursive or all are iterative, so that the form cannot explain
# a difference. Each has Heap's original algorithm first, and then the article's three.
IN_ONE_FORM = {
    form: tuple(f"{order}-{form}" for order in ALGORITHMS) for form in ("recursive", "iterative")
}
ORDERS_OF_TABLE_2 = tuple(ALGORITHMS)


def published_ratio(generator: str) -> float:
    """Returns the generator's time in Table 2 divided by Heap's."""
    return TABLE_2[generator].seconds / TABLE_2[HEAP].seconds
