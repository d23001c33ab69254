# The installed Google Benchmark may be invisible to this compiler, or built for another C++
# library.
google_benchmark = dependency('benchmark', required: get_option('benchmarks'))
has_benchmarks = has_cpp and google_benchmark.found()
# With -Dbenchmarks=enabled, Meson builds a missing library from the wrap, and that one will link.
if has_benchmarks and google_benchmark.type_name() != 'internal'
  has_benchmarks = meson.get_compiler('cpp').links(
    '#include <benchmark/benchmark.h>\nint main() { benchmark::AddCustomContext("a", "b"); }',
    dependencies: google_benchmark,
    name: 'Google Benchmark',
  )
endif
get_option('benchmarks').require(has_benchmarks, error_message: 'the compiler cannot link Google Benchmark')
if not has_benchmarks
  subdir_done()
endif

bench_include = include_directories('.')

# `can_place` says whether layouts/ can choose where functions start, which it does by editing
# assembly. With link-time optimisation there is no assembly yet. permbench then notices that there
# is only one layout, and says so.
can_place = not get_option('b_lto')
machine_flags = []
foreach flag : get_option('c_args')
  can_place = can_place and not flag.startswith('-flto')
  if flag.startswith('-m') or flag.startswith('-Wa,') or flag.startswith('--target')
    machine_flags += flag
  endif
endforeach
quiet_flags = cc.get_supported_arguments('-Qunused-arguments')
shell = find_program('sh')
can_place = can_place and run_command(
  shell, files('layouts/can_place.sh'), cc.cmd_array(), machine_flags, quiet_flags,
  check: false,
).returncode() == 0

# The timed code, as lists of units (sources that share their flags) that are linked together. Each
# folder below adds its units, and layouts/ compiles them.
timed_units = {
  'library': [
    {'name': 'libperm', 'sources': library_sources, 'flags': version_flags, 'dependencies': library_dependencies},
    {'name': 'tight-loops', 'sources': tight_loop_sources, 'flags': steady_loop_flags},
  ],
  'contenders': contender_units,
}
subdir('listings')
subdir('conditions')
subdir('candidate')
subdir('peers')
subdir('layouts')
subdir('harness')

# Candidates link libperm as an archive, so that one that does not call it may reuse its names.
candidates_library = declare_dependency(
  link_with: static_library('for-candidates', dependencies: placed['library'][0], build_by_default: false),
)

# `perm`, which hyperfine times, and the C tests link exactly the code of perm-bench's first layout.
contenders_dep = declare_dependency(dependencies: [placed['library'][0], placed['contenders'][0]])

# Each candidate module becomes one shared library for each layout, and one named `counted`. That is
# the first layout again, but with the barrier workload's marks turned into counts of the visits.
# They are linked as C++, like perm-bench, so that both use the same C library.
foreach module : candidate_modules
  by_name = {'counted': placed[module][0]}
  foreach layout : range(layout_count)
    by_name += {layout.to_string(): placed[module][layout]}
  endforeach
  if marks_visits and module.endswith('-barrier')
    counting = custom_target(
      input: assembly[module],
      output: module + '-counted.s',
      command: [shell, count_visits, host_machine.cpu_family(), '@OUTPUT@', '@INPUT@'],
    )
    object = custom_target(
      input: counting,
      output: module + '-counted.o',
      command: [cc.cmd_array(), machine_flags, quiet_flags, '-c', '@INPUT@', '-o', '@OUTPUT@'],
    )
    by_name += {'counted': declare_dependency(sources: object)}
  endif
  foreach name, code : by_name
    shared_library(
      '@0@-@1@'.format(module, name),
      dependencies: [code, candidates_library, libm],
      link_language: 'cpp',
      name_prefix: '',
      name_suffix: 'so',
      build_by_default: false,
    )
  endforeach
endforeach

executable(
  'perm-count',
  textbook_sources + files('count/main.c'),
  c_args: '-DPERM_WORKLOAD_HEADER="count/exchanges.h"',
  include_directories: bench_include,
  dependencies: placed['library'][0],
)
# permbench compiles its own copy, which serves every revision and program.
executable('perm-probe', 'probe/probe.c')
executable('printf-loop', 'peers/printf_loop.cpp')
executable('perm-calls', 'calls/calls.cpp', dependencies: [perm_dep, google_benchmark])
