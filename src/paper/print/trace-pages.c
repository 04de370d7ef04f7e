#include "paper/print/trace-pages.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "paper/canvas.h"
#include "paper/print/trace-line.h"
#include "session/report-wording.h"

/* The scenery rounds some lengths to whole units, so they are tenths of a millimetre. */
#define UNITS_PER_MM 10.0
#define FONT_SIZE 26.0
#define HEADROOM_MM 3.0

enum {
  CHANNELS_PER_SHEET = 26,
  MAX_PAGES = 20000,
  FLAG_LETTERS = 48, /* longer annotations may be cut short on the traces, and are footnoted */
  FOOTNOTE_LINES = 3,
};

typedef struct {
  GalvoPages pages;
  GalvoRecording *recording;
  GalvoView *view; /* its speed is the one on paper */
  GalvoSpan span;
  GArray *annotations, *gaps;
  char *caption; /* may be NULL */
  double labels_mm, footnotes_mm;
  double page_s, origin_s;
  guint sheets_per_page;
} TracePages;

static gboolean needs_footnote(const GalvoAnnotation *note)
{
  return g_utf8_strlen(note->text, -1) > FLAG_LETTERS;
}

static GDateTime *get_clock(const TracePages *traces)
{
  return galvo_recording_get_header(traces->recording)->start;
}

/* The view cut down to one sheet's share of the channels, so that no others are filtered. */
static GalvoView *narrow_view(const TracePages *traces, guint sheet, guint *first_channel)
{
  GalvoView *view = galvo_view_copy(traces->view);
  GArray *channels = view->montage->channels;
  guint end = channels->len * (sheet + 1) / traces->sheets_per_page;

  *first_channel = channels->len * sheet / traces->sheets_per_page;
  g_array_set_size(channels, end);
  g_array_remove_range(channels, 0, *first_channel);
  return view;
}

static char *describe_time(const TracePages *traces, GalvoSpan page)
{
  double from_s = page.onset_s - traces->origin_s;
  int decimals = page.duration_s < 1 ? 3 : from_s != floor(from_s) ? 1 : 0;
  g_autofree char *from = galvo_scenery_show_time(NULL, from_s, decimals);
  g_autofree char *to = galvo_scenery_show_time(NULL, from_s + page.duration_s, decimals);
  g_autoptr(GDateTime) start =
      get_clock(traces) != NULL ? g_date_time_add_seconds(get_clock(traces), page.onset_s) : NULL;

  if (start == NULL)
    return g_strdup_printf(_("%s to %s"), from, to);

  g_autofree char *moment = g_date_time_format(start, "%Y-%m-%d %H:%M:%S");
  return g_strdup_printf(_("%s · %s to %s"), moment, from, to);
}

/* Returns the height that it took. */
static double draw_settings(const TracePages *traces, cairo_t *cr, GalvoArea body, GalvoSpan page,
                            const char *montage, double rate_hz)
{
  g_autofree char *controls = galvo_controls_describe(traces->view->controls, rate_hz);
  g_autofree char *time = describe_time(traces, page);
  GalvoLettering right = {time, GALVO_FACE_TABLE, body.width_mm, PANGO_ALIGN_RIGHT};
  GalvoLettering middle = {controls, GALVO_FACE_TABLE, body.width_mm};
  double room_mm = body.width_mm - galvo_lettering_measure_width_mm(&right) -
                   galvo_lettering_measure_width_mm(&middle) - 10;
  GalvoLettering left = {montage, GALVO_FACE_TABLE_HEAD, fmax(room_mm, 15), .max_lines = 1};
  GalvoLettering caption = {traces->caption, GALVO_FACE_STRONG, body.width_mm, .max_lines = 3};
  double y_mm = body.y_mm;

  if (traces->caption != NULL)
    y_mm += galvo_lettering_draw(&caption, cr, body.x_mm, y_mm);
  galvo_lettering_draw(&left, cr, body.x_mm, y_mm);
  galvo_lettering_draw(&middle, cr, body.x_mm + galvo_lettering_measure_width_mm(&left) + 5, y_mm);
  y_mm += galvo_lettering_draw(&right, cr, body.x_mm, y_mm);
  return y_mm + 1.5 - body.y_mm;
}

