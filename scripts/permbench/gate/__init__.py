"""The regression gate, which decides whether a change made any benchmark slower.

paired.py measures an old and a new build against each other, for `check`, `pair` and `bisect`. Each
comparison is a trial (trial.py), and a referee (sequential.py) gives the trials rounds until they
are decided. unpaired.py judges two stored results, for `compare`.
"""
