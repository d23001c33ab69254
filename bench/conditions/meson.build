# Vesel's article does not say how its listings were compiled, so they are built with every
# combination of these choices. The grid was fixed before anything in it was measured.
grid_arrays = ['array', 'vector']
grid_exchanges = ['written-out', 'function', 'std-swap']
grid_levels = ['-O0', '-O3']
grid_visits = ['omitted', 'barrier']

cell_sources = files('heap_vesel_listing.cpp', 'lex_listing.cpp', 'swap_listing.cpp')
cell_units = [{'name': 'cell-table', 'sources': files('cells.cpp'), 'flags': []}]
source_rows = []
cell_rows = []
foreach array : grid_arrays
  foreach exchange : grid_exchanges
    source = '_'.join([array, exchange]).underscorify()
    source_rows += 'X(@0@_O0_callback, @1@)'.format(source, array)
    # Each source is also built with a callback at each visit, so that it can be verified.
    variants = [['-O0', 'callback']]
    foreach level : grid_levels
      foreach visit : grid_visits
        variants += [[level, visit]]
        cell_rows += 'X(@0@@1@_@2@, @3@, @0@_O0_callback, "@4@")'.format(
          source, level.underscorify(), visit, array, ':'.join([array, exchange, level, visit]),
        )
      endforeach
    endforeach
    foreach variant : variants
      id = '@0@@1@_@2@'.format(source, variant[0].underscorify(), variant[1])
      cell_units += {
        'name': 'cell-' + id,
        'sources': cell_sources,
        'pic': false,
        'flags': [
          variant[0],
          '-U_GLIBCXX_ASSERTIONS', # Meson 1.4 and later would add bounds checks to std::vector
          '-DLISTING_BUILD=' + id,
          '-DLISTING_ARRAY_' + array.to_upper(),
          '-DLISTING_EXCHANGE_' + exchange.underscorify().to_upper(),
          '-DLISTING_VISIT_' + variant[1].to_upper(),
        ],
      }
    endforeach
  endforeach
endforeach

# The article has no listing of an iterative Heap or swap, so its claims about those are judged on
# libperm's generators at -O0. Inlining is forced, so that an exchange or a visit is not a function
# call, just as in the cells that come closest to the article's times.
cell_units += {
  'name': 'cell-libperm_O0',
  'sources': textbook_sources,
  'pic': false,
  'flags': [
    '-O0',
    '-Dinline=__attribute__((always_inline))__inline__',
    '-DPERM_WORKLOAD_HEADER="conditions/unoptimised.h"',
  ],
}
timed_units += {'cells': cell_units}

configure_file(
  input: 'grid.h.in',
  output: 'grid.h',
  configuration: {'SOURCES': ' '.join(source_rows), 'CELLS': ' '.join(cell_rows)},
)
