# shellcheck shell=sh
# Stands in for the linker during a user's build, under the linker's name; layouts.py sets it up.
#
# It links as asked. For a benchmark program or a shared library it also links four more versions,
# with 16 to 64 bytes in front of the code, and keeps them all in a new folder beside itself. The
# real one is no layout, since the padding's symbol may itself move the code.
here=${0%/*} name=${0##*/}

# GCC lists its own folders in COMPILER_PATH. Clang looks beside itself.
caller=$(readlink "/proc/$PPID/exe" 2>/dev/null)
search=$COMPILER_PATH:${caller%/*}:$PATH
IFS=:
for folder in $search; do
    linker=$folder/$name
    [ -x "$linker" ] && [ ! -e "$folder/padding.c" ] && break
    linker=
done
unset IFS
if [ -z "$linker" ]; then
    echo "$name: not found" >&2
    exit 127
fi

words=$(for word; do
    case $word in
    @*) xargs printf '%s\n' <"${word#@}" ;;
    *) printf '%s\n' "$word" ;;
    esac
done)
output=$(printf '%s\n' "$words" | sed -n '/^-o$/{n;p;}' | tail -n 1)
if [ -z "$output" ] || ! {
    printf '%s\n' "$words" | grep -qE '^-shared$|benchmark' || grep -qxF -e "${output##*/}" "$here/programs"
}; then
    exec "$linker" "$@"
fi

# The real link comes last, so that any map or dependency file describes it.
kept=$(mktemp -d "$here/linked.XXXXXX")
for layout in 1 2 3 4; do
    "$linker" "$here/padding-$layout.o" -u permbench_padding "$@" -o "$kept/$layout" >/dev/null 2>&1
done
"$linker" "$@" || exit
cp "$output" "$kept/real" 2>/dev/null || true
