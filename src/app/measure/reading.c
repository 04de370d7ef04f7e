#include "app/measure/reading.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/number.h"

/* The part of the page that has samples; while it sweeps, the newest page's worth. */
static GalvoSpan find_page(GalvoConsole *console)
{
  GalvoSpan page = galvo_console_get_page(console);
  double end_s = galvo_recording_get_duration_s(galvo_console_get_recording(console));

  if (galvo_console_is_following(console))
    page.onset_s = fmax(0, end_s - page.duration_s);
  page.duration_s = fmax(0, fmin(page.duration_s, end_s - page.onset_s));
  return page;
}

GalvoReading *galvo_reading_new(GalvoConsole *console, int map_kind)
{
  const GalvoView *view = galvo_console_get_view(console);
  int channel = MAX(galvo_console_get_channel(console), 0);
  GalvoSpan selection = {0};

  if (galvo_console_get_recording(console) == NULL ||
      (guint)channel >= view->montage->channels->len)
    return NULL;

  GalvoReading *reading = g_new0(GalvoReading, 1);

  reading->recording = g_object_ref(galvo_console_get_recording(console));
  reading->view = galvo_view_copy(view);
  reading->channel = (guint)channel;
  if (!galvo_console_is_following(console) && galvo_console_get_selection(console, &selection))
    reading->scope = selection.duration_s > 0 ? GALVO_SCOPE_SPAN : GALVO_SCOPE_CURSOR;
  reading->span = reading->scope == GALVO_SCOPE_SPAN ? selection : find_page(console);
  reading->cursor_s = selection.onset_s;
  reading->map_kind = map_kind;
  return reading;
}

void galvo_reading_free(GalvoReading *reading)
{
  g_object_unref(reading->recording);
  galvo_view_free(reading->view);
  g_clear_pointer(&reading->derivation, galvo_derivation_unref);
  g_clear_pointer(&reading->over_span, galvo_measurement_free);
  g_clear_pointer(&reading->points, g_array_unref);
  g_clear_pointer(&reading->map, galvo_field_map_free);
  g_free(reading);
}

static gboolean measure_channel(GalvoReading *reading, GError **error)
{
  reading->over_span = galvo_measure_channel(reading->recording, reading->view, reading->channel,
                                             reading->span, error);
  if (reading->over_span == NULL)
    return FALSE;
  reading->map_time_s = reading->over_span->extreme_s;
  if (reading->scope != GALVO_SCOPE_CURSOR)
    return TRUE;

  g_autoptr(GalvoMeasurement) at_cursor = galvo_measure_channel(
      reading->recording, reading->view, reading->channel, (GalvoSpan){reading->cursor_s}, error);

  if (at_cursor == NULL)
    return FALSE;
  reading->cursor_value = at_cursor->start_value;
  reading->map_time_s = at_cursor->extreme_s;
  return TRUE;
}

gboolean galvo_reading_work_out(GalvoReading *reading, GCancellable *cancellable, GError **error)
{
  gboolean of_voltage = reading->map_kind == GALVO_MAP_VOLTAGE;

  reading->derivation =
      galvo_derivation_new(reading->view->montage, galvo_recording_get_inputs(reading->recording),
                           (const char *const *)reading->view->bad_inputs);
  if (!measure_channel(reading, error))
    return FALSE;
  reading->points =
      of_voltage
          ? galvo_measure_voltages(reading->recording, reading->view, reading->map_time_s, error)
          : galvo_measure_band_power(reading->recording, reading->view, reading->span,
                                     reading->map_kind, &(GalvoProgress){cancellable}, error);
  if (reading->points == NULL)
    return FALSE;
  reading->map =
      galvo_field_map_new(reading->points, of_voltage ? GALVO_RAMP_SIGNED : GALVO_RAMP_HEAT);
  return TRUE;
}

const GalvoDerivedChannel *galvo_reading_get_channel(const GalvoReading *reading)
{
  return &reading->derivation->channels[reading->channel];
}

const char *galvo_reading_get_unit(const GalvoReading *reading)
{
  const GalvoDerivedChannel *channel = galvo_reading_get_channel(reading);

  if (channel->is_voltage || channel->n_terms == 0)
    return _("µV");
  return galvo_recording_get_signal(reading->recording, channel->terms[0].input)->unit;
}

char *galvo_reading_show_time(const GalvoReading *reading, double time_s)
{
  GDateTime *start = galvo_recording_get_header(reading->recording)->start;
  g_autoptr(GDateTime) clock = start != NULL ? g_date_time_add_seconds(start, time_s + 5e-4) : NULL;
  gint64 ms = clock != NULL ? g_date_time_get_microsecond(clock) / 1000 : llround(1000 * time_s);
  gint64 whole_s = ms / 1000;
  g_autofree char *whole = clock != NULL ? g_date_time_format(clock, "%H:%M:%S")
                                         : galvo_number_show_duration((double)whole_s);
  g_autofree char *fraction = g_strdup_printf("%.3f", (double)(ms % 1000) / 1000);

  return g_strconcat(whole, fraction + 1, NULL);
}

char *galvo_reading_show_quantity(double value, const char *unit)
{
  if (!isfinite(value))
    return g_strdup("–");

  g_autofree char *number =
      galvo_number_show(value, (int)CLAMP(2 - floor(log10(fabs(value))), 0, 2));

  return g_strchomp(g_strconcat(number, " ", unit, NULL));
}
