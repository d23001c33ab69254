# shellcheck shell=bash
# Functions for other scripts to source. The need_* functions note which Debian packages are
# missing, and install_missing then installs them.

# shellcheck source=scripts/find-python.sh
source "${BASH_SOURCE[0]%/*}/find-python.sh"

missing_packages=()
missing_extras=()
wanted_modules=()
done_without=() # the dispensable packages that install_missing could not install
# The commands go on without these if they cannot be installed. permbench can build Google Benchmark
# itself.
dispensable=(hyperfine libbenchmark-dev)
package_table=${BASH_SOURCE[0]%/*}/permbench/system/packages.tsv
PATH=$PATH:$PERMBENCH_VENV/bin

# need_command COMMAND [PACKAGE]
need_command() {
    command -v "$1" >/dev/null || missing_packages+=("${2:-$1}")
}

# need_library PKG-CONFIG-NAME PACKAGE
need_library() {
    pkg-config --exists "$1" 2>/dev/null || missing_packages+=("$2")
}

# need_packages PACKAGE...: for packages that have no command or library to look for. It asks dpkg,
# so elsewhere they always count as missing.
need_packages() {
    local package
    for package; do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing_packages+=("$package")
    done
}

# Runs a need_* call, for something that the command can do without.
optionally() {
    local required=("${missing_packages[@]}")
    missing_packages=()
    "$@"
    missing_extras+=("${missing_packages[@]}")
    missing_packages=("${required[@]}")
}

need_python_modules() {
    local module absent
    wanted_modules+=("$@")
    find_python "$@" >/dev/null && return
    absent=$(modules_missing_from /usr/bin/python3 "$@") || absent="$*"
    for module in $absent; do
        missing_packages+=("python3-${module/xdist/pytest-xdist}")
    done
}

need_benchmark_tools() {
    need_command cc gcc
    need_command c++ g++
    need_command meson
    need_command ninja ninja-build
    need_command pkg-config
    need_command hyperfine
    need_library benchmark libbenchmark-dev
    optionally need_library gsl libgsl-dev
}

# Prints the command that installs these Debian packages with this system's package manager.
install_command() {
    local programs column=0 index
    read -ra programs <"$package_table"
    for ((index = ${#programs[@]}; index > 0; index--)); do
        ! command -v "${programs[index - 1]}" >/dev/null || column=$index
    done
    awk -F '\t' -v column=$((column ? column : 1)) -v wanted="$*" '
        NR == 2 { command = $column }
        NR > 2 { name[$1] = $column == "-" ? "" : $column }
        END {
            count = split(wanted, packages, " ")
            for (i = 1; i <= count; i++) command = command " " (packages[i] in name ? name[packages[i]] : packages[i])
            print command
        }' "$package_table"
}

can_use_apt() {
    command -v apt-get >/dev/null &&
        { ((EUID == 0)) || { command -v sudo >/dev/null && { [[ -t 0 ]] || sudo -n true 2>/dev/null; }; }; } &&
        { [[ ! -x /usr/bin/python3 ]] || modules_missing_from /usr/bin/python3 >/dev/null; }
}

# Installs the missing packages. The optional ones come along, but never cause an install by
# themselves.
install_with_apt() {
    local as_root=() packages=("${missing_packages[@]}" "${missing_extras[@]}")
    ((EUID == 0)) || as_root=(sudo)
    echo "${0##*/}: installing ${packages[*]}" >&2
    # One unreachable source fails the update, and the install may work all the same.
    "${as_root[@]}" apt-get -qq update >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq install -y \
        --no-install-recommends "${packages[@]}" >&2
}

# Unpacks Debian's pip into the folder $1, which needs no root, and prints the path of its wheel.
debians_pip() {
    local own=(-qq -o "Dir::State::Lists=$1/lists" -o "Dir::Cache=$1")
    mkdir -p "$1/lists/partial" && cd "$1" && apt-get "${own[@]}" update >&2
    apt-get "${own[@]}" download python3-pip-whl >&2 && dpkg-deb -x ./*.deb . &&
        ls "$1"/usr/share/python-wheels/pip-*.whl
}

# Creates the virtual environment. Debian's Python comes without ensurepip, so pip may have to come
# from the system's own pip, or else from Debian's package.
make_venv() {
    local python wheel
    for python in ${PERMBENCH_PYTHON:+"$PERMBENCH_PYTHON"} python3 /usr/bin/python3 python3.{14..11}; do
        modules_missing_from "$python" >/dev/null || continue
        "$python" -m venv --clear "$PERMBENCH_VENV" && return
        "$python" -m venv --clear --without-pip "$PERMBENCH_VENV" || continue
        "$python" -m pip --python "$PERMBENCH_VENV/bin/python3" install pip && return
        wheel=$(debians_pip "$PERMBENCH_VENV/apt") &&
            "$PERMBENCH_VENV/bin/python3" "$wheel/pip" install pip &&
            rm -r "$PERMBENCH_VENV/apt" && return
    done >/dev/null 2>&1
    return 1
}

install_from_pypi() {
    local projects=("${wanted_modules[@]/#xdist/pytest-xdist}" meson ninja)
    projects=("${projects[@]/#yaml/pyyaml}")
    projects=("${projects[@]/#cattr/cattrs}")
    projects=("${projects[@]/#chardet/chardet<6}") # as in pyproject.toml
    # PyPI's pkgconf does not see the system's libraries, so it must not hide the system's
    # pkg-config.
    command -v pkg-config >/dev/null || projects+=(pkgconf)
    echo "${0##*/}: installing ${projects[*]} from PyPI into $PERMBENCH_VENV" >&2
    "$PERMBENCH_VENV/bin/python3" -m pip install --quiet --disable-pip-version-check "${projects[@]}" >&2
}

# Takes what it can from PyPI, and leaves the rest in missing_packages.
install_without_root() {
    local package python_side=() rest=()
    for package in "${missing_packages[@]}"; do
        case $package in
        python3-venv) rest+=("$package") ;;
        python3-* | meson | ninja-build | pkg-config) python_side+=("$package") ;;
        *) rest+=("$package") ;;
        esac
    done
    if ((${#python_side[@]})); then
        if ! { [[ -x $PERMBENCH_VENV/bin/pip ]] || make_venv; }; then
            echo "${0##*/}: no Python 3.11 or later here can make a virtual environment" >&2
            rest+=(python3-venv)
        elif ! install_from_pypi; then
            rest+=("${python_side[@]}")
        fi
    fi
    missing_packages=("${rest[@]}")
}

install_missing() {
    ((${#missing_packages[@]})) || return 0
    if can_use_apt && install_with_apt; then
        missing_packages=()
    else
        install_without_root
    fi
    local package command how='as root'
    for package in "${missing_packages[@]}"; do
        if [[ " ${dispensable[*]} " != *" $package "* ]]; then
            command=$(install_command "${missing_packages[@]}")
            [[ $command != brew* ]] || how=run
            echo "${0##*/}: packages are missing; $how: $command" >&2
            exit 2
        fi
    done
    # shellcheck disable=SC2034 # for the script that sources this
    done_without=("${missing_packages[@]}")
    missing_packages=() missing_extras=()
}
