/* A montage by itself, apart from any recording: its chains on a head, and its channels as text. */
#pragma once

#include "app/head/head-map.h"

/* @montage may be NULL. */
void galvo_montage_preview(const GalvoMontage *montage, GalvoHeadMap *head_map, GtkLabel *channels);
