/* The editor's commands and keys. panel-display.c shows what they do. */
#include <glib/gi18n.h>

#include "app/montage/panel-private.h"
#include "base/error.h"
#include "base/program.h"
#include "montage/typing.h"

G_DEFINE_FINAL_TYPE(GalvoMontagePanel, galvo_montage_panel, GTK_TYPE_BOX)

static void publish(GalvoMontagePanel *self, const GError *error)
{
  g_free(self->complaint);
  self->complaint = error != NULL ? g_strdup(error->message) : NULL;
  galvo_montage_control_publish(self->control);
}

static void choose_next(GalvoMontagePanel *self G_GNUC_UNUSED, GalvoEditor *editor, int step)
{
  int count = (int)galvo_editor_get_montage(editor)->channels->len;
  int chosen = galvo_editor_get_channel(editor);

  if (chosen < 0)
    galvo_editor_choose(editor, step > 0 ? 0 : count - 1);
  else
    galvo_editor_choose(editor, CLAMP(chosen + step, 0, count - 1));
}

static void open_grid(GalvoMontagePanel *self, GalvoEditor *editor, int grid)
{
  choose_next(self, editor, galvo_editor_get_channel(editor) < 0);
  if (grid == 2)
    galvo_editor_skip_grid1(editor);
}

static void toggle_lock(GalvoMontagePanel *self, GalvoEditor *editor, int detail G_GNUC_UNUSED)
{
  if (galvo_editor_get_keypad(editor) == GALVO_KEYPAD_LOCKED)
    open_grid(self, editor, 1);
  else
    galvo_editor_lock(editor);
}

static void toggle_group(GalvoMontagePanel *self G_GNUC_UNUSED, GalvoEditor *editor,
                         int detail G_GNUC_UNUSED)
{
  if (galvo_editor_get_keypad(editor) == GALVO_KEYPAD_AVERAGE)
    galvo_editor_lock(editor);
  else
    galvo_editor_reenter_average(editor);
}

static void insert(GalvoMontagePanel *self, GalvoEditor *editor, int detail G_GNUC_UNUSED)
{
  g_autoptr(GError) error = NULL;

  if (!galvo_editor_insert(editor, &error))
    self->complaint = g_strdup(error->message);
}

static void move(GalvoMontagePanel *self G_GNUC_UNUSED, GalvoEditor *editor, int step)
{
  galvo_editor_move(editor, step);
}

static void toggle_all(GalvoMontagePanel *self G_GNUC_UNUSED, GalvoEditor *editor, int kind)
{
  galvo_editor_toggle_all(editor, (GalvoGridKind)kind);
}

static void toggle_muscle(GalvoMontagePanel *self, GalvoEditor *editor, int detail G_GNUC_UNUSED)
{
  galvo_editor_set_muscle_filter(editor, !gtk_toggle_button_get_active(self->muscle));
}

static void cycle(GalvoMontagePanel *self, GalvoEditor *editor G_GNUC_UNUSED, int is_multiplier)
{
  GtkDropDown *menu = is_multiplier ? self->multiplier : self->time_constant;

  gtk_drop_down_set_selected(menu, (gtk_drop_down_get_selected(menu) + 1) %
                                       g_list_model_get_n_items(gtk_drop_down_get_model(menu)));
}

static void toggle_numbers(GalvoMontagePanel *self, GalvoEditor *editor G_GNUC_UNUSED,
                           int detail G_GNUC_UNUSED)
{
  g_settings_set_boolean(self->settings, "input-numbers",
                         !g_settings_get_boolean(self->settings, "input-numbers"));
}

