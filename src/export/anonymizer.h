/* Takes what identifies a person out of free text: known names and ids, and every date. */
#pragma once

#include "formats/recording.h"

typedef struct GalvoAnonymizer GalvoAnonymizer;

GalvoAnonymizer *galvo_anonymizer_new(void);
void galvo_anonymizer_free(GalvoAnonymizer *anonymizer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoAnonymizer, galvo_anonymizer_free)

/* Each word of @text, which may be NULL, is from now on removed in any letter case, with or
 * without accents. */
void galvo_anonymizer_add_words(GalvoAnonymizer *anonymizer, const char *text);

/* The name, the id and the birth date. */
void galvo_anonymizer_add_subject(GalvoAnonymizer *anonymizer, const GalvoSubject *subject);

/* Dates with separators are found anyway; this one is also found as a bare run of digits. */
void galvo_anonymizer_add_date(GalvoAnonymizer *anonymizer, int year, int month, int day);

/* @text with an X for each thing found; NULL for NULL. */
char *galvo_anonymizer_apply(const GalvoAnonymizer *anonymizer, const char *text);

/* The same for a label that names electrodes. Words of their shape stay, so that patient "P3" does
 * not take the parietal lead along. */
char *galvo_anonymizer_apply_to_electrodes(const GalvoAnonymizer *anonymizer, const char *label);
