project(
  'permbench',
  'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>=1.0.0',
  default_options: ['buildtype=release', 'c_std=c11', 'cpp_std=c++17', 'warning_level=2'],
)

add_project_arguments('-D_DEFAULT_SOURCE', language: 'c')
fs = import('fs')
cc = meson.get_compiler('c')
libm = cc.find_library('m', required: false)

# Zig turns off all that the CPU lacks, and in Clang 18 to 21 that includes vectors of 64 bytes,
# which a function's own target does not turn on again.
wide_function = '''#include <immintrin.h>
__attribute__((target("avx512f"))) void twice(__m512i *p) { *p = _mm512_add_epi32(*p, *p); }'''
if host_machine.cpu_family() == 'x86_64' and not cc.compiles(wide_function, name: 'AVX-512 by attribute')
  add_project_arguments('-mevex512', language: 'c')
endif

subdir('src')

# A project that wraps this one wants the library alone.
if meson.is_subproject()
  subdir_done()
endif

subdir('src/contenders')
subdir('src/command')
subdir('bench')
executable(
  'perm',
  cli_sources,
  dependencies: [contenders_dep, libm],
  link_language: has_cpp ? 'cpp' : 'c',
  install: true,
  install_tag: get_option('wheel') ? 'python-runtime' : 'runtime',
)

# The copies that permbench builds from hold only src/ and bench/.
if fs.is_dir('packaging')
  subdir('packaging')
endif
if fs.is_dir('tests') and not get_option('tests').disabled()
  subdir('examples')
  subdir('tests/c')
endif
