# A function's speed depends on where it starts in a 64-byte line. Functions are aligned to 16
# bytes, so there are four such offsets, which are called layouts. Each unit is compiled once, to
# assembly, and assembled once for each layout. `placed[key][layout]` is then the dependency that
# links timed_units[key] in that layout.
layout_count = 4

placed = {}
assembly = {}
foreach key, units : timed_units
  compiled = []
  foreach unit : units
    flags = unit['flags'] + (can_place ? ['-S'] + quiet_flags : [])
    compiled += static_library(
      'timed-' + unit['name'],
      unit['sources'],
      c_args: flags,
      cpp_args: flags,
      include_directories: [perm_include, bench_include],
      dependencies: [unit.get('dependencies', []), gsl],
      gnu_symbol_visibility: 'hidden',
      override_options: unit.get('options', []),
      pic: unit.get('pic', true),
      build_by_default: false,
    )
  endforeach

  assembly += {key: compiled[0].extract_all_objects(recursive: false)}

  by_layout = []
  foreach layout : range(layout_count)
    objects = []
    foreach index : range(can_place ? units.length() : 0)
      unit = units[index]
      is_steady = steady_loop_flags.length() > 0 and steady_loop_flags[0] in unit['flags']
      objects += custom_target(
        input: compiled[index].extract_all_objects(recursive: false),
        output: '@0@-@1@.o'.format(unit['name'], layout),
        command: [
          shell, files('place.sh'), (16 * layout).to_string(), get_option('code_shift').to_string(),
          '@OUTPUT@', '@INPUT@', '--', cc.cmd_array(), machine_flags, quiet_flags,
          is_steady ? steady_loop_flags : [],
        ],
      )
    endforeach
    by_layout += declare_dependency(
      sources: objects,
      link_whole: can_place ? [] : compiled,
      include_directories: perm_include,
      dependencies: [library_dependencies] + (key == 'library' or key.startswith('candidate') ? [] : [gsl]),
    )
  endforeach
  placed += {key: by_layout}
endforeach
