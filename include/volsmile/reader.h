/* Reading chains from files as people download them. Columns are recognised by meaning. */
#ifndef VOLSMILE_READER_H
#define VOLSMILE_READER_H

#include <volsmile/chain.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_read_options vs_read_options;
typedef struct vs_reader vs_reader;

VS_API vs_status vs_read_options_create(vs_read_options **options);
VS_API void vs_read_options_free(vs_read_options *options);

/* These supply or override what the file says. Dates are ISO 8601, with or without a time. */
VS_API vs_status vs_read_options_set_spot(vs_read_options *options, double spot);
VS_API vs_status vs_read_options_set_rate(vs_read_options *options, double rate);
VS_API vs_status vs_read_options_set_dividend_yield(vs_read_options *options,
                                                    double dividend_yield);
VS_API vs_status vs_read_options_set_date(vs_read_options *options, const char *date);
VS_API vs_status vs_read_options_set_expiry(vs_read_options *options, const char *expiry);
VS_API vs_status vs_read_options_set_underlying(vs_read_options *options, const char *underlying);
VS_API vs_status vs_read_options_set_exercise(vs_read_options *options, vs_exercise exercise);

/* Reads a file that holds one chain. */
VS_API vs_status vs_chain_read(const char *path, const vs_read_options *options, vs_chain **chain);

/* A reader hands out one chain for each underlying and quote time in the sources added to it. */
VS_API vs_status vs_reader_create(const vs_read_options *options, vs_reader **reader);
VS_API void vs_reader_free(vs_reader *reader);

VS_API vs_status vs_reader_add_file(vs_reader *reader, const char *path);

/* `name` stands for the file name, and may be NULL. */
VS_API vs_status vs_reader_add_bytes(vs_reader *reader, const char *name, size_t size,
                                     const uint8_t *bytes);
VS_API vs_status vs_reader_add_table(vs_reader *reader, const vs_table *table);

/* The next chain, which is yours. After the last it gives VS_OK and NULL. */
VS_API vs_status vs_reader_next(vs_reader *reader, vs_chain **chain);

/* Rows so far. Rows read equals rows used plus the rows of vs_reader_dropped_rows. */
VS_API size_t vs_reader_rows_read(const vs_reader *reader);
VS_API size_t vs_reader_rows_used(const vs_reader *reader);

/* The rows that gave no quote: source, line, reason. */
VS_API vs_status vs_reader_dropped_rows(const vs_reader *reader, vs_table **table);

#ifdef __cplusplus
}
#endif

#endif
