/* The paper and the letterhead, in the preferences window. */
#pragma once

#include "app/window.h"

AdwPreferencesGroup *galvo_print_preferences_build(GalvoWindow *window);
