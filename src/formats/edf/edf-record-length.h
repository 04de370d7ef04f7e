/* Choosing how long a data record is. */
#pragma once

#include "formats/edf-writer.h"

/* In microseconds: a length that the header can state and that holds a whole number of samples of
 * every signal. 0 if there is none. */
gint64 galvo_edf_choose_record_us(const GalvoEdfLayout *layout);
