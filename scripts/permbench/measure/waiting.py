"""Decides whether a benchmark of a user's program waits, so that CPU time would misjudge it."""

from collections import defaultdict
from collections.abc import Sequence

from permbench.measure.suite_pass import PassSample


class Waiting:
    """What has been seen of one benchmark's sleeping and threads, in all its builds.

    The survey cannot tell a benchmark's waiting from its neighbour's, so any round in step
    overrules it. A round on a shared core cannot tell the timed code's waiting from its fixture's,
    so rounds in which the builds ran one after the other overrule that.
    """

    def __init__(self, surveyed: Sequence[PassSample]) -> None:
        self._in_survey = any(sample.waited for sample in surveyed)
        # Whether each round waited, by whether it was at full length and on a shared core.
        self._seen: dict[tuple[bool, bool], list[bool]] = defaultdict(list)

    def note(self, samples: Sequence[PassSample], *, is_full: bool, shared_core: bool) -> None:
        self._seen[is_full, shared_core].append(any(sample.waited for sample in samples))

    def shows(self, *, is_full: bool) -> bool:
        """Whether the samples of that length wait. A few may be the kernel's doing."""
        if apart := self._seen[is_full, False]:
            return 4 * sum(apart) > len(apart)
        if together := self._seen[is_full, True]:
            return 2 * sum(together) > len(together)
        return self._in_survey and not is_full

    @property
    def is_seen(self) -> bool:
        return self.shows(is_full=False) or self.shows(is_full=True)

    @property
    def needs_full_length(self) -> bool:
        """Whether it waits so seldom that a short sample leaves that out."""
        return self.shows(is_full=True) and not self.shows(is_full=False)
