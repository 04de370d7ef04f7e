/* Nihon Kohden's .EEG file. Control blocks list data blocks, and each of those is one unbroken run
 * of frames. A frame has a word for each electrode, and one of marks that is not read. */
#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "base/output.h"
#include "formats/limits.h"
#include "formats/nihon-kohden/kohden-file.h"
#include "formats/open.h"
#include "formats/side-files.h"

#define LONGEST_PAUSE_S (30 * 86400.0)

enum {
  CONTROL_COUNT_AT = 0x91,
  CONTROL_LIST_AT = 0x92,
  EXTENSION_AT = 0x3EE,
  LIST_STEP = 20,
  /* In a control block. */
  DATA_COUNT_AT = 17,
  DATA_LIST_AT = 18,
  /* In a data block. */
  START_AT = 0x14,
  RATE_AT = 0x1A,
  TENTHS_AT = 0x1C,
  CODE_COUNT_AT = 0x26,
  CODES_AT = 0x27,
  CODE_STEP = 10,
};

typedef struct {
  GDateTime *start; /* NULL if it is no date */
  guint rate_hz;
  GArray *codes; /* of guint */
  gint64 offset, n_frames;
} Block;

static void clear_block(Block *block)
{
  g_clear_pointer(&block->start, g_date_time_unref);
  g_clear_pointer(&block->codes, g_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Block, clear_block)

typedef struct {
  const GalvoKohdenFile *file;
  GalvoFrameRecording *recording;
  gint64 extension; /* the address of an EEG-1200's wider list of electrodes; else 0 */
  Block first;
  gint64 n_samples; /* on the time axis so far */
  gint64 free_from; /* the end of the last block in the file */
  guint n_other, n_damaged;
} Reader;

static GDateTime *read_start(const GalvoKohdenFile *file, gint64 address)
{
  guint8 digits[6];
  int parts[6];

  galvo_kohden_file_read(file, address + START_AT, digits, sizeof digits);
  for (int i = 0; i < 6; i++)
    parts[i] = (digits[i] >> 4) * 10 + (digits[i] & 15);
  return g_date_time_new_local(parts[0] + (parts[0] < 80 ? 2000 : 1900), parts[1], parts[2],
                               parts[3], parts[4], parts[5]);
}

static gint64 get_stride(const Block *block)
{
  return 2 * ((gint64)block->codes->len + 1);
}

static Block read_block(const Reader *reader, gint64 address)
{
  const GalvoKohdenFile *file = reader->file;
  gboolean is_wide = reader->extension > 0;
  gint64 codes_at = is_wide ? reader->extension + 72 : address + CODES_AT;
  guint n_codes = is_wide ? galvo_kohden_file_get(file, reader->extension + 68, 2)
                          : galvo_kohden_file_get(file, address + CODE_COUNT_AT, 1);
  Block block = {
      .start = read_start(file, address),
      .rate_hz = galvo_kohden_file_get(file, address + RATE_AT, 2) & 0x3FFF,
      .codes = g_array_new(FALSE, FALSE, sizeof(guint)),
      .offset = codes_at + (gint64)n_codes * CODE_STEP,
  };
  g_autofree guint8 *list = g_malloc((gsize)n_codes * CODE_STEP);

  if (n_codes > 0 && galvo_kohden_file_read(file, codes_at, list, (gsize)n_codes * CODE_STEP))
    for (const guint8 *at = list; block.codes->len < n_codes; at += CODE_STEP)
      g_array_append_val(block.codes, (guint){at[0] | (is_wide ? at[1] << 8 : 0)});
  block.n_frames =
      is_wide ? (file->size - block.offset) / get_stride(&block)
              : (gint64)galvo_kohden_file_get(file, address + TENTHS_AT, 4) * block.rate_hz / 10;
  return block;
}

static gboolean has_same_signals(const Block *a, const Block *b)
{
  return a->rate_hz == b->rate_hz && a->codes->len == b->codes->len &&
         memcmp(a->codes->data, b->codes->data, a->codes->len * sizeof(guint)) == 0;
}

/* Blocks are dated to the second, so a shorter pause cannot be told from none. */
static gint64 count_lost(const Reader *reader, const Block *block)
{
  if (reader->first.start == NULL || block->start == NULL)
    return 0;

  double pause_s = (double)g_date_time_difference(block->start, reader->first.start) / 1e6 -
                   (double)reader->n_samples / block->rate_hz;
  return pause_s >= 1 && pause_s < LONGEST_PAUSE_S ? llround(pause_s * block->rate_hz) : 0;
}

/* Returns FALSE if no later block can be used. */
static gboolean add_block(Reader *reader, gint64 address)
{
  g_auto(Block) block = read_block(reader, address);

  if (block.codes->len == 0 || block.rate_hz == 0 || address < reader->free_from) {
    reader->n_damaged++;
    return TRUE;
  }
  if (reader->first.codes == NULL) {
    reader->first = block;
    reader->first.start = block.start != NULL ? g_date_time_ref(block.start) : NULL;
    g_array_ref(block.codes);
    galvo_frame_recording_set_stride(reader->recording, get_stride(&block));
  }
  /* The log counts recorded time, so it would be wrong for what follows a block left out. */
  if (!has_same_signals(&block, &reader->first))
    return FALSE;

  gint64 count = MIN(block.n_frames, (reader->file->size - block.offset) / get_stride(&block));
  gint64 n_lost = count > 0 ? count_lost(reader, &block) : 0;
  galvo_frame_recording_add_frames(reader->recording, n_lost, count, block.offset);
  reader->n_damaged += count < block.n_frames;
  reader->n_samples += n_lost + count;
  reader->free_from = block.offset;
  return TRUE;
}

static void add_blocks(Reader *reader)
{
  const GalvoKohdenFile *file = reader->file;
  gint64 n_controls = galvo_kohden_file_get(file, CONTROL_COUNT_AT, 1);

  for (gint64 i = 0; i < n_controls; i++) {
    gint64 control = galvo_kohden_file_get(file, CONTROL_LIST_AT + i * LIST_STEP, 4);
    gint64 n_blocks = galvo_kohden_file_get(file, control + DATA_COUNT_AT, 1);

    reader->n_damaged += control >= file->size;
    for (gint64 j = 0; j < n_blocks; j++) {
      gint64 address = galvo_kohden_file_get(file, control + DATA_LIST_AT + j * LIST_STEP, 4);
      gboolean is_past = reader->n_other > 0 || (reader->extension > 0 && reader->free_from > 0);
      if (address > 0 && (is_past || !add_block(reader, address)))
        reader->n_other++;
    }
  }
}

static void add_signals(const Reader *reader)
{
  for (guint i = 0; i < reader->first.codes->len; i++) {
    guint code = g_array_index(reader->first.codes, guint, i);
    gboolean is_dc = (code >= 42 && code <= 73) || code == 76 || code == 77;
    GalvoSignal signal = {
        .label = galvo_kohden_name_electrode(code),
        .unit = g_strdup(is_dc ? "mV" : "uV"),
        .microvolts_per_unit = is_dc ? 1000 : 1,
        .physical_min = is_dc ? -12002.9 : -3200,
        .physical_max = is_dc ? 12002.56 : 3199.902,
        .digital_min = G_MININT16,
        .digital_max = G_MAXINT16,
    };
    GalvoScale scale = galvo_signal_get_scale(&signal);

    /* A word is the count plus 32768. */
    scale.offset += G_MININT16 * scale.gain;
    galvo_frame_recording_add_signal(reader->recording, signal,
                                     (GalvoFrameSlot){2 * (gint64)i, G_MAXINT64, scale});
  }
}

static gint64 find_extension(const GalvoKohdenFile *file)
{
  gint64 first = galvo_kohden_file_get(file, EXTENSION_AT, 4);
  gint64 second = first > 0 ? galvo_kohden_file_get(file, first + 18, 4) : 0;

  return second > 0 ? galvo_kohden_file_get(file, second + 20, 4) : 0;
}

static gboolean read_recording(Reader *reader, const char *path, GError **error)
{
  GalvoRecording *recording = GALVO_RECORDING(reader->recording);
  GalvoHeader *header = galvo_recording_edit_header(recording);
  char machine[10] = "";

  galvo_kohden_file_read(reader->file, 0, (guint8 *)machine, sizeof machine - 1);
  machine[8] = g_ascii_isalpha(machine[8]) ? machine[8] : '\0';
  header->equipment = g_strconcat("Nihon Kohden ", g_strchomp(machine), NULL);
  if (g_str_has_prefix(machine, "EEG-1200"))
    reader->extension = find_extension(reader->file);
  add_blocks(reader);
  if (reader->first.codes == NULL)
    return galvo_fail(error, GALVO_ERROR_FORMAT, _("%s: the file has no readable block of samples"),
                      path);
  if (reader->first.codes->len > GALVO_MAX_SIGNALS)
    return galvo_fail(error, GALVO_ERROR_LIMIT, _("%s: a recording can have %d signals at most"),
                      path, GALVO_MAX_SIGNALS);
  if (reader->extension > 0 && reader->n_other > 0)
    return galvo_fail(error, GALVO_ERROR_UNSUPPORTED,
                      _("%s: Galvo cannot read an EEG-1200 recording that was paused; export it as "
                        "EDF on the machine"),
                      path);
  if (reader->n_damaged > 0)
    galvo_recording_warn(recording, "%s",
                         _("The file is damaged or cut short; some of its samples are missing"));
  if (reader->n_other > 0)
    galvo_recording_warn(
        recording,
        _("The electrodes or the rate were changed during the recording; the parts "
          "from there on are left out: %u in all"),
        reader->n_other);

  add_signals(reader);
  header->start = g_steal_pointer(&reader->first.start);
  if (!galvo_frame_recording_finish(reader->recording, reader->first.rate_hz, error))
    return FALSE;
  galvo_kohden_read_electrodes(path, reader->first.codes, recording);
  galvo_kohden_read_patient(path, recording);
  galvo_kohden_read_log(path, reader->first.rate_hz, reader->recording);
  return TRUE;
}

static gboolean is_side_file(const char *path)
{
  return galvo_path_has_extension(path, ".21e") || galvo_path_has_extension(path, ".pnt") ||
         galvo_path_has_extension(path, ".log");
}

static GalvoRecording *open_kohden(const char *chosen, const GalvoOpenHints *hints, GError **error)
{
  g_autofree char *path =
      is_side_file(chosen) ? galvo_side_file_find_twin(chosen, ".EEG") : g_strdup(chosen);
  if (path == NULL) {
    g_autofree char *message =
        galvo_side_file_explain(chosen, _("the recording’s .EEG file is not in this folder"));
    galvo_fail(error, GALVO_ERROR_NOT_FOUND, "%s: %s", chosen, message);
    return NULL;
  }

  g_autoptr(GalvoKohdenFile) file = galvo_kohden_file_open(path, error);
  g_autoptr(GalvoFrameRecording) recording = galvo_frame_recording_new(path, "Nihon Kohden");
  Reader reader = {file, recording};
  gint64 size = 0;
  gboolean done =
      file != NULL &&
      galvo_frame_recording_use_file(recording, path, GALVO_SAMPLE_UINT16, FALSE, &size, error) &&
      read_recording(&reader, path, error);

  clear_block(&reader.first);
  return done ? GALVO_RECORDING(g_steal_pointer(&recording)) : NULL;
}

static GalvoMatch match_kohden(const char *path, const guint8 *head, gsize head_size)
{
  if (galvo_kohden_has_signature(head, head_size))
    return GALVO_MATCH_BY_CONTENT;
  return galvo_path_has_extension(path, ".21e") ? GALVO_MATCH_BY_NAME : GALVO_MATCH_NONE;
}

const GalvoFormat galvo_format_nihon_kohden = {
    .title = "Nihon Kohden",
    .extensions = (const char *const[]){".eeg", NULL},
    .has_side_files = TRUE,
    .match = match_kohden,
    .open = open_kohden,
};
