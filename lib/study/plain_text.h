/* The strict spellings of study options and of observation files. */
#ifndef VSI_STUDY_PLAIN_TEXT_H
#define VSI_STUDY_PLAIN_TEXT_H

#include "io/reader/cell.h"

/* Whether `text` is `name`, in which it may write '-' for '_'. */
bool vsi_is_name(const char *text, const char *name);

/* A date, year first, with or without a time. Without an offset it is in UTC. */
bool vsi_plain_instant(vsi_cell cell, double *instant);

#endif
