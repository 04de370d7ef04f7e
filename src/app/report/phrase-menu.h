/* The button that offers a section's phrases and puts the chosen one into its text. */
#pragma once

#include "app/window.h"
#include "store/reports.h"

#define GALVO_TYPE_PHRASE_MENU galvo_phrase_menu_get_type()
G_DECLARE_FINAL_TYPE(GalvoPhraseMenu, galvo_phrase_menu, GALVO, PHRASE_MENU, AdwBin)

/* Ctrl+Space in @text opens it too, and Tab there goes to the next blank while there is one. */
GtkWidget *galvo_phrase_menu_new(GalvoWindow *window, GalvoSection section, GtkTextView *text);
