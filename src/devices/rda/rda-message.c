#include "devices/rda/rda-message.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

static const guint8 guid[] = {0x8E, 0x45, 0x58, 0x43, 0x96, 0xC9, 0x86, 0x4C,
                              0xAF, 0x4A, 0x98, 0xBB, 0xF6, 0xC9, 0x14, 0x50};

enum {
  HEADER_SIZE = 24,
  START_HEAD_SIZE = 12,
  BLOCK_HEAD_SIZE = 12,
  MARKER_HEAD_SIZE = 16,
  MAX_TEXT_BYTES = 255,
};

static gboolean skip_to_guid(GalvoWire *wire)
{
  const guint8 *found = memmem(wire->at, wire->size, guid, sizeof guid);

  if (found != NULL)
    galvo_wire_skip(wire, (gsize)(found - wire->at));
  else if (wire->size >= sizeof guid)
    galvo_wire_skip(wire, wire->size - (sizeof guid - 1));
  return found != NULL;
}

gboolean galvo_rda_find_message(GalvoWire *wire, gsize *n_searched, GalvoRdaMessage *message)
{
  while (skip_to_guid(wire) && wire->size >= HEADER_SIZE) {
    gsize size = galvo_wire_le32(wire->at + sizeof guid);
    gsize from = MAX(*n_searched, sizeof guid) - (sizeof guid - 1), to = MIN(size, wire->size);

    /* A message that runs into the next one was cut short, or its size is false. */
    if (size < HEADER_SIZE || size > GALVO_RDA_MAX_MESSAGE_BYTES ||
        memmem(wire->at + from, to - from, guid, sizeof guid) != NULL) {
      *n_searched = 0;
      galvo_wire_skip(wire, 1);
      continue;
    }
    *n_searched = to < size ? to : 0;
    if (to < size)
      return FALSE;
    *message = (GalvoRdaMessage){
        .type = galvo_wire_le32(wire->at + sizeof guid + 4),
        .body = {wire->at + HEADER_SIZE, size - HEADER_SIZE},
        .size = size,
    };
    return TRUE;
  }
  return FALSE;
}

static double take_double(GalvoWire *wire)
{
  guint64 bits = galvo_wire_le32(wire->at) | (guint64)galvo_wire_le32(wire->at + 4) << 32;
  double value;

  memcpy(&value, &bits, sizeof value);
  galvo_wire_skip(wire, sizeof value);
  return value;
}

/* One line of UTF-8. It is empty once @wire is. */
static char *take_text(GalvoWire *wire)
{
  gsize length = strnlen((const char *)wire->at, wire->size);
  g_autofree char *whole = galvo_text_decode((const char *)wire->at, length);
  char *text = g_utf8_substring(whole, 0, MIN(g_utf8_strlen(whole, -1), MAX_TEXT_BYTES));

  galvo_wire_skip(wire, MIN(length + 1, wire->size));
  for (char *at = text; *at != '\0'; at++)
    if (g_ascii_iscntrl(*at))
      *at = ' ';
  return g_strstrip(text);
}

/* An interval such as 1953.13 µs stands for a whole rate. */
static double rate_from_interval(double interval_us)
{
  double rate_hz = 1e6 / interval_us;

  return fabs(rate_hz - round(rate_hz)) < 1e-5 * rate_hz ? round(rate_hz) : rate_hz;
}

GalvoRdaSetup *galvo_rda_setup_parse(const GalvoRdaMessage *message)
{
  GalvoWire body = message->body;

  if (body.size < START_HEAD_SIZE)
    return NULL;

  g_autoptr(GalvoRdaSetup) setup = g_new0(GalvoRdaSetup, 1);
  setup->n_channels = galvo_wire_le32(body.at);
  galvo_wire_skip(&body, 4);
  setup->rate_hz = rate_from_interval(take_double(&body));
  if (setup->n_channels == 0 || setup->n_channels > GALVO_RDA_MAX_CHANNELS ||
      body.size < setup->n_channels * sizeof(double) ||
      !(setup->rate_hz >= 1 && setup->rate_hz <= GALVO_RDA_MAX_RATE_HZ))
    return NULL;

  for (guint i = 0; i < setup->n_channels; i++) {
    setup->resolutions_uv[i] = take_double(&body);
    if (!(setup->resolutions_uv[i] >= 1e-9 && setup->resolutions_uv[i] <= 1e6))
      return NULL;
  }
  setup->names = g_new0(char *, setup->n_channels + 1);
  for (guint i = 0; i < setup->n_channels; i++) {
    g_autofree char *name = take_text(&body);

    setup->names[i] = *name != '\0' ? g_steal_pointer(&name) : g_strdup_printf("Ch%u", i + 1);
  }
  return g_steal_pointer(&setup);
}

void galvo_rda_setup_free(GalvoRdaSetup *setup)
{
  g_strfreev(setup->names);
  g_free(setup);
}

gboolean galvo_rda_setup_equal(const GalvoRdaSetup *a, const GalvoRdaSetup *b)
{
  return a->rate_hz == b->rate_hz &&
         g_strv_equal((const char *const *)a->names, (const char *const *)b->names) &&
         memcmp(a->resolutions_uv, b->resolutions_uv, a->n_channels * sizeof(double)) == 0;
}

gboolean galvo_rda_block_parse(const GalvoRdaMessage *message, guint n_channels,
                               GalvoRdaBlock *block)
{
  const GalvoWire *body = &message->body;

  if ((message->type != GALVO_RDA_INT16_BLOCK && message->type != GALVO_RDA_FLOAT_BLOCK) ||
      body->size < BLOCK_HEAD_SIZE)
    return FALSE;
  *block = (GalvoRdaBlock){
      .number = galvo_wire_le32(body->at),
      .n_points = galvo_wire_le32(body->at + 4),
      .n_markers = galvo_wire_le32(body->at + 8),
      .is_float = message->type == GALVO_RDA_FLOAT_BLOCK,
      .samples = body->at + BLOCK_HEAD_SIZE,
      .markers = *body,
  };

  guint64 size =
      BLOCK_HEAD_SIZE + (guint64)block->n_points * n_channels * (block->is_float ? 4 : 2);
  if (size > body->size)
    return FALSE;
  galvo_wire_skip(&block->markers, size);

  GalvoWire rest = block->markers;
  GalvoRdaMarker marker;
  block->has_stray_bytes = rest.size > 0 && !galvo_rda_marker_take(&rest, &marker);
  return TRUE;
}

double galvo_rda_block_get(const GalvoRdaBlock *block, gsize index)
{
  if (!block->is_float)
    return (gint16)(block->samples[2 * index] | block->samples[2 * index + 1] << 8);

  guint32 bits = galvo_wire_le32(block->samples + 4 * index);
  float value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

gboolean galvo_rda_marker_take(GalvoWire *markers, GalvoRdaMarker *marker)
{
  gsize size = markers->size >= MARKER_HEAD_SIZE ? galvo_wire_le32(markers->at) : 0;

  if (size < MARKER_HEAD_SIZE || size > markers->size)
    return FALSE;

  GalvoWire texts = {markers->at + MARKER_HEAD_SIZE, size - MARKER_HEAD_SIZE};
  g_autofree char *type = take_text(&texts);
  g_autofree char *description = take_text(&texts);

  marker->position = (gint32)galvo_wire_le32(markers->at + 4);
  marker->n_points = galvo_wire_le32(markers->at + 8);
  g_snprintf(marker->text, sizeof marker->text, "%s%s%s", type,
             *type != '\0' && *description != '\0' ? "/" : "", description);
  galvo_wire_skip(markers, size);
  return TRUE;
}
