#include "output.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

__attribute__((format(printf, 2, 0))) static void report(const char *prefix, const char *format,
                                                         va_list values)
{
    char line[2048];
    vsnprintf(line, sizeof line, format, values);
    for (unsigned char *c = (unsigned char *)line; *c != '\0'; c++) {
        if (c[0] == 0xc2 && c[1] >= 0x80 && c[1] < 0xa0)
            c[0] = c[1] = '?';
        else if (*c < 0x20 || *c == 0x7f)
            *c = '?';
    }
    fflush(stdout);
    fprintf(stderr, "%s%s\n", prefix, line);
}

#define REPORT(prefix, format)                                                                     \
    do {                                                                                           \
        va_list values;                                                                            \
        va_start(values, format);                                                                  \
        report(prefix, format, values);                                                            \
        va_end(values);                                                                            \
    } while (0)

void print_note(const char *format, ...)
{
    REPORT("note: ", format);
}

int usage_error(const char *format, ...)
{
    REPORT("volsmile: ", format);
    fputs("See volsmile --help.\n", stderr);
    return EXIT_BAD_USAGE;
}

int input_error(const char *format, ...)
{
    REPORT("volsmile: ", format);
    return EXIT_BAD_INPUT;
}

int library_error(void)
{
    return input_error("%s", vs_last_error());
}

const char *format_instant(double instant, char text[INSTANT_SIZE])
{
    struct tm parts;
    text[0] = '\0';
    if (fabs(instant) < 2.5e11) {
        const time_t seconds = (time_t)llround(instant);
        if (gmtime_r(&seconds, &parts) != NULL)
            strftime(text, INSTANT_SIZE, "%Y-%m-%dT%H:%M:%SZ", &parts);
    }
    return text;
}

vs_status print_table(const vs_table *table, vs_table_style style, bool header, FILE *output)
{
    char *text;
    const vs_status status = vs_table_format(table, style, &text);
    if (status != VS_OK)
        return status;
    const size_t first_line = strcspn(text, "\n");
    const char *start = header ? text : text + first_line + (text[first_line] == '\n');
    size_t length = strlen(start);
    if (style == VS_TABLE_JSON && length > 0 && start[length - 1] == '\n')
        length--;
    fwrite(start, 1, length, output);
    vs_buffer_free(text);
    return VS_OK;
}

vs_status print_json_text(const char *text)
{
    char *json = NULL;
    const vs_status status = *text != '\0' ? vs_json_quote(text, &json) : VS_OK;
    fputs(json != NULL ? json : "null", stdout);
    vs_buffer_free(json);
    return status;
}

void print_json_number(double value)
{
    if (isfinite(value))
        printf("%.15g", value);
    else
        fputs("null", stdout);
}

const double *numbers_named(const vs_table *table, const char *name)
{
    size_t column;
    return vs_table_find_column(table, name, &column) == VS_OK ? vs_table_numbers(table, column)
                                                               : NULL;
}

vs_status add_chain_columns(const vs_chain *chain, vs_table *table)
{
    const size_t rows = vs_table_row_count(table);
    const char **names = calloc(rows + 1, sizeof *names);
    double *instants = calloc(rows + 1, sizeof *instants);
    vs_status status = VS_ERROR_OUT_OF_MEMORY;
    if (names != NULL && instants != NULL) {
        for (size_t i = 0; i < rows; i++) {
            names[i] = vs_chain_underlying(chain);
            instants[i] = vs_chain_quote_time(chain);
        }
        status = vs_table_add_texts(table, "underlying", names);
    }
    if (status == VS_OK)
        status = vs_table_add_numbers(table, "quote_time", VS_COLUMN_INSTANT, instants);
    free(names);
    free(instants);
    return status;
}
