#include "formats/edf/edf-header.h"

#include <glib/gi18n.h>
#include <math.h>
#include <unistd.h>

#include "base/error.h"
#include "base/number.h"
#include "base/text.h"
#include "formats/edf/edf-identity.h"
#include "formats/edf/edf-notes.h"
#include "formats/limits.h"
#include "formats/open.h"

/* How far a name of the wrong length may have moved everything after it. */
#define MAX_SHIFT 16

static const guint8 field_widths[] = {16, 80, 8, 8, 8, 8, 8, 80, 8, 32};

gsize galvo_edf_field_width(GalvoEdfField field)
{
  return field_widths[field];
}

gsize galvo_edf_field_offset(GalvoEdfField field, guint signal, guint n_signals)
{
  gsize offset = GALVO_EDF_BLOCK_BYTES;

  for (GalvoEdfField before = GALVO_EDF_LABEL; before < field; before++)
    offset += (gsize)field_widths[before] * n_signals;
  return offset + (gsize)field_widths[field] * signal;
}

void galvo_edf_warn(GPtrArray *warnings, const char *format, ...)
{
  va_list args;

  va_start(args, format);
  g_ptr_array_add(warnings, g_strdup_vprintf(format, args));
  va_end(args);
}

static char *read_text(const char *field, gsize width)
{
  char *text = galvo_text_decode(field, width);

  for (char *at = text; *at != '\0'; at++)
    if (g_ascii_iscntrl(*at))
      *at = ' ';
  return g_strstrip(text);
}

static double read_number(const char *field, gsize width)
{
  g_autofree char *text = read_text(field, width);
  double value = NAN;

  return galvo_number_parse(text, &value) ? value : NAN;
}

static gboolean is_count(double value)
{
  return value >= 0 && value < 1e9 && value == floor(value);
}

/* @fixed is where the header's first byte would be. */
static gboolean size_matches_signals(const char *fixed)
{
  return read_number(fixed + 184, 8) == GALVO_EDF_BLOCK_BYTES * (read_number(fixed + 252, 4) + 1);
}

static gboolean has_clock(const char *fixed)
{
  for (int i = 0; i < 16; i++)
    if ((i % 8 % 3 != 2) != (g_ascii_isdigit(fixed[168 + i]) != 0))
      return FALSE;
  return TRUE;
}

static int find_shift(const char *head)
{
  if (has_clock(head))
    return 0;
  for (int shift = -MAX_SHIFT; shift <= MAX_SHIFT; shift++)
    if (has_clock(head + shift) && size_matches_signals(head + shift))
      return shift;
  return 0;
}

typedef struct {
  const char *bytes; /* from the end of the first block */
  guint n_signals;
  guint index;
} SignalFields;

static const char *find_field(const SignalFields *fields, GalvoEdfField field)
{
  return fields->bytes + galvo_edf_field_offset(field, fields->index, fields->n_signals) -
         GALVO_EDF_BLOCK_BYTES;
}

static char *field_text(const SignalFields *fields, GalvoEdfField field)
{
  return read_text(find_field(fields, field), field_widths[field]);
}

static double field_number(const SignalFields *fields, GalvoEdfField field)
{
  return read_number(find_field(fields, field), field_widths[field]);
}

static gboolean read_calibration(const SignalFields *fields, GalvoSignal *signal)
{
  double digital[] = {field_number(fields, GALVO_EDF_DIGITAL_MIN),
                      field_number(fields, GALVO_EDF_DIGITAL_MAX)};
  double physical[] = {field_number(fields, GALVO_EDF_PHYSICAL_MIN),
                       field_number(fields, GALVO_EDF_PHYSICAL_MAX)};

  for (int i = 0; i < 2; i++)
    if (!(fabs(digital[i]) < 1e9 && fabs(physical[i]) < 1e30))
      return FALSE;
  if (round(digital[0]) == round(digital[1]) || fabs(physical[0] - physical[1]) < 1e-30)
    return FALSE;

  /* Taking the line's two points in the other order leaves the line as it is. */
  int low = digital[0] > digital[1];
  signal->digital_min = (gint32)round(digital[low]);
  signal->digital_max = (gint32)round(digital[!low]);
  signal->physical_min = physical[low];
  signal->physical_max = physical[!low];
  return TRUE;
}

