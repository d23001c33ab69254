perm_include = include_directories('.')
library_dependencies = [dependency('threads')]

# dependency('openmp') refuses every OpenMP that is newer than the Meson in use.
has_openmp = get_option('openmp').allowed() and cc.links(
  '#include <omp.h>\nint main(void) { return omp_get_thread_num(); }',
  args: '-fopenmp',
  name: 'OpenMP',
)
get_option('openmp').require(has_openmp, error_message: 'the compiler cannot link with -fopenmp')
if has_openmp
  library_dependencies += declare_dependency(compile_args: '-fopenmp', link_args: '-fopenmp')
endif

library_sources = []
tight_loop_sources = []
subdir('libperm/core')
subdir('libperm/orders')
subdir('libperm/generators')
subdir('libperm/blocks')
subdir('libperm/algebra')
subdir('libperm/notation')
subdir('libperm/random')

# On Intel's Skylake family, a loop whose jump touches a 32-byte boundary is decoded again on every
# iteration, which can cost a third of its speed. These flags pad such jumps. The textbook
# generators are compiled without them.
steady_loop_flags = []
if host_machine.cpu_family() == 'x86_64'
  steady_loop_flags = cc.first_supported_argument(
    '-mbranches-within-32B-boundaries',
    '-Wa,-mbranches-within-32B-boundaries',
  )
endif
tight_loops = static_library(
  'tight_loops',
  tight_loop_sources,
  c_args: steady_loop_flags,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

version_flags = ['-DPERM_VERSION="@0@"'.format(meson.project_version())]
libperm = both_libraries(
  'perm',
  library_sources,
  objects: tight_loops.extract_all_objects(recursive: false),
  c_args: version_flags,
  dependencies: library_dependencies,
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  install: true,
)
install_subdir('perm', install_dir: get_option('includedir'))
import('pkgconfig').generate(
  libperm,
  description: 'Permutation generators, ranks, random permutations and algebra',
)

# The command and the benchmarks link statically: they use the library's internal symbols.
perm_static_dep = declare_dependency(
  include_directories: perm_include,
  link_with: libperm.get_static_lib(),
  dependencies: library_dependencies,
)
perm_dep = declare_dependency(
  include_directories: perm_include,
  link_with: get_option('default_library') == 'static' ? libperm.get_static_lib() : libperm.get_shared_lib(),
  version: meson.project_version(),
)
meson.override_dependency('perm', perm_dep)
