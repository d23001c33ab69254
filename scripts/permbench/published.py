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
# The recursive and the iterative form of each of its algorithms.
FORMS = {
    "Heap": (HEAP, "heap-vesel-iterative"),
    "Lex": ("lex-recursive", LEX),
    "Swap": (SWAP, "swap-iterative"),
}
SIX = {
    name: f"{title}, {name.rpartition('-')[2]}" for title, pair in FORMS.items() for name in pair
}
ORDERS_OF_TABLE_2 = ("heap", "heap-vesel", "lex", "swap")


def published_ratio(generator: str) -> float:
    return TABLE_2[generator].seconds / TABLE_2[HEAP].seconds
