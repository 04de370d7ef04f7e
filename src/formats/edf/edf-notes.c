#include "formats/edf/edf-notes.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

#define END_OF_FIELD '\x14'
#define BEFORE_DURATION '\x15'

gboolean galvo_edf_is_note_label(const char *label)
{
  return g_ascii_strcasecmp(label, "EDF Annotations") == 0 ||
         g_ascii_strcasecmp(label, "BDF Annotations") == 0;
}

static double parse_seconds(const char *start, const char *end)
{
  char text[64];
  double value = NAN;
  gsize length = (gsize)(end - start);

  if (length >= sizeof text)
    return NAN;
  memcpy(text, start, length);
  text[length] = '\0';
  return galvo_number_parse(text, &value) && fabs(value) < 1e10 ? value : NAN;
}

/* Returns where the texts begin, or NULL. */
static const char *parse_times(const char *bytes, gsize size, GalvoSpan *span)
{
  const char *end = memchr(bytes, END_OF_FIELD, size);

  if (end == NULL || (bytes[0] != '+' && bytes[0] != '-' && !g_ascii_isdigit(bytes[0])))
    return NULL;

  const char *middle = memchr(bytes, BEFORE_DURATION, (gsize)(end - bytes));
  span->onset_s = parse_seconds(bytes, middle != NULL ? middle : end);
  span->duration_s = middle != NULL && middle + 1 < end ? parse_seconds(middle + 1, end) : 0;
  return !isnan(span->onset_s) && span->duration_s >= 0 ? end + 1 : NULL;
}

double galvo_edf_parse_record_onset(const char *bytes, gsize size)
{
  GalvoSpan span;

  size = strnlen(bytes, size);

  /* With a text it is an event, whose time says nothing about the record. */
  const char *texts = parse_times(bytes, size, &span);
  return texts != NULL && (texts == bytes + size || *texts == END_OF_FIELD) ? span.onset_s : NAN;
}

/* Nearly every record of a long file holds only this. */
static gboolean is_time_alone(const char *bytes, gsize size)
{
  if (size < 4 || bytes[0] != '+' || bytes[size - 1] != END_OF_FIELD ||
      bytes[size - 2] != END_OF_FIELD)
    return FALSE;
  for (gsize i = 1; i < size - 2; i++)
    if (!g_ascii_isdigit(bytes[i]) && bytes[i] != '.')
      return FALSE;
  return TRUE;
}

gboolean galvo_edf_parse_list(const char *bytes, gsize size, guint most, GArray *annotations)
{
  GalvoSpan span;

  if (is_time_alone(bytes, size))
    return TRUE;

  const char *text = parse_times(bytes, size, &span);
  if (text == NULL)
    return FALSE;
  for (gsize at = (gsize)(text - bytes); at < size && annotations->len < most;) {
    const char *end = memchr(bytes + at, END_OF_FIELD, size - at);
    gsize length = end != NULL ? (gsize)(end - bytes) - at : size - at;
    if (length > 0) {
      GalvoAnnotation note = {span.onset_s, span.duration_s, galvo_text_decode(bytes + at, length)};
      g_array_append_val(annotations, note);
    }
    at += length + 1;
  }
  return TRUE;
}

static void append_ticks(GString *out, gint64 ticks)
{
  g_string_append_printf(out, "%" G_GINT64_FORMAT ".%07d", ticks / GALVO_EDF_TICKS_PER_S,
                         (int)(ticks % GALVO_EDF_TICKS_PER_S));
  while (out->str[out->len - 1] == '0')
    g_string_truncate(out, out->len - 1);
  if (out->str[out->len - 1] == '.')
    g_string_truncate(out, out->len - 1);
}

void galvo_edf_append_list(GString *out, gint64 onset_ticks, gint64 duration_ticks,
                           const char *text)
{
  g_string_append_c(out, onset_ticks < 0 ? '-' : '+');
  append_ticks(out, ABS(onset_ticks));
  if (duration_ticks > 0) {
    g_string_append_c(out, BEFORE_DURATION);
    append_ticks(out, duration_ticks);
  }
  g_string_append_c(out, END_OF_FIELD);
  g_string_append(out, text);
  g_string_append_c(out, END_OF_FIELD);
  g_string_append_c(out, '\0');
}
