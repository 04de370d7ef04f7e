#include "studies/sound/tape-label.h"

#include <glib/gi18n.h>
#include <math.h>
#include <string.h>

#include "base/error.h"

#define FIRST_GEAR_HZ 1024.0

enum {
  VERSION = 1,
  FLAG_SIMULATED = 1,
  CHECK_BYTES = 4,
  /* Where each field starts. The length counts from the version to the end of the channel. */
  AT_LENGTH = 4,
  AT_VERSION = 5,
  AT_FLAGS = 6,
  AT_SAMPLES = 7,
  AT_RATE = 11,
  AT_CENTRE = 19,
  AT_RANGE = 27,
  AT_CHANNEL = 35,
};

typedef union {
  double number;
  guint64 bits;
} Binary64;

int galvo_tape_choose_gear(double rate_hz)
{
  int gear = 1;

  while (gear * FIRST_GEAR_HZ < rate_hz)
    gear *= 2;
  return gear;
}

static void put(GByteArray *bytes, guint64 value, int size)
{
  for (int i = size - 1; i >= 0; i--)
    g_byte_array_append(bytes, &(guint8){(guint8)(value >> (8 * i))}, 1);
}

static guint64 get(const guint8 *bytes, int size)
{
  guint64 value = 0;

  for (int i = 0; i < size; i++)
    value = value << 8 | bytes[i];
  return value;
}

static double get_number(const guint8 *bytes)
{
  return (Binary64){.bits = get(bytes, sizeof(double))}.number;
}

static guint64 compute_check(const guint8 *bytes, gsize size)
{
  g_autofree char *digits = g_compute_checksum_for_data(G_CHECKSUM_SHA256, bytes, size);

  digits[(gsize)2 * CHECK_BYTES] = '\0';
  return g_ascii_strtoull(digits, NULL, 16);
}

GByteArray *galvo_tape_label_pack(const GalvoTapeLabel *label)
{
  GByteArray *bytes = g_byte_array_new();
  const double numbers[] = {label->rate_hz, label->centre_uv, label->range_uv};
  const char *end = NULL;

  /* A long name may have been cut within a character. */
  g_utf8_validate(label->channel, -1, &end);
  put(bytes, GALVO_TAPE_SYNC, AT_LENGTH);
  put(bytes, (guint64)(end - label->channel) + AT_CHANNEL - AT_VERSION, 1);
  put(bytes, VERSION, 1);
  put(bytes, label->simulated ? FLAG_SIMULATED : 0, 1);
  put(bytes, label->n_samples, sizeof(guint32));
  for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++)
    put(bytes, (Binary64){numbers[i]}.bits, sizeof(double));
  g_byte_array_append(bytes, (const guint8 *)label->channel, (guint)(end - label->channel));
  put(bytes, compute_check(bytes->data, bytes->len), CHECK_BYTES);
  return bytes;
}

static gboolean read_fields(const guint8 *bytes, gsize end, GalvoTapeLabel *label)
{
  if (end < AT_CHANNEL || end - AT_CHANNEL >= sizeof label->channel)
    return FALSE;
  *label = (GalvoTapeLabel){
      (bytes[AT_FLAGS] & FLAG_SIMULATED) != 0, (guint32)get(bytes + AT_SAMPLES, sizeof(guint32)),
      get_number(bytes + AT_RATE), get_number(bytes + AT_CENTRE), get_number(bytes + AT_RANGE)};
  memcpy(label->channel, bytes + AT_CHANNEL, end - AT_CHANNEL);
  return label->n_samples <= GALVO_TAPE_MAX_SAMPLES && label->rate_hz >= 1e-3 &&
         label->rate_hz <= GALVO_TAPE_MAX_RATE_HZ && label->range_uv > 0 &&
         fabs(label->centre_uv) + label->range_uv < 1e15 &&
         g_utf8_validate(label->channel, -1, NULL);
}

gboolean galvo_tape_label_unpack(const guint8 bytes[GALVO_TAPE_MAX_LABEL_BYTES], const char *path,
                                 GalvoTapeLabel *label, GError **error)
{
  gsize end = (gsize)AT_VERSION + bytes[AT_LENGTH];
  gboolean whole = get(bytes + end, CHECK_BYTES) == compute_check(bytes, end);

  if (whole && bytes[AT_VERSION] > VERSION)
    return galvo_fail(error, GALVO_ERROR_TOO_NEW, _("%s: this tape was made by a later Galvo"),
                      path);
  return (whole && read_fields(bytes, end, label)) ||
         galvo_fail(error, GALVO_ERROR_FORMAT,
                    _("%s: the label at the end of the tape, which gives its scale, is damaged"),
                    path);
}
