#include <errno.h>
#include <glib/gi18n.h>
#include <math.h>
#include <unistd.h>

#include "base/error.h"
#include "studies/sound/sonify.h"
#include "studies/sound/tape-label.h"
#include "studies/sound/wav.h"

/* Half of full scale leaves room for an editor to raise the level. */
#define LEVEL 0.5
#define FADE_S 0.001
#define LEAST_RANGE_UV 150.0
#define SURVEY_SHARE 0.1

enum {
  BLOCK = 2048,
  GEARS_PER_SOUND_RATE = 4,
};

typedef struct {
  GalvoWav *wav;
  int rate_hz;
  int notes_fd;
  double end_s; /* of the whole tape */
  /* Where the next cell starts: its time, the carrier's phase and its frequency. */
  double time_s, turns, edge_hz;
  gint64 n_frames;
  gsize n_waiting;
  float frames[BLOCK][2];
  GError *error; /* once it is set, nothing more is written */
} Modulator;

/* A fast tape has a multiple of the notes' rate, and gets them joined by straight lines. */
static void add_notes(Modulator *tape)
{
  int repeat = tape->rate_hz / GALVO_SOUND_RATE_HZ;
  gint64 first = (tape->n_frames - (gint64)tape->n_waiting) / repeat;
  gint16 notes[BLOCK + 1] = {0};

  if (pread(tape->notes_fd, notes, sizeof notes, first * (gint64)sizeof(gint16)) < 0)
    galvo_fail_errno(&tape->error, errno, _("Spoken notes"));
  for (int i = 0; i < (int)tape->n_waiting; i++) {
    const gint16 *note = &notes[i / repeat];

    tape->frames[i][1] = (float)((note[0] + (double)(note[1] - note[0]) * (i % repeat) / repeat) /
                                 (G_MAXINT16 + 1.0));
  }
}

static void flush(Modulator *tape)
{
  if (tape->error == NULL && tape->notes_fd >= 0)
    add_notes(tape);
  if (tape->error == NULL)
    galvo_wav_write(tape->wav, tape->frames[0], tape->n_waiting, &tape->error);
  tape->n_waiting = 0;
}

/* The frequency runs along the parabola that joins the last cell to @edge_hz and has the mean
 * @mean_hz. So it never jumps, and yet the phase gained over the cell is exactly the sample. */
static void add_cell(Modulator *tape, double until_s, double mean_hz, double edge_hz)
{
  double length_s = until_s - tape->time_s;
  double linear = tape->edge_hz;
  double square = 3 * mean_hz - 2 * tape->edge_hz - edge_hz;
  double cube = tape->edge_hz + edge_hz - 2 * mean_hz;

  for (double now_s; (now_s = (double)tape->n_frames / tape->rate_hz) < until_s;) {
    double part = (now_s - tape->time_s) / length_s;
    double turns = tape->turns + length_s * part * (linear + part * (square + part * cube));
    double fade = MIN(1, MIN(now_s, tape->end_s - now_s) / FADE_S);

    tape->frames[tape->n_waiting++][0] = (float)(LEVEL * fade * sin(2 * G_PI * turns));
    tape->n_frames++;
    if (tape->n_waiting == BLOCK)
      flush(tape);
  }
  tape->turns = fmod(tape->turns + length_s * mean_hz, 1);
  tape->time_s = until_s;
  tape->edge_hz = edge_hz;
}

static double get_bit_hz(const GByteArray *bytes, guint bit)
{
  if (bit / 8 >= bytes->len)
    return GALVO_TAPE_CARRIER_HZ;
  return GALVO_TAPE_CARRIER_HZ +
         ((bytes->data[bit / 8] << bit % 8 & 0x80) != 0 ? GALVO_TAPE_BIT_HZ : -GALVO_TAPE_BIT_HZ);
}

static void add_label(Modulator *tape, const GByteArray *bytes)
{
  add_cell(tape, tape->time_s + GALVO_TAPE_MARGIN_S, tape->edge_hz, tape->edge_hz);
  tape->edge_hz = get_bit_hz(bytes, 0);
  for (guint bit = 0; bit < 8 * bytes->len; bit++)
    add_cell(tape, tape->time_s + GALVO_TAPE_BIT_S, get_bit_hz(bytes, bit),
             (get_bit_hz(bytes, bit) + get_bit_hz(bytes, bit + 1)) / 2);
  add_cell(tape, tape->end_s, GALVO_TAPE_CARRIER_HZ, GALVO_TAPE_CARRIER_HZ);
  flush(tape);
}

static double get_sample_hz(const GalvoTapeLabel *label, double sample_uv)
{
  double deviation_hz = isfinite(sample_uv) ? GALVO_TAPE_DEVIATION_HZ *
                                                  (sample_uv - label->centre_uv) / label->range_uv
                                            : GALVO_TAPE_GAP_HZ;

  return galvo_tape_choose_gear(label->rate_hz) * (GALVO_TAPE_CARRIER_HZ + deviation_hz);
}

/* The leap to a gap's frequency is made within the gap, and spares the sample beside it. */
static double get_edge_uv(double before_uv, double after_uv)
{
  if (isfinite(before_uv) && isfinite(after_uv))
    return (before_uv + after_uv) / 2;
  return isfinite(before_uv) ? before_uv : after_uv;
}

