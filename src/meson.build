# A folder includes only from those before it; tests/project/test_layers.py holds us to that.
layers = ['base', 'signal', 'montage', 'formats', 'derive', 'devices', 'acquire', 'store',
          'session', 'export', 'studies', 'paper']

sources = {}
foreach folder : layers + ['cli', 'app']
  found = []
  foreach name : run_command(list_files, meson.current_source_dir() / folder, '*.c', check: true).stdout().split()
    found += folder / name
  endforeach
  sources += {folder: found}
endforeach

configure_file(input: 'config.h.in', output: 'config.h', configuration: {
  'APP_ID': app_id,
  'VERSION': meson.project_version(),
  'DATADIR': get_option('prefix') / get_option('datadir'),
  'LOCALEDIR': get_option('prefix') / get_option('localedir'),
})

# A file's name registers it: formats/edf/edf-format.c defines galvo_format_edf, and so on.
foreach kind, folder : {'format': 'formats', 'driver': 'devices', 'command': 'cli', 'feature': 'app'}
  entries = []
  foreach source : sources[folder]
    suffix = '-@0@.c'.format(kind)
    if source.endswith(suffix)
      entries += 'X(@0@)'.format(fs.name(source).replace(suffix, '').underscorify())
    endif
  endforeach
  configure_file(input: 'registry.h.in', output: '@0@-registry.h'.format(kind),
                 configuration: {'KIND': kind.to_upper(), 'ENTRIES': ' '.join(entries)})
endforeach

engine_sources = []
foreach folder : layers
  engine_sources += sources[folder]
endforeach

# The engine is compiled without GTK's headers, so nothing below app/ can come to need them.
engine_dep = declare_dependency(
  link_with: static_library('galvo-engine', engine_sources, dependencies: engine_libraries),
  link_whole: static_library('galvo-data', data_resources, dependencies: engine_libraries),
  include_directories: '.',
  dependencies: engine_libraries,
)

galvo_cli = executable('galvo-cli', sources['cli'], dependencies: engine_dep, install: true)

galvo = executable('galvo', sources['app'], ui_resources, icon_resources,
  dependencies: [
    engine_dep,
    dependency('epoxy', include_type: 'system'),
    dependency('gtk4', version: '>= 4.8', include_type: 'system'),
    dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
    dependency('md4c', include_type: 'system'),
  ],
  export_dynamic: true,
  install: true,
)
