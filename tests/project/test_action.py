"""Runs the steps of action.yml, against a local remote and a local stand-in for GitHub's API."""

import json
import os
import re
import shutil
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest
import yaml

from support import ROOT, commit_all, git, needs

pytestmark = pytest.mark.slow

ACTION = yaml.safe_load((ROOT / "action.yml").read_text())
CHECK, COMMENT, UPLOAD = ACTION["runs"]["steps"]
BOT = {"login": "github-actions[bot]", "type": "Bot"}
PULL = "github.event.pull_request"
TARGET = {"github.event_name": "pull_request_target"}


def run_step(step, folder, context, status=0, home=ROOT, **variables):
    """Runs a step as a GitHub runner would. `context` maps expressions to their values, and names
    inputs without the `inputs.` prefix."""
    given = {name: spec.get("default", "") for name, spec in ACTION["inputs"].items()}
    given |= {"token": "secret"} | context
    named = {
        name: given.get(re.fullmatch(r"\$\{\{ (?:inputs\.)?(\S+) }}", text)[1], "")
        for name, text in step["env"].items()
    }
    files = {name: folder.parent / name for name in ("GITHUB_STEP_SUMMARY", "GITHUB_OUTPUT")}
    for path in files.values():
        path.write_text("")
    places = {"GITHUB_ACTION_PATH": home, "RUNNER_TEMP": folder.parent, **files}
    places["GITHUB_WORKSPACE"] = folder
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", step["run"]],
        cwd=folder,
        env=os.environ | named | places | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == status, done.stdout + done.stderr
    summary, outputs = (path.read_text() for path in files.values())
    outputs = dict(line.split("=", 1) for line in outputs.splitlines())
    return SimpleNamespace(log=done.stdout + done.stderr, summary=summary, outputs=outputs)


def test_every_input_is_used_and_none_is_pasted_into_a_script():
    used = re.findall(r"inputs\.([\w-]+)", json.dumps(ACTION["runs"]))
    assert set(used) == set(ACTION["inputs"])
    assert "${{" not in CHECK["run"] + COMMENT["run"] and "token" not in json.dumps(CHECK)


@pytest.fixture
def remote(tmp_path):
    """main has the commits first, second and third; `merge` joins the branch `change` to it."""
    folder = tmp_path / "remote"
    git(tmp_path, "init", "--initial-branch=main", folder)
    ids = {}
    for name in ("first", "second", "third", "change", "merge"):
        if name == "change":
            git(folder, "switch", "--create", name, ids["first"])
        if name == "merge":
            git(folder, "switch", "--create", name, "main")
            git(folder, "merge", "--message=Merge", "change")
        else:
            (folder / name).touch()
            commit_all(folder)
        ids[name] = git(folder, "rev-parse", "HEAD").strip()

    def clone(branch="main", depth=("--depth=1",)):
        git(tmp_path, "clone", *depth, f"--branch={branch}", folder.as_uri(), "checkout")
        return tmp_path / "checkout"

    return SimpleNamespace(ids=ids, clone=clone, folder=folder)


@pytest.fixture
def echoing(tmp_path):
    """Returns a function that runs the action's check step and gives permbench's arguments."""
    scripts = tmp_path / "the action/scripts"
    scripts.mkdir(parents=True)
    shutil.copy(ROOT / "scripts/action", scripts)
    (scripts / "bench").write_text("#!/bin/sh\nprintf '%s\\0' \"$@\"\n")
    (scripts / "bench").chmod(0o755)

    def arguments(checkout, context):
        done = run_step(CHECK, checkout, {"program": "b"} | context, home=scripts.parent)
        return done.summary.split("\0")[:-1]

    return arguments


@pytest.mark.parametrize(
    ("branch", "context", "base"),
    [
        ("merge", {f"{PULL}.base.sha": "second", f"{PULL}.head.sha": "change"}, "third"),
        ("change", {f"{PULL}.base.sha": "second", f"{PULL}.head.sha": "change"}, "first"),
        ("change", TARGET | {f"{PULL}.base.sha": "third", f"{PULL}.head.sha": "change"}, "first"),
        ("main", {"github.event.merge_group.base_sha": "first"}, "first"),
        ("main", {"github.event.before": "first"}, "first"),
        ("main", {"github.event.before": "0" * 40}, "second"),
        ("main", {"github.event.before": "1" * 40}, "second"),
        ("main", {}, "second"),
        ("change", {"base": "origin/main"}, "third"),
    ],
    ids=[
        "merge",
        "head",
        "target",
        "merge group",
        "push",
        "new branch",
        "forced push",
        "schedule",
        "chosen",
    ],
)
def test_the_base_is_found_and_fetched(remote, echoing, branch, context, base):
    checkout = remote.clone(branch)
    words = echoing(checkout, {key: remote.ids.get(value, value) for key, value in context.items()})
    assert words[1] == f"--base={remote.ids[base][:12]}"
    assert git(checkout, "cat-file", "-t", remote.ids[base]) == "commit\n"


