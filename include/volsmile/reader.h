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

/* These supply or override what the file says. NaN takes one back. */
VS_API vs_status vs_read_options_set_spot(vs_read_options *options, double spot);
VS_API vs_status vs_read_options_set_rate(vs_read_options *options, double rate);
VS_API vs_status vs_read_options_set_dividend_yield(vs_read_options *options,
                                                    double dividend_yield);

/* Each of these supplies what the file lacks. Where the file has it, `expiry` and `underlying`
 * select; `date` selects in a file of several days, and overrides in a file of one. Dates are
 * ISO 8601, and a time without an offset is the exchange's own. NULL takes one back. */
VS_API vs_status vs_read_options_set_date(vs_read_options *options, const char *date);
VS_API vs_status vs_read_options_set_expiry(vs_read_options *options, const char *expiry);
VS_API vs_status vs_read_options_set_underlying(vs_read_options *options, const char *underlying);
VS_API vs_status vs_read_options_set_exercise(vs_read_options *options, vs_exercise exercise);

/* Sets any option from text, those above included. '-' and '_' are alike in `name`, and a NULL
 * `value` restores the default, which is to find the answer in the file.
 *
 *   columns       "strike=K,call_bid=2": meanings, each with a column's name or its position from
 *                 1, or with nothing to ignore it; or "strike,call_bid,,ask": meanings in order
 *   time          years to expiry, for a file without expiries
 *   forward       the forward, for a file of one expiry
 *   kind          "call" or "put": supplies the kind, or selects it
 *   futures       "yes" or "no": whether each expiry is on a future of its own
 *   quotes        "prices", "vols", or "coin" for premiums in units of the underlying
 *   snapshot      in a file with several sets of quotes, the one to read: "1545" or "eod"
 *   vol_unit      "percent" or "decimal"
 *   rate_unit     "percent" or "decimal", for columns of rates and yields
 *   strike_scale  what the file's strikes are divided by, such as "1000"
 *   date_order    "dmy", "mdy" or "ymd", for dates such as 01/02/24
 *   decimal       the decimal mark: "." or ","
 *   delimiter     one character, "tab" or "space"
 *   encoding      "utf-8", "utf-16le", "utf-16be", or a code page that iconv knows, as "cp1251"
 *   market        whose clock and calendar apply: "us", "europe", "uk", "india", "brazil",
 *                 "japan" or "crypto" */
VS_API vs_status vs_read_options_set(vs_read_options *options, const char *name, const char *value);

/* Reads a file that holds one chain. A file of several fails with VS_ERROR_MISSING_INPUT. */
VS_API vs_status vs_chain_read(const char *path, const vs_read_options *options, vs_chain **chain);

/* A reader hands out one chain for each underlying and quote time in the sources added to it, so
 * calls and puts in separate files come out as one chain. Add every source before the first
 * vs_reader_next. Sources are opened one at a time, and faults in them are reported by that
 * call. */
VS_API vs_status vs_reader_create(const vs_read_options *options, vs_reader **reader);
VS_API void vs_reader_free(vs_reader *reader);

/* The file may be gzipped. It must stay unchanged while it is read; a pipe is read at once. */
VS_API vs_status vs_reader_add_file(vs_reader *reader, const char *path);

/* `name` stands for the file name, and may be NULL. */
VS_API vs_status vs_reader_add_bytes(vs_reader *reader, const char *name, size_t size,
                                     const uint8_t *bytes);

/* Its columns are recognised as a file's are, and its first row counts as line 2. An instant at
 * midnight UTC is taken as a date. */
VS_API vs_status vs_reader_add_table(vs_reader *reader, const vs_table *table);

/* The next chain, which is yours. After the last it gives VS_OK and NULL. Sources that give no
 * quote at all are an error. After a failure, every later call fails in the same way. */
VS_API vs_status vs_reader_next(vs_reader *reader, vs_chain **chain);

/* Rows so far, without titles, headers and blank lines. Rows read equals rows used plus the rows
 * of vs_reader_dropped_rows. */
VS_API size_t vs_reader_rows_read(const vs_reader *reader);
VS_API size_t vs_reader_rows_used(const vs_reader *reader);

/* The rows that gave no quote: source, line, reason. */
VS_API vs_status vs_reader_dropped_rows(const vs_reader *reader, vs_table **table);

#ifdef __cplusplus
}
#endif

#endif
