# AREA/test-NAME.c is a GLib test program, and AREA/test_NAME.py a Python test of the built
# programs. AREA/tool-NAME.c is a program that those call. Other C files are shared by all.
python = find_program('/usr/bin/python3')
judges = [cc.find_library('edf'), cc.find_library('eegdev')]
foreach name : ['poppler-glib', 'umockdev-1.0']
  judges += dependency(name, include_type: 'system')
endforeach

test_env = environment({
  'ASAN_OPTIONS': 'detect_leaks=1:allocator_may_return_null=1',
  'G_DEBUG': 'fatal-criticals',
  'G_SLICE': 'always-malloc',
  'GALVO_BUILD_DIR': meson.project_build_root(),
  'GALVO_SHARED_DIR': meson.project_source_root() / '..' / 'shared',
  'GIO_USE_VFS': 'local',
  'GSETTINGS_SCHEMA_DIR': meson.project_build_root() / 'data' / 'settings',
  'LC_ALL': 'C.UTF-8',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'support' / 'leaks.supp',
  'MALLOC_PERTURB_': '0',
  'OPENBLAS_NUM_THREADS': '1',
  'PYTHONDONTWRITEBYTECODE': '1',
  'PYTHONPATH': meson.current_source_dir(),
  'TSAN_OPTIONS': 'halt_on_error=1',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
})

programs = []
support_sources = []
foreach source : run_command(list_files, meson.current_source_dir(), '*.c', check: true).stdout().split()
  if fs.name(source).startswith('test-') or fs.name(source).startswith('tool-')
    programs += source
  else
    support_sources += source
  endif
endforeach

support_dep = declare_dependency(
  link_with: static_library('galvo-test-support', support_sources,
                            include_directories: '../src', dependencies: [engine_libraries, judges]),
  include_directories: '.',
  dependencies: [engine_dep, judges],
)

foreach source : programs
  program = executable(fs.stem(source), source, dependencies: support_dep)
  if fs.name(source).startswith('test-')
    test(fs.stem(source), program, suite: fs.parent(source), env: test_env, protocol: 'tap',
         timeout: 300)
  endif
endforeach

foreach script : run_command(list_files, meson.current_source_dir(), 'test_*.py', check: true).stdout().split()
  test(fs.stem(script), python, args: files('support/tap.py', script), suite: fs.parent(script),
       env: test_env, protocol: 'tap', timeout: 600, priority: 1)
endforeach
