/* Patients, sessions and recordings for tests. Each function asserts that it worked. */
#pragma once

#include "formats/edf-writer.h"
#include "store/patients.h"
#include "store/sessions.h"

#define GALVO_TEST_RATE_HZ 100

/* In the running test's own folder. */
GalvoStore *galvo_test_open_store(const char *name);

gint64 galvo_test_add_patient(GalvoStore *store, const char *family_name, const char *given_name,
                              const char *code, const char *born);

/* 2024-03-01 09:00 and @onset_s. */
GDateTime *galvo_test_clock(double onset_s);

/* Records are a second long, and hold Cz and Pz at one microvolt a count. */
GalvoEdfWriter *galvo_test_start_file(int fd, const char *path, double onset_s);

/* Appends a record in which Cz counts up from @first, and Pz is its negative. */
void galvo_test_write_record(GalvoEdfWriter *writer, int first);

/* A whole file whose Cz counts up from @first. @note, unless it is NULL, lies at 0.5 s. */
void galvo_test_write_file(const char *path, double onset_s, int seconds, int first,
                           const char *note);

/* A session with one file of 2 s at 0 s and another at 5 s, which count from 0 and 500, and have
 * the notes "First run" and "Second run". */
gint64 galvo_test_add_session(GalvoStore *store, gint64 patient_id);

char *galvo_test_get_session_file(GalvoStore *store, gint64 session_id, guint index);

/* Its impression is "Within normal limits." */
void galvo_test_sign_report(GalvoStore *store, gint64 session_id);