static gboolean add_samples(Modulator *tape, GalvoStream *stream, const GalvoTapeLabel *label,
                            GalvoProgress *progress, GError **error)
{
  double samples_uv[BLOCK + 1];
  double *following = samples_uv + 1;

  if (!galvo_stream_read(stream, 1, &(double *){samples_uv}, error))
    return FALSE;
  tape->edge_hz = get_sample_hz(label, samples_uv[0]);
  add_cell(tape, GALVO_TAPE_MARGIN_S, tape->edge_hz, tape->edge_hz);
  for (guint32 done = 0; done < label->n_samples && tape->error == NULL; done += BLOCK) {
    guint32 count = MIN(label->n_samples - done, BLOCK);

    if (!galvo_stream_read(stream, count, &following, error) ||
        !galvo_progress_step(progress, SURVEY_SHARE + (1 - SURVEY_SHARE) * done / label->n_samples,
                             error))
      return FALSE;
    if (done + count == label->n_samples)
      samples_uv[count] = NAN;
    for (guint32 i = 0; i < count; i++)
      add_cell(tape, GALVO_TAPE_MARGIN_S + (done + i + 1) / label->rate_hz,
               get_sample_hz(label, samples_uv[i]),
               get_sample_hz(label, get_edge_uv(samples_uv[i], samples_uv[i + 1])));
    samples_uv[0] = samples_uv[count];
  }
  return TRUE;
}

/* Centres the scale on the signal, so that an electrode offset costs no range and nothing clips. */
static gboolean choose_scale(GalvoStream *stream, GalvoTapeLabel *label, GalvoProgress *progress,
                             GError **error)
{
  double samples_uv[BLOCK];
  double low_uv = INFINITY, high_uv = -INFINITY;

  for (guint32 done = 0; done < label->n_samples; done += BLOCK) {
    guint32 count = MIN(label->n_samples - done, BLOCK);

    if (!galvo_stream_read(stream, count, &(double *){samples_uv}, error) ||
        !galvo_progress_step(progress, SURVEY_SHARE * done / label->n_samples, error))
      return FALSE;
    for (guint32 i = 0; i < count; i++) {
      if (isfinite(samples_uv[i])) {
        low_uv = MIN(low_uv, samples_uv[i]);
        high_uv = MAX(high_uv, samples_uv[i]);
      }
    }
  }
  label->centre_uv = (low_uv + high_uv) / 2;
  label->range_uv = MAX(LEAST_RANGE_UV, (high_uv - low_uv) / 2);
  return TRUE;
}

static gboolean make_label(const GalvoSoundFile *file, GalvoStream *stream, GalvoTapeLabel *label,
                           GalvoProgress *progress, GError **error)
{
  const GalvoDerivedChannel *channel = &galvo_stream_get_derivation(stream)->channels[0];
  double rate_hz = galvo_stream_get_rate_hz(stream);
  gint64 first = galvo_samples_before(file->span.onset_s, rate_hz);
  gint64 count = galvo_samples_before(file->span.onset_s + file->span.duration_s, rate_hz) - first;

  if (!channel->is_voltage)
    return galvo_fail(error, GALVO_ERROR_UNSUPPORTED,
                      _("%s is not a voltage, and a tape holds microvolts"), channel->label);
  if (rate_hz > GALVO_TAPE_MAX_RATE_HZ || count > GALVO_TAPE_MAX_SAMPLES)
    return galvo_fail(error, GALVO_ERROR_LIMIT,
                      _("%s: a tape holds up to %d samples at up to %d Hz"), file->path,
                      GALVO_TAPE_MAX_SAMPLES, GALVO_TAPE_MAX_RATE_HZ);

  *label = (GalvoTapeLabel){galvo_recording_get_header(file->recording)->simulated,
                            (guint32)MAX(count, 0), rate_hz};
  g_strlcpy(label->channel, channel->label, sizeof label->channel);
  if (!galvo_stream_seek(stream, first, error) || !choose_scale(stream, label, progress, error))
    return FALSE;
  if (isnan(label->centre_uv))
    return galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("%s: there are no samples to write"),
                      file->path);
  return galvo_stream_seek(stream, first, error);
}

gboolean galvo_tape_save(const GalvoSoundFile *file, int notes_fd, GalvoProgress *progress,
                         GError **error)
{
  g_autoptr(GalvoStream) stream =
      galvo_rhythm_open_channel(file->recording, file->view, (GalvoRhythmBand){0}, error);
  GalvoTapeLabel label = {0};

  if (stream == NULL || !make_label(file, stream, &label, progress, error))
    return FALSE;

  g_autoptr(GByteArray) bytes = galvo_tape_label_pack(&label);
  double end_s =
      label.n_samples / label.rate_hz + 8 * bytes->len * GALVO_TAPE_BIT_S + 4 * GALVO_TAPE_MARGIN_S;
  GalvoWavLayout layout = {
      GALVO_SOUND_RATE_HZ * MAX(1, galvo_tape_choose_gear(label.rate_hz) / GEARS_PER_SOUND_RATE), 2,
      end_s, galvo_stream_get_derivation(stream)->channels[0].label, label.simulated};
  g_autoptr(GalvoWav) wav = galvo_wav_new(file->path, file->overwrite, &layout, error);
  if (wav == NULL)
    return FALSE;

  Modulator tape = {wav, layout.rate_hz, notes_fd, end_s};
  gboolean read = add_samples(&tape, stream, &label, progress, error);

  if (read && tape.error == NULL)
    add_label(&tape, bytes);

  g_autoptr(GError) trouble = tape.error;
  if (read && trouble != NULL) {
    g_propagate_error(error, g_steal_pointer(&trouble));
    return FALSE;
  }
  return read && galvo_wav_commit(wav, error);
}
