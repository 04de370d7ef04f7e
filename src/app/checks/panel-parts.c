#include "app/checks/panel-parts.h"

#include <glib/gi18n.h>

void galvo_show_text(GtkLabel *label, const char *text)
{
  gtk_label_set_text(label, text != NULL ? text : "");
  gtk_widget_set_visible(GTK_WIDGET(label), text != NULL);
}

void galvo_show_verdict(GtkLabel *label, const char *text, gboolean fault)
{
  g_autofree char *signed_text =
      text != NULL ? g_strdup_printf("%s %s", fault ? "⚠" : "✓", text) : NULL;

  galvo_show_text(label, signed_text);
  gtk_widget_set_css_classes(GTK_WIDGET(label),
                             (const char *[]){"verdict", fault ? "error" : "success", NULL});
}

const char *galvo_show_check_button(GtkButton *button, const char *title, GalvoChecks *checks,
                                    GalvoCheck check)
{
  const char *reason = galvo_checks_why_not(checks, check);

  gtk_button_set_label(button, galvo_checks_get_running(checks) == check ? _("Stop") : title);
  gtk_widget_set_sensitive(GTK_WIDGET(button), reason == NULL);
  gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                 reason != NULL ? reason : "", -1);
  return reason;
}

typedef struct {
  const double *values;
  double factor;
} Choices;

static gboolean choose_nearest(GValue *selected, GVariant *setting, gpointer data)
{
  const Choices *choices = data;
  guint index = 0;

  while (choices->values[index + 1] != 0 &&
         choices->values[index] * choices->factor < g_variant_get_double(setting))
    index++;
  g_value_set_uint(selected, index);
  return TRUE;
}

static GVariant *get_chosen(const GValue *selected, const GVariantType *type, gpointer data)
{
  const Choices *choices = data;
  guint index = g_value_get_uint(selected);

  return index != GTK_INVALID_LIST_POSITION
             ? g_variant_new_double(choices->values[index] * choices->factor)
             : NULL;
}

void galvo_bind_choices(GtkDropDown *choices, const double *values, const char *unit, double factor,
                        GSettings *settings, const char *key)
{
  g_autoptr(GtkStringList) titles = gtk_string_list_new(NULL);

  for (guint i = 0; values[i] != 0; i++)
    gtk_string_list_take(titles, g_strdup_printf("%.0f %s", values[i], unit));
  gtk_drop_down_set_model(choices, G_LIST_MODEL(titles));
  g_settings_bind_with_mapping(settings, key, choices, "selected", G_SETTINGS_BIND_NO_SENSITIVITY,
                               choose_nearest, get_chosen,
                               g_memdup2(&(Choices){values, factor}, sizeof(Choices)), g_free);
}
