/* Text in a buffer of fixed size, which threads can pass by value. */
#pragma once

#include <glib.h>

/* Copies as many whole characters of the UTF-8 @text as fit. */
static inline void galvo_short_text_copy(char *buffer, const char *text, gsize size)
{
  const char *valid_end;

  g_strlcpy(buffer, text, size);
  g_utf8_validate(buffer, -1, &valid_end);
  buffer[valid_end - buffer] = '\0';
}
