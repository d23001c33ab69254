calibration = configuration_data()
if get_option('extra_work') != ''
  name_and_percent = get_option('extra_work').split(':') + ['5']
  calibration.set_quoted('BENCH_SLOWED_CONTENDER', name_and_percent[0])
  calibration.set('BENCH_SLOWDOWN_PERCENT', name_and_percent[1])
endif
configure_file(output: 'calibration.h', configuration: calibration)

# Each of the four links would optimise this code again.
untimed_flags = has_lto ? ['-fno-lto'] : []
harness = static_library(
  'harness',
  files(
    '../shim/shim.cpp',
    'enumeration.c',
    'main.c',
    'own_work.c',
    'roster.c',
    'serve.c',
    'stepping.c',
    'verify.c',
  ),
  c_args: untimed_flags + absence_flags,
  cpp_args: untimed_flags,
  include_directories: [perm_include, bench_include],
  dependencies: google_benchmark,
)

libdl = cc.find_library('dl', required: false)

# perm-conditions is perm-bench with the cells of bench/conditions in place of the listings in C. It
# is built only on request.
foreach program, listings : {'perm-bench': 'listings', 'perm-conditions': 'cells'}
  foreach layout : range(layout_count)
    binary = executable(
      layout == 0 ? program : '@0@-@1@'.format(program, layout),
      link_whole: harness,
      dependencies: [
        padding[layout], timed['library'], timed['contenders'], timed['further'], timed[listings],
        google_benchmark, libdl,
      ],
      link_language: 'cpp',
      build_by_default: program == 'perm-bench',
    )
    if layout == 0 and program == 'perm-bench'
      benchmark(program, binary, args: ['--benchmark_min_time=0.1'], timeout: 600)
    endif
  endforeach
endforeach
