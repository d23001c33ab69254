"""Defines the commands and their options."""

import argparse
from pathlib import Path
from typing import NoReturn

from permbench import VERSION
from permbench import option_values as values
from permbench.analysis.verdict import THRESHOLD
from permbench.build import workloads
from permbench.errors import PermbenchError
from permbench.published import EXPLAINED_N, PUBLISHED_N
from permbench.results.model import MAX_N

_RESULT = "a run's folder, its result.json, or JSON or CSV from Google Benchmark or hyperfine"
_ARGS = "Arguments after -- go to the programs."
_EXAMPLES = """\
examples:
  permbench run                        reproduce Table 2 on this machine
  permbench run --quick --cc all       compare every compiler on PATH
  permbench report results/reference --out charts
  permbench explain lex-listing lex-iterative
  permbench check --base main          did my change slow a generator down?
  permbench pair old/bench new/bench   the same for any Google Benchmark program

exit status: 0 done, 1 regression found, 2 bad input or failure, 3 too little evidence"""


class _Parser(argparse.ArgumentParser):
    """A parser that raises PermbenchError for bad input, instead of exiting."""

    def error(self, message: str) -> NoReturn:
        raise PermbenchError(f"{message}; see '{self.prog} --help'")


def _add_threshold(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--threshold",
        type=values.fraction,
        default=THRESHOLD,
        metavar="PCT",
        help="the least change that counts (3)",
    )


def _add_filter(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--filter",
        type=values.pattern,
        metavar="REGEX",
        help="by name; with a slash in it, by NAME/WORKLOAD/N",
    )


def _add_verdict_options(parser: argparse.ArgumentParser) -> None:
    _add_format(parser)
    parser.add_argument("--strict", action="store_true", help="exit 3 if anything is inconclusive")


def _add_require_all(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--require-all",
        action="store_true",
        help="exit 3 if a benchmark was removed",
    )


def _add_thresholds(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--threshold",
        action="append",
        type=values.threshold_rule,
        default=[(None, THRESHOLD)],
        metavar="[REGEX=]PCT",
        help="the least change that counts (3); repeatable, and the last match counts",
    )


def _add_shard(parser: argparse.ArgumentParser) -> None:
    shard = "only the I-th of N parts of the suite"
    parser.add_argument("--shard", type=values.shard, default=(1, 1), metavar="I/N", help=shard)


def _add_extent(parser: argparse.ArgumentParser) -> None:
    """Adds the options that `check` and `pair` share, but `bisect` lacks."""
    _add_shard(parser)
    _add_verdict_options(parser)
    _add_require_all(parser)
    _add_out(parser, "keep the samples, a report and a chart of the ratios here")


def _add_budget(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--budget",
        type=values.budget,
        metavar="SECONDS",
        help="when to stop, except for what looks slower (what the suite needs)",
    )


def _add_gate_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cc", metavar="CC", help="the compiler ($CC, or cc)")
    parser.add_argument("--cflags", default="", metavar="FLAGS", help="the flags (-O3)")
    _add_budget(parser)


def _add_programs(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("your own Google Benchmark programs", _ARGS).add_argument
    add("--program", action="append", type=Path, default=[], metavar="PATH", help="repeatable")
    add(
        "--build",
        metavar="COMMAND",
        help="builds them, in a shell at the top of a copy of your repository; PATH starts there",
    )


def _workloads() -> str:
    return f"your own FILE.c, or one of {', '.join(workloads.built_in())}"


def _add_format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=("text", "markdown", "json"), default="text")


def _add_size(parser: argparse.ArgumentParser, default: int) -> None:
    elements = f"the number of elements ({default})"
    parser.add_argument("-n", type=values.whole_number(MAX_N), metavar="N", help=elements)


def _add_out(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help=meaning)


def _add_candidates(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--candidate",
        action="append",
        type=Path,
        default=[],
        metavar="FILE",
        help="your own generator, in C or C++; repeatable",
    )


