name: permbench
description: Fails the job if a change slows down a Google Benchmark program or a permutation generator.

inputs:
  build:
    description: The shell command that builds the programs, at the top of a copy of the repository.
  program:
    description: The Google Benchmark programs that it builds, one on each line.
  arguments:
    description: Arguments for those programs, one on each line.
  candidate:
    description: Instead of programs, the source files of permutation generators, one on each line.
  base:
    description: >-
      The revision to measure against. By default it is where the pull request left its base, the
      merge group's base, the commit before the push, or else the first parent.
  filter:
    description: A regular expression for the benchmarks' names.
  threshold:
    description: >-
      The least change that counts, in percent (3). Further lines of the form REGEX=PERCENT give
      those benchmarks their own.
  shard:
    description: The part of the suite that this job of a matrix takes, as I/N.
  budget:
    description: The seconds to measure for. By default that follows the suite.
  cc:
    description: The C compiler. The C++ compiler goes with it.
  cflags:
    description: The compilers' flags.
  undecided:
    description: What status 3, too little evidence, does to the job. It is either fail or warn.
    default: fail
  strict:
    description: Whether any inconclusive benchmark gives status 3.
    default: "false"
  require-all:
    description: Whether a removed benchmark gives status 3.
    default: "false"
  comment:
    description: "Whether to keep the table in a comment on the pull request. Needs 'pull-requests: write'."
    default: "false"
  comment-key:
    description: Tells apart the comments of one job's several gates, as in a matrix. Shards need none.
  artifact:
    description: The name of an artifact in which to upload the samples, the report and the chart.
  token:
    description: The token that writes the comment.
    default: ${{ github.token }}
  working-directory:
    description: A folder of the checkout.
    default: .

outputs:
  status:
    description: "The exit status: 0 passed, 1 slower, 2 failed, 3 too little evidence."
    value: ${{ steps.check.outputs.status }}
  report:
    description: The path of the verdicts, in Markdown.
    value: ${{ steps.check.outputs.report }}
  results:
    description: With the input artifact, the folder that was uploaded.
    value: ${{ steps.check.outputs.results }}

runs:
  using: composite
  steps:
    # This step runs the change's own code, so the input `token` is kept from it. That code can still
    # read the token that actions/checkout leaves behind, unless it has `persist-credentials: false`.
    - name: Check for regressions
      id: check
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      run: '"$GITHUB_ACTION_PATH/scripts/action" check'
      env:
        INPUT_BUILD: ${{ inputs.build }}
        INPUT_PROGRAM: ${{ inputs.program }}
        INPUT_ARGUMENTS: ${{ inputs.arguments }}
        INPUT_CANDIDATE: ${{ inputs.candidate }}
        INPUT_BASE: ${{ inputs.base }}
        INPUT_FILTER: ${{ inputs.filter }}
        INPUT_THRESHOLD: ${{ inputs.threshold }}
        INPUT_SHARD: ${{ inputs.shard }}
        INPUT_BUDGET: ${{ inputs.budget }}
        INPUT_CC: ${{ inputs.cc }}
        INPUT_CFLAGS: ${{ inputs.cflags }}
        INPUT_UNDECIDED: ${{ inputs.undecided }}
        INPUT_STRICT: ${{ inputs.strict }}
        INPUT_REQUIRE_ALL: ${{ inputs.require-all }}
        INPUT_COMMENT: ${{ inputs.comment }}
        INPUT_ARTIFACT: ${{ inputs.artifact }}
        EVENT: ${{ github.event_name }}
        MERGE_GROUP_BASE: ${{ github.event.merge_group.base_sha }}
        PULL_BASE: ${{ github.event.pull_request.base.sha }}
        PULL_HEAD: ${{ github.event.pull_request.head.sha }}
        PUSH_BEFORE: ${{ github.event.before }}
    - name: Comment on the pull request
      if: ${{ !cancelled() && inputs.comment == 'true' }}
      shell: bash
      run: '"$GITHUB_ACTION_PATH/scripts/action" comment'
      env:
        INPUT_COMMENT_KEY: ${{ inputs.comment-key }}
        INPUT_SHARD: ${{ inputs.shard }}
        INPUT_TOKEN: ${{ inputs.token }}
        PULL_NUMBER: ${{ github.event.pull_request.number }}
        REPORT: ${{ steps.check.outputs.report }}
    - name: Upload the results
      if: ${{ !cancelled() && steps.check.outputs.results }}
      uses: actions/upload-artifact@v6
      with:
        name: ${{ inputs.artifact }}
        path: ${{ steps.check.outputs.results }}
