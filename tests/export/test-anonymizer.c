#include "export/anonymizer.h"
#include "support/support.h"

static char *apply(const char *text)
{
  g_autoptr(GalvoAnonymizer) anonymizer = galvo_anonymizer_new();
  GalvoSubject subject = {.code = "MRN-00417 NHS4857773456",
                          .name = "Mueller O'Neil Ann 山田 Kjaer Haakon"};

  g_date_set_dmy(&subject.birth_date, 3, G_DATE_FEBRUARY, 1980);
  galvo_anonymizer_add_subject(anonymizer, &subject);
  return galvo_anonymizer_apply(anonymizer, text);
}

static void test_identifying_text_goes(void)
{
  static const char *const cases[][2] = {
      {"Mrs MÜLLER's arm", "Mrs X's arm"},
      {"ann_muller2", "X_X"},
      {"AnnMueller, ONeil, Ann2", "X, X, X"},
      {"山田さん 開眼", "X 開眼"},
      {"id mrn00417, 00417", "id X, X"},
      {"born 1980-02-03T10:00", "born XT10:00"},
      {"3.2.1980, 02/03/80, 03-FEB-1980, 03FEB80", "X, X, X, X"},
      {"on 3rd of February 1980 and March 2, 2020", "on X and X"},
      {"am 3. März 2020", "am X"},
      {"2020年3月2日", "X"},
      {"19800203_03021980 b. 1980", "X b. X"},
      {"Håkon Kjær", "X X"},
      {"no. 4857773456, 485 777 3456 or 485-777-3456", "no. X, X or X"},
      {"80-02-03, 2020–03–02, 2 / 3 / 2020, 03 02 80", "X, X, X, X"},
      {"2 марта 2020, 2 de março de 2020, 2.III.2020", "X, X, X"},
      {"2020. március 2, 2020년 3월 2일, 3月2日", "X, X, X"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *result = apply(cases[i][0]);
    g_assert_cmpstr(result, ==, cases[i][1]);
  }
}

static void test_clinical_text_stays(void)
{
  static const char *const cases[] = {
      "5 pulses 2000 ms",
      "1 2 3 4 5",
      "Photic 10 Hz",
      "channel F3-C3, 2.5-3 Hz",
      "10-20 system",
      "HV 1:30",
      "2 marked spikes",
      "HP:0.16Hz LP:70Hz",
      "S  1",
      "",
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *result = apply(cases[i]);
    g_assert_cmpstr(result, ==, cases[i]);
  }
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/anonymizer/identifying", test_identifying_text_goes);
  g_test_add_func("/anonymizer/clinical", test_clinical_text_stays);
  return g_test_run();
}
