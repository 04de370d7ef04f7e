/* The four header fields that say whose recording it is and when it began. */
#pragma once

#include "formats/recording.h"

typedef struct {
  const char *patient;
  const char *study; /* the standard's "local recording identification" */
  const char *date;
  const char *time;
} GalvoEdfIdentity;

/* Sets @header's subject, equipment, simulated mark and start. @plus says that the file claims to
 * be EDF+ or BDF+. */
void galvo_edf_parse_identity(const GalvoEdfIdentity *identity, gboolean plus, GalvoHeader *header);

/* Appends the four fields as EDF+ wants them: 176 bytes. */
void galvo_edf_append_identity(GString *out, const GalvoHeader *header);

/* Appends @text, which may be NULL, as exactly @width printable ASCII characters. */
void galvo_edf_append_field(GString *out, const char *text, gsize width);

/* Whether ASCII has something for each letter of @text, which may be NULL. The words of a name for
 * which it has not are left out of a header. */
gboolean galvo_edf_can_spell(const char *text);
