#include "montage/inputs.h"

#include <glib/gi18n.h>
#include <string.h>

#include "montage/label.h"

struct GalvoInputs {
  GalvoInput *all;
  guint count;
  /* Each leads to a GalvoInput. */
  GHashTable *by_text;   /* labels and names, exactly */
  GHashTable *by_folded; /* and in any letter case, or without the signal type */
  GHashTable *by_site;
};

/* What the labels say when they are read together. */
typedef struct {
  gboolean lettered_cap; /* A1..A32, B1..: sockets, not sites */
  gboolean lettered_a;   /* A1 and A2 begin a longer row, so they are no ears */
  gboolean numbered_cap; /* E1..E256, where in a sleep study E1 and E2 are at the eyes */
  gboolean mostly_unnamed;
  const GalvoElectrode *shared_second; /* every pair ends in it, so it is the reference */
  const char *site_tail;               /* how the sites' labels end; may be NULL */
} Survey;

static gboolean is_number(const char *text)
{
  return *text != '\0' && text[strspn(text, "0123456789")] == '\0';
}

static gboolean is_socket(const char *head, const char *letters)
{
  return *head != '\0' && strchr(letters, g_ascii_toupper(*head)) != NULL && is_number(head + 1);
}

/* "Ch 3", "EXG Channel 0", "EEG 001": an electrode whose place the label does not give. */
static gboolean is_unnamed(const GalvoLabel *label)
{
  static const char *const starts[] = {"exg channel", "channel", "chan", "ch", ""};

  if (label->site != NULL || label->kind != GALVO_INPUT_OTHER)
    return FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS(starts); i++) {
    gsize length = strlen(starts[i]);
    if (g_ascii_strncasecmp(label->body, starts[i], length) == 0 &&
        is_number(label->body + length + strspn(label->body + length, " _-")))
      return TRUE;
  }
  return label->says_eeg;
}

static Survey survey_labels(const GalvoLabel *labels, guint count)
{
  Survey survey = {0};
  guint n_sites = 0, n_sure_sites = 0, n_unnamed = 0, n_numbered = 0, n_pairs = 0, n_shared = 0;
  gboolean has_b1 = FALSE;

  for (const GalvoLabel *label = labels; label < labels + count; label++) {
    survey.lettered_a |= g_ascii_strcasecmp(label->head, "A3") == 0;
    has_b1 |= g_ascii_strcasecmp(label->head, "B1") == 0;
    n_numbered += is_socket(label->head, "E");
    n_unnamed += is_unnamed(label);
    if (label->site == NULL)
      continue;
    n_sites++;
    n_sure_sites += !is_socket(label->head, "ACFI");
    if (survey.site_tail == NULL)
      survey.site_tail = label->tail;
    if (label->second != NULL) {
      if (n_pairs++ == 0)
        survey.shared_second = label->second;
      n_shared += label->second == survey.shared_second;
    }
  }
  if (n_shared < 3 || n_shared < n_pairs)
    survey.shared_second = NULL;
  /* A cap's few external electrodes may well be named M1 or Nz. */
  survey.lettered_cap = (survey.lettered_a || has_b1) && n_sure_sites <= 4;
  survey.numbered_cap = n_numbered > 2;
  survey.mostly_unnamed = n_unnamed > n_sites;
  return survey;
}

static void judge_site(GalvoInput *input, const GalvoLabel *label, const Survey *survey)
{
  input->site = label->site;
  if (label->second != NULL) {
    input->reference = label->second->name;
  } else if (label->tail != NULL) {
    g_autofree char *upper = g_ascii_strup(label->tail, -1);
    const char *word = galvo_label_reference_word(label->tail);
    input->reference = word != NULL ? word : g_intern_string(upper);
  }

  if (label->second != NULL && label->second != survey->shared_second) {
    input->kind = GALVO_INPUT_BIPOLAR;
    input->name = g_strconcat(label->site->name, "-", label->second->name, NULL);
    return;
  }
  input->kind = label->site->on_scalp ? GALVO_INPUT_SCALP : GALVO_INPUT_EAR;
  input->name = g_strdup(label->site->name);
  input->placed = TRUE;
  input->position = label->site->position;
}

