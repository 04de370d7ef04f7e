datadir = get_option('datadir')
manual_dir = datadir / 'galvo' / 'manual'
po_dir = meson.project_source_root() / 'po'

i18n.merge_file(input: app_id + '.desktop.in', output: app_id + '.desktop', type: 'desktop',
                po_dir: po_dir, install: true, install_dir: datadir / 'applications')

# AppStream takes a home page and screenshots only from the web. Without an address they stay
# inside a comment.
docs_url = get_option('docs_url')
i18n.merge_file(
  input: configure_file(input: app_id + '.metainfo.xml.in', output: app_id + '.metainfo.xml.in',
                        configuration: {'DOCS_URL': docs_url,
                                        'IF_PUBLISHED': docs_url == '' ? '<!--' : '',
                                        'END_IF': docs_url == '' ? '-->' : ''}),
  output: app_id + '.metainfo.xml',
  po_dir: po_dir,
  install: true,
  install_dir: datadir / 'metainfo',
)
i18n.merge_file(input: app_id + '.mime.xml', output: app_id + '.xml', po_dir: po_dir, install: true,
                install_dir: datadir / 'mime' / 'packages')

install_subdir('icons', strip_directory: true, install_dir: datadir / 'icons' / 'hicolor')
icon_resources = gnome.compile_resources('icon-resources', 'icons.gresource.xml', c_name: 'galvo_icons')

foreach program : ['galvo', 'galvo-cli']
  install_data('completion.bash', rename: program,
               install_dir: datadir / 'bash-completion' / 'completions')
endforeach

# The link is where a Galvo that is not installed finds its manual.
install_subdir('../../docs', strip_directory: true, install_dir: manual_dir)
run_command('ln', '-sfn', meson.project_source_root() / 'docs', meson.project_build_root() / 'manual',
            check: true)

gnome.post_install(gtk_update_icon_cache: true, update_desktop_database: true,
                   update_mime_database: true)
