# Vesel's article does not say how its listings were compiled, so the whole grid builds them with
# every combination of these choices. A default run needs only the first of each.
whole_grid = get_option('whole_grid')
grid_arrays = ['vector'] + (whole_grid ? ['array'] : [])
grid_exchanges = ['std-swap'] + (whole_grid ? ['written-out', 'function'] : [])
grid_levels = ['-O0'] + (whole_grid ? ['-O3'] : [])
grid_visits = ['omitted'] + (whole_grid ? ['barrier'] : [])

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
# call.
if whole_grid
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
endif
timed_units += {'cells': cell_units}

configure_file(
  input: 'grid.h.in',
  output: 'grid.h',
  configuration: {
    'SOURCES': ' '.join(source_rows),
    'CELLS': ' '.join(cell_rows),
    'GENERATORS': whole_grid ? 'PERM_TEXTBOOK_GENERATORS(X)' : '',
  },
)
