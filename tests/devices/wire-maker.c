#include "wire-maker.h"

#include <string.h>

gint32 galvo_wire_pattern(guint frame, guint input)
{
  return (gint32)(((frame + 1) * 2654435761U + input * 40503U * 256) >> 8) - 0x800000;
}

void galvo_wire_put(GByteArray *stream, guint64 value, guint size)
{
  guint64 bytes = GUINT64_TO_LE(value);

  g_byte_array_append(stream, (const guint8 *)&bytes, size);
}

void galvo_wire_put_biosemi(GByteArray *stream, guint frame, guint n_words, guint32 status)
{
  galvo_wire_put(stream, 0xFFFFFF00, 4);
  galvo_wire_put(stream, status << 8, 4);
  for (guint input = 0; input < n_words - 2; input++)
    galvo_wire_put(stream, (guint32)galvo_wire_pattern(frame, input) << 8, 4);
}

void galvo_wire_put_cyton(GByteArray *stream, guint counter, guint frame, guint first_input)
{
  galvo_wire_put(stream, 0xA0, 1);
  galvo_wire_put(stream, counter, 1);
  for (guint input = first_input; input < first_input + 8; input++)
    galvo_wire_put(stream, GUINT32_SWAP_LE_BE(galvo_wire_pattern(frame, input)) >> 8, 3);
  galvo_wire_put(stream, 0, 6);
  galvo_wire_put(stream, 0xC0, 1);
}

void galvo_wire_put_rda_header(GByteArray *stream, guint32 type, gsize body_size)
{
  galvo_wire_put(stream, 0x4C86C9964358458E, 8);
  galvo_wire_put(stream, 0x5014C9F6BB984AAF, 8);
  galvo_wire_put(stream, 24 + body_size, 4);
  galvo_wire_put(stream, type, 4);
}

static void put_double(GByteArray *stream, double value)
{
  guint64 bits;

  memcpy(&bits, &value, sizeof bits);
  galvo_wire_put(stream, bits, sizeof bits);
}

void galvo_wire_put_rda_start(GByteArray *stream, guint n_channels, double resolution_uv)
{
  galvo_wire_put_rda_header(stream, 1, 12 + n_channels * 10UL);
  galvo_wire_put(stream, n_channels, 4);
  put_double(stream, 2000);
  for (guint i = 0; i < n_channels; i++)
    put_double(stream, resolution_uv);
  for (guint i = 0; i < n_channels; i++)
    galvo_wire_put(stream, 'A' + i % 26, 2);
}

void galvo_wire_put_rda_block(GByteArray *stream, guint n_channels, guint number, guint n_points,
                              gboolean is_float, guint n_markers)
{
  static const char texts[] = "Stimulus\0S  1";
  gsize marker_size = 16 + sizeof texts;

  galvo_wire_put_rda_header(stream, is_float ? 4 : 2,
                            12 + (is_float ? 4UL : 2UL) * n_points * n_channels +
                                n_markers * marker_size);
  galvo_wire_put(stream, number, 4);
  galvo_wire_put(stream, n_points, 4);
  galvo_wire_put(stream, n_markers, 4);
  for (guint i = 0; i < n_points * n_channels; i++) {
    gint32 value = galvo_wire_pattern(number * n_points + i / n_channels, i % n_channels) >> 8;
    float as_float = (float)value;

    if (is_float)
      memcpy(&value, &as_float, sizeof value);
    galvo_wire_put(stream, (guint32)value, is_float ? 4 : 2);
  }
  for (guint i = 0; i < n_markers; i++) {
    galvo_wire_put(stream, marker_size, 4);
    galvo_wire_put(stream, i, 4);
    galvo_wire_put(stream, 1, 4);
    galvo_wire_put(stream, G_MAXUINT32, 4);
    g_byte_array_append(stream, (const guint8 *)texts, sizeof texts);
  }
}

void galvo_wire_damage(GByteArray *stream, GRand *random, guint offset, guint longest)
{
  guint size = (guint)g_rand_int_range(random, 1, (gint32)longest + 1);
  int kind = g_rand_int_range(random, 0, 3);

  if (kind == 0) {
    g_byte_array_remove_range(stream, offset, size);
    return;
  }
  if (kind == 1) {
    g_byte_array_set_size(stream, stream->len + size);
    memmove(stream->data + offset + size, stream->data + offset, stream->len - size - offset);
  }
  for (guint i = 0; i < size; i++)
    stream->data[offset + i] = (guint8)g_rand_int(random);
}
