# shellcheck shell=sh
# isolate.sh OUTPUT HEADER COMPILER...
#
# Preprocesses the header so that it can follow any user's code in one translation unit without a
# clash of names. permbench's macros are expanded, its identifiers get the prefix permbench_, and
# any macro with the name of another word in the header is undefined. System headers stay as
# #include lines. The names that adapter.c and the harness use are kept.
set -eu
output=$1 header=$2
shift 2
"$@" -E -dI -MD -MF "$output.d" -MT "$output" "$header" -o "$output.i"
awk '
    function is_ours(word) {
        if (tolower(word) ~ /^(perm|bench)_candidate/) return 0
        return tolower(word) ~ /^(perm|bench)_/ || word ~ /^(visit|stopped$|element$|must_be_in_memory$)/
    }
    # A line marker. Its flags say whether a file begins (1) or resumes (2), and is a system header (3).
    /^# [0-9]+ "/ {
        flags = $0
        sub(/.*"/, "", flags)
        if (flags ~ /1/ && (depth > 0 || flags ~ /3/) && depth++ == 0) text = text wanted "\n"
        if (flags ~ /2/ && depth > 0) depth--
        if (flags ~ /[12]/) wanted = ""
        next
    }
    depth > 0 || NF == 0 { next }
    /^#include/ { wanted = $1 " " $2; next }
    # A workload may call libperm, so its renamed functions must still link to the real symbols.
    /visibility\("default"\)/ && match($0, /perm_[a-z0-9_]+\(/) {
        word = substr($0, RSTART, RLENGTH - 1)
        text = text "#pragma redefine_extname permbench_" word " " word "\n"
    }
    {
        while (match($0, /"([^"\\]|\\.)*"|[A-Za-z0-9_]+/)) {
            word = substr($0, RSTART, RLENGTH)
            if (is_ours(word)) word = "permbench_" word
            else if (word ~ /^[A-Za-z]/) words[word]
            text = text substr($0, 1, RSTART - 1) word
            $0 = substr($0, RSTART + RLENGTH)
        }
        text = text $0 "\n"
    }
    END {
        # Silence warnings. The user has already seen those of the workload, and they are not about
        # the candidate.
        print "#pragma GCC system_header"
        for (word in words) printf "#ifdef %s\n#undef %s\n#endif\n", word, word
        printf "%s", text
    }
' "$output.i" >"$output"
