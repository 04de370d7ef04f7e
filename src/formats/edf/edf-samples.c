#include "formats/edf/edf-samples.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "formats/open.h"

/* One read takes at most what stays in the processor's cache, and skips bytes that would take
 * longer to copy than another system call takes. */
#define RUN_BYTES (128 << 10)
#define SKIPPED_BYTES 2048

/* The vector decoder loads this many bytes past the samples that it uses. */
#define OVERHANG 4

static inline guint32 load_bits(const guint8 *bytes, guint sample_bytes)
{
  return bytes[0] | (guint32)bytes[1] << 8 | (sample_bytes == 3 ? (guint32)bytes[2] << 16 : 0);
}

#ifdef __x86_64__
/* Four samples at a time; returns how many it did. */
__attribute__((target("avx2"))) static gsize decode_with_avx2(const guint8 *bytes, gsize count,
                                                              guint sample_bytes, GalvoScale scale,
                                                              double *out)
{
  const __m128i spread = _mm_setr_epi8(-1, 0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11);
  const __m256d gain = _mm256_set1_pd(scale.gain);
  const __m256d offset = _mm256_set1_pd(scale.offset);
  gsize i = 0;

  for (; i + 4 <= count; i += 4) {
    const __m128i_u *from = (const __m128i_u *)(bytes + i * sample_bytes);
    __m128i counts = sample_bytes == 3
                         ? _mm_srai_epi32(_mm_shuffle_epi8(_mm_loadu_si128(from), spread), 8)
                         : _mm_cvtepi16_epi32(_mm_loadl_epi64(from));
    _mm256_storeu_pd(out + i,
                     _mm256_add_pd(_mm256_mul_pd(_mm256_cvtepi32_pd(counts), gain), offset));
  }
  return i;
}
#endif

static void decode(const guint8 *bytes, gsize count, guint sample_bytes,
                   const GalvoEdfTarget *target, double *out)
{
  GalvoScale scale = target->scale;
  gint32 sign = target->as_bits ? 0 : 1 << (8 * sample_bytes - 1);
  gsize i = 0;

#ifdef __x86_64__
  if (!target->as_bits && __builtin_cpu_supports("avx2"))
    i = decode_with_avx2(bytes, count, sample_bytes, scale, out);
#endif
  for (; i < count; i++) {
    gint32 bits = (gint32)load_bits(bytes + i * sample_bytes, sample_bytes);
    out[i] = ((bits ^ sign) - sign) * scale.gain + scale.offset;
  }
}

/* Walks through the pieces to read, one target's part of one record each, in the file's order. */
typedef struct {
  const GalvoEdfFile *file;
  const GalvoEdfTarget *targets;
  guint n_targets;
  gsize left; /* samples of each target from this record on */
  gint64 record;
  gsize skipped; /* samples at the start of this record */
  gsize at;
  guint target;
} Cursor;

static gsize count_in_piece(const Cursor *cursor)
{
  return MIN(cursor->left, cursor->targets[0].slot->n_samples - cursor->skipped);
}

static gint64 locate_piece(const Cursor *cursor)
{
  return galvo_edf_file_locate(cursor->file, cursor->record, cursor->targets[cursor->target].slot) +
         (gint64)(cursor->skipped * cursor->file->sample_bytes);
}

static void advance(Cursor *cursor)
{
  if (++cursor->target < cursor->n_targets)
    return;

  gsize count = count_in_piece(cursor);
  cursor->left -= count;
  cursor->at += count;
  cursor->record++;
  cursor->skipped = 0;
  cursor->target = 0;
}

/* How many pieces from @cursor on are best read at once, and their extent. */
static guint measure_run(Cursor cursor, gsize *size)
{
  gint64 start = locate_piece(&cursor);
  guint n_pieces = 0;

  for (*size = 0; cursor.left > 0; advance(&cursor), n_pieces++) {
    gsize offset = (gsize)(locate_piece(&cursor) - start);
    gsize end = offset + count_in_piece(&cursor) * cursor.file->sample_bytes;
    if (n_pieces > 0 && (offset > *size + SKIPPED_BYTES || end > RUN_BYTES))
      break;
    *size = end;
  }
  return n_pieces;
}

gboolean galvo_edf_read_samples(const GalvoEdfFile *file, const GalvoEdfTarget *targets,
                                guint n_targets, gint64 first, gsize count, gsize at,
                                GError **error)
{
  gint64 per_record = (gint64)targets[0].slot->n_samples;
  Cursor cursor = {file, targets, n_targets, count, first / per_record, (gsize)(first % per_record),
                   at};
  g_autofree guint8 *buffer = NULL;
  gsize capacity = 0;

  while (cursor.left > 0) {
    gsize size = 0;
    guint n_pieces = measure_run(cursor, &size);
    gint64 start = locate_piece(&cursor);

    if (size > capacity) {
      g_free(buffer);
      capacity = size;
      buffer = g_malloc(capacity + OVERHANG);
    }
    if (!galvo_format_read_at(file->fd, buffer, size, start, file->path, error))
      return FALSE;
    for (; n_pieces > 0; n_pieces--, advance(&cursor)) {
      const GalvoEdfTarget *target = &targets[cursor.target];
      decode(buffer + (locate_piece(&cursor) - start), count_in_piece(&cursor), file->sample_bytes,
             target, target->samples + cursor.at);
    }
  }
  return TRUE;
}

void galvo_edf_encode(const gint32 *restrict counts, gsize count, guint sample_bytes,
                      guint8 *restrict bytes)
{
  if (sample_bytes == 2) {
    for (gsize i = 0; i < count; i++) {
      guint16 word = GUINT16_TO_LE((guint16)counts[i]);
      memcpy(bytes + 2 * i, &word, 2);
    }
    return;
  }
  for (gsize i = 0; i < count; i++) {
    guint32 word = GUINT32_TO_LE((guint32)counts[i]);
    memcpy(bytes + 3 * i, &word, 3);
  }
}
