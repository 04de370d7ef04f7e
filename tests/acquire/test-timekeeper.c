/* The clock is a number here, so hours pass at once and nothing depends on the machine's load. */
#include <math.h>

#include "acquire/timekeeper.h"
#include "support/support.h"

#define NOMINAL_HZ 250.0
#define LATENCY_S 0.016 /* of a serial adapter */

enum {
  CYCLE = 256,
  PACKET = 4,
};

typedef struct {
  GalvoTimekeeper keeper;
  GRand *random;
  double true_hz;
  gint64 n_made;   /* by the amplifier */
  gint64 n_placed; /* on the time axis */
  guint64 n_skipped;
} Link;

static void clear_link(Link *link)
{
  g_rand_free(link->random);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Link, clear_link)

static Link link_new(double true_hz)
{
  return (Link){{.nominal_hz = NOMINAL_HZ}, g_rand_new_with_seed(2), true_hz};
}

static void deliver(Link *link, double now_s, double waited_s)
{
  guint64 n_frames = link->n_skipped % CYCLE + PACKET;
  guint64 n_lost;

  link->n_skipped = 0;
  galvo_timekeeper_note_wait(&link->keeper, waited_s);
  galvo_timekeeper_note_arrival(&link->keeper, (GalvoArrival){now_s, n_frames, CYCLE});
  galvo_timekeeper_settle(&link->keeper, FALSE, &n_lost);
  link->n_placed += (gint64)(n_frames + n_lost);
}

static double get_time_s(const Link *link)
{
  return (double)link->n_made / link->true_hz;
}

static void stream(Link *link, double seconds)
{
  for (int i = 0; i < seconds * link->true_hz / PACKET; i++) {
    link->n_made += PACKET;
    deliver(link, get_time_s(link) + g_rand_double_range(link->random, 0, LATENCY_S),
            PACKET / link->true_hz);
  }
}

static void test_losses_past_the_counter(void)
{
  g_auto(Link) link = link_new(NOMINAL_HZ * 1.005);

  stream(&link, 1);
  for (guint64 lost = 1; lost < 5 * CYCLE; lost += 17) {
    link.n_made += (gint64)lost;
    link.n_skipped = lost;
    stream(&link, 1);
    g_assert_cmpint(link.n_placed, ==, link.n_made);
  }
}

static void test_backlog_is_no_loss(void)
{
  g_auto(Link) link = link_new(NOMINAL_HZ);

  stream(&link, 1);

  /* Five seconds' worth waited in a buffer, and is read in a rush. */
  double now_s = get_time_s(&link) + 5;
  while (get_time_s(&link) < now_s) {
    link.n_made += PACKET;
    deliver(&link, now_s += 0.001, 0.001);
  }
  stream(&link, 20);
  g_assert_cmpint(link.n_placed, ==, link.n_made);
  g_assert_cmpfloat_with_epsilon(galvo_timekeeper_get_rate_hz(&link.keeper), NOMINAL_HZ, 0.05);
}

static void test_slow_clock_is_no_loss(void)
{
  g_auto(Link) link = link_new(NOMINAL_HZ * 0.995);

  stream(&link, 9);
  g_assert_true(isnan(galvo_timekeeper_get_rate_hz(&link.keeper)));
  stream(&link, 3600);
  g_assert_cmpint(link.n_placed, ==, link.n_made);
  g_assert_cmpfloat_with_epsilon(galvo_timekeeper_get_rate_hz(&link.keeper), link.true_hz, 1e-3);
}

/* The nominal rate would misplace what follows this outage by 3 s. */
static void test_outage_by_the_measured_rate(void)
{
  g_auto(Link) link = link_new(NOMINAL_HZ * 1.005);

  stream(&link, 120);
  for (int i = 0; i < 600; i++) {
    link.n_made += 251;
    link.n_placed += (gint64)galvo_timekeeper_take_outage(&link.keeper, get_time_s(&link));
    g_assert_cmpint(link.n_placed, <=, link.n_made);
  }
  stream(&link, 1);
  g_assert_cmpfloat_with_epsilon((double)link.n_placed, (double)link.n_made,
                                 2 * LATENCY_S * NOMINAL_HZ);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/timekeeper/losses-past-the-counter", test_losses_past_the_counter);
  g_test_add_func("/timekeeper/backlog-is-no-loss", test_backlog_is_no_loss);
  g_test_add_func("/timekeeper/slow-clock-is-no-loss", test_slow_clock_is_no_loss);
  g_test_add_func("/timekeeper/outage-by-the-measured-rate", test_outage_by_the_measured_rate);
  return g_test_run();
}