static void draw_footnotes(const TracePages *traces, cairo_t *cr, GalvoArea body,
                           const GArray *annotations)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < annotations->len; i++) {
    const GalvoAnnotation *note = &g_array_index(annotations, GalvoAnnotation, i);
    if (!needs_footnote(note))
      continue;
    g_autofree char *time = galvo_scenery_show_time(get_clock(traces), note->onset_s, 0);
    galvo_list_append(text, " · ", time);
    g_string_append_printf(text, " %s", note->text);
  }
  GalvoLettering footnotes = {text->str, GALVO_FACE_SMALL, body.width_mm,
                              .max_lines = FOOTNOTE_LINES};
  galvo_lettering_draw(&footnotes, cr, body.x_mm,
                       body.y_mm + body.height_mm - traces->footnotes_mm + 1);
}

static char *describe_montage(const TracePages *traces, guint first_channel, guint n_channels)
{
  g_autofree char *name = galvo_montage_describe(traces->view->montage);

  if (traces->sheets_per_page == 1)
    return g_steal_pointer(&name);
  return g_strdup_printf(_("Channels %u–%u of %u, %s"), first_channel + 1,
                         first_channel + n_channels, traces->view->montage->channels->len, name);
}

static gboolean draw_page(const GalvoPages *pages, cairo_t *cr, guint index, GalvoArea body,
                          GError **error)
{
  const TracePages *traces = (const TracePages *)pages;
  guint turns = index / traces->sheets_per_page;
  double done_s = turns * traces->page_s;
  GalvoSpan page = {traces->span.onset_s + done_s,
                    fmin(traces->page_s, traces->span.duration_s - done_s)};
  guint first_channel = 0;
  g_autoptr(GalvoView) view = narrow_view(traces, index % traces->sheets_per_page, &first_channel);
  g_autoptr(GalvoStream) stream = galvo_stream_new(traces->recording, view);
  g_autoptr(GArray) annotations = galvo_canvas_pick_annotations(traces->annotations, page);
  guint n_channels = view->montage->channels->len;
  g_autofree char *montage = describe_montage(traces, first_channel, n_channels);

  double settings_mm =
      draw_settings(traces, cr, body, page, montage, galvo_stream_get_rate_hz(stream));
  draw_footnotes(traces, cr, body, annotations);

  double height = (body.height_mm - settings_mm - traces->footnotes_mm) * UNITS_PER_MM;
  double band = galvo_scenery_band_height(FONT_SIZE);
  double top = 2 * band + HEADROOM_MM * UNITS_PER_MM;
  g_autoptr(GalvoLaneList) lanes = galvo_lane_list_new(
      traces->recording, view, galvo_stream_get_derivation(stream),
      (GalvoLaneSpace){0, n_channels, top, height - top - 2 * band, UNITS_PER_MM});
  GalvoScene scene = {
      .palette = galvo_palette_get(GALVO_STYLE_PRINT),
      .lanes = lanes,
      .width = traces->page_s * view->controls.speed_mm_per_s * UNITS_PER_MM,
      .height = height,
      .start_s = page.onset_s,
      .units_per_s = view->controls.speed_mm_per_s * UNITS_PER_MM,
      .units_per_mm = UNITS_PER_MM,
      .sensitivity_uv_per_mm = view->controls.sensitivity_uv_per_mm,
      .font_size = FONT_SIZE,
      .line_width = 0.15 * UNITS_PER_MM,
      .clock = get_clock(traces),
      .annotations = annotations,
      .gaps = traces->gaps,
  };

  cairo_translate(cr, body.x_mm + traces->labels_mm, body.y_mm + settings_mm);
  cairo_scale(cr, 1 / UNITS_PER_MM, 1 / UNITS_PER_MM);
  galvo_scenery_draw_labels(cr, &scene, traces->labels_mm * UNITS_PER_MM);
  galvo_scenery_draw_under(cr, &scene);
  if (!galvo_trace_lines_draw(cr, &scene, stream, page.onset_s + page.duration_s, error))
    return FALSE;
  galvo_scenery_draw_over(cr, &scene);
  return TRUE;
}

