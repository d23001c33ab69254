"""A. Vesel, "Nekaj algoritmov za generiranje permutacij", Table 2."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PublishedRow:
    title: str
    seconds: float


PUBLISHED_N = 12
HEAP, LEX, SWAP = "heap-vesel-recursive", "lex-iterative", "swap-recursive"
TABLE_2 = {
    HEAP: PublishedRow("Heap", 5.348),
    LEX: PublishedRow("Lexicographic", 8.726),
    SWAP: PublishedRow("Swap", 10.107),
}
# Heap, lex and swap in each spelling: the article's pseudocode line by line, and libperm's code.
LISTING, LIBRARY = "listing", "library"
SPELLINGS = {
    LISTING: ("heap-vesel-listing", "lex-listing", "swap-listing"),
    LIBRARY: (HEAP, LEX, SWAP),
}
_ALGORITHMS = {"heap": "Original Heap", "heap-vesel": "Vesel's Heap", "lex": "Lex", "swap": "Swap"}
# Like with like: Heap's original, and then the article's three algorithms, all in one form.
IN_ONE_FORM = {
    form: tuple(f"{order}-{form}" for order in _ALGORITHMS) for form in ("recursive", "iterative")
}
TITLES = {
    f"{order}-{form}": f"{title}, {form}"
    for order, title in _ALGORITHMS.items()
    for form in IN_ONE_FORM
}
ORDERS_OF_TABLE_2 = tuple(_ALGORITHMS)


def published_ratio(generator: str) -> float:
    return TABLE_2[generator].seconds / TABLE_2[HEAP].seconds