def _add_builds(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--cc", action="append", metavar="CC", help="a compiler, or 'all'; repeatable ($CC, or cc)")
    add(
        "--cflags",
        action="append",
        metavar="FLAGS",
        help="one set of flags, after -O3 unless it has an -O; repeatable",
    )
    _add_candidates(parser)


def _add_all_tables(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--all-tables", action="store_true", help="print all that table2.md holds")


def _add_run_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--quick", action="store_true", help="take fewer rounds, at n = 11, in 15 seconds")
    add("--whole", action="store_true", help="time everything at n = 12, however long it takes")
    add("--conditions", action="store_true", help="also build the article's code in 24 ways")
    add(
        "-n",
        type=values.sizes,
        metavar="N|A..B",
        help="the number of elements, or a range (12; 11 with --quick; 10 with a workload file)",
    )
    _add_filter(parser)
    add("--workload", action="append", metavar="W", help=f"{_workloads()}; repeatable (barrier)")
    add(
        "--threads",
        action="append",
        type=values.whole_number(1024),
        metavar="T",
        help="repeatable (1)",
    )
    _add_builds(parser)
    add("--pgo", action="store_true", help="also train each build, and rebuild it with its profile")
    add(
        "--jobs",
        type=values.whole_number(1024),
        metavar="N",
        help="the most compilers at once (cores)",
    )
    add(
        "--rounds",
        type=values.whole_number(10_000),
        metavar="R",
        help="rounds of samples (8, and more while they are quick)",
    )
    add("--out", type=Path, metavar="DIR", help="the run's folder (a new one under results/)")
    _add_all_tables(parser)
    _add_programs(parser)


def _add_check_options(parser: argparse.ArgumentParser) -> None:
    _add_size(parser, PUBLISHED_N)
    _add_filter(parser)
    _add_candidates(parser)
    _add_thresholds(parser)
    _add_gate_options(parser)
    _add_programs(parser)


def _add_range(parser: argparse.ArgumentParser, good: str, *, required: bool) -> None:
    parser.add_argument("--good", required=required, metavar="REV", help=good)
    parser.add_argument("--bad", default="HEAD", metavar="REV", help="the last commit (HEAD)")
    _add_check_options(parser)


def _add_pair_options(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _ARGS
    parser.add_argument("old", type=Path, metavar="OLD", help="a Google Benchmark program")
    parser.add_argument("new", type=Path, metavar="NEW", help="another build of it")
    parser.add_argument("--filter", type=values.pattern, metavar="REGEX", help="by name")
    _add_thresholds(parser)
    _add_extent(parser)
    _add_budget(parser)


def _add_calibrate_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--runs", type=values.whole_number(1000), default=20, help="of each case (20)")
    only = parser.add_mutually_exclusive_group().add_argument
    only(
        "--gate-only", action="store_true", help="only the gate, without a busy core and compare.py"
    )
    only("--runs-only", action="store_true", help="only intervals, compare and history")
    only(
        "--pair-only", action="store_true", help="only pair, on an ordinary program, and compare.py"
    )
    add(
        "--slowdown",
        type=values.fraction,
        default=0.05,
        metavar="PCT",
        help="the size to plant (5)",
    )
    add(
        "--out", type=Path, metavar="DIR", help="keep the quick runs here, and reuse those it holds"
    )
    _add_threshold(parser)
    _add_gate_options(parser)


def _add_explain_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "generator",
        nargs="*",
        metavar="GENERATOR",
        help="by name (Table 2's three); with --program, its old build",
    )
    _add_size(parser, EXPLAINED_N)
    add("--workload", metavar="W", help=f"{_workloads()} (barrier)")
    _add_builds(parser)
    _add_format(parser)
    _add_out(parser, "where explain.html goes (for generators, a new folder under results/)")
    _add_programs(parser)
    add("--filter", type=values.pattern, metavar="REGEX", help="the program's benchmarks to count")
    add("--base", metavar="REV", help="with --build, a revision to compare the working tree with")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="permbench",
        description="Time permutation generators, draw the results, and catch regressions.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"permbench {VERSION}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    _add_run_options(command("run", "build, verify, time and draw"))

    report = command("report", "redraw results, or put several side by side")
    report.add_argument("result", nargs="+", type=Path, metavar="RESULT", help=_RESULT)
    report.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="where to draw (one run's own folder, or a new one under results/)",
    )
    _add_all_tables(report)

    _add_explain_options(command("explain", "count instructions, and show where they are spent"))

    compare = command("compare", "judge two stored results")
    compare.add_argument("old", type=Path, metavar="OLD", help=_RESULT)
    compare.add_argument("new", type=Path, metavar="NEW", help="the same")
    _add_threshold(compare)
    _add_verdict_options(compare)
    _add_require_all(compare)

    check = command("check", "measure the working tree against a revision")
    check.add_argument("--base", required=True, metavar="REV", help="a git revision")
    _add_check_options(check)
    _add_extent(check)

    _add_pair_options(command("pair", "measure two Google Benchmark programs against each other"))

    bisect = command("bisect", "find the first commit that is slower")
    _add_range(bisect, "a revision that is fast", required=True)
    _add_verdict_options(bisect)

    _add_calibrate_options(command("calibrate", "measure permbench's error rates on this machine"))

    history = command("history", "draw the trend over commits")
    history.add_argument(
        "folder", nargs="?", type=Path, metavar="DIR", help="a folder of results, from any tool"
    )
    _add_out(history, "where history.html goes (DIR), and with --good the results too")
    _add_range(history, "first measure each later commit against its parent", required=False)
    _add_shard(history)
    _add_format(history)

    export = command("export", "print a result for a tracking service")
    export.add_argument("result", type=Path, metavar="RESULT", help=_RESULT)
    export.add_argument("--format", choices=("github-action", "bencher"), required=True)

    command("doctor", "list the tools, the compilers and the sources of noise")
    return parser
