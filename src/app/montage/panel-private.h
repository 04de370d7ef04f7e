/* What the files of the montage editor share. */
#pragma once

#include "app/head/head-map.h"
#include "app/montage/panel.h"

struct _GalvoMontagePanel {
  GtkBox parent_instance;

  GalvoMontageControl *control;
  GSettings *settings;
  gboolean refreshing;
  char *complaint;  /* about the last entry, until the next key */
  char *to_replace; /* the name that the user was warned is taken */

  GtkLabel *number, *override_lamp, *average_lamp, *hint, *save_warning;
  GtkButton *grid1, *grid2;
  GtkToggleButton *lock, *muscle, *all_ears, *all_average, *group, *numbers;
  GtkDropDown *time_constant, *multiplier, *slot;
  GtkWidget *channel_controls, *tools, *save_form;
  GtkEditable *entry, *save_name;
  GalvoHeadMap *head_map;
};

static inline GalvoEditor *galvo_montage_panel_get_editor(GalvoMontagePanel *self)
{
  return self->control != NULL ? galvo_montage_control_get_editor(self->control) : NULL;
}

/* panel-display.c */
void galvo_montage_panel_refresh(GalvoMontagePanel *self);
void galvo_montage_panel_init_menus(GalvoMontagePanel *self);

/* panel-save.c */
void galvo_montage_panel_init_saving(GalvoMontagePanel *self);
void galvo_montage_panel_save(GalvoMontagePanel *self);
void galvo_montage_panel_end_save(GalvoMontagePanel *self);
