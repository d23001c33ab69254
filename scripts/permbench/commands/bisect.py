"""permbench bisect: finds the first commit that the gate judges slower than a good one."""

import re
from argparse import Namespace
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from permbench.build import git
from permbench.commands import gating
from permbench.commands.subjects import Builder, builder_of, built
from permbench.commands.workshop import scratch_folder
from permbench.errors import DONE, INCONCLUSIVE, PermbenchError, tell
from permbench.gate import bisection, verdicts
from permbench.gate.paired import Outcome, Rules
from permbench.render import comparison
from permbench.results.model import FASTER, SAME, SLOWER


class _Gate:
    """Compares commits with the good one, and remembers the outcomes."""

    def __init__(self, builder: Builder, good: object, rules: Rules, scratch: Path) -> None:
        self._builder, self._good, self._rules, self._scratch = builder, good, rules, scratch
        self.outcomes: dict[str, Outcome] = {}
        self.notes: dict[str, list[str]] = {}  # only for the bad commit and other slow ones

    def measure(self, commit: str) -> Outcome:
        with built(self._builder, commit, self._scratch) as side:
            subjects = self._builder.subjects(self._good, side, self._rules)
            outcome = self.outcomes[commit] = gating.judge(subjects, self._rules)
            if not self.notes or any(row.verdict == SLOWER for row in outcome.comparisons):
                self.notes[commit] = subjects.notes(outcome.comparisons)
        return outcome

    def narrow_to(self, names: list[str]) -> None:
        """Limits the later comparisons to the named benchmarks."""
        pattern = re.compile("|".join(map(self._builder.pattern_of, names)))
        self._rules = replace(self._rules, judged=pattern)

    def is_slow(self, commit: str) -> bool | None:
        """Whether the commit is slower than the good one, or None if it cannot be judged."""
        try:
            found = {row.verdict for row in self.measure(commit).comparisons}
        except PermbenchError as error:
            tell(f"skipped {error}")
            return None
        if SLOWER not in found and not found <= {SAME, FASTER}:
            tell(f"skipped {commit[:12]}: {', '.join(sorted(found - {SAME, FASTER}))}")
            return None
        tell(f"{commit[:12]} is {'slower' if SLOWER in found else 'not slower'}")
        return SLOWER in found


def main(arguments: Namespace) -> int:
    with ExitStack() as stack:
        builder, scratch = builder_of(arguments), stack.enter_context(scratch_folder())
        good, bad = (git.resolve(builder.root, name) for name in (arguments.good, arguments.bad))
        commits = git.commits_between(builder.root, good, bad)
        base = stack.enter_context(built(builder, good, scratch, is_base=True))
        gate = _Gate(builder, base, gating.rules_of(arguments), scratch)
        found = gate.measure(bad).comparisons
        slower = [row.name for row in found if row.verdict == SLOWER]
        if not slower:
            title = f"{arguments.bad} against {arguments.good}"
            why = "could be compared" if verdicts.nothing_compared(found) else "was found slower"
            note = f"Nothing {why}, so there is no commit to find."
            outcome = gate.outcomes[bad]
            comparison.show_outcome(title, outcome, [note, *gate.notes[bad]], arguments.format)
            return outcome.exit_status(strict=arguments.strict)
        tell(f"slower at {bad[:12]}: {', '.join(slower)}; searching {len(commits)} commits")
        gate.narrow_to(slower)
        culprit = bisection.first_slow(commits, gate.is_slow)
        outcome = gate.outcomes[culprit.commit]
        notes = gate.notes[culprit.commit]
    if culprit.skipped_before:
        last_fast = [good, *commits][commits.index(culprit.skipped_before[0])]
        answer, count = f"{last_fast}..{culprit.commit}", len(culprit.skipped_before) + 1
        title = f"The last of {count} commits that may be the first slow one"
        notes.append("The others could not be built or judged, so the answer is a range.")
    else:
        subject = ("log", "-1", "--no-show-signature", "--format=%s", culprit.commit)
        answer, title = (
            culprit.commit,
            f"The first slow commit, “{git.ask(builder.root, *subject)}”",
        )
    comparison.show_outcome(f"{title}, against {arguments.good}", outcome, notes, arguments.format)
    print(answer)
    return INCONCLUSIVE if culprit.skipped_before else DONE
