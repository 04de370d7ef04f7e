#include "acquire/ramp-source.h"

#include "base/error.h"

struct _GalvoRampSource {
  GalvoSource parent_instance;
  GalvoRampPlan plan;
  gint64 start_us;
  gint64 next;
  guint64 n_skipped;
  _Atomic gint64 allowed, drop_first, drop_end;
  _Atomic GalvoRampState state;
  _Atomic GalvoTestKind test;
};

G_DEFINE_FINAL_TYPE(GalvoRampSource, galvo_ramp_source, GALVO_TYPE_SOURCE)

gint32 galvo_ramp_count(gint64 frame, guint input)
{
  return (gint32)((frame + 1000 * (gint64)input) % 8000000);
}

static gint64 count_due(GalvoRampSource *self)
{
  double elapsed_s = (double)(g_get_monotonic_time() - self->start_us) / G_USEC_PER_SEC;
  gint64 due = self->plan.clocked ? (gint64)(elapsed_s * self->plan.rate_hz) : self->allowed;

  return self->plan.n_frames > 0 ? MIN(due, self->plan.n_frames) : due;
}

static gboolean fail_unplugged(GError **error)
{
  return galvo_fail(error, GALVO_ERROR_DEVICE, "Ramp: unplugged");
}

static gboolean ramp_start(GalvoSource *source, GError **error)
{
  GalvoRampSource *self = GALVO_RAMP_SOURCE(source);

  if (self->state == GALVO_RAMP_UNPLUGGED)
    return fail_unplugged(error);
  if (self->start_us == 0)
    self->start_us = g_get_monotonic_time();
  else
    self->next = count_due(self);
  self->n_skipped = 0;
  self->test = GALVO_TEST_NONE;
  return TRUE;
}

static void skip_to(GalvoRampSource *self, gint64 frame)
{
  self->n_skipped += (guint64)(frame - self->next);
  self->next = frame;
}

static GalvoReadResult ramp_read(GalvoSource *source, GalvoFrames *frames, guint timeout_ms,
                                 GError **error)
{
  GalvoRampSource *self = GALVO_RAMP_SOURCE(source);
  const GalvoRampPlan *plan = &self->plan;
  gint64 due = count_due(self);

  if (self->state == GALVO_RAMP_UNPLUGGED) {
    fail_unplugged(error);
    return GALVO_READ_FAILED;
  }
  if (plan->n_frames > 0 && self->next == plan->n_frames)
    return GALVO_READ_ENDED;
  if (self->state == GALVO_RAMP_SILENT)
    skip_to(self, due);
  if (self->next < self->drop_end && self->next >= self->drop_first)
    skip_to(self, MIN(self->drop_end, due));
  else if (self->next < self->drop_end)
    due = MIN(due, self->drop_first);
  if (self->next < self->drop_end && self->next >= self->drop_first)
    due = self->next;
  if (self->next >= due) {
    g_usleep(2000);
    return GALVO_READ_OK;
  }

  frames->counter_cycle = plan->counter_cycle;
  frames->lost_before =
      plan->counter_cycle > 0 ? self->n_skipped % plan->counter_cycle : self->n_skipped;
  self->n_skipped = 0;
  frames->n_frames = MIN((gsize)(due - self->next), frames->capacity);
  for (gsize i = 0; i < frames->n_frames; i++, self->next++) {
    for (guint input = 0; input < plan->n_inputs; input++)
      frames->counts[i * plan->n_inputs + input] = galvo_ramp_count(self->next, input);
    if (plan->event_interval > 0 && self->next % plan->event_interval == 0)
      galvo_frames_add_event(frames, (gint64)i, 0, "Tick");
  }
  return GALVO_READ_OK;
}

static void ramp_stop(GalvoSource *source) {}

static gboolean ramp_set_test(GalvoSource *source, GalvoTestSignal *test, GError **error)
{
  GALVO_RAMP_SOURCE(source)->test = test->kind;
  return TRUE;
}

static void galvo_ramp_source_class_init(GalvoRampSourceClass *class)
{
  GALVO_SOURCE_CLASS(class)->start = ramp_start;
  GALVO_SOURCE_CLASS(class)->read = ramp_read;
  GALVO_SOURCE_CLASS(class)->stop = ramp_stop;
  GALVO_SOURCE_CLASS(class)->set_test = ramp_set_test;
}

static void galvo_ramp_source_init(GalvoRampSource *self) {}

GalvoRampSource *galvo_ramp_source_new(GalvoRampPlan plan)
{
  GalvoRampSource *self = g_object_new(GALVO_TYPE_RAMP_SOURCE, NULL);
  GalvoSourceInfo *info = galvo_source_edit_info(GALVO_SOURCE(self));

  self->plan = plan;
  info->name = g_strdup("Ramp");
  info->model = g_strdup("ramp");
  info->rate_hz = plan.rate_hz;
  info->unpaced = plan.unpaced;
  info->longest_pause_s = plan.clocked ? 0 : 3600;
  galvo_ramp_source_drop(self, plan.drop_first, plan.drop_end);
  for (guint i = 0; i < plan.n_inputs; i++) {
    GalvoSignal input = {
        .label = g_strdup_printf("Ch%u", i + 1),
        .unit = g_strdup("uV"),
        .microvolts_per_unit = 1,
        .rate_hz = plan.rate_hz,
        .physical_min = -8388607,
        .physical_max = 8388607,
        .digital_min = -8388607,
        .digital_max = 8388607,
    };

    g_array_append_val(info->inputs, input);
  }
  return self;
}

void galvo_ramp_source_allow(GalvoRampSource *self, gint64 n_frames_in_all)
{
  self->allowed = n_frames_in_all;
}

void galvo_ramp_source_drop(GalvoRampSource *self, gint64 first, gint64 end)
{
  self->drop_first = first;
  self->drop_end = end;
}

void galvo_ramp_source_set_state(GalvoRampSource *self, GalvoRampState state)
{
  self->state = state;
}

GalvoTestKind galvo_ramp_source_get_test(GalvoRampSource *self)
{
  return self->test;
}
