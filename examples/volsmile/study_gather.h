/* Gathering the observations of `volsmile study` from many files, on many threads. */
#ifndef VOLSMILE_COMMAND_STUDY_GATHER_H
#define VOLSMILE_COMMAND_STUDY_GATHER_H

#include "arguments.h"

/* Arrays by vs_paper leave index 0 unused. */
enum {
    PAPER_END = VS_PAPER_TOMPKINS + 1
};

typedef struct study_plan {
    const arguments *parsed;
    bool wanted[PAPER_END];
    vs_read_options *read_options;
    vs_fit_options *fit_options[PAPER_END];
    vs_study_options *options;
    size_t jobs;
    bool from_observations, quiet;
    bool csv; /* observations are written out as they come, and not kept */
} study_plan;

/* Strings that the list owns. All zeros is the empty list. */
typedef struct text_list {
    char **items;
    size_t count;
} text_list;

typedef struct gathered {
    vs_table *observations[PAPER_END];
    size_t chains, rows;
    text_list failures;
} gathered;

/* Results and messages come in the order of the files, for any number of jobs. A file that fails
 * is reported and the others go on. Returns an exit status; release `result` whatever it is. */
int gather_observations(const study_plan *plan, gathered *result);
void free_gathered(gathered *result);

#endif