def test_the_base_branch_is_not_measured_against_itself(remote):
    context = {f"{PULL}.base.sha": remote.ids["third"], f"{PULL}.head.sha": remote.ids["change"]}
    log = run_step(CHECK, remote.clone(), TARGET | context | {"program": "b"}, status=2).log
    assert "the checkout is the base branch" in log


def test_the_script_uses_nothing_that_bash_3_or_macos_lacks():
    newer = r"mapfile|readarray|declare -A|\$\{[!\w]+(,,?|\^\^?)\}|&>>|\|&|--suffix|set -\w*u"
    for name in ("action", "bench", "packages.sh"):
        assert re.findall(newer, (ROOT / "scripts" / name).read_text()) == []


def test_a_whole_clone_stays_whole(remote, echoing):
    checkout = remote.clone("change", ["--single-branch"])
    assert echoing(checkout, {"base": "main"})[1] == f"--base={remote.ids['third'][:12]}"
    assert git(checkout, "rev-parse", "--is-shallow-repository") == "false\n"


def test_inputs_arrive_as_they_are(remote, echoing):
    build = 'make "A=$(nproc)" *\necho `done`\n'
    context = {"build": build, "program": "a b\n\n  c\n", "arguments": "--x=\\1 2\n--y"}
    context |= {"filter": "-a|b", "cflags": "-O2 -g", "strict": "true", "require-all": "True"}
    context |= {"threshold": "5\n^a b=20\n", "shard": "2/3"}
    assert echoing(remote.clone(), context)[2:] == [
        *("--format=markdown", "--strict", "--require-all", f"--build={build}", "--filter=-a|b"),
        *("--threshold=5", "--threshold=^a b=20", "--shard=2/3"),
        *("--cflags=-O2 -g", "--program=a b", "--program=c", "--", "--x=\\1 2", "--y"),
    ]


def test_candidates_need_no_build(remote, echoing):
    words = echoing(remote.clone(), {"program": "", "candidate": "a.c\nb.cpp"})
    assert words[2:] == ["--format=markdown", "--candidate=a.c", "--candidate=b.cpp", "--"]


@pytest.mark.parametrize(
    ("context", "cause"),
    [
        ({}, "give the inputs build and program, or candidate"),
        ({"program": "b", "require-all": "yes"}, "require-all must be true or false"),
        ({"program": "b", "undecided": "pass"}, "undecided must be fail or warn"),
        ({"program": "b"}, "--program needs --build"),
    ],
)
def test_bad_input_fails_the_job_and_is_named(remote, context, cause):
    assert cause in run_step(CHECK, remote.clone(), context, status=2).log


def test_a_slower_program_fails_the_job_and_is_in_its_summary(remote, scripted_program):
    git(remote.folder, "switch", "main")
    for time in (100, 110):
        (remote.folder / "bench.txt").write_text(f"{time} - a|b\n")
        commit_all(remote.folder)
    context = {"build": f'cp "{scripted_program}" bench', "program": "bench"}
    checkout = remote.clone()
    done = run_step(CHECK, checkout, context, status=1)
    assert r"| a\|b/manual\_time | slower |" in done.summary and done.outputs["status"] == "1"
    assert (checkout / done.outputs["report"]).read_text() == done.summary
    assert "results" not in done.outputs and "outputs.results" in UPLOAD["if"]
    outputs = run_step(CHECK, checkout, context | {"threshold": "20", "artifact": "a"}).outputs
    assert outputs["status"] == "0" and (checkout / outputs["results"] / "ratios.png").exists()
    assert "fetch-depth" in run_step(CHECK, checkout, context | {"base": "HEAD~9"}, 2).summary


@pytest.mark.parametrize(("undecided", "status"), [({}, 3), ({"undecided": "warn"}, 0)])
def test_too_little_evidence_fails_the_job_or_warns(remote, scripted_program, undecided, status):
    git(remote.folder, "switch", "main")
    for name in ("a", "renamed"):
        (remote.folder / "bench.txt").write_text(f"100 - {name}\n")
        commit_all(remote.folder)
    context = {"build": f'cp "{scripted_program}" bench', "program": "bench"} | undecided
    done = run_step(CHECK, remote.clone(), context, status=status)
    assert done.outputs["status"] == "3" and ("::warning" in done.log) == (status == 0)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a checkout to another user")
