# permbench puts candidate i in <i>/candidate.c of its own copy of this folder, beside a link,
# <i>/origin, to the folder that the file came from.

# Where the assembly cannot be edited, the timed code keeps the count itself.
marks_visits = (
  can_place and host_machine.cpu_family() in ['x86_64', 'aarch64'] and '-masm=intel' not in machine_flags
)
count_visits = files('count_visits.sh')

candidate_modules = []
foreach index : range(get_option('candidates'))
  folder = meson.current_source_dir() / index.to_string()
  is_cpp = index.to_string() in get_option('candidates_in_cpp')
  foreach workload, flags : workload_flags
    module = 'candidate-@0@-@1@'.format(index, workload)
    candidate_modules += module
    flags += ['-DBENCH_CANDIDATE_SOURCE="@0@/candidate.c"'.format(index), '-iquote', folder / 'origin']
    timed_units += {
      module: [
        {
          'name': module,
          'sources': files(is_cpp ? 'adapter.cpp' : 'adapter.c'),
          'flags': flags + (marks_visits ? ['-DBENCH_MARK_VISITS'] : []),
          'options': ['c_std=gnu11', 'cpp_std=gnu++20'],
        },
      ],
    }
  endforeach
endforeach
