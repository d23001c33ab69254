library_sources += files('cycles.c', 'inversion_pairs.c', 'inversions.c')
tight_loop_sources += files('group.c')
