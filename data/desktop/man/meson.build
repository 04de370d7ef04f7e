# Each page takes its commands and options from the program, which must therefore run here.
if meson.can_run_host_binaries()
  fill_page = find_program('fill-page')
  foreach name, program : {'galvo': galvo, 'galvo-cli': galvo_cli}
    custom_target(name + '.1', input: name + '.1.in', output: name + '.1',
                  command: [fill_page, '@INPUT@', program, get_option('prefix') / manual_dir],
                  capture: true, install: true, install_dir: get_option('mandir') / 'man1')
  endforeach
endif
