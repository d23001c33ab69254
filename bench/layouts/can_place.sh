# shellcheck shell=sh
# can_place.sh COMPILER...
#
# Succeeds if place.sh can work with this compiler: called as Meson calls it, it must write ELF
# assembly, and it must join objects.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
echo 'int trial(void) { return 0; }' >"$work/trial.c"
"$@" -S -c "$work/trial.c" -o "$work/trial.s"
grep -q '\.type.*[@%]function' "$work/trial.s"
sh "${0%/*}/place.sh" 16 0 "$work/trial.o" "$work/trial.s" -- "$@"
