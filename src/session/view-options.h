/* The VIEW options of galvo and galvo-cli: --montage, --lff, --hff, --notch, --sensitivity,
 * --speed and --page. */
#pragma once

#include "derive/view.h"
#include "formats/recording.h"

/* Each option's text, or NULL. Start from `g_auto(GalvoViewOptions) options = {0}`. */
typedef struct {
  char *montage, *lff, *hff, *notch, *sensitivity, *speed, *page;
} GalvoViewOptions;

void galvo_view_options_clear(GalvoViewOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(GalvoViewOptions, galvo_view_options_clear)

void galvo_view_options_add_to(GalvoViewOptions *options, GOptionContext *context);

/* Lays the given controls over @controls. A bad value is a GALVO_ERROR_USAGE. */
gboolean galvo_view_options_read_controls(const GalvoViewOptions *options, GalvoControls *controls,
                                          GError **error);

typedef enum {
  GALVO_DEFAULTS_RAW,      /* no montage or filter that is not asked for */
  GALVO_DEFAULTS_CLINICAL, /* the double banana, 1-70 Hz */
} GalvoDefaults;

/* A montage's name is looked for first in the library under @data_dir, if there is one. */
GalvoView *galvo_view_options_make_view(const GalvoViewOptions *options, GalvoDefaults defaults,
                                        GalvoRecording *recording, const char *data_dir,
                                        GError **error);
