executable('fast_visits', 'fast_visits.c', dependencies: perm_dep)
static_library('rotate', 'rotate.c', include_directories: perm_include)
static_library('pancakes', 'pancakes.c', include_directories: perm_include)
static_library('scheduling', 'scheduling.c', include_directories: perm_include)
executable('column_visits', 'column_visits.c', dependencies: perm_dep)
if has_cpp
  static_library('plain_changes', 'plain_changes.cpp', include_directories: perm_include)
endif
