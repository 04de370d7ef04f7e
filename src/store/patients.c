#include "store/patients.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"
#include "store/audit.h"
#include "store/rows.h"

#define LONGEST_FIELD 200 /* characters */

static gboolean is_empty(const char *text)
{
  return text == NULL || *text == '\0';
}

void galvo_patient_free(GalvoPatient *patient)
{
  if (patient == NULL)
    return;
  g_free(patient->family_name);
  g_free(patient->given_name);
  g_free(patient->code);
  g_free(patient->sex);
  g_free(patient);
}

char *galvo_patient_show_name(const GalvoPatient *patient)
{
  if (is_empty(patient->family_name))
    return g_strdup(!is_empty(patient->given_name) ? patient->given_name
                    : !is_empty(patient->code)     ? patient->code
                                                   : "");
  if (is_empty(patient->given_name))
    return g_strdup(patient->family_name);
  /* Translators: a patient's family name, then the given name. */
  return g_strdup_printf(C_("patient name", "%s, %s"), patient->family_name, patient->given_name);
}

char *galvo_patient_show_birth_date(const GalvoPatient *patient)
{
  const GDate *date = &patient->birth_date;

  if (!g_date_valid(date))
    return g_strdup("");
  return g_strdup_printf("%04d-%02d-%02d", g_date_get_year(date), g_date_get_month(date),
                         g_date_get_day(date));
}

char *galvo_patient_show_details(const GalvoPatient *patient)
{
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  g_autofree char *born = galvo_patient_show_birth_date(patient);
  g_autofree char *code =
      !is_empty(patient->code) ? g_strdup_printf(_("ID %s"), patient->code) : NULL;

  if (!is_empty(patient->sex))
    g_strv_builder_add(builder, *patient->sex == 'F' ? C_("female", "F") : C_("male", "M"));
  if (!is_empty(born))
    g_strv_builder_add(builder, born);
  if (code != NULL)
    g_strv_builder_add(builder, code);

  g_auto(GStrv) parts = g_strv_builder_end(builder);
  return g_strjoinv(" · ", parts);
}

char *galvo_patient_identify(const GalvoPatient *patient)
{
  g_autofree char *name = galvo_patient_show_name(patient);
  g_autofree char *details = galvo_patient_show_details(patient);

  return is_empty(details) ? g_steal_pointer(&name) : g_strdup_printf("%s (%s)", name, details);
}

char *galvo_search_key_new(const char *text)
{
  g_autofree char *folded = galvo_text_fold(text != NULL ? text : "");
  GString *key = g_string_new(NULL);

  for (const char *at = folded; *at != '\0'; at = g_utf8_next_char(at)) {
    gunichar letter = g_utf8_get_char(at);
    if (letter == '\'' || letter == 0x2019 || letter == 0x02BC)
      continue;
    if (g_unichar_isalnum(letter) || g_unichar_ismark(letter))
      g_string_append_unichar(key, letter);
    else if (key->len > 0 && key->str[key->len - 1] != ' ')
      g_string_append_c(key, ' ');
  }
  return g_strchomp(g_string_free(key, FALSE));
}

/* Tabs divide the fields, which also sorts Lee, Zoe before Lee Smith, Ann. */
static char *make_search_key(const GalvoPatient *patient, const char *born)
{
  g_autofree char *family = galvo_search_key_new(patient->family_name);
  g_autofree char *given = galvo_search_key_new(patient->given_name);
  g_autofree char *code = galvo_search_key_new(patient->code);

  return g_strjoin("\t", family, given, code, born, NULL);
}

static GalvoPatient *read_patient(GalvoQuery *query)
{
  GalvoPatient *patient = g_new0(GalvoPatient, 1);
  g_autofree char *born = g_strconcat(galvo_query_text(query, 5), "T00:00:00Z", NULL);
  g_autoptr(GDateTime) birth = born != NULL ? g_date_time_new_from_iso8601(born, NULL) : NULL;

  patient->id = galvo_query_integer(query, 0);
  patient->family_name = galvo_query_dup_text(query, 1);
  patient->given_name = galvo_query_dup_text(query, 2);
  patient->code = galvo_query_dup_text(query, 3);
  patient->sex = galvo_query_dup_text(query, 4);
  if (birth != NULL)
    g_date_set_dmy(&patient->birth_date, (GDateDay)g_date_time_get_day_of_month(birth),
                   g_date_time_get_month(birth), (GDateYear)g_date_time_get_year(birth));
  patient->deleted = galvo_query_integer(query, 6) != 0;
  return patient;
}

