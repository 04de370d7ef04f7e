#include "session/view-options.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/number.h"
#include "config.h"
#include "store/montages.h"

#define MAX_FILTER_HZ 100000.0

void galvo_view_options_clear(GalvoViewOptions *options)
{
  g_free(options->montage);
  g_free(options->lff);
  g_free(options->hff);
  g_free(options->notch);
  g_free(options->sensitivity);
  g_free(options->speed);
  g_free(options->page);
  *options = (GalvoViewOptions){0};
}

void galvo_view_options_add_to(GalvoViewOptions *options, GOptionContext *context)
{
  /* The montage may be a path, and as a file name its bytes arrive unchanged in any locale. */
  const GOptionEntry entries[] = {
      {"montage", 0, 0, G_OPTION_ARG_FILENAME, &options->montage,
       N_("A montage's name (LB-18.3), a montage file, or channels (Fp1-F7,O1-AVG,ECG)"), "M"},
      {"lff", 0, 0, G_OPTION_ARG_STRING, &options->lff, N_("Low-frequency filter; 0 is off"),
       N_("HZ")},
      {"hff", 0, 0, G_OPTION_ARG_STRING, &options->hff, N_("High-frequency filter; 0 is off"),
       N_("HZ")},
      {"notch", 0, 0, G_OPTION_ARG_STRING, &options->notch, N_("Mains notch; 0 is off"), N_("HZ")},
      {"sensitivity", 0, 0, G_OPTION_ARG_STRING, &options->sensitivity,
       N_("Microvolts for each millimetre"), N_("UV_PER_MM")},
      {"speed", 0, 0, G_OPTION_ARG_STRING, &options->speed, N_("Paper speed"), N_("MM_PER_S")},
      {"page", 0, 0, G_OPTION_ARG_STRING, &options->page,
       N_("Seconds on a page, in place of a paper speed"), N_("SECONDS")},
      {NULL},
  };

  g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
}

typedef struct {
  const char *option;
  const char *text;
  double least, most;
  gboolean may_be_off;
  double *value;
} Control;

static gboolean read_control(const Control *control, GError **error)
{
  double value = 0;

  if (control->text == NULL)
    return TRUE;
  if ((g_ascii_strcasecmp(control->text, "off") == 0 ||
       galvo_number_parse(control->text, &value)) &&
      (value == 0 ? control->may_be_off : value >= control->least && value <= control->most)) {
    *control->value = value == 0 ? 0 : value;
    return TRUE;
  }

  g_autofree char *least = galvo_number_show(control->least, 3);
  g_autofree char *most = galvo_number_show(control->most, 3);
  return galvo_fail(error, GALVO_ERROR_USAGE,
                    control->may_be_off
                        ? _("%s takes 0 for off or a number from %s to %s, not “%s”")
                        : _("%s takes a number from %s to %s, not “%s”"),
                    control->option, least, most, control->text);
}

gboolean galvo_view_options_read_controls(const GalvoViewOptions *options, GalvoControls *controls,
                                          GError **error)
{
  GalvoControls read = *controls;
  const Control all[] = {
      {"--lff", options->lff, 0.001, MAX_FILTER_HZ, TRUE, &read.lff_hz},
      {"--hff", options->hff, 0.01, MAX_FILTER_HZ, TRUE, &read.hff_hz},
      {"--notch", options->notch, 1, MAX_FILTER_HZ, TRUE, &read.notch_hz},
      {"--sensitivity", options->sensitivity, 0.01, 1e6, FALSE, &read.sensitivity_uv_per_mm},
      {"--speed", options->speed, 0.1, 10000, FALSE, &read.speed_mm_per_s},
      {"--page", options->page, 0.01, 3600, FALSE, &read.page_s},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(all); i++)
    if (!read_control(&all[i], error))
      return FALSE;
  if (options->speed != NULL && options->page != NULL)
    return galvo_fail(error, GALVO_ERROR_USAGE, _("Give either --speed or --page, not both"));
  if (options->speed != NULL)
    read.page_s = 0;
  if (options->lff != NULL && options->hff != NULL && read.hff_hz > 0 && read.lff_hz >= read.hff_hz)
    return galvo_fail(error, GALVO_ERROR_USAGE, _("--lff must be below --hff"));
  *controls = read;
  return TRUE;
}

static GalvoMontage *choose_montage(const char *argument, GalvoDefaults defaults,
                                    const GalvoInputs *inputs, const char *data_dir, GError **error)
{
  if (argument == NULL)
    return defaults == GALVO_DEFAULTS_CLINICAL ? galvo_montage_default(inputs)
                                               : galvo_montage_as_recorded(inputs);
  if (data_dir == NULL || !galvo_store_exists(data_dir) || galvo_inputs_find(inputs, argument) >= 0)
    return galvo_montage_from_argument(argument, inputs, error);

  /* A database that cannot be read matters only if the argument means nothing without it. */
  g_autoptr(GError) store_error = NULL;
  g_autoptr(GalvoStore) store = galvo_store_open(data_dir, &store_error);
  GalvoMontage *montage = store != NULL ? galvo_store_get_montage(store, argument, NULL) : NULL;

  if (montage == NULL)
    montage = galvo_montage_from_argument(argument, inputs, error);
  if (montage == NULL && store_error != NULL)
    g_prefix_error(error, "%s; ", store_error->message);
  return montage;
}

GalvoView *galvo_view_options_make_view(const GalvoViewOptions *options, GalvoDefaults defaults,
                                        GalvoRecording *recording, const char *data_dir,
                                        GError **error)
{
  GalvoControls controls =
      defaults == GALVO_DEFAULTS_CLINICAL ? GALVO_CONTROLS_CLINICAL : GALVO_CONTROLS_UNFILTERED;

  if (!galvo_view_options_read_controls(options, &controls, error))
    return NULL;

  g_autoptr(GalvoMontage) montage = choose_montage(
      options->montage, defaults, galvo_recording_get_inputs(recording), data_dir, error);
  return montage != NULL ? galvo_view_new(montage, controls) : NULL;
}
