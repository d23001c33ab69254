# The generator table: order and form. A row's code is <order>_<form>.c in this folder. New rows go
# at the end, since perm_generator_at numbers them.
generator_table = [
  ['heap', 'recursive'],
  ['heap', 'iterative'],
  ['heap', 'unrolled'],
  ['heap', 'block'],
  ['heap-vesel', 'recursive'],
  ['heap-vesel', 'iterative'],
  ['lex', 'recursive'],
  ['lex', 'iterative'],
  ['lex', 'unrolled'],
  ['lex', 'block'],
  ['swap', 'recursive'],
  ['swap', 'iterative'],
  ['swap', 'unrolled'],
  ['swap', 'block'],
  ['network', 'recursive'],
  ['network', 'iterative'],
  ['denes', 'recursive'],
  ['denes', 'iterative'],
  ['plain', 'recursive'],
  ['plain', 'iterative'],
  ['heap', 'columns'],
  ['lex', 'columns'],
  ['swap', 'columns'],
  ['insertion', 'recursive'],
  ['insertion', 'iterative'],
  ['denes', 'block'],
  ['denes', 'columns'],
  ['plain', 'block'],
  ['plain', 'columns'],
]

generator_sources = []
textbook_sources = []
all_rows = []
textbook_rows = []
foreach row : generator_table
  name = '-'.join(row)
  source = files(name.underscorify() + '.c')
  macro = 'X(@0@, "@1@", PERM_@2@, @3@)'.format(
    name.underscorify(), name, row[0].underscorify().to_upper(), row[1],
  )
  generator_sources += source
  all_rows += macro
  if row[1] in ['recursive', 'iterative']
    textbook_sources += source
    textbook_rows += macro
  endif
endforeach

configure_file(
  input: 'table.h.in',
  output: 'table.h',
  configuration: {'ALL': ' '.join(all_rows), 'TEXTBOOK': ' '.join(textbook_rows)},
)

library_sources += generator_sources + files('catalog.c', 'prefixes.c', 'scheme.c', 'walk.c')