static gboolean is_trigger(const GalvoEdfFile *file, const GalvoSignal *signal)
{
  gboolean named_status = g_ascii_strcasecmp(signal->label, "Status") == 0;
  gboolean unscaled =
      signal->physical_min == signal->digital_min && signal->physical_max == signal->digital_max;

  /* In BDF it holds raw bits even where the header gives it the scale of the EEG. */
  if (named_status && file->sample_bytes == 3)
    return TRUE;
  return unscaled && (named_status || g_ascii_strcasecmp(signal->label, "Trigger") == 0 ||
                      strcmp(signal->transducer, GALVO_EDF_TRIGGER_TRANSDUCER) == 0);
}

static GalvoSignal read_signal(const GalvoEdfFile *file, const SignalFields *fields,
                               GPtrArray *warnings)
{
  GalvoSignal signal = {
      .label = field_text(fields, GALVO_EDF_LABEL),
      .unit = field_text(fields, GALVO_EDF_UNIT),
      .rate_hz = field_number(fields, GALVO_EDF_SAMPLES) / file->record_s,
      .transducer = field_text(fields, GALVO_EDF_TRANSDUCER),
      .prefilter = field_text(fields, GALVO_EDF_PREFILTER),
  };

  if (signal.label[0] == '\0') {
    g_free(signal.label);
    signal.label = g_strdup_printf("#%u", fields->index + 1);
  }
  gboolean calibrated = read_calibration(fields, &signal);
  signal.is_trigger = is_trigger(file, &signal);
  if (!calibrated && !signal.is_trigger) {
    galvo_edf_warn(warnings, _("Signal “%s” is not calibrated; its values are plain counts"),
                   signal.label);
    signal.unit[0] = '\0';
  }
  if (!calibrated || signal.is_trigger) {
    signal.digital_max = (1 << (8 * file->sample_bytes - 1)) - 1;
    signal.digital_min = -signal.digital_max - 1;
    signal.physical_min = signal.digital_min;
    signal.physical_max = signal.digital_max;
  } else {
    signal.microvolts_per_unit = galvo_unit_microvolts(signal.unit);
  }
  if (signal.microvolts_per_unit == 1 && !g_ascii_isalpha(signal.unit[0])) {
    g_free(signal.unit);
    signal.unit = g_strdup("µV");
  }
  return signal;
}

static gboolean add_signal(GalvoEdfFile *file, GalvoHeader *header, const SignalFields *fields,
                           GError **error)
{
  g_autofree char *label = field_text(fields, GALVO_EDF_LABEL);
  double n_samples = field_number(fields, GALVO_EDF_SAMPLES);

  if (!is_count(n_samples))
    return galvo_fail(error, GALVO_ERROR_FORMAT,
                      _("%s: the header is damaged: signal %u has no valid number of samples"),
                      file->path, fields->index + 1);
  if ((double)file->record_bytes + n_samples * file->sample_bytes > GALVO_MAX_RECORD_BYTES)
    return galvo_fail(error, GALVO_ERROR_LIMIT, _("%s: a data record is over the limit of %d MiB"),
                      file->path, GALVO_MAX_RECORD_BYTES >> 20);

  GalvoEdfSlot slot = {file->record_bytes, (gsize)n_samples};
  file->record_bytes += slot.n_samples * file->sample_bytes;

  if (galvo_edf_is_note_label(label)) {
    g_autofree char *reserved = field_text(fields, GALVO_EDF_RESERVED);
    file->padded |= strcmp(reserved, GALVO_EDF_OWN_PADDED) == 0;
    file->own |= file->padded || strcmp(reserved, GALVO_EDF_OWN) == 0;
    if (slot.n_samples > 0)
      g_array_append_val(file->note_slots, slot);
  } else if (slot.n_samples == 0 || !(file->record_s > 0)) {
    galvo_edf_warn(header->warnings, _("Signal “%s” has no sampling rate and is left out"), label);
  } else if (n_samples / file->record_s > GALVO_MAX_RATE_HZ) {
    return galvo_fail(error, GALVO_ERROR_LIMIT,
                      _("%s: the rate of signal %u is over the limit of %.0f Hz"), file->path,
                      fields->index + 1, GALVO_MAX_RATE_HZ);
  } else {
    GalvoSignal signal = read_signal(file, fields, header->warnings);
    g_array_append_val(header->signals, signal);
    g_array_append_val(file->slots, slot);
  }
  return TRUE;
}

static gboolean fail_cut_off(const GalvoEdfFile *file, GError **error)
{
  return galvo_fail(error, GALVO_ERROR_FORMAT, _("%s: the file ends inside its header"),
                    file->path);
}

