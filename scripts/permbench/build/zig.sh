# shellcheck shell=sh
# zig.sh ZIG cc|c++ ARGUMENT...
#
# Runs Zig as Meson expects a Clang to run. Meson before 1.6 does not know the name of its linker,
# which is LLD. And Zig obeys the last of -S and -c, where other compilers stop at the assembly.
wants_assembly=false
for word; do
    case $word in
    -Wl,--version) echo 'LLD (compatible with GNU linkers)' && exit ;;
    -S) wants_assembly=true ;;
    esac
done
if $wants_assembly; then
    exec "$@" -S
fi
exec "$@"
