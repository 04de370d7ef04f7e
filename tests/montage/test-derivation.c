/* Sites, labels as vendors spell them, and which signals make a channel. */
#include <math.h>

#include "base/error.h"
#include "base/number.h"
#include "made-inputs.h"
#include "support/support.h"

static void test_positions(void)
{
  GalvoPosition f3 = galvo_electrode_find("f3")->position;

  /* Oostenveld and Praamstra's table. */
  g_assert_cmpfloat_with_epsilon(f3.x, -0.4591, 1e-4);
  g_assert_cmpfloat_with_epsilon(f3.y, 0.5800, 1e-4);
  g_assert_cmpfloat_with_epsilon(f3.z, 0.6730, 1e-4);
  g_assert_cmpfloat_with_epsilon(galvo_position_angle_deg(galvo_electrode_find("C4")->position,
                                                          galvo_electrode_find("Cz")->position),
                                 36, 1e-6);
  g_assert_true(galvo_electrode_find("T5") == galvo_electrode_find("P7"));
  g_assert_cmpstr(galvo_electrode_find("ftt7H")->name, ==, "FTT7h");
  g_assert_cmpfloat(galvo_electrode_find("O2")->position.y, <, -0.9);
  g_assert_null(galvo_electrode_find("FC7"));
}

/* Each input as its name and a letter for its kind. */
static void check_inputs(const char *labels, const char *expected)
{
  g_autoptr(GalvoInputs) inputs = galvo_test_inputs(labels);
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < galvo_inputs_count(inputs); i++) {
    const GalvoInput *input = galvo_inputs_get(inputs, i);
    g_string_append_printf(text, "%s%s:%c", i > 0 ? "|" : "", input->name,
                           "sebcompt?"[input->kind]);
    g_assert_cmpint(galvo_inputs_find(inputs, input->name), ==, i);
  }
  g_assert_cmpstr(text->str, ==, expected);
}

static void test_labels(void)
{
  check_inputs("EEG FP1-REF|Fc5.|Cz..|EEG T3|eeg_a1|C4_Ref| O2 ",
               "Fp1:s|FC5:s|Cz:s|T7:s|A1:e|C4:s|O2:s");
  check_inputs("EEG FP1-LE|EEG T4-LE|EEG EKG-LE|EEG 30-LE|EEG LUC-LE|PHOTIC PH",
               "Fp1:s|T8:s|EKG:c|EEG 30:?|LUC:o|PHOTIC PH:p");
  check_inputs("EEG Fp1-M1Ref|EEG M2-M1Ref|EEG VEOG-M1Ref", "Fp1:s|M2:e|VEOG:o");
  check_inputs("FP1-F7|T8-P8|T8-P8|EEG Fpz-Cz|C3:M2|-",
               "Fp1-F7:b|T8-P8:b|T8-P8 (2):b|Fpz-Cz:b|C3-M2:b|-:?");
  check_inputs("Fp1-Cz|F3-Cz|O1-Cz", "Fp1:s|F3:s|O1:s");
  check_inputs("EEG F1-Ref|EEG F2-Ref|EEG F1-Ref||", "F1:s|F2:s|F1 (2):?|Signal 4:?|Signal 5:?");
  check_inputs("T3|T7|EEG Cz|Cz", "T3:?|T7:s|EEG Cz:?|Cz:s");
  check_inputs("EKG EKG|ECG ECG1|EMG submental|LMm|Status|DIG DTRIG|C3 power|EXG1",
               "EKG:c|ECG1:c|EMG submental:m|LMm:m|Status:t|DIG DTRIG:t|C3 power:?|EXG1:?");
  check_inputs("E1|E2|E3|Cz", "E1:s|E2:s|E3:s|Cz:s");
  check_inputs("E1-M2|E2-M1|C4-M1", "E1-M2:o|E2-M1:o|C4-M1:b");
  check_inputs("EXG Channel 0|EEG Channel-1|Accel X", "EXG Channel 0:s|Channel-1:s|Accel X:?");
  check_inputs("A1|A2|A3|B1|C3|EXG1|M1", "A1:s|A2:s|A3:s|B1:s|C3:s|EXG1:?|M1:e");
}

static char *describe(const GalvoDerivedChannel *channel)
{
  GString *text = g_string_new(channel->label);

  g_string_append_printf(text, " =%s", channel->problem != NULL ? " none" : "");
  for (guint i = 0; i < channel->n_terms; i++) {
    galvo_number_append(g_string_append_c(text, ' '), channel->terms[i].weight, 2);
    g_string_append_printf(text, "*%u", channel->terms[i].input);
  }
  if (channel->average_weight != 0)
    galvo_number_append(g_string_append(text, " mean*"), channel->average_weight, 2);
  return g_string_free(text, FALSE);
}