/* Each either is one call on the editor, or has a function here. */
static const struct {
  const char *action;
  const char *keys;
  const char *title;
  void (*edit)(GalvoEditor *editor);
  void (*run)(GalvoMontagePanel *self, GalvoEditor *editor, int detail);
  int detail;
} commands[] = {
    {"editor.previous", "Up", N_("Editor: previous channel"), .run = choose_next, -1},
    {"editor.next", "Down", N_("Editor: next channel"), .run = choose_next, 1},
    {"editor.grid1", .run = open_grid, 1},
    {"editor.grid2", .run = open_grid, 2},
    {"editor.lock", "<Alt>l", N_("Editor: lock or unlock"), .run = toggle_lock},
    {"editor.insert", "Insert|<Alt>n", N_("Editor: insert a channel"), .run = insert},
    {"editor.delete", "Delete", N_("Editor: delete the channel"), .edit = galvo_editor_delete},
    {"editor.up", "<Alt>Up", N_("Editor: move the channel up"), .run = move, -1},
    {"editor.down", "<Alt>Down", N_("Editor: move the channel down"), .run = move, 1},
    {"editor.space", "<Alt>b", N_("Editor: space below the channel"),
     .edit = galvo_editor_toggle_space},
    {"editor.time-constant", "<Alt>t", N_("Editor: next time constant"), .run = cycle, FALSE},
    {"editor.multiplier", "<Alt>u", N_("Editor: next multiplier"), .run = cycle, TRUE},
    {"editor.muscle", "<Alt>m", N_("Editor: muscle filter"), .run = toggle_muscle},
    {"editor.all-ears", "<Alt>j", N_("Editor: all against linked ears"), .run = toggle_all,
     GALVO_GRID_LINKED_EARS},
    {"editor.all-average", "<Alt>a", N_("Editor: all against the average"), .run = toggle_all,
     GALVO_GRID_AVERAGE},
    {"editor.group", "<Alt>r", N_("Editor: re-enter the average group"), .run = toggle_group},
    {"editor.numbers", "<Alt>i", N_("Editor: names or input numbers"), .run = toggle_numbers},
    {"editor.clear", "<Alt>x", N_("Editor: clear overrides"), .edit = galvo_editor_clear},
    {"editor.undo", "<Control>z", N_("Editor: undo"), .edit = galvo_editor_undo},
    {"editor.redo", "<Control>y|<Control><Shift>z", N_("Editor: redo"), .edit = galvo_editor_redo},
};

static void run_command(GtkWidget *widget, const char *action, GVariant *parameter G_GNUC_UNUSED)
{
  GalvoMontagePanel *self = GALVO_MONTAGE_PANEL(widget);
  GalvoEditor *editor = galvo_montage_panel_get_editor(self);

  for (gsize i = 0; editor != NULL && i < G_N_ELEMENTS(commands); i++) {
    if (!g_str_equal(action, commands[i].action))
      continue;
    g_clear_pointer(&self->complaint, g_free);
    if (commands[i].edit != NULL)
      commands[i].edit(editor);
    else
      commands[i].run(self, editor, commands[i].detail);
    galvo_montage_control_publish(self->control);
  }
}

static gboolean has_focus_within(GtkWidget *widget)
{
  return (gtk_widget_get_state_flags(widget) & GTK_STATE_FLAG_FOCUS_WITHIN) != 0;
}

/* The editor's keys come before the focused widget's, except where that has a use for them. A key
 * whose command is disabled stops here too, lest Ctrl+Z undo an annotation. */
static gboolean on_shortcut(GtkWidget *widget, GVariant *arguments G_GNUC_UNUSED, gpointer data)
{
  GalvoMontagePanel *self = GALVO_MONTAGE_PANEL(widget);
  const char *action = commands[GPOINTER_TO_SIZE(data)].action;
  const char *keys = commands[GPOINTER_TO_SIZE(data)].keys;
  GtkWidget *focus = gtk_root_get_focus(gtk_widget_get_root(widget));
  gboolean is_arrow = g_str_equal(keys, "Up") || g_str_equal(keys, "Down");

  if (has_focus_within(self->save_form) ||
      (focus != NULL && gtk_widget_get_native(focus) != gtk_widget_get_native(widget)) ||
      (is_arrow && focus == GTK_WIDGET(self->head_map)) ||
      (g_str_equal(keys, "Delete") && *gtk_editable_get_text(self->entry) != '\0'))
    return GDK_EVENT_PROPAGATE;
  gtk_widget_activate_action(widget, action, NULL);
  return GDK_EVENT_STOP;
}

static gboolean grab_focus(GtkWidget *widget)
{
  GalvoMontagePanel *self = GALVO_MONTAGE_PANEL(widget);

  /* What was half typed on an earlier visit would spoil the next name. */
  if (!has_focus_within(widget))
    gtk_editable_set_text(self->entry, "");
  return gtk_entry_grab_focus_without_selecting(GTK_ENTRY(self->entry));
}

