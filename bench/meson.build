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

has_lto = get_option('b_lto')
machine_flags = []
foreach flag : get_option('c_args')
  has_lto = has_lto or flag.startswith('-flto')
  if (flag.startswith('-m') and flag != '-mllvm') or flag.startswith('-Wa,') or flag.startswith('--target')
    machine_flags += flag
  endif
endforeach
quiet_flags = cc.get_supported_arguments('-Qunused-arguments')
shell = find_program('sh')

# Without ELF assembly there is only one layout. permbench notices that, and says so.
padding_source = files('layouts/padding.c')
has_layouts = cc.compiles(padding_source, args: ['-DSHIFT="16"', '-fno-lto'], name: 'ELF assembly')

# A user's own code may call any part of libperm, and the whole grid does, so nothing of it is
# skipped then.
timed_library = library_sources
timed_loops = tight_loop_sources
if get_option('candidates') + get_option('own_workloads') == 0 and not get_option('whole_grid')
  timed_library = []
  foreach source : library_sources
    timed_library += fs.stem(source) in skipped_generators ? [] : source
  endforeach
  timed_loops = []
  foreach source : tight_loop_sources
    timed_loops += needs_kernels or not fs.stem(source).startswith('kernel_') ? source : []
  endforeach
endif

# The timed code, as lists of units (sources that share their flags) that are linked together. Each
# folder below adds its units, and layouts/ compiles them.
timed_units = {
  'library': [
    {'name': 'libperm', 'sources': timed_library, 'flags': version_flags, 'dependencies': library_dependencies},
    {'name': 'tight-loops', 'sources': timed_loops, 'flags': steady_loop_flags},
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
  link_with: static_library('for-candidates', dependencies: timed['library'], build_by_default: false),
)

# `perm`, which hyperfine times, and the C tests link the same objects as perm-bench.
contenders_dep = declare_dependency(dependencies: [timed['library'], timed['contenders']])

# Each candidate module becomes one shared library for each layout, and one named `counted`. In that
# one, the barrier workload's marks are turned into counts of the visits. They are linked as C++,
# like perm-bench, so that both use the same C library.
foreach module : candidate_modules
  objects = {'marked': [], 'counted': []}
  if module in assembly
    foreach kind : objects.keys()
      source = custom_target(
        input: assembly[module],
        output: '@0@-@1@.s'.format(module, kind),
        command: [shell, count_visits, kind == 'counted' ? host_machine.cpu_family() : 'none', '@OUTPUT@', '@INPUT@'],
      )
      objects += {
        kind: custom_target(
          input: source,
          output: '@0@-@1@.o'.format(module, kind),
          command: [cc.cmd_array(), machine_flags, quiet_flags, '-c', '@INPUT@', '-o', '@OUTPUT@'],
        ),
      }
    endforeach
  endif
  by_name = {'counted': [declare_dependency(sources: objects['counted'])]}
  foreach layout : range(layout_count)
    by_name += {layout.to_string(): [padding[layout], declare_dependency(sources: objects['marked'])]}
  endforeach
  foreach name, code : by_name
    shared_library(
      '@0@-@1@'.format(module, name),
      dependencies: [code, timed[module], candidates_library, libm],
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
  dependencies: timed['library'],
)
# permbench compiles its own copy, which serves every revision and program.
executable('perm-probe', 'probe/probe.c')
executable('printf-loop', 'peers/printf_loop.cpp')
executable('perm-calls', 'calls/calls.cpp', dependencies: [perm_dep, google_benchmark])