def test_a_checkout_of_another_user_is_used_as_in_a_container_job(remote, scripted_program):
    library = remote.folder.with_name("library")
    git(remote.folder.parent, "init", library)
    (library / "bench.txt").write_text("100 - a\n")
    commit_all(library)
    git(remote.folder, "switch", "main")
    git(remote.folder, "-c", "protocol.file.allow=always", "submodule", "add", library, "vendor")
    commit_all(remote.folder)
    (remote.folder / "later").touch()
    commit_all(remote.folder)
    checkout = remote.clone()
    git(checkout, "-c", "protocol.file.allow=always", "submodule", "update", "--init")
    subprocess.run(["chown", "-R", "1001", checkout], check=True)
    context = {"build": f'cp "{scripted_program}" bench; cp vendor/bench.txt .', "program": "bench"}
    assert "1 same" in run_step(CHECK, checkout, context).summary


def test_a_missing_checkout_is_named_with_the_cause_that_git_gives(tmp_path):
    (tmp_path / "empty").mkdir()
    log = run_step(CHECK, tmp_path / "empty", {"program": "b"}, status=2).log
    assert "not a git repository" in log and "run actions/checkout first" in log


class Api(BaseHTTPRequestHandler):
    """Serves the comments of a made-up pull request, one on each page."""

    def log_message(self, *_):
        pass

    def reply(self, status, body, *headers):
        self.send_response(status)
        for header in (("Content-Type", "application/json"), *headers):
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def do_GET(self):
        user, comments = self.server.user, self.server.comments
        if self.path == "/user":
            return self.reply(*((403, {"message": "No"}) if user == BOT else (200, user)))
        path, _, page = self.path.partition("&page=")
        assert path == "/repos/o/r/issues/7/comments?per_page=100"
        page = int(page or 0)
        link = "Link", f'<{self.server.url}{path}&page={page + 1}>; rel="next"'
        return self.reply(200, comments[page : page + 1], *[link] * (page + 1 < len(comments)))

    def write(self, comment):
        if self.headers["Authorization"] != "token secret":
            return self.reply(403, {"message": "Resource not accessible by integration"})
        comment |= json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if comment not in self.server.comments:
            self.server.comments.append(comment)
        return self.reply(200, comment)

    def do_POST(self):
        assert self.path == "/repos/o/r/issues/7/comments"
        self.write({"id": 2**40 + len(self.server.comments), "user": self.server.user})

    def do_PATCH(self):
        number = int(self.path.removeprefix("/repos/o/r/issues/comments/"))
        self.write(self.server.comments[number - 2**40])


@pytest.fixture
def github(tmp_path):
    server = HTTPServer(("127.0.0.1", 0), Api)
    host = f"127.0.0.1:{server.server_port}"
    server.url, server.user, server.comments = f"http://{host}", BOT, []
    variables = {"GH_HOST": host, "GH_CONFIG_DIR": tmp_path, "GH_NO_UPDATE_NOTIFIER": "1"}
    variables |= {"GITHUB_API_URL": server.url, "GITHUB_SERVER_URL": server.url}
    variables |= {"GITHUB_REPOSITORY": "o/r", "GITHUB_WORKFLOW": "w", "GITHUB_JOB": "j"}
    (tmp_path / "checkout").mkdir()

    def comment(text, **context):
        (tmp_path / "report.md").write_text(text)
        known = {f"{PULL}.number": "7", "steps.check.outputs.report": tmp_path / "report.md"}
        return run_step(
            COMMENT, tmp_path / "checkout", known | context, GITHUB_RUN_ID="5", **variables
        )

    server.comment = comment
    threading.Thread(target=server.serve_forever, args=(0.01,)).start()
    yield server
    server.shutdown()
    server.server_close()


def texts(github):
    return [comment["body"].splitlines()[1] for comment in github.comments]


@needs("gh")
@pytest.mark.parametrize("user", [BOT, {"login": "owner", "type": "User"}])
def test_each_gate_updates_its_own_comment(github, user):
    github.user = user
    github.comment("first")
    # The first comment now looks like a copy that another user pasted.
    github.comments[0]["user"] = {"login": "other", "type": "User"}
    github.comment("second")
    github.comment("of clang", **{"comment-key": "clang"})
    github.comment("of a shard", shard="1/2")
    github.comment("@third {owner}")
    assert texts(github) == ["first", "@third {owner}", "of clang", "of a shard"]


@needs("gh")
def test_a_long_failure_is_cut_to_what_a_comment_holds(github):
    github.comment("The check failed.\n" + "x" * 100_000)
    assert len(github.comments[0]["body"]) <= 65536 and texts(github) == ["The check failed."]


@needs("gh")
def test_a_forks_token_only_warns_and_a_push_has_no_comment(github):
    assert "::warning" in github.comment("table", token="read-only").log
    assert github.comment("table", **{f"{PULL}.number": ""}).log == ""
    assert github.comments == []
