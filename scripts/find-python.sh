# shellcheck shell=bash
# Sourced. The first python3 on PATH is often not the one that has the distribution's libraries.

PERMBENCH_MODULES=(matplotlib scipy rich jinja2 chardet cattr)
# What comes from PyPI where the system's packages cannot be installed.
PERMBENCH_VENV=${PERMBENCH_CACHE:-${XDG_CACHE_HOME:-${HOME:-}/.cache}/permbench}/python

# Prints those of the modules $2... that the interpreter $1 lacks. Fails if it is too old.
modules_missing_from() {
    "$1" -c '
import importlib.util, sys
sys.version_info >= (3, 11) or sys.exit(1)
print(*(name for name in sys.argv[1:] if not importlib.util.find_spec(name)))' "${@:2}" 2>/dev/null
}

# Prints an interpreter that has all the given modules. PERMBENCH_PYTHON is tried first.
find_python() {
    local python missing
    while IFS= read -r python; do
        if missing=$(modules_missing_from "$python" "$@") && [[ -z $missing ]]; then
            printf '%s\n' "$python"
            return 0
        fi
    done < <(printf '%s\n' ${PERMBENCH_PYTHON:+"$PERMBENCH_PYTHON"} && type -ap python3;
        printf '%s\n' /usr/bin/python3 "$PERMBENCH_VENV/bin/python3")
    return 1
}

# Runs permbench from the package in folder $1, with the arguments $2...
launch_permbench() {
    local python
    if ! python=$(find_python "${PERMBENCH_MODULES[@]}"); then
        echo "permbench: no Python 3.11 or later has ${PERMBENCH_MODULES[*]}; use pipx, or on Debian:" \
            "apt-get install ${PERMBENCH_MODULES[*]/#/python3-}" >&2
        exit 2
    fi
    exec "$python" -B -c '
import sys
sys.path[0] = sys.argv.pop(1)
from permbench.cli import main
sys.exit(main())' "$@"
}
