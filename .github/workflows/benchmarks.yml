name: Benchmarks

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

defaults:
  run:
    shell: bash # with pipefail, so that tee keeps the gate's exit status

jobs:
  gate:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 2 # the pull request's merge commit, and the base as its first parent
          persist-credentials: false
      - name: Check for regressions
        run: scripts/bench check --base HEAD^1 --format markdown | tee -a "$GITHUB_STEP_SUMMARY"

  history:
    if: github.event_name == 'push'
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - name: Measure each new commit against its parent
        env:
          BEFORE: ${{ github.event.before }}
        run: |
          git merge-base --is-ancestor "$BEFORE" HEAD || BEFORE=HEAD^
          scripts/bench history --good "$BEFORE" -n 11 --out results/latest --format markdown >> "$GITHUB_STEP_SUMMARY"
      # A branch, because caches and artifacts expire. No concurrency group, which would cancel a
      # waiting run: each run has a folder of its own, and pushes again if another came first.
      - name: Keep the results on the bench-history branch
        run: |
          git worktree add --detach results/history
          cd results/history
          run="$GITHUB_RUN_ID-$GITHUB_RUN_ATTEMPT"
          for attempt in $(seq 30); do
            if git fetch origin bench-history; then
              git switch --detach FETCH_HEAD
            else
              git switch --orphan "bench-history-$attempt"
            fi
            mkdir -p "$run"
            cp -r ../latest/*/ "$run"
            git add "$run"
            git -c user.name=permbench -c user.email=permbench@invalid commit --allow-empty -m "Add the results of $GITHUB_SHA"
            git push origin HEAD:refs/heads/bench-history && exit
            sleep $((RANDOM % attempt))
          done
          exit 1
      - name: Draw the history
        run: scripts/bench history results/history --out results/latest
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: benchmark-report
          path: results/latest
