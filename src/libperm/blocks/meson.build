library_sources += files('blocks.c', 'chunks.c', 'columns.c', 'isa.c', 'table.c')
library_sources += files('delivery.c', 'denes_chunks.c', 'sweeps.c')

# Each kernel enables its instruction set by attribute, so the build needs no -march flag.
simd_sets = {'x86_64': ['ssse3', 'avx2', 'avx512'], 'aarch64': ['neon']}.get(host_machine.cpu_family(), [])
foreach isa : ['scalar'] + simd_sets
  tight_loop_sources += files('kernel_@0@.c'.format(isa))
endforeach
