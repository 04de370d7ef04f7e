/* Both searches read the patients' keys from one index: family name, given name, id and birth date,
 * with tabs between them. */
#include "store/rows.h"

#define MOST_WORDS 12
#define MOST_DUPLICATES 20
#define SELECT_KEYS "SELECT id, search_key FROM patient WHERE deleted IS NULL ORDER BY search_key"

typedef enum {
  FIELD_FAMILY,
  FIELD_GIVEN,
  FIELD_CODE,
  FIELD_BORN,
  N_FIELDS
} Field;

/* From the closest match to none. */
typedef enum {
  RANK_FIRST,
  RANK_WHOLE_WORDS,
  RANK_WORD_STARTS,
  RANK_INSIDE,
  RANK_NONE
} Rank;

static char *show_date(const GDate *date)
{
  return galvo_patient_show_birth_date(&(GalvoPatient){.birth_date = *date});
}

/* What a key may hold to match @word: the word itself, and the dates that it may mean. */
static GStrv list_forms(const char *word)
{
  g_autoptr(GStrvBuilder) forms = g_strv_builder_new();
  g_autofree char *key = galvo_search_key_new(word);
  GDate readings[2];

  if (*key == '\0')
    return NULL;
  g_strv_builder_add(forms, key);
  if (strchr(word, '-') != NULL && word[strspn(word, "0123456789-")] == '\0')
    g_strv_builder_add(forms, word);
  for (guint i = galvo_date_list_readings(word, readings); i > 0; i--) {
    g_autofree char *date = show_date(&readings[i - 1]);
    g_strv_builder_add(forms, date);
  }
  return g_strv_builder_end(forms);
}

static GPtrArray *list_words(const char *text)
{
  GPtrArray *words = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
  g_auto(GStrv) typed = g_strsplit_set(text != NULL ? text : "", " ,\t\n", -1);

  for (char **word = typed; *word != NULL && words->len < MOST_WORDS; word++) {
    GStrv forms = list_forms(*word);
    if (forms != NULL)
      g_ptr_array_add(words, forms);
  }
  return words;
}

static gboolean is_break(char byte)
{
  return byte == '\0' || byte == '\t' || byte == ' ';
}

static Rank rank_word(const char *key, const char *const *forms)
{
  Rank best = RANK_NONE;

  for (; *forms != NULL; forms++) {
    for (const char *at = strstr(key, *forms); at != NULL; at = strstr(at + 1, *forms)) {
      Rank rank = at > key && !is_break(at[-1])  ? RANK_INSIDE
                  : is_break(at[strlen(*forms)]) ? RANK_WHOLE_WORDS
                                                 : RANK_WORD_STARTS;
      best = MIN(best, rank);
    }
  }
  return best;
}

static Rank rank_key(const char *key, const GPtrArray *words)
{
  Rank worst = RANK_WHOLE_WORDS;

  for (guint i = 0; i < words->len && worst != RANK_NONE; i++) {
    Rank rank = rank_word(key, words->pdata[i]);
    worst = MAX(worst, rank);
  }

  /* People type the family name first. */
  gboolean leads = words->len > 0 && worst <= RANK_WORD_STARTS &&
                   g_str_has_prefix(key, *(const char **)words->pdata[0]);
  return leads ? RANK_FIRST : worst;
}

static gboolean fetch(GalvoStore *store, const gint64 *ids, guint count, GPtrArray *patients,
                      GError **error)
{
  for (guint i = 0; i < count; i++) {
    GalvoPatient *patient = galvo_store_get_patient(store, ids[i], error);
    if (patient == NULL)
      return FALSE;
    g_ptr_array_add(patients, patient);
  }
  return TRUE;
}

static GPtrArray *patient_array_new(void)
{
  return g_ptr_array_new_with_free_func((GDestroyNotify)galvo_patient_free);
}

typedef struct {
  gint64 id;
  Rank rank;
} Hit;

GPtrArray *galvo_store_search_patients(GalvoStore *store, const char *words, guint limit,
                                       guint *total, GError **error)
{
  g_autoptr(GPtrArray) wanted = list_words(words);
  g_autoptr(GalvoQuery) query = galvo_store_query(store, SELECT_KEYS, NULL);
  g_autoptr(GArray) hits = g_array_new(FALSE, FALSE, sizeof(Hit));

  while (galvo_query_next(query)) {
    const char *key = galvo_query_text(query, 1);
    Rank rank = key != NULL ? rank_key(key, wanted) : RANK_NONE;
    if (rank != RANK_NONE)
      g_array_append_vals(hits, &(Hit){galvo_query_integer(query, 0), rank}, 1);
  }
  if (!galvo_query_check(query, error))
    return NULL;
  if (total != NULL)
    *total = hits->len;

  g_autoptr(GPtrArray) patients = patient_array_new();
  for (Rank rank = RANK_FIRST; rank < RANK_NONE; rank++) {
    for (guint i = 0; i < hits->len && patients->len < limit; i++) {
      const Hit *hit = &g_array_index(hits, Hit, i);
      if (hit->rank == rank && !fetch(store, &hit->id, 1, patients, error))
        return NULL;
    }
  }
  return g_steal_pointer(&patients);
}

