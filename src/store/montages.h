/* The montage library and the eleven slots that are filled from it. The library is the built-in
 * montages and the user's, which go by their names in any letter case. Saving under a built-in
 * name hides that montage until the saved one is deleted.
 *
 * @store may be NULL: the library is then the built-in montages, and cannot be changed. */
#pragma once

#include "base/output.h"
#include "montage/montage.h"
#include "store/store.h"

enum {
  GALVO_MONTAGE_MAX_NAME_LENGTH = 60
};

typedef enum {
  GALVO_MONTAGE_BUILT_IN,
  GALVO_MONTAGE_CHANGED, /* a built-in montage that the user has saved over */
  GALVO_MONTAGE_OWN,
} GalvoMontageOrigin;

typedef struct {
  char *name;
  GalvoMontageOrigin origin;
} GalvoLibraryEntry;

/* Of GalvoLibraryEntry, by name. */
GArray *galvo_store_list_montages(GalvoStore *store, GError **error);

/* Fails with GALVO_ERROR_NOT_FOUND if there is none. */
GalvoMontage *galvo_store_get_montage(GalvoStore *store, const char *name, GError **error);

gboolean galvo_store_save_montage(GalvoStore *store, const GalvoMontage *montage,
                                  GalvoOverwrite overwrite, GError **error);

/* Only the user's own montages can be renamed; their slots follow. */
gboolean galvo_store_rename_montage(GalvoStore *store, const char *name, const char *new_name,
                                    GError **error);

/* Slots that are left empty get back the montage that they came with. */
gboolean galvo_store_delete_montage(GalvoStore *store, const char *name, GError **error);

/* @stem, or "@stem 2" and so on if that is in the library. */
char *galvo_store_find_free_montage_name(GalvoStore *store, const char *stem);

/* Adds a montage file and returns its name in the library. It never replaces a montage: one that
 * differs from its namesake gets a number. */
char *galvo_store_import_montage(GalvoStore *store, const char *path, GError **error);
gboolean galvo_store_export_montage(GalvoStore *store, const char *name, const char *path,
                                    GalvoOverwrite overwrite, GError **error);

/* The GALVO_SLOT_COUNT names in the slots, which count from 0. */
GStrv galvo_store_list_slots(GalvoStore *store, GError **error);
gboolean galvo_store_fill_slot(GalvoStore *store, guint slot, const char *name, GError **error);
