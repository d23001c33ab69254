completions = get_option('datadir') / 'bash-completion' / 'completions'
install_man('perm.1', 'libperm.3')
install_data('completion.bash', rename: 'perm', install_dir: completions)

if get_option('wheel')
  # A wheel takes only the files with this tag, and pip writes the command.
  tag = 'python-runtime'
  python_home = import('python').find_installation(pure: true).get_install_dir()
  home = python_home / 'permbench' / 'c-sources'
elif has_benchmarks
  tag = 'runtime'
  home = get_option('datadir') / 'permbench'
  python_home = home / 'scripts'
  install_data('../scripts/find-python.sh', install_dir: python_home)
  configure_file(
    input: 'permbench.sh',
    output: 'permbench',
    configuration: {'HOME': get_option('prefix') / home},
    install_dir: get_option('bindir'),
    install_mode: 'rwxr-xr-x',
  )
  install_man('permbench.1')
  install_data('completion.bash', rename: 'permbench', install_dir: completions)
else
  subdir_done()
endif

# permbench compiles the generators anew for each compiler, so it is installed with their sources.
install_subdir('../scripts/permbench', install_dir: python_home, install_tag: tag)
install_data('../meson.build', '../meson_options.txt', install_dir: home, install_tag: tag)
foreach folder : ['src', 'bench', 'examples']
  install_subdir('..' / folder, install_dir: home, install_tag: tag)
endforeach
install_subdir(
  '../subprojects',
  exclude_directories: ['packagecache', 'benchmark-1.8.4'],
  install_dir: home,
  install_tag: tag,
)