static gboolean read_signals(GalvoEdfFile *file, GalvoHeader *header, double n_signals,
                             gint64 offset, GError **error)
{
  if (!is_count(n_signals) || n_signals == 0)
    return galvo_fail(error, GALVO_ERROR_FORMAT,
                      _("%s: the header is damaged: it has no valid number of signals"),
                      file->path);
  if (n_signals > GALVO_MAX_SIGNALS)
    return galvo_fail(error, GALVO_ERROR_LIMIT, _("%s: %.0f signals are over the limit of %d"),
                      file->path, n_signals, GALVO_MAX_SIGNALS);

  gsize size = (gsize)n_signals * GALVO_EDF_BLOCK_BYTES;
  file->data_offset = offset + (gint64)size;
  if (file->data_offset > file->size)
    return fail_cut_off(file, error);

  g_autofree char *bytes = g_malloc(size);
  if (!galvo_format_read_at(file->fd, bytes, size, offset, file->path, error))
    return FALSE;
  for (guint i = 0; i < (guint)n_signals; i++)
    if (!add_signal(file, header, &(SignalFields){bytes, (guint)n_signals, i}, error))
      return FALSE;
  if (file->slots->len == 0 && file->note_slots->len == 0)
    return galvo_fail(error, GALVO_ERROR_FORMAT,
                      _("%s: the header is damaged: it has no valid record length"), file->path);
  return TRUE;
}

/* Saving as UTF-8 turns most bytes over 127 into U+FFFD, and a transfer in text mode puts a CR
 * before every LF. Both make the file longer. */
static gboolean was_saved_as_text(const GalvoEdfFile *file)
{
  gsize size = (gsize)MIN(file->size - file->data_offset, 1 << 16);
  g_autofree char *bytes = g_malloc(size + 1);
  guint replaced = 0;
  guint line_ends = 0;
  guint bare_line_feeds = 0;

  if (!galvo_format_read_at(file->fd, bytes, size, file->data_offset, file->path, NULL))
    return FALSE;
  for (gsize i = 2; i < size; i++) {
    replaced += memcmp(bytes + i - 2, "\xEF\xBF\xBD", 3) == 0;
    line_ends += bytes[i] == '\n' && bytes[i - 1] == '\r';
    bare_line_feeds += bytes[i] == '\n' && bytes[i - 1] != '\r';
  }
  gboolean has_spare = (file->size - file->data_offset) % (gint64)file->record_bytes != 0;
  return replaced >= 16 || (has_spare && line_ends >= 16 && bare_line_feeds == 0);
}

static void count_records(GalvoEdfFile *file, double declared, GPtrArray *warnings)
{
  gint64 data_bytes = file->size - file->data_offset;
  gint64 record_bytes = (gint64)file->record_bytes;
  gint64 n_declared = is_count(declared) ? (gint64)declared : -1;

  if (n_declared > 0 && data_bytes > n_declared * record_bytes && was_saved_as_text(file)) {
    file->garbled = TRUE;
    file->n_records = n_declared;
    galvo_edf_warn(warnings, _("The file was once saved or sent as text, which destroyed its "
                               "samples; all are left out. Get a new copy of the original"));
    return;
  }

  /* A power cut can leave room for records that were never written. */
  file->n_records = data_bytes / record_bytes;
  if (!isnan(galvo_edf_file_read_onset(file, 0)) || file->own)
    while (file->n_records > (file->own ? 0 : MAX(n_declared, 0)) &&
           isnan(galvo_edf_file_read_onset(file, file->n_records - 1)))
      file->n_records--;

  gint64 spare = data_bytes - file->n_records * record_bytes;
  if (n_declared < 0)
    galvo_edf_warn(warnings,
                   _("The file was not closed, or is still being written (whole data records: "
                     "%.0f, spare bytes left out: %.0f)"),
                   (double)file->n_records, (double)spare);
  else if (n_declared != file->n_records || spare != 0)
    galvo_edf_warn(warnings,
                   _("The file's length does not match its header (data records declared: %.0f, "
                     "found whole: %.0f, spare bytes left out: %.0f)"),
                   (double)n_declared, (double)file->n_records, (double)spare);
  if (file->n_records == 0)
    galvo_edf_warn(warnings, _("The file has a header but no samples"));
}

