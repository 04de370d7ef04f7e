/* A scoped POSIX mutex. The threads of this folder use these instead of GMutex, whose futexes the
 * thread sanitizer cannot follow. */
#pragma once

#include <glib.h>
#include <pthread.h>

typedef pthread_mutex_t GalvoLocker;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoLocker, pthread_mutex_unlock)

static inline GalvoLocker *galvo_locker_new(pthread_mutex_t *mutex)
{
  pthread_mutex_lock(mutex);
  return mutex;
}

/* Holds @mutex to the end of the block. */
#define GALVO_LOCK(mutex) G_GNUC_UNUSED g_autoptr(GalvoLocker) locker = galvo_locker_new(mutex)
