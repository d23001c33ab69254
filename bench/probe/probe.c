/* perm-probe measures the clock rate of the core that it runs on, and whether its sibling hardware
 * thread is busy. It needs only libc, so that permbench can build it beside any revision or
 * program. It answers each line of input with a JSON list of six numbers:
 *
 *   the clock rate, in GHz
 *   the width: the no-ops that the core issues in a cycle, of which a busy sibling takes about half
 *   the cycles of a multiplication, which are a whole number if the clock rate is right
 *   the width that a core of this kind should reach when its sibling is idle
 *   1 if that width has been measured on this kind of core, and 0 if it is a guess
 *   the share of a probe's time that goes into reading the clock
 *
 * With --spin it only multiplies, and prints how many cycles that should have taken, so that the
 * figure can be checked against perf's count. */
#include <float.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

/* A rotation takes one cycle on every core, and no core folds a chain of them, as some do with
 * additions. But a sibling thread can delay it, so it serves only to find the latency of a
 * multiplication, and multiplications then give the clock rate. On x86, every second no-op clears a
 * register instead, since some cores merge neighbouring no-ops. */
#if defined(__x86_64__)
#include <cpuid.h>
#define ROTATE "rol $3, %0"
#define MULTIPLY "imul %0, %0"
#define TWO_NO_OPS ".byte 0x0f, 0x1f, 0x00\nxor %k0, %k0"
#define COUNT_DOWN "dec %1\njnz 1b"
#elif defined(__aarch64__)
#define ROTATE "ror %0, %0, #3"
#define MULTIPLY "mul %0, %0, %0"
#define TWO_NO_OPS "nop\nnop"
#define COUNT_DOWN "subs %1, %1, #1\nb.ne 1b"
#endif

#ifdef ROTATE
/* With the two instructions that count it down, the loop of no-ops has 240. Cores that are 4, 5, 6
 * or 8 wide all issue those in a whole number of cycles. Each chain takes 2 to 4 microseconds,
 * which is a hundred times the cost of reading the clock. */
enum { COPIES = 119, CHAIN_LOOPS = 96, MULTIPLY_LOOPS = 32, NO_OP_LOOPS = 256, TRIES = 3 };
enum { FIRST_READINGS = 64 }; /* a few milliseconds, enough to find the latency */

static double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

/* Defines a function that times a loop of the instruction, and returns the nanoseconds for each. */
#define TIMED(name, instruction)                                                                   \
    static double name(uint64_t loops) {                                                           \
        uint64_t value = 3, left = loops;                                                          \
        const double start = nanoseconds();                                                        \
        __asm__ volatile(".p2align 6\n1:\n.rept 119\n" instruction "\n.endr\n" COUNT_DOWN          \
                         : "+r"(value), "+r"(left)                                                 \
                         :                                                                         \
                         : "cc", "memory");                                                        \
        return (nanoseconds() - start) / (double)(loops * COPIES);                                 \
    }
TIMED(rotation, ROTATE)
TIMED(multiplication, MULTIPLY)
TIMED(two_no_ops, TWO_NO_OPS)

/* Returns the cost of reading the clock. It is ten times higher where that is a real system
 * call. */
static double clock_ns(void) {
    double best = DBL_MAX;
    for (int i = 0; i < FIRST_READINGS; i++) {
        const double start = nanoseconds(), time = nanoseconds() - start;
        best = time < best ? time : best;
    }
    return best;
}

/* Returns the shortest of several timings, since an interrupt can only add time. */
static double least(double (*timed)(uint64_t), uint64_t loops) {
    double best = timed(loops);
    for (int again = 1; again < TRIES; again++) {
        const double time = timed(loops);
        best = time < best ? time : best;
    }
    return best;
}

/* The width to expect of an unknown core. Most cores with a sibling thread are 4 to 6 wide, so they
 * fall below this when the sibling is busy. */
enum { GUESSED_WIDTH = 4 };

/* Returns the width that has been measured on this kind of core, or 0 if it is not one of the
 * families of Zen 1, Zen 3 and Zen 5, or Emerald Rapids. Zen 5 is said to be 8 wide, but this loop
 * reaches 7. */
static int measured_width(void) {
#ifdef __x86_64__
    unsigned signature = 0, other[3];
    __get_cpuid(1, &signature, &other[0], &other[1], &other[2]);
    const unsigned family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
    const unsigned model = (signature >> 4 & 0xf) | (signature >> 12 & 0xf0);
    if (family == 6) {
        return model == 0xcf ? 6 : 0;
    }
    return family == 0x1a ? 7 : family == 0x19 ? 6 : family == 0x17 ? 5 : 0;
#else
    return 0;
#endif
}

typedef struct reading {
    double gigahertz, width, multiply_cycles, latency;
} reading;

/* Takes one reading. The latency of a multiplication comes from the fastest chains of all readings
 * so far. A single reading cannot give it, since on Zen 1 a sibling can slow the rotations several
 * times over. */
static reading read_core(void) {
    static double best_multiply_ns = DBL_MAX, best_cycle_ns = DBL_MAX;
    const double multiply_ns = least(multiplication, MULTIPLY_LOOPS);
    const double cycle_ns = least(rotation, CHAIN_LOOPS);
    /* This takes the mean, not the minimum: a sibling that pauses for a moment is still busy. */
    const double no_op_ns = two_no_ops((uint64_t)TRIES * NO_OP_LOOPS) / 2;
    best_multiply_ns = multiply_ns < best_multiply_ns ? multiply_ns : best_multiply_ns;
    best_cycle_ns = cycle_ns < best_cycle_ns ? cycle_ns : best_cycle_ns;
    const double latency = (double)(long)(best_multiply_ns / best_cycle_ns + 0.5);
    const double gigahertz = latency / multiply_ns;
    return (reading){gigahertz, 1 / (no_op_ns * gigahertz), multiply_ns / cycle_ns, latency};
}

int main(int argc, char **argv) {
    const int width = measured_width();
    if (argc > 1 && strcmp(argv[1], "--spin") != 0) {
        puts("perm-probe [--spin]: permbench reads a core's clock rate and width with this");
        return 0;
    }
    reading now = {0};
    for (int i = 0; i < FIRST_READINGS; i++) {
        now = read_core();
    }
    if (argc > 1) {
        const uint64_t loops = 1U << 22U; /* so that the readings above are under 1% of it */
        multiplication(loops);
        printf("%.0f\n", now.latency * (double)(loops * COPIES));
        return 0;
    }
    const double clock_share = clock_ns() * now.gigahertz / (CHAIN_LOOPS * COPIES);
    for (char line[16]; fgets(line, sizeof line, stdin);) {
        read_core(); /* just after another process's turn, an idle core reads up to 10% narrow */
        now = read_core();
        printf("[%.4f, %.3f, %.3f, %d, %d, %.4f]\n", now.gigahertz, now.width, now.multiply_cycles,
               width ? width : GUESSED_WIDTH, width != 0, clock_share);
        fflush(stdout);
    }
    return 0;
}
#else
int main(void) {
    fputs("perm-probe: there are no probes for this architecture\n", stderr);
    return 2;
}
#endif
