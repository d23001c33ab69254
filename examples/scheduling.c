/* One machine does n jobs in turn. Each job has a length, a due time, and a cost for each unit of
 * time that it is late. Which order costs least?
 *
 *   permbench run --workload examples/scheduling.c */
#define PERM_WORK_TYPE int64_t
#define PERM_WORK_COMBINE min
#include <perm/work.h>

static struct job { int64_t length, due, cost; } jobs[PERM_MAX_N];

/* The jobs are made up. A real program would read them from a file here. */
void perm_work_setup(unsigned n) {
    for (int64_t job = 0; job < n; job++) {
        jobs[job].length = 3 + job * 7 % 11;
        jobs[job].due = 5 + job * job * 13 % (5 * (int64_t)n);
        jobs[job].cost = 1 + job * 3 % 5;
    }
}

static int64_t cost_of_ending(uint32_t job, int64_t time) {
    return time > jobs[job].due ? jobs[job].cost * (time - jobs[job].due) : 0;
}

int64_t perm_work(const uint32_t *p, unsigned n) {
    int64_t time = 0, cost = 0;
    for (unsigned j = 0; j < n; j++) {
        time += jobs[p[j]].length;
        cost += cost_of_ending(p[j], time);
    }
    return cost;
}

/* Prunes by a lower bound: no remaining job can cost less than it would if it came next. */
bool perm_work_prefix(const uint32_t *p, unsigned length, unsigned n, int64_t so_far) {
    int64_t time = 0, least = perm_work(p, length);
    for (unsigned j = 0; j < length; j++) {
        time += jobs[p[j]].length;
    }
    for (unsigned j = length; j < n; j++) {
        least += cost_of_ending(p[j], time + jobs[p[j]].length);
    }
    return least < so_far;
}