static void judge_other(GalvoInput *input, const GalvoLabel *label, const Survey *survey,
                        gboolean placed)
{
  const char *word = label->tail != NULL ? galvo_label_reference_word(label->tail) : NULL;
  const char *name = label->body;
  gboolean bipolar = FALSE;

  if (word != NULL) {
    input->reference = word;
    name = label->head;
  } else if (label->second != NULL) {
    input->reference = label->second->name;
    bipolar = label->second != survey->shared_second;
  } else if (label->tail != NULL && g_strcmp0(label->tail, survey->site_tail) == 0) {
    g_autofree char *upper = g_ascii_strup(label->tail, -1);
    input->reference = g_intern_string(upper);
    name = label->head;
  }
  input->name = label->says_eeg && is_number(name) ? g_strconcat("EEG ", name, NULL)
                                                   : g_strdup(*name != '\0' ? name : label->text);

  input->kind = label->kind;
  if (label->kind != GALVO_INPUT_OTHER)
    return;
  if (placed || (survey->lettered_cap && is_socket(label->head, "ABCDEFGHI")) ||
      (survey->numbered_cap && is_socket(label->head, "E")) ||
      (survey->mostly_unnamed && is_unnamed(label)))
    input->kind = bipolar ? GALVO_INPUT_BIPOLAR : GALVO_INPUT_SCALP;
  else if (is_socket(label->head, "E") && survey->site_tail != NULL)
    input->kind = GALVO_INPUT_EOG;
}

static GalvoInput judge(const GalvoInputHint *hint, const GalvoLabel *label, const Survey *survey)
{
  GalvoInput input = {
      .label = g_strdup(hint->label),
      .is_voltage = hint->is_voltage && !hint->is_trigger,
      .reference = g_intern_static_string(""),
  };
  gboolean socket = (survey->lettered_cap && is_socket(label->head, "ACFI")) ||
                    (survey->lettered_a && is_socket(label->head, "A"));

  if (label->site != NULL && label->kind == GALVO_INPUT_OTHER && !socket && !hint->is_trigger)
    judge_site(&input, label, survey);
  else
    judge_other(&input, label, survey, hint->position != NULL);

  if (hint->is_trigger)
    input.kind = GALVO_INPUT_TRIGGER;
  if (hint->position != NULL) {
    input.placed = TRUE;
    input.position = *hint->position;
  }
  return input;
}

static gboolean is_free_for(GalvoInputs *self, const char *name, const GalvoInput *input)
{
  const GalvoInput *holder = g_hash_table_lookup(self->by_text, name);

  return holder == NULL || holder == input;
}

/* A name that is taken gives way to the label ("T3" beside "T7"), or else gets a number. */
static void claim_name(GalvoInputs *self, GalvoInput *input, const GalvoLabel *label)
{
  g_autofree char *wanted = input->name;

  if (*wanted == '\0')
    input->name = g_strdup_printf("Signal %u", (guint)(input - self->all) + 1);
  else if (!is_free_for(self, wanted, input) && is_free_for(self, label->text, input) &&
           g_str_equal(label->text, input->label))
    input->name = g_strdup(label->text);
  else
    input->name = g_strdup(wanted);

  g_autofree char *stem = g_strdup(input->name);
  for (guint number = 2; !is_free_for(self, input->name, input); number++) {
    g_free(input->name);
    input->name = g_strdup_printf("%s (%u)", stem, number);
  }
  if (!g_hash_table_contains(self->by_text, input->name))
    g_hash_table_insert(self->by_text, input->name, input);
}

static char *fold(const char *text)
{
  g_autofree char *clean = galvo_label_clean(text, G_MAXSIZE);

  return g_utf8_casefold(clean, -1);
}

static void add_folded(GalvoInputs *self, const char *text, GalvoInput *input)
{
  g_autofree char *key = fold(text);

  if (*key != '\0' && !g_hash_table_contains(self->by_folded, key))
    g_hash_table_insert(self->by_folded, g_steal_pointer(&key), input);
}

