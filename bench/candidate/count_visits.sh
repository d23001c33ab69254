# shellcheck shell=sh
# count_visits.sh CPU_FAMILY OUTPUT ASSEMBLY
#
# Makes a copy of a candidate's timed assembly that counts its visits. runner.h marks each visit
# with a comment, and this replaces the comment with instructions that add one to the tally and
# change nothing else. On x86 they change the flags, which inline assembly is always allowed to do.
# With the family `none`, the copy counts nothing.
set -eu
case $1 in
none) count= ;;
x86_64) count='incq perm_candidate_tally(%rip)' ;;
aarch64)
    count='stp x16, x17, [sp, -16]!; adrp x16, perm_candidate_tally
ldr x17, [x16, :lo12:perm_candidate_tally]; add x17, x17, 1
str x17, [x16, :lo12:perm_candidate_tally]; ldp x16, x17, [sp], 16'
    ;;
esac
COUNT=$count awk '{ print /^[ \t]*(#|\/\/) *perm_candidate_mark$/ ? ENVIRON["COUNT"] : $0 }' "$3" >"$2"
