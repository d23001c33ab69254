"""permbench bisect: the first commit that the gate finds slower than a good one."""

import re
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from permbench.analysis.verdict import FASTER, SAME, SLOWER
from permbench.build import git
from permbench.build.revisions import Project
from permbench.commands.workshop import project_of, rules_of, scheduler_for, side_of, workshop
from permbench.errors import DONE, INCONCLUSIVE, PermbenchError, tell
from permbench.gate import bisection, evidence, paired, verdicts
from permbench.gate.paired import Outcome, Rules
from permbench.render import comparison


class _Gate:
    """Any commit against the good one. Only what was slower at the bad one is measured again."""

    def __init__(self, project: Project, good: str, rules: Rules, scratch: Path) -> None:
        self._project = project
        self._rules = rules
        self._scratch = scratch
        self._good = side_of(project.at(good, scratch, "base"), scratch, good[:12])
        self.outcomes: dict[str, Outcome] = {}

    def measure(self, commit: str) -> Outcome:
        recipe = self._project.at(commit, self._scratch, "work")
        side = side_of(recipe, self._scratch, commit[:12])
        with scheduler_for(recipe) as scheduler:
            self.outcomes[commit] = paired.compare_builds(self._good, side, self._rules, scheduler)
        return self.outcomes[commit]

    def narrow_to(self, names: list[str]) -> None:
        stems = "|".join(re.escape(name.rpartition("/")[0]) for name in names)
        self._rules = replace(self._rules, pattern=re.compile(f"^({stems})/"))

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
    project = project_of(arguments)
    good, bad = (git.resolve(project.root, each) for each in (arguments.good, arguments.bad))
    commits = commits_between(project.root, good, bad)
    with workshop() as scratch:
        gate = _Gate(project, good, rules_of(arguments), scratch)
        found = gate.measure(bad).comparisons
        slower = [each.name for each in found if each.verdict == SLOWER]
        if not slower:
            title = f"{arguments.bad} against {arguments.good}"
            why = "could be compared" if verdicts.nothing_compared(found) else "was found slower"
            note = f"Nothing {why}, so there is no commit to find."
            comparison.show(title, found, [note], arguments.format)
            return verdicts.exit_status(found, strict=arguments.strict)
        tell(f"slower at {bad[:12]}: {', '.join(slower)}; searching {len(commits)} commits")
        gate.narrow_to(slower)
        culprit = bisection.first_slow(commits, gate.is_slow)
        outcome = gate.outcomes[culprit.commit]
        notes = [evidence.add_counts(outcome)]
    if culprit.skipped_before:
        skipped = ", ".join(commit[:12] for commit in culprit.skipped_before)
        notes.append(f"Warning: it may instead be a skipped commit just before: {skipped}.")
    subject = git.ask(
        project.root, "log", "-1", "--no-show-signature", "--format=%s", culprit.commit
    )
    title = f"The first slow commit, “{subject}”, against {arguments.good}"
    comparison.show(title, outcome.comparisons, notes, arguments.format)
    print(culprit.commit)
    return INCONCLUSIVE if culprit.skipped_before and arguments.strict else DONE
