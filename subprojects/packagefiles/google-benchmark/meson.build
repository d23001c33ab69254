# Google Benchmark has no Meson build of its own, so the wrap copies this file into its sources.
project(
  'benchmark',
  'cpp',
  version: '1.8.4',
  default_options: ['cpp_std=c++17', 'warning_level=0', 'werror=false'],
)

sources = run_command('sh', '-c', 'ls src/*.cc | grep -v benchmark_main', check: true).stdout().split()
usage = declare_dependency(
  include_directories: include_directories('include', is_system: true),
  compile_args: '-DBENCHMARK_STATIC_DEFINE',
  dependencies: dependency('threads'),
)
library = static_library(
  'google-benchmark',
  sources,
  cpp_args: ['-DNDEBUG', '-DHAVE_STEADY_CLOCK', '-DHAVE_POSIX_REGEX'],
  dependencies: usage,
)
meson.override_dependency('benchmark', declare_dependency(link_with: library, dependencies: usage))

# permbench builds this folder by itself, once for each compiler, and finds it with pkg-config.
if not meson.is_subproject()
  import('pkgconfig').generate(
    library,
    name: 'benchmark',
    extra_cflags: ['-DBENCHMARK_STATIC_DEFINE', '-I${srcdir}/include'],
  )
endif
