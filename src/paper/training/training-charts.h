/* Time in target, block by block and across sessions, for screen and paper. */
#pragma once

#include "paper/plot.h"
#include "paper/print/printout.h"
#include "studies/sound/training-result.h"

/* Each draws with @plot's context, palette and font size. */
void galvo_training_draw_blocks(GalvoPlot plot, GalvoPlotBox box,
                                const GalvoTrainingResult *result);

/* Those of @results that are like @latest, which is one of them. */
void galvo_training_draw_history(GalvoPlot plot, GalvoPlotBox box, const GPtrArray *results,
                                 const GalvoTrainingResult *latest);

/* "41%". */
char *galvo_training_show_percent(double percent);

/* @latest in detail, and all of @results, to which it keeps a reference, in short. */
GalvoPrintout *galvo_training_make_printout(GalvoImprint imprint, GPtrArray *results,
                                            const GalvoTrainingResult *latest);