static void append_to_entry(GalvoMontagePanel *self, const char *text)
{
  int position = -1;

  gtk_editable_insert_text(self->entry, text, -1, &position);
  gtk_editable_set_position(self->entry, -1);
}

/* A name that is typed anywhere in the panel goes to the entry, where it cannot set off the
 * window's one-letter commands. */
static gboolean on_stray_key(GalvoMontagePanel *self, guint key, guint code G_GNUC_UNUSED,
                             GdkModifierType state)
{
  gunichar letter = gdk_keyval_to_unicode(key);
  char text[8] = "";

  if (key == GDK_KEY_Escape)
    gtk_editable_set_text(self->entry, "");
  if (!g_unichar_isgraph(letter) || (state & (GDK_CONTROL_MASK | GDK_ALT_MASK)) != 0)
    return GDK_EVENT_PROPAGATE;
  g_unichar_to_utf8(letter, text);
  grab_focus(GTK_WIDGET(self));
  append_to_entry(self, text);
  return GDK_EVENT_STOP;
}

static gboolean on_entry_key(GalvoMontagePanel *self, guint key)
{
  GalvoEditor *editor = galvo_montage_panel_get_editor(self);
  const char *line = gtk_editable_get_text(self->entry), *word = NULL;

  if (key != GDK_KEY_Tab || editor == NULL)
    return GDK_EVENT_PROPAGATE;

  g_auto(GStrv) names = galvo_typing_complete(galvo_editor_get_inputs(editor), line, &word);
  if (names[0] == NULL)
    return GDK_EVENT_PROPAGATE;

  g_autofree char *completed = g_strconcat(names[0], " ", NULL);
  gtk_editable_delete_text(self->entry, (int)g_utf8_pointer_to_offset(line, word), -1);
  append_to_entry(self, completed);
  return GDK_EVENT_STOP;
}

static void on_entry_activated(GalvoMontagePanel *self)
{
  GalvoEditor *editor = galvo_montage_panel_get_editor(self);
  g_autoptr(GError) error = NULL;

  if (editor == NULL)
    return;
  /* A slip in a long chain can be mended; what the lock refused is of no further use. */
  if (galvo_editor_type(editor, gtk_editable_get_text(self->entry), &error) ||
      error->code == GALVO_ERROR_PERMISSION)
    gtk_editable_set_text(self->entry, "");
  publish(self, error);
}

static void on_entry_changed(GalvoMontagePanel *self)
{
  g_clear_pointer(&self->complaint, g_free);
  galvo_montage_panel_refresh(self);
}

static void on_electrode(GalvoMontagePanel *self, guint input)
{
  GalvoEditor *editor = galvo_montage_panel_get_editor(self);
  g_autoptr(GError) error = NULL;

  if (editor == NULL)
    return;

  GalvoGrid grid = galvo_grid_from_input(galvo_editor_get_inputs(editor), input);
  if (galvo_editor_get_montage(editor)->channels->len == 0 &&
      galvo_editor_get_keypad(editor) == GALVO_KEYPAD_LOCKED)
    galvo_editor_insert(editor, NULL);
  galvo_editor_key(editor, &grid, 1, &error);
  publish(self, error);
}

static void on_keyword(GtkWidget *widget, const char *action G_GNUC_UNUSED, GVariant *name)
{
  GalvoMontagePanel *self = GALVO_MONTAGE_PANEL(widget);
  GalvoEditor *editor = galvo_montage_panel_get_editor(self);
  GalvoGrid grid = galvo_grid_from_name(g_variant_get_string(name, NULL));
  g_autoptr(GError) error = NULL;

  if (editor == NULL)
    return;
  galvo_editor_key(editor, &grid, 1, &error);
  publish(self, error);
}

