/* The command line: one table of options serves the parser and the help. */
#ifndef VOLSMILE_COMMAND_ARGUMENTS_H
#define VOLSMILE_COMMAND_ARGUMENTS_H

#include <volsmile/volsmile.h>

#include <stdbool.h>
#include <stdio.h>

enum {
    EXIT_DONE = 0,
    EXIT_BAD_INPUT = 1,
    EXIT_BAD_USAGE = 2
};

/* Bits, so that an option can name the commands that take it. */
enum {
    FIT = 1,
    IV = 2,
    DENSITY = 4,
    STUDY = 8
};

typedef struct arguments {
    int command;
    size_t file_count, given_count;
    const char **files;
    struct given_option *given;
} arguments;

/* Parses the words after the command. Each function here that returns an exit status has already
 * reported any failure. */
int parse_arguments(int command, int count, char **words, arguments *parsed);
void free_arguments(arguments *parsed);

/* The value of --name, "" for a flag that is given, and NULL for an option that is not. */
const char *argument(const arguments *parsed, const char *name);

/* Leaves `value` alone if the option is not given. */
int number_argument(const arguments *parsed, const char *name, double low, double high,
                    double *value);

/* The index of the value among the NULL-terminated `names`; left alone if it is not given. */
int choice_argument(const arguments *parsed, const char *name, const char *const *names,
                    int *index);

int make_read_options(const arguments *parsed, vs_read_options **options);
int make_study_options(const arguments *parsed, vs_study_options **options);

/* Starts from --preset, or else from `preset`. */
int make_fit_options(const arguments *parsed, vs_preset preset, vs_fit_options **options);

void print_options(int command, FILE *output);

#endif
