/* printf-loop N: the obvious way to print what `perm list N` prints. It is that command's
 * baseline. */
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <vector>

int main(int argc, char **argv) {
    const long n = argc == 2 ? std::strtol(argv[1], nullptr, 10) : 0;
    if (n < 1 || n > 20) {
        std::fputs("usage: printf-loop N, with N from 1 to 20\n", stderr);
        return 2;
    }
    std::vector<int> p(static_cast<size_t>(n));
    std::iota(p.begin(), p.end(), 1);
    do {
        for (size_t j = 0; j < p.size(); j++) {
            std::printf(j + 1 < p.size() ? "%d " : "%d\n", p[j]);
        }
    } while (std::next_permutation(p.begin(), p.end()));
}
