#include "paper/print/stationery.h"

#include <glib/gi18n.h>
#include <langinfo.h>

#include "base/error.h"
#include "base/program.h"

GalvoSheetSize galvo_paper_get_size(GalvoPaper paper, GalvoOrientation orientation)
{
  GalvoSheetSize upright =
      paper == GALVO_PAPER_LETTER ? (GalvoSheetSize){215.9, 279.4} : (GalvoSheetSize){210, 297};

  return orientation == GALVO_PORTRAIT ? upright
                                       : (GalvoSheetSize){upright.height_mm, upright.width_mm};
}

gboolean galvo_paper_parse(const char *name, GalvoPaper *paper, GError **error)
{
  if (g_ascii_strcasecmp(name, "a4") == 0)
    *paper = GALVO_PAPER_A4;
  else if (g_ascii_strcasecmp(name, "letter") == 0)
    *paper = GALVO_PAPER_LETTER;
  else
    return galvo_fail(error, GALVO_ERROR_USAGE, _("The paper is a4 or letter, not “%s”"), name);
  return TRUE;
}

static GalvoPaper find_regional_paper(void)
{
  /* glibc returns this item's number in place of a pointer. */
  union {
    const char *text;
    unsigned int number;
  } width_mm = {nl_langinfo(_NL_PAPER_WIDTH)};

  return width_mm.number == 216 ? GALVO_PAPER_LETTER : GALVO_PAPER_A4;
}

GalvoStationery galvo_stationery_load(void)
{
  g_autoptr(GSettings) settings = galvo_program_settings("print");
  g_autofree char *paper = g_settings_get_string(settings, "paper");
  GalvoStationery stationery = {.letterhead = g_settings_get_string(settings, "letterhead")};

  if (!galvo_paper_parse(paper, &stationery.paper, NULL))
    stationery.paper = find_regional_paper();
  return stationery;
}

void galvo_stationery_clear(GalvoStationery *stationery)
{
  g_clear_pointer(&stationery->letterhead, g_free);
}
