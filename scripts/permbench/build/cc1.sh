# shellcheck shell=sh
# Stands in for GCC's compiler proper during a user's build, under its name; stand_ins.py sets it
# up, and says what the two flags are for.
others=$(printf '%s\n' "$COMPILER_PATH" | tr : '\n' | grep -vF "${0%/*}" | paste -sd : -)
compiler=$(COMPILER_PATH=$others "${COLLECT_GCC:-gcc}" -print-prog-name="${0##*/}")
[ -d "$PERMBENCH_RECORDS" ] && printf '%s\n' "$(printf ' "%s"' "$@")" >>"$PERMBENCH_RECORDS/compiles"
exec "$compiler" "$@" -ffunction-sections -frecord-gcc-switches
