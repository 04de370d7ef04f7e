#include "paper/print/montage-sheet.h"

#include <glib/gi18n.h>

#include "base/number.h"
#include "derive/stream.h"
#include "paper/print/head-figure.h"
#include "session/report-wording.h"

static char *show_with(const char *format, double value)
{
  g_autofree char *number = galvo_number_show(value, 2);

  return g_strdup_printf(format, number);
}

static void add_channel(GalvoFlow *flow, const GalvoDerivedChannel *derived, guint index)
{
  const GalvoChannel *channel = &derived->channel;
  gboolean overridden = channel->overrides != GALVO_OVERRIDE_NONE;
  g_autofree char *number = g_strdup_printf("%u", index + 1);
  g_autofree char *multiplier = show_with("×%s", channel->multiplier);
  g_autofree char *time_constant = show_with(_("%s s"), channel->time_constant_s);
  const char *cells[] = {
      number,
      galvo_grid_get_name(&channel->grid1),
      galvo_grid_get_name(&channel->grid2),
      channel->time_constant_s > 0 ? time_constant : _("Master"),
      multiplier,
      channel->muscle_filter ? _("30 Hz") : _("Off"),
      derived->problem != NULL ? derived->problem
      : overridden             ? _("Overridden")
                               : NULL,
  };

  if (overridden)
    galvo_flow_add_strong_row(flow, cells);
  else
    galvo_flow_add_row(flow, cells);
}

static void add_average_group(GalvoFlow *flow, const GalvoDerivation *derivation,
                              const GalvoInputs *inputs)
{
  g_autoptr(GString) members = g_string_new(NULL);
  gboolean used = FALSE;

  for (guint i = 0; i < derivation->n_channels; i++)
    used = used || derivation->channels[i].average_weight != 0;
  for (guint i = 0; used && i < derivation->n_average_inputs; i++)
    galvo_list_append(members, ", ", galvo_inputs_get(inputs, derivation->average_inputs[i])->name);
  galvo_flow_add_field(flow, _("Average group"), members->str);
}

void galvo_printout_add_montage(GalvoPrintout *printout, const GalvoView *view,
                                GalvoRecording *recording)
{
  const GalvoColumn columns[] = {
      {_("Channel"), 1, PANGO_ALIGN_RIGHT},
      {_("Grid 1"), 1.3},
      {_("Grid 2"), 1.3},
      {_("Time constant"), 1.6},
      {_("Multiplier"), 1.2},
      {_("Muscle filter"), 1.4},
      {_("Remark"), 2.6},
  };
  GalvoInputs *inputs = galvo_recording_get_inputs(recording);
  g_autoptr(GalvoStream) stream = galvo_stream_new(recording, view);
  const GalvoDerivation *derivation = galvo_stream_get_derivation(stream);
  g_autofree char *name = galvo_montage_describe(view->montage);
  g_autofree char *controls =
      galvo_controls_describe(view->controls, galvo_stream_get_rate_hz(stream));
  g_autofree char *bad = view->bad_inputs != NULL ? g_strjoinv(", ", view->bad_inputs) : NULL;
  GalvoFlow *flow = galvo_flow_begin(printout);
  GalvoHead *head = galvo_head_new(inputs);

  galvo_flow_add_field(flow, _("Montage"), name);
  galvo_flow_add_field(flow, _("Master controls"), controls);
  add_average_group(flow, derivation, inputs);
  galvo_flow_add_field(flow, _("Marked as bad"), bad);
  galvo_head_set_chains(head, derivation, -1);
  galvo_flow_add_head(flow, head, galvo_inputs_count(inputs) > 48 ? 140 : 74, NULL);
  galvo_flow_begin_table(flow, columns, G_N_ELEMENTS(columns));
  for (guint i = 0; i < derivation->n_channels; i++)
    add_channel(flow, &derivation->channels[i], i);
}
