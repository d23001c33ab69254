has_cpp = add_languages('cpp', native: false, required: get_option('benchmarks'))
gsl = dependency('gsl', required: get_option('gsl'))
# pkg-config answers for the system's compiler. One with its own root or C library may see nothing.
if gsl.found() and not cc.links(
  '#include <gsl/gsl_permutation.h>\nint main(void) { return !gsl_permutation_alloc(1); }',
  dependencies: gsl,
  name: 'GSL',
)
  get_option('gsl').require(false, error_message: 'the compiler cannot link GSL')
  gsl = dependency('', required: false)
endif

# The workload table. A row's code is workloads/<name>.h.
workloads = [
  'barrier',
  'callback',
  'derangements',
  'tour',
]
foreach index : range(get_option('own_workloads'))
  workloads += 'own@0@'.format(index) # see own_workload.h
endforeach

# The peer table, of well-known generators to compare with. A row has the file in peers/, its order
# or '' if libperm does not know it, and whether this build can have it.
peer_table = [
  ['std_next_permutation.cpp', 'lex', has_cpp],
  ['gsl_next.c', 'lex', gsl.found()],
  ['sedgewick_heap.c', 'heap', true],
  ['knuth_lex.c', 'lex', true],
  ['ives.c', '', true],
  ['ehrlich_star.c', '', true],
  ['zaks.c', '', true],
  ['langdon.c', '', true],
]

# permbench skips the generators, peers and workloads that a run will not time. They stay in the
# tables, where their runners are then weak symbols, and so NULL. A Mac's linker would refuse those.
has_weak_symbols = host_machine.system() != 'darwin'
skipped = has_weak_symbols ? get_option('skip') : []
absence_flags = has_weak_symbols ? ['-DPERM_MAY_BE_ABSENT=__attribute__((weak))'] : []
timed_generators = []
skipped_generators = []
needs_kernels = false
foreach source : generator_sources
  name = fs.stem(source)
  if name in skipped
    skipped_generators += name
  else
    timed_generators += source
    needs_kernels = needs_kernels or name.endswith('_block') or name.endswith('_columns')
  endif
endforeach
needs_readers = needs_kernels and ('tour' not in skipped or 'derangements' not in skipped)

peer_sources = []
peer_rows = []
foreach row : peer_table
  if row[2]
    id = fs.stem(row[0])
    order = row[1] == '' ? 'BENCH_NO_ORDER' : 'PERM_' + row[1].underscorify().to_upper()
    peer_sources += id in skipped ? [] : files('peers' / row[0])
    peer_rows += 'X(@0@, "@1@", @2@, peer)'.format(id, id.replace('_', '-'), order)
  endif
endforeach

reader_sources = files('parts/block_derangements.c')
foreach isa : ['scalar'] + simd_sets
  reader_sources += files('parts/readers_@0@.c'.format(isa))
endforeach

# A unit is a list of sources that share their flags. bench/layouts compiles the same units again,
# with the flags of timed code.
contender_units = [
  {
    'name': 'contenders',
    'sources': files('contenders.c', 'execute.c') + (needs_readers ? reader_sources : []),
    'flags': steady_loop_flags,
  },
]

# Each contender is compiled once for each workload. The generators' `callback` build is already in
# libperm.
workload_flags = {}
timed_workloads = {}
workload_rows = []
foreach workload : workloads
  flags = ['-DPERM_WORKLOAD_HEADER="contenders/workloads/@0@.h"'.format(workload)]
  sources = files('workload_rules.c')
  if workload not in skipped
    sources += peer_sources + (workload == 'callback' ? [] : timed_generators)
  endif
  if workload.startswith('own')
    flags += ['-D_GNU_SOURCE'] # a #define in the user's file may come after our headers
    # Each source gets its own copy of the user's code, and a name that keeps that copy's symbols
    # apart.
    foreach source : sources
      name = '@0@_@1@'.format(workload, fs.stem(source))
      contender_units += {'name': name, 'sources': source, 'flags': flags + ['-DBENCH_COPY=' + name]}
    endforeach
  else
    contender_units += {'name': workload, 'sources': sources, 'flags': flags}
  endif
  workload_flags += {workload: flags}
  timed_workloads += workload in skipped ? {} : {workload: flags}
  workload_rows += 'X(argument, @0@, BENCH_@1@)'.format(workload, workload.to_upper())
endforeach

configure_file(
  input: 'tables.h.in',
  output: 'tables.h',
  configuration: {'WORKLOADS': ' '.join(workload_rows), 'PEERS': ' '.join(peer_rows)},
)

contender_libraries = []
foreach unit : contender_units
  contender_libraries += static_library(
    unit['name'],
    unit['sources'],
    c_args: unit['flags'],
    cpp_args: unit['flags'],
    include_directories: perm_include,
    dependencies: gsl,
    gnu_symbol_visibility: 'hidden',
    build_by_default: false,
  )
endforeach
contenders_dep = declare_dependency(link_with: contender_libraries, dependencies: [perm_static_dep, gsl])
