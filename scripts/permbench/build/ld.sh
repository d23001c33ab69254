# shellcheck shell=sh
# Stands in for the linker during a user's build, under the linker's name; stand_ins.py sets it up.
#
# It links as asked. For a benchmark program or a shared library it also links four more versions,
# with padding in front of the code, and keeps them all in a new folder among the records. The real
# one is no layout, since the padding's symbols may themselves move the code.
records=$PERMBENCH_RECORDS name=${0##*/}

# GCC lists its own folders in COMPILER_PATH. Clang looks beside itself.
caller=$(readlink "/proc/$PPID/exe" 2>/dev/null)
search=$COMPILER_PATH:${caller%/*}:$PATH
IFS=:
for folder in $search; do
    linker=$folder/$name
    [ -x "$linker" ] && [ ! -e "$folder/stand-ins" ] && break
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
if [ -z "$output" ] || [ ! -d "$records" ] || ! {
    printf '%s\n' "$words" | grep -qE '^-shared$|benchmark' || grep -qxF -e "${output##*/}" "$records/programs"
}; then
    exec "$linker" "$@"
fi

# Code that is aligned to more than 16 bytes would swallow the padding, so it is sorted in front of
# that. Not every linker can do so.
sorted=--sort-section=alignment
"$linker" "$sorted" --version >/dev/null 2>&1 || sorted=
kept=$(mktemp -d "$records/linked.XXXXXX")
for layout in 1 2 3 4; do
    "$linker" "$records/padding-$layout.o" -u permbench_cold -u permbench_64 -u permbench_32 \
        -u permbench_16 ${sorted:+"$sorted"} --trace "$@" -o "$kept/$layout" >"$kept/trace" 2>/dev/null
done

# The objects may be gone after the build, so what they say of their compilers is kept now.
sed 's/^trace: //; s/(.*)$//' "$kept/trace" | sort -u | tee "$kept/inputs" | while IFS= read -r input; do
    case $input in
    *.[ao]) [ -z "$(find "$input" -newer "$records/begun")" ] ||
        { echo "File: $input" && readelf -p .comment -p .GCC.command.line "$input"; } ;;
    esac
done >"$kept/objects" 2>/dev/null

# The real link comes last, so that any map or dependency file describes it.
"$linker" "$@" || exit
cp "$output" "$kept/real" 2>/dev/null || true
