#include "cli/meter.h"

#include <glib/gi18n.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum {
  QUIET_US = 2 * G_USEC_PER_SEC,
  TERMINAL_INTERVAL_US = G_USEC_PER_SEC / 5,
  LOG_INTERVAL_US = 5 * G_USEC_PER_SEC,
};

static GalvoProgress meter;
static gint64 next_print_us;
static gboolean line_open;
static sigset_t stop_signals;

static void print_progress(GalvoProgress *progress)
{
  gint64 now_us = g_get_monotonic_time();

  if (now_us < next_print_us)
    return;

  g_autofree char *text = g_strdup_printf(_("%d %% done"), (int)(progress->fraction * 100));
  line_open = isatty(STDERR_FILENO);
  fprintf(stderr, line_open ? "\r%s" : "%s\n", text);
  next_print_us = now_us + (line_open ? TERMINAL_INTERVAL_US : LOG_INTERVAL_US);
}

/* Cancelling is not safe in a signal handler, so a thread takes the signals. Further ones change
 * nothing: a second Ctrl+C must not cut short the closing of a recording. */
static gpointer await_signal(gpointer unused)
{
  int number = 0;

  sigwait(&stop_signals, &number);
  g_cancellable_cancel(meter.cancellable);
  return NULL;
}

GalvoProgress *galvo_meter_start(void)
{
  static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};

  sigemptyset(&stop_signals);
  for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++) {
    /* Under nohup, a closed terminal is meant to change nothing. */
    struct sigaction inherited;
    sigaction(numbers[i], NULL, &inherited);
    if (numbers[i] != SIGHUP || inherited.sa_handler != SIG_IGN)
      sigaddset(&stop_signals, numbers[i]);
  }
  pthread_sigmask(SIG_BLOCK, &stop_signals, NULL);

  meter.cancellable = g_cancellable_new();
  meter.changed = print_progress;
  next_print_us = g_get_monotonic_time() + QUIET_US;
  g_thread_unref(g_thread_new("signals", await_signal, NULL));
  return &meter;
}

void galvo_meter_erase(void)
{
  if (line_open)
    fputs("\r\033[K", stderr);
  line_open = FALSE;
}

void galvo_meter_stop(void)
{
  galvo_meter_erase();
  next_print_us = G_MAXINT64;
}
