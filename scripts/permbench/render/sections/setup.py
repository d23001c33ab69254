"""The section that records how a run was made: the machine, the tools and the flags."""

from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table
from permbench.results.model import Probes, Run


def _build_text(run: Run, index: int) -> str:
    """Describes one build: its flags, any that only some generators got, and its code layouts."""
    build = run.builds[index]
    lines = [
        f"C: {' '.join(build.timed_flags)}",
        f"C++ ({build.cpp_compiler}): {' '.join(build.timed_cpp_flags)}",
        f"Kernel: {build.isa}",
    ]
    usual = {*build.timed_flags, *build.timed_cpp_flags, "-fopenmp", "-pthread"}
    measurements = [measurement for measurement in run.timed() if measurement.build == index]
    # The generators that got each set of extra flags. The inner dict serves as an ordered set.
    names_by_extra: dict[str, dict[str, None]] = {}
    for measurement in measurements:
        if extra := " ".join(flag for flag in measurement.flags if flag not in usual):
            names_by_extra.setdefault(extra, {})[measurement.case.generator] = None
    lines += [f"Also {extra}: {', '.join(names)}" for extra, names in names_by_extra.items()]
    layouts = sorted({tuple(timing.offsets) for timing in measurements if timing.offsets})
    lines += [f"Layouts at bytes {', '.join(map(str, offsets))} of a line" for offsets in layouts]
    return "\n".join(lines)


def _probes_text(probes: Probes | None) -> str:
    if probes is None or probes.problem:
        return probes.problem if probes else MISSING
    perf = f"counts {probes.counted:.3f} of their cycles" if probes.counted else "has no counters"
    alone = f"Alone {probes.share_alone:.0%} of the time, at {probes.full_width:.2f} no-ops a cycle"
    return (
        f"{alone if probes.knows_width else 'The full width is not known'}; "
        f"a multiplication takes {probes.multiply_cycles:.2f} cycles; perf {perf}"
    )


def _table(label: str, run: Run) -> Table:
    commit, machine = run.commit, run.machine
    cores = ", ".join(map(str, machine.timing_cores)) or MISSING
    rows = [
        ["Machine", f"{machine.label}; {machine.architecture}; {machine.system}"],
        ["Timed on cores", cores + (f" ({machine.core_kind})" if machine.core_kind else "")],
        ["Probes", _probes_text(run.probes)],
        [
            "Load before and after",
            f"{run.load_before}, {MISSING if run.load_after is None else run.load_after}",
        ],
        [
            "Commit",
            commit.id[:12] + (", with changes" if commit.dirty else "") if commit else MISSING,
        ],
        ["Tools", ", ".join(f"{tool} {version}" for tool, version in run.tools.items()) or MISSING],
    ]
    rows += [
        [build.label, _build_text(run, index)]
        for index, build in enumerate(run.builds)
        if build.timed_flags
    ]
    return Table(label, ["What", "Value"], rows, text_columns=2)


def _tables(report: Report) -> list[Table]:
    several = len(report.results) > 1
    return [
        _table(result.label if several else "Set-up", result.run)
        for result in report.results
        if result.run
    ]


SECTION = Section("Set-up", _tables, html_only=True)
