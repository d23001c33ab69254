"""permbench bisect: the first commit that the gate finds slower than a good one."""

from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

from permbench.analysis.verdict import FASTER, SAME, SLOWER
from permbench.build import git
from permbench.commands.subjects import Subject, rules_of, subject_of
from permbench.commands.workshop import scratch_folder
from permbench.errors import DONE, INCONCLUSIVE, PermbenchError, tell
from permbench.gate import bisection, verdicts
from permbench.gate.paired import Outcome, Rules
from permbench.render import comparison


class _Gate:
    """Any commit against the good one. Only what was slower at the bad one is measured again."""

    def __init__(self, subject: Subject, good: object, rules: Rules) -> None:
        self._subject = subject
        self._good = good
        self._rules = rules
        self.outcomes: dict[str, Outcome] = {}

    def measure(self, commit: str) -> Outcome:
        with self._subject.built(commit, "work") as side:
            self.outcomes[commit] = self._subject.judge(self._good, side, self._rules)
        return self.outcomes[commit]

    def narrow_to(self, names: list[str]) -> None:
        self._rules = self._subject.narrowed(self._rules, names)

    def is_slow(self, commit: str) -> bool | None:
        try:
            found = {each.verdict for each in self.measure(commit).comparisons}
        except PermbenchError as error:
            tell(f"skipped {error}")
            return None
        if SLOWER not in found and not found <= {SAME, FASTER}:
            tell(f"skipped {commit[:12]}: {', '.join(sorted(found - {SAME, FASTER}))}")
            return None
        tell(f"{commit[:12]} is {'slower' if SLOWER in found else 'not slower'}")
        return SLOWER in found


def commits_between(root: Path, good: str, bad: str) -> list[str]:
    """Along first parents, so a merged branch counts as its merge. If the good commit is on such
    a branch, the commits before the merge lack its changes, and are left out."""
    if git.ask(root, "rev-list", "-1", f"{bad}..{good}") or good == bad:
        raise PermbenchError(f"--good ({good[:12]}) is not an ancestor of --bad ({bad[:12]})")
    line = git.ask(root, "rev-list", "--first-parent", "--reverse", f"{good}..{bad}").split()
    descendants = set(git.ask(root, "rev-list", "--ancestry-path", f"{good}..{bad}").split())
    return [commit for commit in line if commit in descendants]


def main(arguments: Namespace) -> int:
    with ExitStack() as stack:
        subject = subject_of(arguments, stack.enter_context(scratch_folder()))
        good, bad = (git.resolve(subject.root, each) for each in (arguments.good, arguments.bad))
        commits = commits_between(subject.root, good, bad)
        gate = _Gate(subject, stack.enter_context(subject.built(good, "base")), rules_of(arguments))
        found = gate.measure(bad).comparisons
        slower = [each.name for each in found if each.verdict == SLOWER]
        if not slower:
            title = f"{arguments.bad} against {arguments.good}"
            why = "could be compared" if verdicts.nothing_compared(found) else "was found slower"
            note = f"Nothing {why}, so there is no commit to find."
            comparison.show(title, found, [note, *gate.outcomes[bad].warnings], arguments.format)
            return verdicts.exit_status(found, strict=arguments.strict)
        tell(f"slower at {bad[:12]}: {', '.join(slower)}; searching {len(commits)} commits")
        gate.narrow_to(slower)
        culprit = bisection.first_slow(commits, gate.is_slow)
        outcome = gate.outcomes[culprit.commit]
        notes = [*subject.notes(outcome)]
    if culprit.skipped_before:
        skipped = ", ".join(commit[:12] for commit in culprit.skipped_before)
        notes.append(f"Warning: it may instead be a skipped commit just before: {skipped}.")
    message = git.ask(
        subject.root, "log", "-1", "--no-show-signature", "--format=%s", culprit.commit
    )
    title = f"The first slow commit, “{message}”, against {arguments.good}"
    comparison.show(title, outcome.comparisons, notes, arguments.format)
    print(culprit.commit)
    return INCONCLUSIVE if culprit.skipped_before and arguments.strict else DONE