GPtrArray *galvo_store_select_patients(GalvoStore *store, const char *sql, const GalvoValue *values,
                                       GError **error)
{
  g_autoptr(GPtrArray) patients =
      g_ptr_array_new_with_free_func((GDestroyNotify)galvo_patient_free);
  g_autoptr(GalvoQuery) query = galvo_store_query(store, sql, values);

  while (galvo_query_next(query))
    g_ptr_array_add(patients, read_patient(query));
  return galvo_query_check(query, error) ? g_steal_pointer(&patients) : NULL;
}

GalvoPatient *galvo_store_get_patient(GalvoStore *store, gint64 id, GError **error)
{
  g_autoptr(GalvoQuery) query = galvo_store_query(store, GALVO_SELECT_PATIENTS "WHERE id = ?",
                                                  GALVO_VALUES(GALVO_INTEGER(id)));

  if (!galvo_query_require_row(query, _("The patient is no longer in the database"), error))
    return NULL;
  return read_patient(query);
}

static char *tidy_text(const char *text)
{
  char *tidy = g_utf8_make_valid(text != NULL ? text : "", -1);

  return g_strstrip(g_strdelimit(tidy, "\t\r\n", ' '));
}

/* @patient as it is to be stored, or NULL if it cannot be. */
static GalvoPatient *tidy_patient(const GalvoPatient *patient, GError **error)
{
  g_autoptr(GalvoPatient) tidy = g_new(GalvoPatient, 1);

  *tidy = (GalvoPatient){patient->id,
                         tidy_text(patient->family_name),
                         tidy_text(patient->given_name),
                         tidy_text(patient->code),
                         tidy_text(patient->sex),
                         patient->birth_date};
  if (is_empty(tidy->family_name) && is_empty(tidy->given_name) && is_empty(tidy->code))
    galvo_fail(error, GALVO_ERROR_USAGE, _("A patient needs a name or an ID"));
  else if (g_utf8_strlen(tidy->family_name, -1) > LONGEST_FIELD ||
           g_utf8_strlen(tidy->given_name, -1) > LONGEST_FIELD ||
           g_utf8_strlen(tidy->code, -1) > LONGEST_FIELD)
    galvo_fail(error, GALVO_ERROR_LIMIT, _("A name or an ID can have %d characters at most"),
               LONGEST_FIELD);
  else
    return g_steal_pointer(&tidy);
  return NULL;
}

/* @sql takes the patient's fields, the search key and the id. */
static gint64 write_patient(GalvoStore *store, const char *sql, const GalvoPatient *patient,
                            GError **error)
{
  g_autofree char *born = galvo_patient_show_birth_date(patient);
  g_autofree char *key = make_search_key(patient, born);
  g_autoptr(GalvoQuery) query = galvo_store_query(
      store, sql,
      GALVO_VALUES(GALVO_TEXT(patient->family_name), GALVO_TEXT(patient->given_name),
                   GALVO_TEXT(patient->code), GALVO_TEXT(patient->sex), GALVO_TEXT(born),
                   GALVO_TEXT(key), GALVO_ID(patient->id)));

  if (!galvo_query_require_row(query, _("The patient is no longer in the database"), error))
    return 0;
  return galvo_query_integer(query, 0);
}

gboolean galvo_store_add_patient(GalvoStore *store, GalvoPatient *patient, GError **error)
{
  g_autoptr(GalvoPatient) tidy = tidy_patient(patient, error);
  g_autoptr(GalvoTransaction) transaction = tidy != NULL ? galvo_store_begin(store, error) : NULL;
  if (transaction == NULL)
    return FALSE;

  tidy->id = 0;
  g_autofree char *identity = galvo_patient_identify(tidy);
  gint64 id = write_patient(store,
                            "INSERT INTO patient (family_name, given_name, code, sex, birth_date, "
                            "search_key, id) VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING id",
                            tidy, error);
  if (id == 0 || !galvo_store_audit(store, id, 0, N_("Patient added"), identity, error) ||
      !galvo_transaction_commit(transaction, error))
    return FALSE;
  patient->id = id;
  return TRUE;
}