/* The field is believed only where the file's length bears it out. */
static void check_header_size(GalvoEdfFile *file, const char *fixed, GPtrArray *warnings)
{
  double stated = read_number(fixed + 184, 8);
  double n_records = read_number(fixed + GALVO_EDF_RECORD_COUNT_AT, 8);

  if (size_matches_signals(fixed))
    return;
  if (is_count(stated) && is_count(n_records) && stated > (double)file->data_offset &&
      stated + n_records * (double)file->record_bytes == (double)file->size)
    file->data_offset = (gint64)stated;
  galvo_edf_warn(warnings, _("The header's stated size does not match its number of signals"));
}

gboolean galvo_edf_file_read_header(GalvoEdfFile *file, GalvoHeader *header, GError **error)
{
  char buffer[MAX_SHIFT + GALVO_EDF_BLOCK_BYTES + MAX_SHIFT] = {0};
  char *head = buffer + MAX_SHIFT;

  file->slots = g_array_new(FALSE, FALSE, sizeof(GalvoEdfSlot));
  file->note_slots = g_array_new(FALSE, FALSE, sizeof(GalvoEdfSlot));
  if (!galvo_format_read_at(file->fd, head,
                            (gsize)MIN(file->size, GALVO_EDF_BLOCK_BYTES + MAX_SHIFT), 0,
                            file->path, error))
    return FALSE;
  if (head[0] != '0' && head[0] != '\xFF' && !size_matches_signals(head + find_shift(head)))
    return galvo_fail(error, GALVO_ERROR_FORMAT,
                      _("%s: not an EDF or BDF recording: it does not begin like one"), file->path);
  if (file->size < GALVO_EDF_BLOCK_BYTES)
    return fail_cut_off(file, error);

  int shift = find_shift(head);
  const char *fixed = head + shift;
  if (shift != 0)
    galvo_edf_warn(header->warnings,
                   _("The header is damaged: its fields are out of place by %+d bytes, and were "
                     "read where they lie"),
                   shift);
  file->sample_bytes = memmem(head, 12, "BIOSEMI", 7) != NULL || head[0] == '\xFF' ? 3 : 2;
  file->record_s = read_number(fixed + 244, 8);
  if (file->record_s > GALVO_MAX_DURATION_S)
    file->record_s = NAN;
  if (!read_signals(file, header, read_number(fixed + 252, 4), GALVO_EDF_BLOCK_BYTES + shift,
                    error))
    return FALSE;

  gboolean plus = strncmp(fixed + 193, "DF+", 3) == 0;
  file->discontinuous = plus && fixed[196] == 'D';
  header->format = g_strconcat(file->sample_bytes == 3 ? "BDF" : "EDF",
                               file->discontinuous ? "+D" : (plus ? "+C" : ""), NULL);
  check_header_size(file, fixed, header->warnings);
  count_records(file, read_number(fixed + GALVO_EDF_RECORD_COUNT_AT, 8), header->warnings);

  g_autofree char *patient = read_text(head + 8, 80 - (gsize)MAX(-shift, 0));
  g_autofree char *study = read_text(fixed + 88, 80);
  g_autofree char *date = read_text(fixed + 168, 8);
  g_autofree char *time = read_text(fixed + 176, 8);
  galvo_edf_parse_identity(&(GalvoEdfIdentity){patient, study, date, time}, plus, header);
  return TRUE;
}

void galvo_edf_file_clear(GalvoEdfFile *file)
{
  if (file->fd >= 0)
    close(file->fd);
  g_clear_pointer(&file->slots, g_array_unref);
  g_clear_pointer(&file->note_slots, g_array_unref);
}

gint64 galvo_edf_file_locate(const GalvoEdfFile *file, gint64 record, const GalvoEdfSlot *slot)
{
  return file->data_offset + record * (gint64)file->record_bytes + (gint64)slot->offset;
}

double galvo_edf_file_read_onset(const GalvoEdfFile *file, gint64 record)
{
  char bytes[64];

  if (file->note_slots->len == 0)
    return NAN;

  const GalvoEdfSlot *slot = &g_array_index(file->note_slots, GalvoEdfSlot, 0);
  gsize size = MIN(sizeof bytes, slot->n_samples * file->sample_bytes);
  if (!galvo_format_read_at(file->fd, bytes, size, galvo_edf_file_locate(file, record, slot),
                            file->path, NULL))
    return NAN;
  return galvo_edf_parse_record_onset(bytes, size);
}
