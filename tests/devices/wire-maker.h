/* Makes amplifiers' streams for the tests, straight from the protocols. */
#pragma once

#include <glib.h>

/* A count that says which frame and input it belongs to, and uses all 24 bits. */
gint32 galvo_wire_pattern(guint frame, guint input);

/* The low @size bytes of @value, least significant first. */
void galvo_wire_put(GByteArray *stream, guint64 value, guint size);

/* Each channel holds the pattern. */
void galvo_wire_put_biosemi(GByteArray *stream, guint frame, guint n_words, guint32 status);
void galvo_wire_put_cyton(GByteArray *stream, guint counter, guint frame, guint first_input);

void galvo_wire_put_rda_header(GByteArray *stream, guint32 type, gsize body_size);
void galvo_wire_put_rda_start(GByteArray *stream, guint n_channels, double resolution_uv);

/* Block @number of @n_points holds the pattern's top 16 bits, and a marker on each of its first
 * @n_markers points. */
void galvo_wire_put_rda_block(GByteArray *stream, guint n_channels, guint number, guint n_points,
                              gboolean is_float, guint n_markers);

/* Cuts out, inserts or overwrites up to @longest bytes at @offset. */
void galvo_wire_damage(GByteArray *stream, GRand *random, guint offset, guint longest);
