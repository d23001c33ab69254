# shellcheck shell=sh
# place.sh OFFSET SHIFT OUTPUT ASSEMBLY... -- COMPILER...
#
# Assembles the files into one object in which each function starts OFFSET bytes into a 64-byte
# line, whatever comes before it. The compiler's own alignment of a function and of its loops is
# applied after that, so every layout is one that a real program could have. SHIFT more bytes go in
# front of each file.
set -eu
offset=$1 moved_by=$2 output=$3
shift 3
work=$output.parts
rm -rf "$work"
mkdir "$work"

count=1000
while [ "$1" != -- ]; do
    count=$((count + 1))
    # The lines from an alignment directive up to a function's .type are held back, so that the
    # padding can go before them. Compilers write .align, .balign, .p2align or .prefalign, and then
    # lines that make no code.
    awk -v offset="$offset" -v moved_by="$moved_by" '
        NR == 1 && moved_by > 0 { print "\t.text\n\t.skip " moved_by }
        /^[ \t]*\.[a-z0-9]*align[wl]?[ \t]/ ||
        (held != "" && /^[ \t]*(\.(globa?l|local|weak|hidden|protected|internal|variant_pcs)[ \t]|#|\/\/|$)/) {
            held = held $0 "\n"
            next
        }
        /^[ \t]*\.type[ \t].*[@%]function/ && !/\.cold/ {
            print "\t.p2align 6"
            if (offset > 0) print "\t.skip " offset
        }
        { printf "%s%s\n", held, $0; held = "" }
        END { printf "%s", held }
    ' "$1" >"$work/$count.s"
    shift
done
shift
"$@" -r -nostdlib -o "$output" "$work"/*.s
rm -rf "$work"
