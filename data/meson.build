resources_template = files('resources.xml.in')

# Everything under built-in/ is compiled into the programs, as /org/galvo/Galvo/data/PATH.
entries = []
foreach name : run_command(list_files, meson.current_source_dir() / 'built-in', '*', check: true).stdout().split()
  entries += '    <file>@0@</file>'.format(name)
endforeach
data_resources = gnome.compile_resources('data-resources',
  configure_file(input: resources_template, output: 'data.gresource.xml',
                 configuration: {'PREFIX': '/org/galvo/Galvo/data', 'FILES': '\n'.join(entries)}),
  source_dir: 'built-in',
  c_name: 'galvo_data',
)

subdir('settings')
if fs.exists('desktop/meson.build')
  subdir('desktop')
endif
install_data(run_command(list_files, meson.current_source_dir(), '*.rules', check: true).stdout().split(),
             install_dir: 'lib' / 'udev' / 'rules.d')
