#include "studies/evoked/settings.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "base/number.h"

#define MEMBER(name) G_STRUCT_OFFSET(GalvoEvokedSettings, name)

static const struct {
  const char *name;
  gsize member;
  double min;
} numbers[] = {
    {"start_s", MEMBER(span.onset_s), -INFINITY},
    {"duration_s", MEMBER(span.duration_s), 0},
    {"from_ms", MEMBER(window.from_ms), -GALVO_EVOKED_MAX_WINDOW_MS},
    {"to_ms", MEMBER(window.to_ms), -GALVO_EVOKED_MAX_WINDOW_MS},
    {"reject_uv", MEMBER(reject_uv), 0},
    {"pair_ms", MEMBER(pair_ms), 0},
    {"artefact_from_ms", MEMBER(artefact.from_ms), -GALVO_EVOKED_MAX_WINDOW_MS},
    {"artefact_to_ms", MEMBER(artefact.to_ms), -GALVO_EVOKED_MAX_WINDOW_MS},
    {"balance", MEMBER(balance), GALVO_BALANCE_MIN},
    {"lff_hz", MEMBER(lff_hz), 0},
    {"hff_hz", MEMBER(hff_hz), 0},
    {"notch_hz", MEMBER(notch_hz), 0},
    {"onset_ms", MEMBER(markers_ms[GALVO_MARKER_ONSET]), -GALVO_EVOKED_MAX_WINDOW_MS},
    {"peak_ms", MEMBER(markers_ms[GALVO_MARKER_PEAK]), -GALVO_EVOKED_MAX_WINDOW_MS},
    {"trough_ms", MEMBER(markers_ms[GALVO_MARKER_TROUGH]), -GALVO_EVOKED_MAX_WINDOW_MS},
    {"end_ms", MEMBER(markers_ms[GALVO_MARKER_END]), -GALVO_EVOKED_MAX_WINDOW_MS},
    {"distance_mm", MEMBER(distance_mm), 0},
    {"distal_ms", MEMBER(distal_ms), 0},
};

GalvoEvokedSettings galvo_evoked_settings_make(void)
{
  return (GalvoEvokedSettings){
      .span = {0, INFINITY},
      .window = {-5, 30},
      .artefact = {NAN, NAN},
      .balance = 0.5,
      .markers_ms = {NAN, NAN, NAN, NAN},
  };
}

void galvo_evoked_settings_free_markers(GalvoEvokedSettings *settings)
{
  for (guint i = 0; i < GALVO_N_MARKERS; i++)
    settings->markers_ms[i] = NAN;
}

const char *galvo_removal_get_name(GalvoRemoval removal)
{
  static const char *const names[] = {"none", "blank", "template", "balance"};

  return names[removal];
}

const char *galvo_removal_get_title(GalvoRemoval removal)
{
  static const char *const titles[] = {N_("No removal"), N_("Blanking"), N_("Template"),
                                       N_("Balance")};

  return _(titles[removal]);
}

const char *galvo_balance_mode_get_name(GalvoBalanceMode mode)
{
  static const char *const names[] = {"filter", "auto", "hand"};

  return names[mode];
}

const char *galvo_marker_get_title(GalvoMarker marker)
{
  static const char *const titles[] = {N_("Onset"), N_("Peak"), N_("Trough"), N_("End")};

  return _(titles[marker]);
}

gboolean galvo_interval_parse(const char *option, const char *text, GalvoInterval *interval,
                              GError **error)
{
  g_auto(GStrv) parts = g_strsplit(text, ":", -1);

  if (g_strv_length(parts) != 2 || !galvo_number_parse(parts[0], &interval->from_ms) ||
      !galvo_number_parse(parts[1], &interval->to_ms) || interval->from_ms >= interval->to_ms)
    return galvo_fail(error, GALVO_ERROR_USAGE,
                      _("%s takes two rising times in milliseconds, such as -5:30, not “%s”"),
                      option, text);
  return TRUE;
}

void galvo_evoked_settings_write(const GalvoEvokedSettings *settings, JsonBuilder *builder)
{
  galvo_json_add_text(builder, "event", settings->event);
  galvo_json_add_text(builder, "learn_event", settings->learn_event);
  galvo_json_add_text(builder, "third", settings->third);
  galvo_json_add_text(builder, "removal", galvo_removal_get_name(settings->removal));
  galvo_json_add_text(builder, "balance_mode", galvo_balance_mode_get_name(settings->balance_mode));
  galvo_json_add_text(builder, "baseline", settings->keep_baseline ? "kept" : "removed");
  for (guint i = 0; i < G_N_ELEMENTS(numbers); i++)
    galvo_json_add_number(builder, numbers[i].name,
                          G_STRUCT_MEMBER(double, settings, numbers[i].member));
}

static void read_text(JsonObject *object, const char *name, char *text, gsize size)
{
  const char *found = galvo_json_get_text(object, name);

  g_strlcpy(text, found != NULL ? found : "", size);
}

GalvoEvokedSettings galvo_evoked_settings_read(JsonObject *object)
{
  GalvoEvokedSettings settings = galvo_evoked_settings_make();

  read_text(object, "event", settings.event, sizeof settings.event);
  read_text(object, "learn_event", settings.learn_event, sizeof settings.learn_event);
  read_text(object, "third", settings.third, sizeof settings.third);
  settings.keep_baseline = g_strcmp0(galvo_json_get_text(object, "baseline"), "kept") == 0;
  for (GalvoRemoval removal = 0; removal < GALVO_N_REMOVALS; removal++)
    if (g_strcmp0(galvo_json_get_text(object, "removal"), galvo_removal_get_name(removal)) == 0)
      settings.removal = removal;
  for (GalvoBalanceMode mode = 0; mode < GALVO_N_BALANCE_MODES; mode++)
    if (!g_strcmp0(galvo_json_get_text(object, "balance_mode"), galvo_balance_mode_get_name(mode)))
      settings.balance_mode = mode;
  for (guint i = 0; i < G_N_ELEMENTS(numbers); i++) {
    double value = galvo_json_get_number(object, numbers[i].name);

    if (value >= numbers[i].min)
      G_STRUCT_MEMBER(double, &settings, numbers[i].member) = value;
  }
  return settings;
}
