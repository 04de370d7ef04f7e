/* The database: everything but samples. One thread uses a GalvoStore at a time; a worker opens its
 * own. Rows are named by ids above zero, and 0 is "none". */
#pragma once

#include <gio/gio.h>

#define GALVO_TYPE_STORE galvo_store_get_type()
G_DECLARE_FINAL_TYPE(GalvoStore, galvo_store, GALVO, STORE, GObject)

/* Opens @data_dir/galvo.db, creating or migrating it as needed. */
GalvoStore *galvo_store_open(const char *data_dir, GError **error);

/* Whether @data_dir has a database, for commands that should not create one. */
gboolean galvo_store_exists(const char *data_dir);

const char *galvo_store_get_data_dir(GalvoStore *self);

/* Claims the data folder for this window until the store is closed. GALVO_ERROR_BUSY means that
 * another Galvo has it. */
gboolean galvo_store_claim(GalvoStore *self, GError **error);

/* Small texts under a key, such as an amplifier's electrode assignment. @value is NULL if unset. */
gboolean galvo_store_get_value(GalvoStore *self, const char *key, char **value, GError **error);
gboolean galvo_store_set_value(GalvoStore *self, const char *key, const char *value,
                               GError **error);

/* Reads the whole database, to find damage that no query has met yet. */
gboolean galvo_store_check(GalvoStore *self, GError **error);
