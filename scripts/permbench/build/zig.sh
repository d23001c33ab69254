# shellcheck shell=sh
# zig.sh ZIG cc|c++ ARGUMENT...
# zig.sh ar ARGUMENT...
#
# Runs Zig as Meson expects a Clang to run, and ar as Zig needs it.
set -eu
case " $* " in
' ar csr'*) # Zig cannot read the thin archives that Meson asks for
    modifiers=${2%T}
    shift 2
    exec ar "$modifiers" "$@"
    ;;
*' -Wl,--version '*) # Meson before 1.6 does not know Zig's name for its LLD
    echo 'LLD (compatible with GNU linkers)'
    exit
    ;;
*' -S '*) ;;
*) exec "$@" ;;
esac

# Zig obeys the last of -S and -c, and writes no assembly if it also lists the included files.
"$@" -E -w
previous=
for word; do
    shift
    case $previous,$word in
    *,-c | *,-MD | *,-M[FQ] | -M[FQ],*) ;;
    *) set -- "$@" "$word" ;;
    esac
    previous=$word
done
exec "$@"
