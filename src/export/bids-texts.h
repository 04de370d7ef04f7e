/* The side files of a BIDS-EEG dataset. BIDS is in English, so nothing here is translated. */
#pragma once

#include "export/excerpt.h"

char *galvo_bids_describe_dataset(const GalvoExcerpt *excerpt);
char *galvo_bids_write_readme(const GalvoExcerpt *excerpt);
char *galvo_bids_list_participants(const GalvoExcerpt *excerpt, const char *subject);
char *galvo_bids_describe_participants(void);

/* @data_name is the recording's path below the subject's folder. */
char *galvo_bids_list_scans(const GalvoExcerpt *excerpt, const char *data_name);
char *galvo_bids_describe_recording(const GalvoExcerpt *excerpt, const char *task);
char *galvo_bids_list_channels(const GalvoExcerpt *excerpt);

/* NULL where there are none. */
char *galvo_bids_list_events(const GalvoExcerpt *excerpt);
