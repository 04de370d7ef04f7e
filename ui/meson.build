# Everything here is compiled into galvo, as /org/galvo/Galvo/ui/PATH.
entries = []
foreach name : run_command(list_files, meson.current_source_dir(), '*', check: true).stdout().split()
  if name != 'meson.build'
    entries += '    <file>@0@</file>'.format(name)
  endif
endforeach
ui_resources = gnome.compile_resources('ui-resources',
  configure_file(input: resources_template, output: 'ui.gresource.xml',
                 configuration: {'PREFIX': '/org/galvo/Galvo/ui', 'FILES': '\n'.join(entries)}),
  c_name: 'galvo_ui',
)
