#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "formats/memory-recording.h"
#include "formats/open.h"
#include "studies/sound/sonify.h"
#include "studies/sound/tape-head.h"
#include "studies/sound/tape-label.h"

/* How far from the end the label is looked for. */
#define SEARCH_S 8.0

/* A label further than this from its place means that the tape was edited. */
#define IN_PLACE_S 0.0003

/* A pure FM carrier is steady. Where it wavers or all but goes, the tape is damaged. */
#define LEAST_STEADINESS 0.7
#define LEAST_SHARE_OF_LEVEL 0.05
#define SILENCE 5e-5

/* The sound rate that a tape in first gear needs. */
#define LEAST_SOUND_RATE_HZ 7200

enum {
  STEPS_PER_BIT = 4,
  MOST_SOUND_RATE_HZ = 768000,
  PROGRESS_INTERVAL = 256,
};

typedef struct {
  const char *path;
  SNDFILE *file;
  SF_INFO info;
  gboolean audible;
  /* Once it is found: */
  GalvoTapeLabel label;
  int track;
  double label_s, level;
} Tape;

static double get_bit_turns(const GalvoTapeReading *steps, int bit)
{
  const GalvoTapeReading *start = steps + (gsize)bit * STEPS_PER_BIT;

  return start[STEPS_PER_BIT].turns - start[0].turns;
}

/* How well the sync word fits at @steps. @exact says whether every bit does. */
static double match_sync(const GalvoTapeReading *steps, gboolean *exact)
{
  double score = 0;

  *exact = TRUE;
  for (int bit = 0; bit < GALVO_TAPE_SYNC_BITS; bit++) {
    double turns = get_bit_turns(steps, bit) * ((GALVO_TAPE_SYNC << bit >> 31) != 0 ? 1 : -1);

    score += turns;
    *exact = *exact && turns > 0;
  }
  return score;
}

/* Reads a label that starts at @steps, if the sync word fits best there. */
static gboolean try_label(Tape *tape, const GalvoTapeReading *steps, double time_s, GError **error)
{
  guint8 bytes[GALVO_TAPE_MAX_LABEL_BYTES] = {0};
  gboolean exact = FALSE;
  double score = match_sync(steps, &exact);

  if (!exact)
    return FALSE;

  double before = match_sync(steps - 1, &exact);
  double after = match_sync(steps + 1, &exact);

  if (before >= score || after > score)
    return FALSE;
  for (int bit = 0; bit < 8 * GALVO_TAPE_MAX_LABEL_BYTES; bit++)
    bytes[bit / 8] |= (get_bit_turns(steps, bit) > 0) << (7 - bit % 8);
  tape->label_s = time_s + (after - before) / (2 * (2 * score - before - after)) *
                               GALVO_TAPE_BIT_S / STEPS_PER_BIT;
  tape->level = steps[GALVO_TAPE_SYNC_BITS].strongest;
  g_clear_error(error);
  return galvo_tape_label_unpack(bytes, tape->path, &tape->label, error);
}

/* May fail without an error, where there is nothing like a label. */
static gboolean search_track(Tape *tape, GError **error)
{
  const double step_s = GALVO_TAPE_BIT_S / STEPS_PER_BIT;
  double end_s = (double)tape->info.frames / tape->info.samplerate;
  double start_s = MAX(0, end_s - SEARCH_S);
  int n_steps = (int)((end_s - start_s) / step_s);
  g_autoptr(GalvoTapeHead) head =
      galvo_tape_head_new(tape->file, &tape->info, tape->track, 1, start_s);
  g_autofree GalvoTapeReading *steps =
      g_new0(GalvoTapeReading, n_steps + 8 * GALVO_TAPE_MAX_LABEL_BYTES * STEPS_PER_BIT + 1);

  for (int i = 0; i < n_steps; i++) {
    steps[i] = galvo_tape_head_read(head, start_s + i * step_s);
    tape->audible |= steps[i].strongest > SILENCE;
  }
  for (int i = n_steps - 1; i > 0; i--)
    if (try_label(tape, steps + i, start_s + i * step_s, error))
      return TRUE;
  return FALSE;
}

static gboolean check_sound_rate(const Tape *tape, int gear, GError **error)
{
  if (tape->info.samplerate >= gear * LEAST_SOUND_RATE_HZ &&
      tape->info.samplerate <= MOST_SOUND_RATE_HZ)
    return TRUE;
  return galvo_fail(error, GALVO_ERROR_FORMAT,
                    _("%s: the sound is sampled at %d Hz, and this tape needs %d to %d Hz"),
                    tape->path, tape->info.samplerate, gear * LEAST_SOUND_RATE_HZ,
                    MOST_SOUND_RATE_HZ);
}

static gboolean find_label(Tape *tape, GError **error)
{
  g_autoptr(GError) trouble = NULL;

  if (!check_sound_rate(tape, 1, error))
    return FALSE;
  /* The right track too, since sides get swapped. */
  for (tape->track = 0; tape->track < MIN(tape->info.channels, 2); tape->track++)
    if (search_track(tape, &trouble))
      return check_sound_rate(tape, galvo_tape_choose_gear(tape->label.rate_hz), error);
  if (trouble != NULL) {
    g_propagate_error(error, g_steal_pointer(&trouble));
    return FALSE;
  }
  if (!tape->audible)
    return galvo_fail(error, GALVO_ERROR_FORMAT,
                      _("%s is not a tape: it ends in silence, without a carrier"), tape->path);
  return galvo_fail(error, GALVO_ERROR_FORMAT,
                    _("%s is not a tape, or its end was cut off: it lacks the closing label that "
                      "gives the scale in microvolts"),
                    tape->path);
}

