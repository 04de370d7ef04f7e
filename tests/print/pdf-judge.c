#include "print/pdf-judge.h"

#include <math.h>

#include "support/support.h"

#define PIXELS_PER_MM 10.0

PopplerDocument *galvo_test_open_printout(const GalvoPrintout *printout)
{
  g_autofree char *path = galvo_test_path("printout.pdf");
  g_autoptr(GError) error = NULL;
  char *contents = NULL;
  gsize size = 0;

  galvo_printout_save_pdf(printout, path, GALVO_REPLACE_EXISTING, NULL, &error);
  g_assert_no_error(error);
  g_assert_true(g_file_get_contents(path, &contents, &size, NULL));
  if (g_getenv("GALVO_KEEP_PDFS") != NULL) {
    g_autofree char *name = g_path_get_basename(g_test_get_path());
    g_autofree char *copy = g_strdup_printf("%s/%s.pdf", g_getenv("GALVO_KEEP_PDFS"), name);
    g_assert_true(g_file_set_contents(copy, contents, (gssize)size, NULL));
  }

  g_autoptr(GBytes) bytes = g_bytes_new_take(contents, size);
  PopplerDocument *document = poppler_document_new_from_bytes(bytes, NULL, &error);
  g_assert_no_error(error);
  g_assert_cmpint(poppler_document_get_n_pages(document), ==,
                  (int)galvo_printout_count_pages(printout));
  return document;
}

char *galvo_test_pdf_text(PopplerDocument *document, int page)
{
  g_autoptr(GRegex) space = g_regex_new("\\s+", 0, 0, NULL);
  g_autoptr(GRegex) direction = g_regex_new("[\\x{202A}-\\x{202E}]", 0, 0, NULL);
  GString *all = g_string_new(NULL);

  for (int i = 0; i < poppler_document_get_n_pages(document); i++) {
    if (page >= 0 && i != page)
      continue;
    g_autoptr(PopplerPage) sheet = poppler_document_get_page(document, i);
    g_autofree char *text = poppler_page_get_text(sheet);
    g_autofree char *spaced = g_regex_replace_literal(space, text, -1, 0, " ", 0, NULL);
    g_autofree char *bare = g_regex_replace_literal(direction, spaced, -1, 0, "", 0, NULL);
    g_string_append_printf(all, "%s ", bare);
  }
  return g_string_free(all, FALSE);
}

cairo_surface_t *galvo_test_pdf_render(PopplerDocument *document, int page)
{
  g_autoptr(PopplerPage) sheet = poppler_document_get_page(document, page);
  double scale = PIXELS_PER_MM * 25.4 / 72;
  double width_pt = 0;
  double height_pt = 0;

  poppler_page_get_size(sheet, &width_pt, &height_pt);
  cairo_surface_t *image = cairo_image_surface_create(
      CAIRO_FORMAT_RGB24, (int)lround(width_pt * scale), (int)lround(height_pt * scale));
  cairo_t *cr = cairo_create(image);
  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_paint(cr);
  cairo_scale(cr, scale, scale);
  poppler_page_render_for_printing(sheet, cr);
  cairo_destroy(cr);
  cairo_surface_flush(image);
  return image;
}

/* Whether @pixel is white paper that @colour covers by half or more. */
static gboolean is_inked(guint32 pixel, GalvoColour colour)
{
  double seen[] = {1 - (pixel >> 16 & 255) / 255.0, 1 - (pixel >> 8 & 255) / 255.0,
                   1 - (pixel & 255) / 255.0};
  double full[] = {1 - colour.red, 1 - colour.green, 1 - colour.blue};
  double cover = (seen[0] + seen[1] + seen[2]) / (full[0] + full[1] + full[2]);

  for (int i = 0; i < 3; i++)
    if (fabs(seen[i] - cover * full[i]) > 0.04)
      return FALSE;
  return cover >= 0.5;
}

GalvoArea galvo_test_find_ink(cairo_surface_t *image, GalvoColour colour, GalvoArea within)
{
  const guint32 *pixels = (const guint32 *)cairo_image_surface_get_data(image);
  int stride = cairo_image_surface_get_stride(image) / 4;
  int x_end = MIN((int)((within.x_mm + within.width_mm) * PIXELS_PER_MM),
                  cairo_image_surface_get_width(image));
  int y_end = MIN((int)((within.y_mm + within.height_mm) * PIXELS_PER_MM),
                  cairo_image_surface_get_height(image));
  int left = x_end, right = -1, top = y_end, bottom = -1;

  for (int y = (int)(within.y_mm * PIXELS_PER_MM); y < y_end; y++) {
    for (int x = (int)(within.x_mm * PIXELS_PER_MM); x < x_end; x++) {
      guint32 pixel = pixels[y * stride + x];
      if ((pixel & 0xffffff) == 0xffffff || !is_inked(pixel, colour))
        continue;
      left = MIN(left, x);
      right = MAX(right, x + 1);
      top = MIN(top, y);
      bottom = MAX(bottom, y + 1);
    }
  }
  return (GalvoArea){left / PIXELS_PER_MM, top / PIXELS_PER_MM, (right - left) / PIXELS_PER_MM,
                     (bottom - top) / PIXELS_PER_MM};
}
