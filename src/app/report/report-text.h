/* A box of wrapped plain text that grows with what it holds. */
#pragma once

#include <gtk/gtk.h>

/* @name is for screen readers. */
GtkTextView *galvo_report_text_new(const char *name);

char *galvo_report_text_get(GtkTextView *view);

/* The text that was there cannot be brought back with Undo. */
void galvo_report_text_set(GtkTextView *view, const char *text);
