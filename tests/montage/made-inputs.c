#include "made-inputs.h"

GalvoInputs *galvo_test_inputs(const char *labels)
{
  g_auto(GStrv) all = g_strsplit(labels, "|", -1);
  guint count = g_strv_length(all);
  g_autofree GalvoInputHint *hints = g_new0(GalvoInputHint, count);

  for (guint i = 0; i < count; i++) {
    hints[i].is_voltage = all[i][0] != '%';
    hints[i].label = all[i] + !hints[i].is_voltage;
  }
  return galvo_inputs_new(hints, count);
}

char *galvo_test_list_channels(const GalvoMontage *montage, const GalvoInputs *inputs)
{
  g_autoptr(GalvoDerivation) derivation = galvo_derivation_new(montage, inputs, NULL);
  GString *text = g_string_new(NULL);

  for (guint i = 0; i < derivation->n_channels; i++) {
    if (i > 0)
      g_string_append_c(text, derivation->channels[i - 1].channel.space_after ? '/' : ',');
    g_string_append(text, derivation->channels[i].label);
  }
  return g_string_free(text, FALSE);
}
