# A function's speed depends on where it starts in a 64-byte line, so the timed code is linked in
# four layouts, which padding.c explains. `padding[layout]` is the dependency that does so.
layout_count = 4

placing_args = cc.get_supported_link_arguments('-Wl,--sort-section=alignment')
foreach part : has_layouts ? ['cold', '64', '32', '16'] : []
  placing_args += '-Wl,-u,permbench_' + part
endforeach
padding = []
foreach layout : range(layout_count)
  objects = []
  if has_layouts
    objects += custom_target(
      input: padding_source,
      output: 'padding-@0@.o'.format(layout),
      command: [
        cc.cmd_array(), machine_flags, quiet_flags, '-c', '@INPUT@', '-o', '@OUTPUT@',
        '-DSHIFT="@0@"'.format(16 * layout + 16), '-DDISTANCE="@0@"'.format(get_option('code_shift')),
        cc.get_linker_id() == 'ld.lld' ? [] : ['-DHOT_APART'],
      ],
    )
  endif
  padding += declare_dependency(sources: objects, link_args: placing_args)
endforeach

# A section for each function lets the linker move it past the more strictly aligned ones. With
# link-time optimisation, the linker needs these flags too.
code_flags = ['-ffunction-sections'] + get_option('profile_flags')

# A compiler that finds no profile for some code would go on as if that code never ran.
compile_flags = absence_flags
foreach flag : get_option('c_args') + code_flags
  if flag.startswith('-fprofile-use') or flag.startswith('-fprofile-instr-use')
    if cc.get_id() == 'gcc'
      code_flags += '-Werror=missing-profile'
    else
      code_flags += ['-Werror=profile-instr-unprofiled', '-Werror=backend-plugin']
      compile_flags += ['-mllvm', '-pgo-warn-missing-function']
    endif
  endif
endforeach

# `timed[key]` is the dependency that links timed_units[key].
timed = {}
assembly = {}
foreach key, units : timed_units
  compiled = []
  foreach unit : units
    flags = unit['flags'] + code_flags + compile_flags
    if unit.get('to_assembly', false)
      flags += ['-S'] + quiet_flags
    endif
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
  if units[0].get('to_assembly', false)
    assembly += {key: compiled[0].extract_all_objects(recursive: false)}
    compiled = []
  endif
  timed += {
    key: declare_dependency(
      link_whole: compiled,
      link_args: code_flags,
      include_directories: perm_include,
      dependencies: [library_dependencies] + (key == 'library' or key.startswith('candidate') ? [] : [gsl]),
    ),
  }
endforeach
