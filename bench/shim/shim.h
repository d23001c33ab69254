/* A C interface to Google Benchmark. */
#ifndef BENCH_SHIM_H
#define BENCH_SHIM_H

#include <perm/status.h>
#include <stdio.h>

PERM_BEGIN_DECLS

typedef struct shim_state shim_state;
typedef void (*shim_benchmark)(shim_state *state, const void *argument);

/* Takes Google Benchmark's own flags out of argv. On --help it lists them and exits. */
void shim_initialize(int *argc, char **argv);

/* The clock of a benchmark. The first two report the CPU time of the thread or of the process, and
 * compute rates from it. SHIM_WALL reports the process's CPU time too, but computes rates from wall
 * time. */
typedef enum shim_clock { SHIM_THREAD_CPU, SHIM_PROCESS_CPU, SHIM_WALL } shim_clock;

/* Registers a benchmark, which will receive a copy of the `size` bytes at `argument`. If
 * `iterations` is 0, Google Benchmark chooses the number. */
void shim_register(const char *name, shim_benchmark benchmark, const void *argument, size_t size,
                   int64_t iterations, shim_clock clock);

/* Runs what the flags select, with the usual reporters, and returns how many matched. */
size_t shim_run(void);

/* Runs all registered benchmarks, writes the JSON report as one line, and unregisters them. */
void shim_run_to_line(FILE *out);

/* Whether any benchmark has called shim_fail. */
bool shim_any_failed(void);

/* The condition of a benchmark's loop. The clock runs from the first call until one returns false.
 * Each time that it returns true, the caller must run `batch` more iterations. */
bool shim_keep_running(shim_state *state, int64_t batch);
void shim_fail(shim_state *state, const char *message);
void shim_set_counter(shim_state *state, const char *name, uint64_t value);
void shim_set_label(shim_state *state, const char *label);
void shim_set_items_per_iteration(shim_state *state, uint64_t items);

PERM_END_DECLS
#endif
