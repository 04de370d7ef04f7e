/* A stimulated nerve under the electrodes X, Y and Z. */
#pragma once

#include "devices/sim/sim-patient.h"

extern const GalvoSimPatientKind galvo_sim_patient_nerve;