static void add_keys(GalvoMontagePanel *self)
{
  GtkEventController *shortcuts = gtk_shortcut_controller_new();
  GtkEventController *stray = gtk_event_controller_key_new();
  GtkEventController *completion = gtk_event_controller_key_new();

  for (gsize i = 0; i < G_N_ELEMENTS(commands); i++)
    if (commands[i].keys != NULL)
      gtk_shortcut_controller_add_shortcut(
          GTK_SHORTCUT_CONTROLLER(shortcuts),
          gtk_shortcut_new(gtk_shortcut_trigger_parse_string(commands[i].keys),
                           gtk_callback_action_new(on_shortcut, GSIZE_TO_POINTER(i), NULL)));
  gtk_event_controller_set_propagation_phase(shortcuts, GTK_PHASE_CAPTURE);
  gtk_widget_add_controller(GTK_WIDGET(self), shortcuts);

  g_signal_connect_swapped(stray, "key-pressed", G_CALLBACK(on_stray_key), self);
  gtk_widget_add_controller(GTK_WIDGET(self), stray);
  g_signal_connect_swapped(completion, "key-pressed", G_CALLBACK(on_entry_key), self);
  gtk_widget_add_controller(GTK_WIDGET(self->entry), completion);
}

static void dispose(GObject *object)
{
  GalvoMontagePanel *self = GALVO_MONTAGE_PANEL(object);

  g_clear_object(&self->control);
  g_clear_object(&self->settings);
  g_clear_pointer(&self->complaint, g_free);
  g_clear_pointer(&self->to_replace, g_free);
  G_OBJECT_CLASS(galvo_montage_panel_parent_class)->dispose(object);
}

static void galvo_montage_panel_class_init(GalvoMontagePanelClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = dispose;
  widget_class->grab_focus = grab_focus;
  for (gsize i = 0; i < G_N_ELEMENTS(commands); i++)
    gtk_widget_class_install_action(widget_class, commands[i].action, NULL, run_command);
  gtk_widget_class_install_action(widget_class, "editor.key", "s", on_keyword);

  g_type_ensure(GALVO_TYPE_HEAD_MAP);
  gtk_widget_class_set_template_from_resource(widget_class, "/org/galvo/Galvo/ui/montage-panel.ui");
#define BIND(child) gtk_widget_class_bind_template_child(widget_class, GalvoMontagePanel, child)
  BIND(number);
  BIND(override_lamp);
  BIND(average_lamp);
  BIND(hint);
  BIND(save_warning);
  BIND(grid1);
  BIND(grid2);
  BIND(lock);
  BIND(muscle);
  BIND(all_ears);
  BIND(all_average);
  BIND(group);
  BIND(numbers);
  BIND(time_constant);
  BIND(multiplier);
  BIND(slot);
  BIND(channel_controls);
  BIND(tools);
  BIND(save_form);
  BIND(entry);
  BIND(save_name);
  BIND(head_map);
#undef BIND
  gtk_widget_class_bind_template_callback(widget_class, on_entry_activated);
  gtk_widget_class_bind_template_callback(widget_class, on_entry_changed);
  gtk_widget_class_bind_template_callback(widget_class, on_electrode);
  gtk_widget_class_bind_template_callback(widget_class, galvo_montage_panel_refresh);
  gtk_widget_class_bind_template_callback(widget_class, galvo_montage_panel_save);
  gtk_widget_class_bind_template_callback(widget_class, galvo_montage_panel_end_save);
}

static void galvo_montage_panel_init(GalvoMontagePanel *self)
{
  self->settings = galvo_program_settings("montage");
  gtk_widget_init_template(GTK_WIDGET(self));
  add_keys(self);
  galvo_montage_panel_init_menus(self);
  galvo_montage_panel_init_saving(self);
}

GtkWidget *galvo_montage_panel_new(GalvoMontageControl *control)
{
  GalvoMontagePanel *self = g_object_new(GALVO_TYPE_MONTAGE_PANEL, NULL);
  GalvoWindow *window = galvo_montage_control_get_window(control);

  self->control = g_object_ref(control);
  g_signal_connect_object(control, "changed", G_CALLBACK(galvo_montage_panel_refresh), self,
                          G_CONNECT_SWAPPED);
  galvo_window_describe_keys(window, GALVO_GROUP_MONTAGE,
                             N_("Editor: key what is typed, or else lock"), "Return");
  galvo_window_describe_keys(window, GALVO_GROUP_MONTAGE, N_("Editor: complete the name"), "Tab");
  for (gsize i = 0; i < G_N_ELEMENTS(commands); i++)
    if (commands[i].keys != NULL)
      galvo_window_describe_keys(window, GALVO_GROUP_MONTAGE, commands[i].title, commands[i].keys);
  return GTK_WIDGET(self);
}
