/* Lays out the open session's stored report on a thread, and then shows its preview. */
#pragma once

#include "app/window.h"

void galvo_report_job_start(GalvoWindow *window);