static void free_pages(GalvoPages *pages)
{
  TracePages *traces = (TracePages *)pages;

  g_object_unref(traces->recording);
  galvo_view_free(traces->view);
  g_array_unref(traces->annotations);
  g_array_unref(traces->gaps);
  g_free(traces->caption);
  g_free(traces);
}

static double measure_labels_mm(GalvoRecording *recording, const GalvoView *view)
{
  g_autoptr(GalvoDerivation) derivation = galvo_derivation_new(
      view->montage, galvo_recording_get_inputs(recording), (const char *const *)view->bad_inputs);
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_A8, 1, 1);
  cairo_t *cr = cairo_create(surface);
  double width = galvo_scenery_measure_labels(cr, derivation, FONT_SIZE);

  cairo_destroy(cr);
  cairo_surface_destroy(surface);
  return width / UNITS_PER_MM;
}

/* A page holds whole seconds, and at slow speeds whole tens of them, where it can. */
static double choose_page_s(GalvoControls controls, double room_mm)
{
  if (controls.page_s > 0)
    return controls.page_s;

  double most_s = room_mm / controls.speed_mm_per_s;
  double step_s = most_s >= 40 ? 10 : most_s >= 1 ? 1 : pow(10, floor(log10(most_s)));
  return floor(most_s / step_s) * step_s;
}

static double reserve_footnotes_mm(const GArray *annotations)
{
  for (guint i = 0; i < annotations->len; i++)
    if (needs_footnote(&g_array_index(annotations, GalvoAnnotation, i)))
      return 1 + FOOTNOTE_LINES * galvo_face_get_pitch_mm(GALVO_FACE_SMALL);
  return 0;
}

gboolean galvo_printout_add_traces(GalvoPrintout *printout, const GalvoTracePrint *traces,
                                   GError **error)
{
  guint n_channels = traces->view->montage->channels->len;

  if (n_channels == 0 || !(traces->span.duration_s > 0))
    return galvo_fail(error, GALVO_ERROR_FAILED, _("There are no traces to print"));

  double labels_mm = measure_labels_mm(traces->recording, traces->view);
  double room_mm = galvo_printout_get_body(printout, GALVO_LANDSCAPE).width_mm - labels_mm;
  double page_s = choose_page_s(traces->view->controls, room_mm);
  guint sheets_per_page = (n_channels + CHANNELS_PER_SHEET - 1) / CHANNELS_PER_SHEET;
  double n_pages = fmax(1, ceil(traces->span.duration_s / page_s - 1e-6)) * sheets_per_page;

  if (n_pages > MAX_PAGES)
    return galvo_fail(error, GALVO_ERROR_LIMIT,
                      _("This would take %.0f pages, and the limit is %d; print a shorter span"),
                      n_pages, MAX_PAGES);

  g_autoptr(GArray) own = galvo_recording_list_annotations(traces->recording);
  TracePages *pages = g_new(TracePages, 1);
  *pages = (TracePages){
      .pages = {GALVO_LANDSCAPE, (guint)n_pages, draw_page, free_pages},
      .recording = g_object_ref(traces->recording),
      .view = galvo_view_copy(traces->view),
      .span = traces->span,
      .annotations = galvo_canvas_pick_annotations(
          traces->annotations != NULL ? traces->annotations : own, traces->span),
      .gaps = galvo_recording_list_gaps(traces->recording),
      .caption = g_strdup(traces->caption),
      .labels_mm = labels_mm,
      .page_s = page_s,
      .origin_s = traces->origin_s,
      .sheets_per_page = sheets_per_page,
  };
  pages->footnotes_mm = reserve_footnotes_mm(pages->annotations);
  if (pages->view->controls.page_s > 0)
    pages->view->controls.speed_mm_per_s = floor(room_mm / page_s * 1000) / 1000;
  pages->view->controls.page_s = 0;
  galvo_printout_add_pages(printout, &pages->pages);
  return TRUE;
}
