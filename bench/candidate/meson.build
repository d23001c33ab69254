# permbench copies this folder, and puts candidate number i in <i>/candidate.c. Beside it, the link
# <i>/origin leads to the folder that the file came from, so that its #include lines still work.

# The timed code only marks its visits, and count_visits.sh makes a copy that counts them. Where the
# assembly cannot be edited, the timed code has to keep the count itself.
marks_visits = (
  has_layouts and not has_lto and host_machine.cpu_family() in ['x86_64', 'aarch64']
  and '-masm=intel' not in machine_flags
)
count_visits = files('count_visits.sh')

standards = {'c': 'gnu11', 'cpp': 'gnu++20'}
runners = {}
foreach language : get_option('candidates') > 0 ? ['c', 'cpp'] : []
  foreach workload, flags : workload_flags
    name = 'runner-@0@-@1@.h'.format(language, workload)
    runners += {
      name: custom_target(
        input: 'runner.h',
        output: name,
        depfile: name + '.d',
        command: [
          get_option('python'), '-BS', '-m', 'permbench.build.isolating', '@OUTPUT@', '@INPUT@',
          meson.get_compiler(language).cmd_array(), '-std=' + standards[language],
          get_option(language + '_args'), flags,
          '-I' + meson.project_source_root() / 'src', '-I' + meson.project_source_root() / 'bench',
          marks_visits ? ['-DBENCH_MARK_VISITS'] : [], '-x', language == 'c' ? 'c' : 'c++',
        ],
      ),
    }
  endforeach
endforeach

candidate_modules = []
foreach index : range(get_option('candidates'))
  folder = meson.current_source_dir() / index.to_string()
  is_cpp = index.to_string() in get_option('candidates_in_cpp')
  foreach workload : workload_flags.keys()
    module = 'candidate-@0@-@1@'.format(index, workload)
    candidate_modules += module
    runner = 'runner-@0@-@1@.h'.format(is_cpp ? 'cpp' : 'c', workload)
    flags = [
      '-DBENCH_CANDIDATE_SOURCE="@0@/candidate.c"'.format(index),
      '-DBENCH_CANDIDATE_RUNNER=<candidate/@0@>'.format(runner),
      '-iquote', folder / 'origin',
    ]
    timed_units += {
      module: [
        {
          'name': module,
          'sources': [files(is_cpp ? 'adapter.cpp' : 'adapter.c'), runners[runner]],
          'flags': flags + (workload == 'barrier' ? ['-DPERM_ONLY_COUNTS'] : []), # see generator.h
          'to_assembly': marks_visits and workload == 'barrier',
          'options': ['c_std=' + standards['c'], 'cpp_std=' + standards['cpp']],
        },
      ],
    }
  endforeach
endforeach
