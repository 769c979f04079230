/* The limits of docs/chain-files.md. Each is far above any real file. */
#ifndef VSI_IO_READER_READ_LIMITS_H
#define VSI_IO_READER_READ_LIMITS_H

enum {
    VSI_MAX_LINE_SIZE = 1 << 20,
    VSI_MAX_COLUMNS = 2048,
    VSI_MAX_TITLE_ROWS = 100,
    VSI_MAX_CHAIN_QUOTES = 1000000,
    VSI_MAX_CHAIN_EXPIRIES = 1000,
    VSI_MAX_CHAINS = 5000000,
    VSI_MAX_BAD_ROWS = 100000, /* in a row */
    VSI_MAX_GZIP_RATIO = 200,
    VSI_GZIP_ALLOWANCE = 8 << 20, /* bytes that do not count towards the ratio */
    VSI_MAX_PIPE_SIZE = 1 << 30
};

#endif
