i18n.gettext('galvo', preset: 'glib')
