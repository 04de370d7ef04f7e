/* Jaw tests in the database. Each list owns GalvoJawResult pointers, oldest first. */
#pragma once

#include "store/sessions.h"
#include "studies/jaw/result.h"

/* Sets @result's ids. Its span must be on the session's axis. */
gboolean galvo_jaw_store(GalvoStore *store, gint64 session_id, GalvoJawResult *result,
                         GError **error);

GPtrArray *galvo_jaw_list_tests(GalvoStore *store, const GalvoSession *session, GError **error);

/* The tests of the patient's sessions that began before @session. */
GPtrArray *galvo_jaw_list_earlier(GalvoStore *store, const GalvoSession *session, GError **error);

/* The last of @results that is of @test, and of that session unless @session_id is 0; or NULL. */
GalvoJawResult *galvo_jaw_find_last(const GPtrArray *results, GalvoJawTest test, gint64 session_id);
