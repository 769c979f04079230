#include "input.h"

#include "output.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Standard input is held in memory; a file is not, and may be of any size. */
static const size_t MOST_PIPED_BYTES = (size_t)1 << 30;

static int read_piped(input *source)
{
    for (size_t capacity = 1 << 20; capacity <= MOST_PIPED_BYTES; capacity *= 2) {
        uint8_t *grown = realloc(source->piped, capacity);
        if (grown == NULL)
            return input_error("out of memory for standard input");
        source->piped = grown;
        source->piped_size +=
            fread(grown + source->piped_size, 1, capacity - source->piped_size, stdin);
        if (ferror(stdin))
            return input_error("cannot read standard input: %s", strerror(errno));
        if (source->piped_size < capacity)
            return EXIT_DONE;
    }
    return input_error("standard input holds 1 GiB or more; name the file instead");
}

vs_status rewind_input(input *source)
{
    vs_reader_free(source->reader);
    vs_status status = vs_reader_create(source->read_options, &source->reader);
    for (size_t i = 0; i < source->parsed->file_count && status == VS_OK; i++) {
        const char *file = source->parsed->files[i];
        status = strcmp(file, "-") == 0 ? vs_reader_add_bytes(source->reader, "standard input",
                                                              source->piped_size, source->piped)
                                        : vs_reader_add_file(source->reader, file);
    }
    return status;
}

int open_input(const arguments *parsed, input *source)
{
    *source = (input){.parsed = parsed};
    int status = make_read_options(parsed, &source->read_options);
    if (status == EXIT_DONE)
        status = make_fit_options(parsed, VS_PRESET_DEFAULT, &source->fit_options);
    for (size_t i = 0; i < parsed->file_count && status == EXIT_DONE; i++)
        if (strcmp(parsed->files[i], "-") == 0 && source->piped == NULL)
            status = read_piped(source);
    if (status == EXIT_DONE && rewind_input(source) != VS_OK)
        status = library_error();
    return status;
}

void close_input(input *source)
{
    vs_reader_free(source->reader);
    vs_read_options_free(source->read_options);
    vs_fit_options_free(source->fit_options);
    free(source->piped);
}

static bool is_quiet(const input *source)
{
    return argument(source->parsed, "quiet") != NULL;
}

void print_chain_notes(const input *source, const vs_chain *chain)
{
    for (size_t i = 0; i < vs_chain_note_count(chain) && !is_quiet(source); i++)
        print_note("%s", vs_chain_note(chain, i));
}

void print_exercise_note(const input *source, const vs_chain *chain)
{
    if (!is_quiet(source))
        print_note("Exercise is %s (%s).",
                   vs_chain_exercise(chain) == VS_EXERCISE_AMERICAN ? "American" : "European",
                   vs_chain_exercise_source(chain));
}

void print_surface_notes(const input *source, const vs_surface *surface)
{
    for (size_t i = 0; i < vs_surface_note_count(surface) && !is_quiet(source); i++)
        print_note("%s", vs_surface_note(surface, i));
}

vs_status print_dropped_rows(const input *source)
{
    if (argument(source->parsed, "dropped") == NULL)
        return VS_OK;
    vs_table *rows;
    vs_status status = vs_reader_dropped_rows(source->reader, &rows);
    print_note("%zu rows read: %zu used, %zu dropped.", vs_reader_rows_read(source->reader),
               vs_reader_rows_used(source->reader), vs_table_row_count(rows));
    if (vs_table_row_count(rows) > 0)
        status = print_table(rows, VS_TABLE_TEXT, true, stderr);
    vs_table_free(rows);
    return status;
}

static void report_chain_failure(const vs_chain *chain)
{
    char when[INSTANT_SIZE];
    const char *name = vs_chain_underlying(chain);
    format_instant(vs_chain_quote_time(chain), when);
    input_error("%s%s%s%s%s", name, *name && *when ? " at " : "", when, *name || *when ? ": " : "",
                vs_last_error());
}

int for_each_chain(const input *source, chain_action action, size_t *done)
{
    *done = 0;
    for (;;) {
        vs_chain *chain;
        if (vs_reader_next(source->reader, &chain) != VS_OK)
            return library_error();
        if (chain == NULL)
            break;
        print_chain_notes(source, chain);
        if (action(source, chain, *done) == VS_OK)
            ++*done;
        else
            report_chain_failure(chain);
        vs_chain_free(chain);
    }
    if (print_dropped_rows(source) != VS_OK)
        return library_error();
    return *done > 0 ? EXIT_DONE : EXIT_BAD_INPUT;
}
