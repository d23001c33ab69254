kernel_test = executable('test_kernel', 'test_kernel.c', dependencies: contenders_dep)
foreach isa : ['scalar'] + simd_sets
  test(
    'kernel-' + isa,
    kernel_test,
    args: isa in ['scalar', 'neon'] ? ['--required'] : [],
    env: {'PERM_ISA': isa},
    suite: 'kernels',
    timeout: 300,
  )
endforeach

# The linker takes from the archives only what emulated_wide.c does not define.
if 'avx512' in simd_sets
  emulated = executable(
    'test_emulated_wide',
    ['test_kernel.c', 'emulated_wide.c'],
    c_args: '-Wno-psabi',
    link_with: static_library('readers', reader_sources, include_directories: perm_include),
    dependencies: perm_static_dep,
    override_options: 'optimization=1',
  )
  test('kernel-emulated-wide', emulated, env: {'PERM_ISA': 'ssse3'}, suite: 'kernels', timeout: 300)
endif

if has_cpp
  test('from-cpp', executable('test_from_cpp', 'test_from_cpp.cpp', dependencies: perm_dep))
endif

cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  foreach name : ['algebra', 'arrangements', 'notation', 'orders', 'prefixes', 'random', 'ranges', 'search', 'tsplib']
    program = executable(
      'test_' + name,
      ['test_@0@.c'.format(name)] + (name == 'tsplib' ? text_sources + tsp_sources : []),
      dependencies: [contenders_dep, cmocka, libm],
    )
    test(name, program, timeout: 300)
  endforeach

  # Each of these takes one file of perm-bench, and so needs no Google Benchmark.
  foreach name, part_of : {'own_work': perm_static_dep, 'verify': contenders_dep}
    program = executable(
      'test_' + name,
      ['test_@0@.c'.format(name), '../../bench/harness/@0@.c'.format(name)],
      include_directories: [perm_include, include_directories('../../bench')],
      dependencies: [part_of, cmocka],
    )
    test(name, program)
  endforeach

  # This one is about what the optimiser leaves, so it means nothing in other builds.
  if host_machine.system() == 'linux' and get_option('optimization') == '3' and get_option('b_sanitize') == 'none'
    in_memory = executable(
      'test_in_memory',
      ['test_in_memory.c', '../../src/libperm/generators/lex_unrolled.c'],
      c_args: '-DPERM_WORKLOAD_HEADER="unguarded.h"',
      dependencies: [contenders_dep, cmocka],
    )
    test('in-memory', in_memory, suite: 'stepping', priority: 1, timeout: 600)
  endif
endif
