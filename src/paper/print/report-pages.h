/* A report on paper, with its addenda and its figures. */
#pragma once

#include "paper/print/printout.h"
#include "store/reports.h"

/* @recording may be NULL if nothing is attached. A draft's traces show @annotations, and a signed
 * report's those that it was signed with. Trends are worked out here, so it can take long. */
GalvoPrintout *galvo_report_lay_out(const GalvoReport *report, GalvoRecording *recording,
                                    const GArray *annotations, const GalvoStationery *stationery,
                                    GalvoProgress *progress, GError **error);
