/* The files named on the command line, read together, a chain at a time. */
#ifndef VOLSMILE_COMMAND_INPUT_H
#define VOLSMILE_COMMAND_INPUT_H

#include "arguments.h"

typedef struct input {
    const arguments *parsed;
    vs_read_options *read_options;
    vs_fit_options *fit_options;
    vs_reader *reader;
    uint8_t *piped; /* standard input, kept so that reading can start again */
    size_t piped_size;
} input;

/* Returns an exit status. Close the input whatever it is. */
int open_input(const arguments *parsed, input *source);
void close_input(input *source);

/* Starts again from the first file, with the read options as they now are. */
vs_status rewind_input(input *source);

/* `done` is the number of chains for which this has succeeded so far. */
typedef vs_status (*chain_action)(const input *source, const vs_chain *chain, size_t done);

/* A chain that fails is reported and the others go on. Returns an exit status, which is
 * EXIT_BAD_INPUT if a file cannot be read or every chain fails. */
int for_each_chain(const input *source, chain_action action, size_t *done);

/* These respect --quiet and --dropped. */
void print_chain_notes(const input *source, const vs_chain *chain);
void print_exercise_note(const input *source, const vs_chain *chain);
void print_surface_notes(const input *source, const vs_surface *surface);
vs_status print_dropped_rows(const input *source);

#endif
