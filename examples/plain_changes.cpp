/* A generator of your own in C++, with its own element type and values from 1:
 *
 *   permbench run --quick --candidate examples/plain_changes.cpp
 *
 * This is plain changes. The largest element sweeps to and fro, and between two sweeps the smaller
 * elements take one step by the same rule. */
#define PERM_CANDIDATE_BASE 1
#define PERM_CANDIDATE_MIN_N 2
#include <perm/candidate.h>

#include <utility>
#include <vector>

void perm_candidate(uint32_t *p, unsigned n) {
    std::vector<short> row(p, p + n);
    std::vector<unsigned> steps(n + 1, 0);
    std::vector<char> rightwards(n + 1, false);
    for (;;) {
        PERM_VISIT(row.data());
        unsigned mover = n, parked_left = 0;
        for (; steps[mover] == mover - 1; mover--) {
            if (mover == 1) {
                return;
            }
            parked_left += !rightwards[mover];
            rightwards[mover] = static_cast<char>(!rightwards[mover]);
            steps[mover] = 0;
        }
        const unsigned step = steps[mover]++;
        const unsigned left = parked_left + (rightwards[mover] ? step : mover - 2 - step);
        std::swap(row[left], row[left + 1]);
    }
}