/* NAN for a gap and for damage. */
static double read_cell(const Tape *tape, GalvoTapeReading start, GalvoTapeReading end,
                        guint *n_damaged)
{
  const GalvoTapeLabel *label = &tape->label;
  double deviation_hz =
      (end.turns - start.turns) * label->rate_hz / galvo_tape_choose_gear(label->rate_hz);

  if (deviation_hz > (GALVO_TAPE_DEVIATION_HZ + GALVO_TAPE_GAP_HZ) / 2 &&
      end.strongest > LEAST_SHARE_OF_LEVEL * tape->level)
    return NAN;
  if (end.weakest < MAX(LEAST_STEADINESS * end.strongest, LEAST_SHARE_OF_LEVEL * tape->level)) {
    ++*n_damaged;
    return NAN;
  }
  return label->centre_uv + label->range_uv * deviation_hz / GALVO_TAPE_DEVIATION_HZ;
}

static GalvoRecording *make_recording(const GalvoTapeLabel *label, const double *samples_uv,
                                      guint count)
{
  GalvoMemoryRecording *memory = galvo_memory_recording_new();

  galvo_memory_recording_add_signal(memory, label->channel, label->rate_hz, samples_uv, count);
  galvo_recording_edit_header(GALVO_RECORDING(memory))->simulated = label->simulated;
  for (guint first = 0, end = 0; first < count; first = ++end) {
    while (end < count && isnan(samples_uv[end]))
      end++;
    if (end > first)
      galvo_memory_recording_add_gap(
          memory, (GalvoSpan){first / label->rate_hz, (end - first) / label->rate_hz});
  }
  return GALVO_RECORDING(memory);
}

static GalvoRecording *read_signal(const Tape *tape, GalvoProgress *progress, GError **error)
{
  double rate_hz = tape->label.rate_hz;
  double start_s = tape->label_s - GALVO_TAPE_MARGIN_S - tape->label.n_samples / rate_hz;
  double shift_s = start_s - GALVO_TAPE_MARGIN_S;
  gboolean edited = fabs(shift_s) > IN_PLACE_S;
  double n_cut = edited && shift_s < 0 ? ceil(-shift_s * rate_hz) : 0;

  if (n_cut >= tape->label.n_samples) {
    galvo_fail(error, GALVO_ERROR_FORMAT, _("%s: only the label of this tape is left"), tape->path);
    return NULL;
  }
  start_s = edited ? start_s + n_cut / rate_hz : GALVO_TAPE_MARGIN_S;

  guint count = tape->label.n_samples - (guint)n_cut;
  guint n_damaged = 0;
  g_autofree double *samples_uv = g_new(double, count);
  g_autoptr(GalvoTapeHead) head = galvo_tape_head_new(tape->file, &tape->info, tape->track,
                                                      galvo_tape_choose_gear(rate_hz), start_s);
  GalvoTapeReading start = galvo_tape_head_read(head, start_s);

  for (guint i = 0; i < count; i++) {
    GalvoTapeReading end = galvo_tape_head_read(head, start_s + (i + 1) / rate_hz);

    samples_uv[i] = read_cell(tape, start, end, &n_damaged);
    start = end;
    if (i % PROGRESS_INTERVAL == 0 && !galvo_progress_step(progress, (double)i / count, error))
      return NULL;
  }
  if (n_damaged > count / 2) {
    galvo_fail(error, GALVO_ERROR_FORMAT, _("%s: most of this tape is too damaged to be read"),
               tape->path);
    return NULL;
  }

  GalvoRecording *recording = make_recording(&tape->label, samples_uv, count);
  if (edited)
    galvo_recording_warn(recording,
                         _("The tape's length has changed by %+.3f s since it was made, so times "
                           "may differ from the recording's"),
                         shift_s);
  if (n_damaged > 0)
    galvo_recording_warn(recording, _("%.3f s of the tape are damaged, and are left as gaps"),
                         n_damaged / rate_hz);
  return recording;
}

GalvoRecording *galvo_tape_demodulate(const char *path, GalvoProgress *progress, GError **error)
{
  gint64 size = 0;
  int fd = galvo_format_open_file(path, &size, error);
  Tape tape = {path};

  if (fd < 0)
    return NULL;
  /* libsndfile closes the descriptor, also when it fails. */
  tape.file = sf_open_fd(fd, SFM_READ, &tape.info, SF_TRUE);
  if (tape.file == NULL) {
    galvo_fail(error, GALVO_ERROR_FORMAT, _("%s is not a tape: it cannot be read as sound (%s)"),
               path, sf_strerror(NULL));
    return NULL;
  }

  GalvoRecording *recording = find_label(&tape, error) ? read_signal(&tape, progress, error) : NULL;
  sf_close(tape.file);
  return recording;
}
