# The code that perm-bench times in addition to the contenders that `perm` has.
further_units = [
  {
    'name': 'limit-and-operations',
    'sources': files('../harness/operations.c', '../harness/store_limit.c'),
    'flags': steady_loop_flags + (gsl.found() ? ['-DBENCH_HAVE_GSL'] : []),
  },
  {'name': 'std-shuffle', 'sources': files('std_shuffle.cpp'), 'flags': []},
]

# A second build of the baseline, std::next_permutation, with the branch padding that the block
# kernels get. permbench uses whichever build is faster.
foreach workload, flags : 'std_next_permutation' in skipped ? {} : timed_workloads
  further_units += {
    'name': 'steady-baseline-' + workload,
    'sources': files('../../src/contenders/peers/std_next_permutation.cpp'),
    'flags': flags + steady_loop_flags + [
      '-Dstd_next_permutation=std_next_permutation_steady', '-DBENCH_COPY=steady_' + workload,
    ],
  }
endforeach
timed_units += {'further': further_units}