static char *list_changes(const GalvoPatient *old, const GalvoPatient *patient)
{
  GString *detail = g_string_new(NULL);
  g_autofree char *old_born = galvo_patient_show_birth_date(old);
  g_autofree char *born = galvo_patient_show_birth_date(patient);

  galvo_audit_note_change(detail, _("Family name"), old->family_name, patient->family_name);
  galvo_audit_note_change(detail, _("Given name"), old->given_name, patient->given_name);
  galvo_audit_note_change(detail, _("Patient ID"), old->code, patient->code);
  galvo_audit_note_change(detail, _("Sex"), old->sex, patient->sex);
  galvo_audit_note_change(detail, _("Birth date"), old_born, born);
  return g_string_free(detail, FALSE);
}

gboolean galvo_store_update_patient(GalvoStore *store, const GalvoPatient *patient, GError **error)
{
  g_autoptr(GalvoPatient) tidy = tidy_patient(patient, error);
  g_autoptr(GalvoTransaction) transaction = tidy != NULL ? galvo_store_begin(store, error) : NULL;
  g_autoptr(GalvoPatient) old =
      transaction != NULL ? galvo_store_get_patient(store, patient->id, error) : NULL;
  if (old == NULL)
    return FALSE;

  g_autofree char *changes = list_changes(old, tidy);
  if (is_empty(changes))
    return TRUE;
  return write_patient(store,
                       "UPDATE patient SET family_name = ?, given_name = ?, code = ?, sex = ?, "
                       "birth_date = ?, search_key = ? WHERE id = ? RETURNING id",
                       tidy, error) != 0 &&
         galvo_store_audit(store, patient->id, 0, N_("Patient changed"), changes, error) &&
         galvo_transaction_commit(transaction, error);
}

static char *either(char *first, char *second)
{
  return !is_empty(first) ? first : second;
}

static gboolean merge(GalvoStore *store, const GalvoPatient *kept, const GalvoPatient *other,
                      GError **error)
{
  g_autofree char *kept_identity = galvo_patient_identify(kept);
  g_autofree char *other_identity = galvo_patient_identify(other);
  GalvoPatient filled = {
      .id = kept->id,
      .family_name = either(kept->family_name, other->family_name),
      .given_name = either(kept->given_name, other->given_name),
      .code = either(kept->code, other->code),
      .sex = either(kept->sex, other->sex),
      .birth_date = g_date_valid(&kept->birth_date) ? kept->birth_date : other->birth_date,
  };
  g_autoptr(GPtrArray) sessions =
      galvo_store_select_sessions(store, GALVO_SELECT_SESSIONS "WHERE patient_id = ?",
                                  GALVO_VALUES(GALVO_INTEGER(other->id)), error);
  if (sessions == NULL)
    return FALSE;

  /* One by one, so that the trail says which sessions came from the other patient. */
  for (guint i = 0; i < sessions->len; i++) {
    const GalvoSession *session = sessions->pdata[i];
    if (!galvo_store_assign_session(store, session->id, kept->id, error))
      return FALSE;
  }
  return galvo_store_update_patient(store, &filled, error) &&
         galvo_store_execute(store, "UPDATE patient SET deleted = ? WHERE id = ?",
                             GALVO_VALUES(GALVO_NOW, GALVO_INTEGER(other->id)), error) &&
         galvo_store_audit(store, other->id, 0, N_("Merged into another patient"), kept_identity,
                           error) &&
         galvo_store_audit(store, kept->id, 0, N_("Another patient merged into this one"),
                           other_identity, error);
}

gboolean galvo_store_merge_patients(GalvoStore *store, gint64 kept_id, gint64 other_id,
                                    GError **error)
{
  if (kept_id == other_id)
    return galvo_fail(error, GALVO_ERROR_USAGE, _("Merging needs two different patients"));

  g_autoptr(GalvoTransaction) transaction = galvo_store_begin(store, error);
  g_autoptr(GalvoPatient) kept =
      transaction != NULL ? galvo_store_get_patient(store, kept_id, error) : NULL;
  g_autoptr(GalvoPatient) other =
      kept != NULL ? galvo_store_get_patient(store, other_id, error) : NULL;
  if (other == NULL)
    return FALSE;
  if (kept->deleted || other->deleted)
    return galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("The patient has been deleted"));
  return merge(store, kept, other, error) && galvo_transaction_commit(transaction, error);
}
