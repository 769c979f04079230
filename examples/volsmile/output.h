/* Results go to standard output; notes and errors to standard error. */
#ifndef VOLSMILE_COMMAND_OUTPUT_H
#define VOLSMILE_COMMAND_OUTPUT_H

#include "arguments.h"

#define PRINTF_LIKE __attribute__((format(printf, 1, 2)))

/* One line on standard error, with control characters made harmless. */
void print_note(const char *format, ...) PRINTF_LIKE;

/* Each reports, and returns the exit status. */
int usage_error(const char *format, ...) PRINTF_LIKE;
int input_error(const char *format, ...) PRINTF_LIKE;
int library_error(void);

enum {
    INSTANT_SIZE = 32
};

/* Writes "2022-06-10T20:00:00Z", or "" for an instant that is not known, and returns `text`. */
const char *format_instant(double instant, char text[INSTANT_SIZE]);

/* With `header` false it leaves out the first line. JSON gets no final newline. */
vs_status print_table(const vs_table *table, vs_table_style style, bool header, FILE *output);

/* A JSON value: null for "" and for a number that is not finite. */
vs_status print_json_text(const char *text);
void print_json_number(double value);

/* The values of a column of numbers, or NULL. */
const double *numbers_named(const vs_table *table, const char *name);

/* Adds the chain's underlying and quote_time to every row. */
vs_status add_chain_columns(const vs_chain *chain, vs_table *table);

#endif
