#include "devices/rda/rda-decoder.h"

#include <math.h>

/* Floats are stored as counts of a step that is a power of two times the resolution, so that whole
 * numbers, which most amplifiers send, stay exact. */
#define COARSEST_STEP_UV 0.05
#define FINEST_PART 32.0
/* A counter that claims a longer loss is not believed. */
#define LONGEST_LOSS_S 30.0
#define LONGEST_MARKER_S 3600.0

enum {
  /* Round, so that the limits in microvolts fit the eight characters of a BDF header. */
  FLOAT_COUNT_LIMIT = 8000000,
  MESSAGES_TO_PEEK = 8,
};

struct GalvoRdaDecoder {
  GalvoRdaSetup *setup;
  gboolean scaled; /* whether the next two are set */
  gboolean is_float;
  double counts_per_unit[GALVO_RDA_MAX_CHANNELS];

  gsize n_searched;
  gboolean running;
  guint32 next_number;
  guint32 last_n_points; /* 0 until there is a block to count from */
  GalvoLoss loss;

  /* How far the block at the start of the wire is delivered. */
  gboolean in_block;
  guint32 n_points_done, n_markers_done;
  gsize n_marker_bytes_done;
};

GalvoRdaDecoder *galvo_rda_decoder_new(void)
{
  return g_new0(GalvoRdaDecoder, 1);
}

void galvo_rda_decoder_free(GalvoRdaDecoder *decoder)
{
  g_clear_pointer(&decoder->setup, galvo_rda_setup_free);
  g_free(decoder);
}

void galvo_rda_decoder_reset(GalvoRdaDecoder *decoder)
{
  decoder->n_searched = 0;
  decoder->running = decoder->in_block = FALSE;
  decoder->last_n_points = 0;
  decoder->loss = (GalvoLoss){0};
}

/* For every message but a block. */
static GalvoRdaResult take_notice(GalvoRdaDecoder *decoder, const GalvoRdaMessage *message)
{
  if (message->type == GALVO_RDA_STOP)
    decoder->running = FALSE;
  if (message->type != GALVO_RDA_START)
    return GALVO_RDA_OK;

  g_autoptr(GalvoRdaSetup) setup = galvo_rda_setup_parse(message);
  if (setup == NULL)
    return GALVO_RDA_BAD_START;
  if (decoder->scaled && !galvo_rda_setup_equal(setup, decoder->setup))
    return GALVO_RDA_CHANGED;
  g_clear_pointer(&decoder->setup, galvo_rda_setup_free);
  decoder->setup = g_steal_pointer(&setup);
  decoder->running = TRUE;
  decoder->loss.unsure |= decoder->last_n_points > 0;
  decoder->last_n_points = 0;
  return GALVO_RDA_OK;
}

static gboolean is_block(const GalvoRdaDecoder *decoder, const GalvoRdaMessage *message,
                         GalvoRdaBlock *block)
{
  if (!decoder->running || !galvo_rda_block_parse(message, decoder->setup->n_channels, block))
    return FALSE;
  /* Stray bytes mean a damaged marker, which costs no samples, or a false count of points. */
  return !block->has_stray_bytes || decoder->last_n_points == 0 ||
         block->n_points == decoder->last_n_points;
}

static double choose_counts_per_unit(const GalvoRdaSetup *setup, const GalvoRdaBlock *block,
                                     guint channel)
{
  double resolution_uv = setup->resolutions_uv[channel];
  double counts = MIN(exp2(floor(log2(resolution_uv / COARSEST_STEP_UV) + 0.999)), FINEST_PART);

  /* An auxiliary input may stand at several volts. */
  for (gsize point = 0; point < block->n_points; point++) {
    double value = fabs(galvo_rda_block_get(block, point * setup->n_channels + channel));

    while (value * resolution_uv < 1e7 && value * counts > 0.75 * FLOAT_COUNT_LIMIT)
      counts /= 2;
  }
  return counts;
}

GalvoRdaResult galvo_rda_learn(GalvoRdaDecoder *decoder, GalvoWire *wire)
{
  GalvoRdaMessage message;
  GalvoRdaBlock block;

  for (;; galvo_wire_skip(wire, message.size)) {
    if (!galvo_rda_find_message(wire, &decoder->n_searched, &message))
      return GALVO_RDA_WAITING;
    if (is_block(decoder, &message, &block))
      break;

    GalvoRdaResult result = take_notice(decoder, &message);
    if (result != GALVO_RDA_OK)
      return result;
  }
  if (decoder->scaled)
    return GALVO_RDA_OK;

  decoder->scaled = TRUE;
  decoder->is_float = block.is_float;
  for (guint i = 0; i < decoder->setup->n_channels; i++)
    decoder->counts_per_unit[i] =
        block.is_float ? choose_counts_per_unit(decoder->setup, &block, i) : 1;
  return GALVO_RDA_OK;
}

void galvo_rda_describe(const GalvoRdaDecoder *decoder, GalvoSourceInfo *info)
{
  const GalvoRdaSetup *setup = decoder->setup;

  info->rate_hz = setup->rate_hz;
  for (guint i = 0; i < setup->n_channels; i++) {
    double step_uv = setup->resolutions_uv[i] / decoder->counts_per_unit[i];
    GalvoSignal *input =
        galvo_inputs_add_voltage(info, g_strdup(setup->names[i]), step_uv, G_MAXINT16);

    if (decoder->is_float) {
      input->digital_max = FLOAT_COUNT_LIMIT;
      input->digital_min = -FLOAT_COUNT_LIMIT;
      input->physical_max = round(FLOAT_COUNT_LIMIT * step_uv);
      input->physical_min = -input->physical_max;
    }
  }
}

