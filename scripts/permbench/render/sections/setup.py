"""The machine, the tools and the flags."""

from permbench.render.section import Report, Section
from permbench.render.table import MISSING, Table
from permbench.results.model import Probes, Run


def _build_text(run: Run, index: int) -> str:
    build = run.builds[index]
    lines = [
        f"C: {' '.join(build.timed_flags)}",
        f"C++ ({build.cpp_compiler}): {' '.join(build.timed_cpp_flags)}",
        f"Kernel: {build.isa}",
    ]
    usual = {*build.timed_flags, *build.timed_cpp_flags, "-fopenmp", "-pthread"}
    helped: dict[str, dict[str, None]] = {}
    for each in run.timed():
        extra = " ".join(flag for flag in each.flags if flag not in usual)
        if each.build == index and extra:
            helped.setdefault(extra, {})[each.case.generator] = None
    lines += [f"Also {extra}: {', '.join(names)}" for extra, names in helped.items()]
    offsets = {tuple(each.offsets) for each in run.timed() if each.build == index and each.offsets}
    lines += [f"Layouts at bytes {', '.join(map(str, each))} of a line" for each in sorted(offsets)]
    return "\n".join(lines)


def _probes_text(found: Probes | None) -> str:
    if found is None or found.problem:
        return found.problem if found else MISSING
    counted = f"counts {found.counted:.3f} of their cycles" if found.counted else "has no counters"
    return (
        f"Alone {found.share_alone:.0%} of the time, at {found.full_width:.2f} no-ops a cycle; "
        f"a multiplication takes {found.multiply_cycles:.2f} cycles; perf {counted}"
    )


def _table(label: str, run: Run) -> Table:
    commit, machine = run.commit, run.machine
    cores = " and ".join(map(str, machine.timing_cores)) or MISSING
    rows = [
        ["Machine", f"{machine.label}; {machine.architecture}; {machine.system}"],
        ["Timed on core", cores + (f" ({machine.core_kind})" if machine.core_kind else "")],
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
        _table(each.label if several else "Set-up", each.run) for each in report.results if each.run
    ]


SECTION = Section("Set-up", _tables, html_only=True)
