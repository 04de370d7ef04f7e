/* What the two panels of the checks share. */
#pragma once

#include "app/checks/checks.h"

/* Shows @text, or hides @label if that is NULL. */
void galvo_show_text(GtkLabel *label, const char *text);

/* The same with a tick or a warning sign before it, and the colour to match. */
void galvo_show_verdict(GtkLabel *label, const char *text, gboolean fault);

/* Enables @button for @check, and has it read "Stop" in place of @title while that runs. Gives the
 * reason why it is disabled, or NULL. */
const char *galvo_show_check_button(GtkButton *button, const char *title, GalvoChecks *checks,
                                    GalvoCheck check);

/* Fills @choices with @values, each followed by @unit, and keeps it and the double at @key alike.
 * The key holds each value times @factor. @values is static and ends with 0. */
void galvo_bind_choices(GtkDropDown *choices, const double *values, const char *unit, double factor,
                        GSettings *settings, const char *key);