static void check_channel(const char *labels, const char *argument, const char *expected)
{
  g_autoptr(GalvoInputs) inputs = galvo_test_inputs(labels);
  g_autoptr(GError) error = NULL;
  g_autoptr(GalvoMontage) montage = galvo_montage_from_argument(argument, inputs, &error);

  g_assert_no_error(error);
  g_autoptr(GalvoDerivation) derivation = galvo_derivation_new(montage, inputs, NULL);
  g_autofree char *text = describe(&derivation->channels[0]);
  g_assert_cmpstr(text, ==, expected);
}

static void test_referential(void)
{
  check_channel("EEG F7-REF|EEG T3-REF", "f7-t7", "F7-T7 = 1*0 -1*1");
  check_channel("F7|T7", "F7 - T3", "F7-T3 = 1*0 -1*1");
  check_channel("F7|T7", "F7-GND", "F7 = 1*0");
  check_channel("F7|T7", "GND-F7", "GND-F7 = -1*0");
  check_channel("F7|T7", "F7-AVG", "F7-AVG = 1*0 mean*-1");
  check_channel("Cz|A1|A2", "Cz-A1+A2", "Cz-A1+A2 = 1*0 -0.5*1 -0.5*2");
  check_channel("Cz|M1|M2", "Cz-A1+A2", "Cz-M1+M2 = 1*0 -0.5*1 -0.5*2");
  check_channel("F7|M1", "R-18.3", "F7-M1 = 1*0 -1*1");
  check_channel("EEG CZ-LE", "Cz-A1+A2", "Cz-A1+A2 = 1*0");
  check_channel("Fp1-Cz|F3-Cz|O1-Cz", "Cz-F3", "Cz-F3 = -1*1");
  check_channel("Fp1|EKG EKG", "ECG", "EKG = 1*1");
}

static void test_bipolar_files(void)
{
  const char *labels = "FP1-F7|F7-T7|P7-T7|T7-P7|FZ-CZ";

  check_channel(labels, "LB-18.3", "Fp1-F7 = 1*0");
  check_channel(labels, "F7-Fp1", "F7-Fp1 = -1*0");
  check_channel(labels, "T3-T5", "T3-T5 = 1*3");
  check_channel(labels, "Fp1-T7", "Fp1-T7 = 1*0 1*1");
  check_channel("C3-M2|C4-M1|O1-M2", "C3-O1", "C3-O1 = 1*0 -1*2");
}

static void test_never_wrong(void)
{
  check_channel("Fp1|F3", "Fp1-F7", "Fp1-F7 = none");
  check_channel("Cz|A1", "Cz-A1+A2", "Cz-A1+A2 = none");
  check_channel("Fp1-LE|F7-REF", "Fp1-F7", "Fp1-F7 = none");
  check_channel("Fp1-LE|F3-LE|F7-REF", "F7-AVG", "F7-AVG = none");
  check_channel("Fp1|%SpO2", "Fp1-SpO2", "Fp1-SpO2 = none");
  check_channel("Fp1-F7|Fz-Cz", "Fp1-Cz", "Fp1-Cz = none");
  check_channel("Fp1-F7|Fz-Cz", "Fp1-AVG", "Fp1-AVG = none");
  check_channel("Fp1-F7|Fz-Cz", "Fp1", "Fp1 = none");
  check_channel("C3-M2|C4-M1", "C3-C4", "C3-C4 = none");
  check_channel("A1|A2|A3|F7", "R-18.3", "F7-A1 = none");
  check_channel("A1|A2|A3|F7", "F7-A1+A2", "F7-A1+A2 = none");
  check_channel("A1|A2|A3|F7", "F7-A1", "F7-A1 = 1*3 -1*0");
}

static void test_exact_labels(void)
{
  const char *labels = "3Hz +5/-5 V|Ergo-Left|a, b|EEG FP1-REF|AVG|Average";
  g_autoptr(GalvoInputs) inputs = galvo_test_inputs(labels);
  g_autoptr(GError) error = NULL;

  check_channel(labels, "3Hz +5/-5 V", "3Hz +5/-5 V = 1*0");
  check_channel(labels, "Ergo-Left-3Hz +5/-5 V", "Ergo-Left-3Hz +5/-5 V = 1*1 -1*0");
  check_channel(labels, "a, b,Fp1", "a, b = 1*2");
  check_channel(labels, "EEG FP1-REF", "Fp1 = 1*3");
  check_channel(labels, "AVG", "AVG = 1*4");
  check_channel(labels, "Average", "Average = 1*5");
  g_assert_null(galvo_montage_from_argument("Fp1,Qx7-Fp1", inputs, &error));
  g_assert_error(error, GALVO_ERROR, GALVO_ERROR_NOT_FOUND);
  g_assert_nonnull(strstr(error->message, "Qx7"));
}

