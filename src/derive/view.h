/* How a recording is looked at: a montage and the master controls. It never changes samples. */
#pragma once

#include "montage/montage.h"

typedef struct {
  double sensitivity_uv_per_mm;
  double lff_hz;   /* 0 is off */
  double hff_hz;   /* 0 is off */
  double notch_hz; /* 0 is off */
  double speed_mm_per_s;
  double page_s; /* where not 0, a page holds this long, and the speed follows from its width */
  gboolean pen_limiter;
} GalvoControls;

#define GALVO_CONTROLS_CLINICAL                                                                    \
  ((GalvoControls){.sensitivity_uv_per_mm = 7, .lff_hz = 1, .hff_hz = 70, .speed_mm_per_s = 30})
#define GALVO_CONTROLS_UNFILTERED                                                                  \
  ((GalvoControls){.sensitivity_uv_per_mm = 7, .speed_mm_per_s = 30})

typedef struct {
  GalvoMontage *montage;
  GalvoControls controls;
  GStrv bad_inputs; /* names of electrodes marked as bad; may be NULL */
} GalvoView;

/* Copies @montage. */
GalvoView *galvo_view_new(const GalvoMontage *montage, GalvoControls controls);
GalvoView *galvo_view_copy(const GalvoView *view);
gboolean galvo_view_equal(const GalvoView *a, const GalvoView *b);
void galvo_view_free(GalvoView *view);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoView, galvo_view_free)

/* The JSON form in which the log of control changes and reports keep a view, overrides and all. */
char *galvo_view_to_json(const GalvoView *view);
GalvoView *galvo_view_from_json(const char *json, GError **error);
