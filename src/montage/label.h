/* One signal's label taken apart. What the parts mean depends on the file's other labels, which is
 * for inputs.c to judge. */
#pragma once

#include "montage/inputs.h"

typedef struct {
  char *text;                   /* the whole label, fit to show */
  char *body;                   /* without the signal type: "FP1-REF" */
  char *head;                   /* before the reference: "FP1" */
  char *tail;                   /* "REF", or NULL */
  gboolean says_eeg;            /* the signal type is EEG */
  GalvoInputKind kind;          /* as far as the words say: ECG to trigger, or other */
  const GalvoElectrode *site;   /* that @head would name */
  const GalvoElectrode *second; /* that @tail would name */
} GalvoLabel;

GalvoLabel galvo_label_parse(const char *label);
void galvo_label_clear(GalvoLabel *label);

/* The one spelling, interned, of a word for a reference such as "Ref" or "LE"; else NULL. */
const char *galvo_label_reference_word(const char *tail);

/* @text as valid UTF-8 on one line, trimmed, of at most @max_bytes. */
char *galvo_label_clean(const char *text, gsize max_bytes);
