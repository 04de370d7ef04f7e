/* How impedance and contact look on the head map. Each grade has a shape as well as a colour. */
#pragma once

#include "acquire/checks/impedance.h"
#include "acquire/checks/watch.h"
#include "paper/head.h"

/* Either may be NULL, which leaves the head plain. */
void galvo_head_mark_impedances(GalvoHead *head, const GalvoImpedances *impedances,
                                double limit_ohms);
void galvo_head_mark_contacts(GalvoHead *head, const GalvoContacts *contacts);