/* Whether @a is @b but for one letter that is wrong, missing or added, or two that are swapped. */
static gboolean within_one_slip(const char *a, const char *b)
{
  while (*a != '\0' && g_utf8_get_char(a) == g_utf8_get_char(b)) {
    a = g_utf8_next_char(a);
    b = g_utf8_next_char(b);
  }

  const char *after_a = *a != '\0' ? g_utf8_next_char(a) : a;
  const char *after_b = *b != '\0' ? g_utf8_next_char(b) : b;
  if (g_str_equal(after_a, after_b) || g_str_equal(after_a, b) || g_str_equal(a, after_b))
    return TRUE;
  return *after_a != '\0' && *after_b != '\0' && g_utf8_get_char(a) == g_utf8_get_char(after_b) &&
         g_utf8_get_char(b) == g_utf8_get_char(after_a) &&
         g_str_equal(g_utf8_next_char(after_a), g_utf8_next_char(after_b));
}

/* Jon is like John, Ann like Ann Marie, and a name that was left out like any. */
static gboolean names_alike(const char *a, const char *b)
{
  return g_str_has_prefix(a, b) || g_str_has_prefix(b, a) || within_one_slip(a, b);
}

static gboolean dates_alike(const char *a, const char *b)
{
  if (strlen(a) != strlen("YYYY-MM-DD") || strlen(b) != strlen(a))
    return TRUE;

  gboolean day_for_month =
      strncmp(a, b, 4) == 0 && strncmp(a + 5, b + 8, 2) == 0 && strncmp(a + 8, b + 5, 2) == 0;
  return day_for_month || within_one_slip(a, b);
}

static gboolean both_are(const char *a, const char *b)
{
  return *a != '\0' && g_str_equal(a, b);
}

static gboolean is_duplicate(char *const *a, char *const *b)
{
  gboolean swapped =
      both_are(a[FIELD_FAMILY], b[FIELD_GIVEN]) && both_are(a[FIELD_GIVEN], b[FIELD_FAMILY]);
  gboolean same_family = both_are(a[FIELD_FAMILY], b[FIELD_FAMILY]);

  if (both_are(a[FIELD_CODE], b[FIELD_CODE]))
    return TRUE;
  if (swapped || (same_family && g_str_equal(a[FIELD_GIVEN], b[FIELD_GIVEN])))
    return dates_alike(a[FIELD_BORN], b[FIELD_BORN]);

  /* A family name changes with marriage; twins differ in their given names. */
  return both_are(a[FIELD_BORN], b[FIELD_BORN]) &&
         (both_are(a[FIELD_GIVEN], b[FIELD_GIVEN]) ||
          (*a[FIELD_FAMILY] != '\0' && *b[FIELD_FAMILY] != '\0' &&
           names_alike(a[FIELD_FAMILY], b[FIELD_FAMILY]) &&
           names_alike(a[FIELD_GIVEN], b[FIELD_GIVEN])));
}

/* Every duplicate shares the family name, the id or the birth date; most keys need no more. */
static gboolean shares_a_field(const char *key, char *const *own)
{
  for (Field field = 0; field < N_FIELDS; field++)
    if (field != FIELD_GIVEN && *own[field] != '\0' && strstr(key, own[field]) != NULL)
      return TRUE;
  return FALSE;
}

GPtrArray *galvo_store_find_duplicates(GalvoStore *store, const GalvoPatient *patient,
                                       GError **error)
{
  g_autofree char *family = galvo_search_key_new(patient->family_name);
  g_autofree char *given = galvo_search_key_new(patient->given_name);
  g_autofree char *code = galvo_search_key_new(patient->code);
  g_autofree char *born = galvo_patient_show_birth_date(patient);
  char *const own[N_FIELDS] = {family, given, code, born};
  g_autoptr(GalvoQuery) query = galvo_store_query(store, SELECT_KEYS, NULL);
  gint64 ids[MOST_DUPLICATES];
  guint count = 0;

  while (count < MOST_DUPLICATES && galvo_query_next(query)) {
    const char *key = galvo_query_text(query, 1);
    if (key == NULL || !shares_a_field(key, own) || !g_utf8_validate(key, -1, NULL))
      continue;
    g_auto(GStrv) other = g_strsplit(key, "\t", N_FIELDS);
    ids[count] = galvo_query_integer(query, 0);
    count +=
        ids[count] != patient->id && g_strv_length(other) == N_FIELDS && is_duplicate(own, other);
  }

  g_autoptr(GPtrArray) patients = patient_array_new();
  if (!galvo_query_check(query, error) || !fetch(store, ids, count, patients, error))
    return NULL;
  return g_steal_pointer(&patients);
}
