/* Follows the phase of a tape's carrier through a sound file, at any rate and level. */
#pragma once

#include <sndfile.h>

#include <glib.h>

typedef struct GalvoTapeHead GalvoTapeHead;

/* Reads @track of @file, which it does not own, from @start_s on. */
GalvoTapeHead *galvo_tape_head_new(SNDFILE *file, const SF_INFO *info, int track, int gear,
                                   double start_s);
void galvo_tape_head_free(GalvoTapeHead *head);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoTapeHead, galvo_tape_head_free)

typedef struct {
  double turns;              /* by which the sound is ahead of a steady carrier */
  double weakest, strongest; /* its amplitude since the last reading */
} GalvoTapeReading;

/* @time_s never goes back. Outside the file there is silence. */
GalvoTapeReading galvo_tape_head_read(GalvoTapeHead *head, double time_s);