static void index_inputs(GalvoInputs *self, const GalvoLabel *labels)
{
  for (guint i = self->count; i-- > 0;)
    g_hash_table_replace(self->by_text, self->all[i].label, &self->all[i]);

  for (guint i = 0; i < self->count; i++) {
    GalvoInput *input = &self->all[i];

    claim_name(self, input, &labels[i]);
    add_folded(self, input->name, input);
    if (input->site == NULL || input->kind == GALVO_INPUT_BIPOLAR)
      continue;
    if (g_str_equal(input->name, input->site->name)) {
      g_hash_table_insert(self->by_site, (char *)input->site->name, input);
    } else {
      /* A second claim to one site must not count twice in the average. */
      input->site = NULL;
      input->kind = GALVO_INPUT_OTHER;
      input->placed = FALSE;
    }
  }
  for (guint i = 0; i < self->count; i++) {
    add_folded(self, self->all[i].label, &self->all[i]);
    add_folded(self, labels[i].body, &self->all[i]);
  }
}

GalvoInputs *galvo_inputs_new(const GalvoInputHint *hints, guint n_inputs)
{
  GalvoInputs *self = g_atomic_rc_box_new0(GalvoInputs);
  g_autofree GalvoLabel *labels = g_new0(GalvoLabel, n_inputs + 1);

  self->all = g_new0(GalvoInput, n_inputs);
  self->count = n_inputs;
  self->by_text = g_hash_table_new(g_str_hash, g_str_equal);
  self->by_folded = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  self->by_site = g_hash_table_new(NULL, NULL);

  for (guint i = 0; i < n_inputs; i++)
    labels[i] = galvo_label_parse(hints[i].label);
  Survey survey = survey_labels(labels, n_inputs);
  for (guint i = 0; i < n_inputs; i++)
    self->all[i] = judge(&hints[i], &labels[i], &survey);
  index_inputs(self, labels);

  for (guint i = 0; i < n_inputs; i++)
    galvo_label_clear(&labels[i]);
  return self;
}

GalvoInputs *galvo_inputs_ref(GalvoInputs *inputs)
{
  return g_atomic_rc_box_acquire(inputs);
}

static void clear_inputs(GalvoInputs *self)
{
  g_hash_table_unref(self->by_text);
  g_hash_table_unref(self->by_folded);
  g_hash_table_unref(self->by_site);
  for (guint i = 0; i < self->count; i++) {
    g_free(self->all[i].label);
    g_free(self->all[i].name);
  }
  g_free(self->all);
}

void galvo_inputs_unref(GalvoInputs *inputs)
{
  g_atomic_rc_box_release_full(inputs, (GDestroyNotify)clear_inputs);
}

guint galvo_inputs_count(const GalvoInputs *inputs)
{
  return inputs->count;
}

const GalvoInput *galvo_inputs_get(const GalvoInputs *inputs, guint index)
{
  g_return_val_if_fail(index < inputs->count, NULL);
  return &inputs->all[index];
}

static int look_up(const GalvoInputs *inputs, GHashTable *table, const char *key)
{
  const GalvoInput *input = g_hash_table_lookup(table, key);

  return input != NULL ? (int)(input - inputs->all) : -1;
}

int galvo_inputs_find_site(const GalvoInputs *inputs, const GalvoElectrode *site)
{
  int index = look_up(inputs, inputs->by_site, site->name);

  if (index >= 0 || site->on_scalp)
    return index;

  const char stand_in[] = {site->name[0] == 'A' ? 'M' : 'A', site->name[1], '\0'};
  return look_up(inputs, inputs->by_site, galvo_electrode_find(stand_in)->name);
}

int galvo_inputs_find_kind(const GalvoInputs *inputs, GalvoInputKind kind)
{
  for (guint i = 0; i < inputs->count; i++)
    if (inputs->all[i].kind == kind)
      return (int)i;
  return -1;
}

int galvo_inputs_find(const GalvoInputs *inputs, const char *name)
{
  int index = look_up(inputs, inputs->by_text, name);
  if (index >= 0)
    return index;

  g_autofree char *key = fold(name);
  index = look_up(inputs, inputs->by_folded, key);
  if (index >= 0)
    return index;

  const GalvoElectrode *site = galvo_electrode_find(key);
  if (site != NULL)
    return galvo_inputs_find_site(inputs, site);
  if (g_str_equal(key, "ecg") || g_str_equal(key, "ekg"))
    return galvo_inputs_find_kind(inputs, GALVO_INPUT_ECG);
  return -1;
}