/* Looks for the block after the one at the start of @wire. FALSE if more bytes are needed; @number
 * stays as it is if something else comes instead. */
static gboolean peek_next_number(const GalvoRdaDecoder *decoder, GalvoWire wire, guint32 *number)
{
  GalvoRdaMessage message;
  GalvoRdaBlock block;
  gsize n_searched = 0;

  for (guint i = 0; i < MESSAGES_TO_PEEK; i++, galvo_wire_skip(&wire, message.size)) {
    if (!galvo_rda_find_message(&wire, &n_searched, &message))
      return FALSE;
    if (message.type == GALVO_RDA_START || message.type == GALVO_RDA_STOP)
      break;
    if (i > 0 && is_block(decoder, &message, &block)) {
      *number = block.number;
      break;
    }
  }
  return TRUE;
}

/* Padding cannot be taken back, so a jump of the counter needs the next block as a witness. FALSE
 * while that has not come. */
static gboolean begin_block(GalvoRdaDecoder *decoder, const GalvoWire *wire,
                            const GalvoRdaBlock *block)
{
  guint32 jump = decoder->last_n_points > 0 ? block->number - decoder->next_number : 0;
  guint32 next_number = block->number + 1;
  guint64 n_lost = (guint64)jump * decoder->last_n_points;

  if (jump > 0 && !peek_next_number(decoder, *wire, &next_number))
    return FALSE;
  if (jump == 0 || (next_number - decoder->next_number > jump &&
                    (double)n_lost <= LONGEST_LOSS_S * decoder->setup->rate_hz)) {
    decoder->loss.n_frames += n_lost;
    decoder->next_number = block->number + 1;
  } else {
    decoder->loss.unsure = TRUE;
    decoder->next_number = next_number;
  }
  if (block->n_points > 0)
    decoder->last_n_points = block->n_points;
  decoder->in_block = TRUE;
  decoder->n_points_done = decoder->n_markers_done = 0;
  decoder->n_marker_bytes_done = 0;
  return TRUE;
}

static void deliver_point(GalvoRdaDecoder *decoder, const GalvoRdaBlock *block, GalvoFrames *frames)
{
  gsize n_channels = decoder->setup->n_channels;
  gsize first = decoder->n_points_done++ * n_channels;
  gint32 *counts = frames->counts + frames->n_frames++ * n_channels;
  double high = decoder->is_float ? FLOAT_COUNT_LIMIT : G_MAXINT16;
  double low = decoder->is_float ? -FLOAT_COUNT_LIMIT : G_MININT16;

  /* What is no number goes to the lower rail, where it shows as a bad channel. */
  for (gsize i = 0; i < n_channels; i++) {
    double value = galvo_rda_block_get(block, first + i) * decoder->counts_per_unit[i];

    counts[i] = (gint32)lrint(value > low ? MIN(value, high) : low);
  }
}

static void deliver_marker(const GalvoRdaDecoder *decoder, const GalvoRdaBlock *block,
                           const GalvoRdaMarker *marker, GalvoFrames *frames)
{
  double rate_hz = decoder->setup->rate_hz;
  double duration_s = marker->n_points / rate_hz;
  gint64 position = marker->position;

  if (fabs((double)position) > block->n_points + rate_hz)
    position = 0;
  /* A length of one sample is how the format writes an instant. */
  if (marker->n_points <= 1 || duration_s > LONGEST_MARKER_S)
    duration_s = 0;
  if (marker->text[0] != '\0')
    galvo_frames_add_event(frames, (gint64)frames->n_frames + position, duration_s, marker->text);
}

/* Markers go first, so that whoever has a frame has its events too. FALSE if the delivery has to
 * end first. */
static gboolean deliver_block(GalvoRdaDecoder *decoder, const GalvoRdaBlock *block,
                              GalvoFrames *frames)
{
  GalvoWire markers = block->markers;
  GalvoRdaMarker marker;

  galvo_wire_skip(&markers, decoder->n_marker_bytes_done);
  while (decoder->n_markers_done < block->n_markers && galvo_rda_marker_take(&markers, &marker)) {
    if (frames->n_events == GALVO_FRAMES_MAX_EVENTS ||
        !galvo_frames_make_way(frames, &decoder->loss))
      return FALSE;
    deliver_marker(decoder, block, &marker, frames);
    decoder->n_markers_done++;
    decoder->n_marker_bytes_done = block->markers.size - markers.size;
  }
  while (decoder->n_points_done < block->n_points) {
    if (!galvo_frames_make_way(frames, &decoder->loss))
      return FALSE;
    deliver_point(decoder, block, frames);
  }
  decoder->in_block = FALSE;
  return TRUE;
}

GalvoRdaResult galvo_rda_decode(GalvoRdaDecoder *decoder, GalvoWire *wire, GalvoFrames *frames)
{
  GalvoRdaMessage message;
  GalvoRdaBlock block;

  while (galvo_rda_find_message(wire, &decoder->n_searched, &message)) {
    if (is_block(decoder, &message, &block)) {
      if (!decoder->in_block && !begin_block(decoder, wire, &block))
        break;
      if (!deliver_block(decoder, &block, frames)) {
        decoder->n_searched = message.size;
        break;
      }
    } else {
      GalvoRdaResult result = take_notice(decoder, &message);

      /* What came before the fault is delivered first. */
      if (result != GALVO_RDA_OK)
        return frames->n_frames > 0 || frames->n_events > 0 ? GALVO_RDA_OK : result;
    }
    galvo_wire_skip(wire, message.size);
  }
  return GALVO_RDA_OK;
}
