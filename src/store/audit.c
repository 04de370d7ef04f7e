#include "store/audit.h"

#include <glib/gi18n.h>

#include "store/query.h"

gboolean galvo_store_audit(GalvoStore *store, gint64 patient_id, gint64 session_id,
                           const char *action, const char *detail, GError **error)
{
  return galvo_store_execute(
      store,
      "INSERT INTO audit (made, user, patient_id, session_id, action, detail) VALUES "
      "(?1, ?2, coalesce(?3, (SELECT patient_id FROM session WHERE id = ?4)), ?4, ?5, ?6)",
      GALVO_VALUES(GALVO_NOW, GALVO_TEXT(g_get_user_name()), GALVO_ID(patient_id),
                   GALVO_ID(session_id), GALVO_TEXT(action), GALVO_TEXT(detail)),
      error);
}

static const char *or_dash(const char *text)
{
  return text != NULL && *text != '\0' ? text : "—";
}

void galvo_audit_note_change(GString *detail, const char *field, const char *old_text,
                             const char *new_text)
{
  if (!g_str_equal(old_text != NULL ? old_text : "", new_text != NULL ? new_text : ""))
    g_string_append_printf(detail, "%s%s: %s → %s", detail->len > 0 ? "\n" : "", field,
                           or_dash(old_text), or_dash(new_text));
}

static void clear_entry(GalvoAuditEntry *entry)
{
  g_clear_pointer(&entry->made, g_date_time_unref);
  g_free(entry->user);
  g_free(entry->action);
  g_free(entry->detail);
}

#define SELECT_ENTRIES "SELECT made, user, patient_id, session_id, action, detail FROM audit "

GArray *galvo_store_list_audit(GalvoStore *store, gint64 patient_id, guint limit, GError **error)
{
  g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(GalvoAuditEntry));
  g_autoptr(GalvoQuery) query = galvo_store_query(
      store,
      patient_id == 0 ? SELECT_ENTRIES "ORDER BY id DESC LIMIT ?2"
                      : SELECT_ENTRIES "WHERE patient_id = ?1 OR session_id IN "
                                       "(SELECT id FROM session WHERE patient_id = ?1) "
                                       "ORDER BY id DESC LIMIT ?2",
      GALVO_VALUES(GALVO_ID(patient_id), GALVO_INTEGER(limit)));

  g_array_set_clear_func(entries, (GDestroyNotify)clear_entry);
  while (galvo_query_next(query)) {
    g_autofree char *action = galvo_query_dup_text(query, 4);
    GalvoAuditEntry entry = {
        .made = galvo_query_local_time(query, 0),
        .user = galvo_query_dup_text(query, 1),
        .patient_id = galvo_query_integer(query, 2),
        .session_id = galvo_query_integer(query, 3),
        .action = g_strdup(_(action)),
        .detail = galvo_query_dup_text(query, 5),
    };
    g_array_append_val(entries, entry);
  }
  return galvo_query_check(query, error) ? g_steal_pointer(&entries) : NULL;
}
