#include "session/report.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/number.h"

const char *galvo_section_get_title(GalvoSection section)
{
  static const char *const titles[GALVO_N_SECTIONS] = {
      [GALVO_SECTION_HISTORY] = N_("History"),
      [GALVO_SECTION_TECHNICAL] = N_("Technical description"),
      [GALVO_SECTION_DESCRIPTION] = N_("Description of the record"),
      [GALVO_SECTION_IMPRESSION] = N_("Impression"),
      [GALVO_SECTION_CORRELATION] = N_("Clinical correlation"),
  };

  return _(titles[section]);
}

const char *galvo_finding_get_title(GalvoFinding finding)
{
  static const char *const titles[GALVO_N_FINDINGS] = {
      [GALVO_FINDING_NORMAL] = N_("Normal"),
      [GALVO_FINDING_UNCERTAIN] = N_("Of uncertain significance"),
      [GALVO_FINDING_ABNORMAL] = N_("Abnormal"),
      [GALVO_FINDING_INADEQUATE] = N_("Technically inadequate"),
  };

  return titles[finding] != NULL ? _(titles[finding]) : NULL;
}

static const struct {
  GalvoSection section;
  const char *text;
} stock_phrases[] = {
    /* Translators: ___ is a blank that the writer fills in. */
    {GALVO_SECTION_HISTORY, N_("Referred after a first unprovoked seizure.")},
    {GALVO_SECTION_HISTORY, N_("Known epilepsy; the last seizure was ___.")},
    {GALVO_SECTION_HISTORY, N_("Episodes of altered awareness, of unknown cause.")},
    {GALVO_SECTION_TECHNICAL, N_("The patient was awake and cooperative.")},
    {GALVO_SECTION_TECHNICAL, N_("The patient had been deprived of sleep.")},
    {GALVO_SECTION_TECHNICAL, N_("Muscle and movement artefact limits parts of the record.")},
    {GALVO_SECTION_DESCRIPTION,
     N_("Awake, there is a symmetric posterior dominant rhythm of ___ Hz that attenuates when the "
        "eyes open.")},
    {GALVO_SECTION_DESCRIPTION, N_("Drowsiness was recorded, but no sleep.")},
    {GALVO_SECTION_DESCRIPTION,
     N_("Stage N2 sleep was reached, with symmetric spindles and K-complexes.")},
    {GALVO_SECTION_DESCRIPTION, N_("Hyperventilation brought out no abnormality.")},
    {GALVO_SECTION_DESCRIPTION,
     N_("Photic stimulation gave symmetric driving and no photoparoxysmal response.")},
    {GALVO_SECTION_DESCRIPTION,
     N_("No epileptiform discharges, focal slowing or seizures were seen.")},
    {GALVO_SECTION_DESCRIPTION, N_("There is intermittent ___ Hz slowing over the ___ region.")},
    {GALVO_SECTION_DESCRIPTION, N_("There are ___ spikes and sharp waves, maximal at ___.")},
    {GALVO_SECTION_DESCRIPTION, N_("The ECG shows a regular rhythm of ___ beats a minute.")},
    {GALVO_SECTION_IMPRESSION, N_("This EEG is normal in the awake and drowsy states.")},
    {GALVO_SECTION_IMPRESSION, N_("This EEG is normal in wakefulness and sleep.")},
    {GALVO_SECTION_IMPRESSION, N_("This EEG is abnormal because of ___.")},
    {GALVO_SECTION_CORRELATION, N_("A normal EEG does not rule out epilepsy.")},
    {GALVO_SECTION_CORRELATION,
     N_("The findings point to a tendency to seizures that start in the ___ region.")},
    {GALVO_SECTION_CORRELATION,
     N_("The findings suggest a diffuse disturbance of brain function, and do not show its "
        "cause.")},
    {GALVO_SECTION_CORRELATION, N_("If suspicion remains, a recording during sleep may help.")},
};

GStrv galvo_section_list_stock_phrases(GalvoSection section)
{
  g_autoptr(GStrvBuilder) phrases = g_strv_builder_new();

  for (gsize i = 0; i < G_N_ELEMENTS(stock_phrases); i++)
    if (stock_phrases[i].section == section)
      g_strv_builder_add(phrases, _(stock_phrases[i].text));
  return g_strv_builder_end(phrases);
}

void galvo_report_attach(GalvoReport *report, GalvoAttachmentKind kind, GalvoSpan span,
                         const GalvoView *view)
{
  GalvoAttachment attachment = {kind, span, galvo_view_to_json(view), g_strdup("")};

  g_array_append_val(report->attachments, attachment);
}

char *galvo_attachment_describe(const GalvoAttachment *attachment)
{
  GalvoSpan span = attachment->span;
  g_autofree char *from = galvo_number_show_duration(span.onset_s);
  g_autofree char *to = galvo_number_show_duration(span.onset_s + span.duration_s);

  return g_strdup_printf(attachment->kind == GALVO_ATTACHMENT_TRACES ? _("Traces, %s to %s")
                                                                     : _("Trends, %s to %s"),
                         from, to);
}

static gboolean is_blank(const char *text)
{
  return text[strspn(text, " \t\r\n")] == '\0';
}

gboolean galvo_report_check_ready(const GalvoReport *report, GError **error)
{
  if (galvo_report_is_signed(report))
    return !is_blank(report->next_addendum) ||
           galvo_fail(error, GALVO_ERROR_FAILED, _("Write the addendum before you sign it"));
  if (report->session->status == GALVO_SESSION_RECORDING)
    return galvo_fail(error, GALVO_ERROR_FAILED, _("Finish the recording before you sign"));
  if (report->patient == NULL)
    return galvo_fail(error, GALVO_ERROR_FAILED,
                      _("Assign the recording to a patient before you sign"));
  if (is_blank(report->sections[GALVO_SECTION_IMPRESSION]))
    return galvo_fail(error, GALVO_ERROR_FAILED, _("Write an impression before you sign"));
  for (GalvoSection section = 0; section < GALVO_N_SECTIONS; section++)
    if (strstr(report->sections[section], GALVO_PHRASE_BLANK) != NULL)
      return galvo_fail(error, GALVO_ERROR_FAILED,
                        _("Fill in the blank (%s) in “%s” before you sign"), GALVO_PHRASE_BLANK,
                        galvo_section_get_title(section));
  return TRUE;
}

gboolean galvo_report_sign(GalvoStore *store, gint64 session_id, const char *signer,
                           const GArray *annotations, GError **error)
{
  g_autoptr(GalvoReport) report = galvo_store_get_report(store, session_id, error);

  if (report == NULL || !galvo_report_check_ready(report, error))
    return FALSE;
  if (is_blank(signer))
    return galvo_fail(error, GALVO_ERROR_FAILED, _("A signature needs a name"));
  if (galvo_report_is_signed(report))
    return galvo_store_add_addendum(store, session_id, report->next_addendum, signer, error);
  return galvo_store_freeze_report(store, session_id, signer, annotations, error);
}