static void test_average_group(void)
{
  g_autoptr(GalvoInputs) inputs =
      galvo_test_inputs("A1|ECG|LEOG|EMG|Photic|Status|X1|Fp1|T3|Cz|O1|Cz|%Pz");
  g_autoptr(GalvoMontage) montage =
      galvo_montage_parse("average-without: t7\nCz-AVG", "test", NULL);
  g_autoptr(GalvoDerivation) derivation =
      galvo_derivation_new(montage, inputs, (const char *const[]){"O1", NULL});

  g_assert_cmpuint(derivation->n_average_inputs, ==, 2);
  g_assert_cmpuint(derivation->average_inputs[0], ==, 7);
  g_assert_cmpuint(derivation->average_inputs[1], ==, 9);
}

static void test_laplacian(void)
{
  g_autoptr(GalvoInputs) inputs = galvo_test_inputs(GALVO_TEST_TEN_TWENTY);
  g_autoptr(GalvoMontage) montage = galvo_montage_find_built_in("laplacian");
  g_autoptr(GalvoDerivation) derivation = galvo_derivation_new(montage, inputs, NULL);

  for (guint i = 0; i < derivation->n_channels; i++) {
    const GalvoDerivedChannel *channel = &derivation->channels[i];
    double sum = 0;

    g_assert_cmpuint(channel->n_terms, >=, 4);
    for (guint t = 0; t < channel->n_terms; t++) {
      sum += channel->terms[t].weight;
      g_assert_cmpint(galvo_inputs_get(inputs, channel->terms[t].input)->kind, ==,
                      GALVO_INPUT_SCALP);
    }
    g_assert_cmpfloat_with_epsilon(sum, 0, 1e-12);
  }

  const GalvoDerivedChannel *cz = &derivation->channels[17];
  g_assert_cmpstr(cz->label, ==, "Cz-LAP");
  g_assert_cmpuint(cz->n_terms, ==, 5);
  for (guint t = 1; t < cz->n_terms; t++)
    g_assert_cmpfloat_with_epsilon(cz->terms[t].weight, -0.25, 1e-9);
}

static void check_default(const char *labels, const char *expected)
{
  g_autoptr(GalvoInputs) inputs = galvo_test_inputs(labels);
  g_autoptr(GalvoMontage) montage = galvo_montage_default(inputs);
  g_autofree char *text = galvo_test_list_channels(montage, inputs);

  g_assert_cmpstr(text, ==, expected);
}

static void test_default(void)
{
  check_default(GALVO_TEST_TEN_TWENTY "|X1|ECG",
                "Fp1-F7,F7-T7,T7-P7,P7-O1/Fp2-F8,F8-T8,T8-P8,P8-O2/Fp1-F3,F3-C3,C3-P3,P3-O1/"
                "Fp2-F4,F4-C4,C4-P4,P4-O2/Fz-Cz,Cz-Pz/ECG");
  check_default("ramp|noise", "ramp,noise");
  check_default("C3|C4|Cz", "C3,C4,Cz");
  check_default("FZ-CZ|FP1-F7", "Fz-Cz,Fp1-F7");
}

static void test_sides(void)
{
  g_autoptr(GalvoInputs) inputs = galvo_test_inputs(GALVO_TEST_TEN_TWENTY "|ECG|F8-T4");
  g_autoptr(GalvoMontage) montage =
      galvo_montage_from_argument("Fp1-F7,Fz-F4,Fp1-Fp2,Fz-A1,C4-AVG,ECG,F8-T4", inputs, NULL);
  g_autoptr(GalvoDerivation) derivation = galvo_derivation_new(montage, inputs, NULL);

  for (guint i = 0; i < derivation->n_channels; i++)
    g_assert_cmpint("-LMR"[derivation->channels[i].side], ==, "LRMMR-R"[i]);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/derivation/positions", test_positions);
  g_test_add_func("/derivation/labels", test_labels);
  g_test_add_func("/derivation/referential", test_referential);
  g_test_add_func("/derivation/bipolar-files", test_bipolar_files);
  g_test_add_func("/derivation/never-wrong", test_never_wrong);
  g_test_add_func("/derivation/exact-labels", test_exact_labels);
  g_test_add_func("/derivation/average-group", test_average_group);
  g_test_add_func("/derivation/laplacian", test_laplacian);
  g_test_add_func("/derivation/default", test_default);
  g_test_add_func("/derivation/sides", test_sides);
  return g_test_run();
}
