library_sources += files('arrangements.c', 'levels.c', 'next.c', 'order.c', 'rank.c')

# Each row of PERM_ORDERS names its file.
foreach line : fs.read('../../perm/order.h').split('\n')
  if line.strip().startswith('X(PERM_')
    library_sources += files(line.split(',')[1].split(')')[0].strip() + '.c')
  endif
endforeach
