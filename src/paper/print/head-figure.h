/* A head map as a figure of a flow. */
#pragma once

#include "paper/head.h"
#include "paper/print/flow.h"

/* Takes @head, and draws it @width_mm wide in the middle of the page. @caption may be NULL. */
void galvo_flow_add_head(GalvoFlow *flow, GalvoHead *head, double width_mm, const char *caption);
