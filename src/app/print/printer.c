#include "app/print/printer.h"

/* The printer and its options, kept from one print to the next. */
static GtkPrintSettings *last_settings;

static GalvoPrintout *get_printout(GtkPrintOperation *operation)
{
  return g_object_get_data(G_OBJECT(operation), "printout");
}

static void set_up_sheet(GtkPrintOperation *operation, GtkPrintContext *context, int page,
                         GtkPageSetup *setup)
{
  const GalvoPrintout *printout = get_printout(operation);
  gboolean letter = galvo_printout_get_paper(printout) == GALVO_PAPER_LETTER;
  gboolean upright = galvo_printout_get_orientation(printout, (guint)page) == GALVO_PORTRAIT;
  g_autoptr(GtkPaperSize) paper =
      gtk_paper_size_new(letter ? GTK_PAPER_NAME_LETTER : GTK_PAPER_NAME_A4);

  gtk_page_setup_set_paper_size(setup, paper);
  gtk_page_setup_set_orientation(setup, upright ? GTK_PAGE_ORIENTATION_PORTRAIT
                                                : GTK_PAGE_ORIENTATION_LANDSCAPE);
}

static void draw_sheet(GtkPrintOperation *operation, GtkPrintContext *context, int page,
                       GalvoWindow *window)
{
  g_autoptr(GError) error = NULL;

  if (!galvo_printout_draw(get_printout(operation), gtk_print_context_get_cairo_context(context),
                           (guint)page, &error)) {
    galvo_window_show_error(window, error);
    gtk_print_operation_cancel(operation);
  }
}

static void finish(GtkPrintOperation *operation, GtkPrintOperationResult result,
                   GalvoWindow *window)
{
  g_autoptr(GError) error = NULL;

  if (result == GTK_PRINT_OPERATION_RESULT_APPLY)
    g_set_object(&last_settings, gtk_print_operation_get_print_settings(operation));
  if (result == GTK_PRINT_OPERATION_RESULT_ERROR)
    gtk_print_operation_get_error(operation, &error);
  if (error != NULL)
    galvo_window_show_error(window, error);
}

void galvo_printer_print(GalvoWindow *window, GtkWindow *parent, GalvoPrintout *printout)
{
  g_autoptr(GtkPrintOperation) operation = gtk_print_operation_new();
  g_autoptr(GtkPageSetup) setup = gtk_page_setup_new();
  g_autoptr(GtkPrintSettings) settings =
      last_settings != NULL ? gtk_print_settings_copy(last_settings) : gtk_print_settings_new();

  g_object_set_data_full(G_OBJECT(operation), "printout", galvo_printout_ref(printout),
                         (GDestroyNotify)galvo_printout_unref);
  set_up_sheet(operation, NULL, 0, setup);

  /* Millimetres stay true only if nothing scales the page, so that is never carried over. */
  gtk_print_settings_set_scale(settings, 100);
  gtk_print_settings_set_number_up(settings, 1);
  gtk_print_settings_set_print_pages(settings, GTK_PRINT_PAGES_ALL);
  gtk_print_settings_set(settings, "cups-print-scaling", "none");

  gtk_print_operation_set_print_settings(operation, settings);
  gtk_print_operation_set_default_page_setup(operation, setup);
  gtk_print_operation_set_job_name(operation, galvo_printout_get_title(printout));
  gtk_print_operation_set_n_pages(operation, (int)galvo_printout_count_pages(printout));
  gtk_print_operation_set_unit(operation, GTK_UNIT_MM);
  gtk_print_operation_set_use_full_page(operation, TRUE);
  gtk_print_operation_set_show_progress(operation, TRUE);
  gtk_print_operation_set_allow_async(operation, TRUE);
  g_signal_connect(operation, "request-page-setup", G_CALLBACK(set_up_sheet), NULL);
  g_signal_connect_object(operation, "draw-page", G_CALLBACK(draw_sheet), window, 0);
  g_signal_connect_object(operation, "done", G_CALLBACK(finish), window, 0);
  gtk_print_operation_run(operation, GTK_PRINT_OPERATION_ACTION_PRINT_DIALOG, parent, NULL);
}
