project('galvo', 'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c17', 'warning_level=2', 'buildtype=release'],
)

app_id = 'org.galvo.Galvo'
cc = meson.get_compiler('c')
fs = import('fs')
gnome = import('gnome')
i18n = import('i18n')
list_files = find_program('build-aux/list-files')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DG_LOG_DOMAIN="Galvo"',
  '-DGETTEXT_PACKAGE="galvo"',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
  '-fno-math-errno',
  '-Wformat=2',
  '-Wmissing-prototypes',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wvla',
  '-Wno-format-nonliteral',
  '-Wno-missing-field-initializers',
  '-Wno-unused-parameter',
  language: 'c',
)

engine_libraries = [
  cc.find_library('m'),
  dependency('threads'),
  dependency('gio-unix-2.0', version: '>= 2.74', include_type: 'system'),
]
foreach name : ['fftw3', 'gstreamer-1.0', 'gstreamer-app-1.0', 'gstreamer-audio-1.0',
                'json-glib-1.0', 'libusb-1.0', 'pangocairo', 'sndfile', 'sqlite3']
  engine_libraries += dependency(name, include_type: 'system')
endforeach

subdir('data')
subdir('ui')
subdir('src')
subdir('data/desktop/man')
subdir('po')
if get_option('tests')
  subdir('tests')
endif
