/* The inside of a chain: quotes as they were given, grouped by expiry. */
#ifndef VSI_CHAIN_CHAIN_H
#define VSI_CHAIN_CHAIN_H

#include <volsmile/chain.h>

#include "core/notes.h"

enum {
    VSI_NAME_SIZE = 32
};

/* Times that agree to this share are one expiry. */
#define VSI_SAME_TIME 1e-12

/* Why a quote did not shape the fit. Saved surfaces hold these numbers. */
typedef enum vsi_drop {
    VSI_DROP_NONE = 0,
    VSI_DROP_EMPTY = 1,
    VSI_DROP_CROSSED = 2,
    VSI_DROP_BELOW_INTRINSIC = 3,
    VSI_DROP_ABOVE_UPPER_BOUND = 4,
    VSI_DROP_EXERCISE_BOUNDARY = 5,
    VSI_DROP_DUPLICATE = 6,
    VSI_DROP_IN_THE_MONEY = 7,
    VSI_DROP_OTHER_SIDE = 8,
    VSI_DROP_NO_BID = 9,
    VSI_DROP_NO_ASK = 10,
    VSI_DROP_NO_ACTIVITY = 11,
    VSI_DROP_PARITY = 12,
    VSI_DROP_MINIMUM_TICK = 13,
    VSI_DROP_BUTTERFLY = 14,
    VSI_DROP_EARLY_EXERCISE = 15,
    VSI_DROP_OUTLIER = 16,
    VSI_DROP_EXPIRY_SKIPPED = 17,
    VSI_DROP_COUNT
} vsi_drop;

/* What is not known is NaN. `bid`, `ask` and `price` are in the currency of the strike, or are
 * volatilities if the expiry is quoted so. */
typedef struct vsi_quote {
    double strike; /* positive */
    double bid, ask;
    double price; /* settlement, mark or last; counts only in an expiry without bids and asks */
    float volume, open_interest;
    uint32_t line; /* in its file; 0 if it had none */
    int32_t kind;  /* a vs_kind; 0 for a volatility that stands for both */
} vsi_quote;

typedef struct vsi_expiry {
    double time;    /* years; not positive once expired */
    double instant; /* or NaN */
    char root[VSI_NAME_SIZE];
    double forward, discount; /* as stated, or NaN */
    bool quoted_in_vols;
    vsi_quote *quotes; /* in any order */
    size_t quote_count, quote_capacity;
} vsi_expiry;

typedef enum vsi_exercise_source {
    VSI_EXERCISE_DEFAULT = 0,
    VSI_EXERCISE_FILE = 1,
    VSI_EXERCISE_KNOWN_ROOT = 2,
    VSI_EXERCISE_USER = 3
} vsi_exercise_source;

const char *vsi_exercise_source_name(vsi_exercise_source source);

struct vs_chain {
    char underlying[VSI_NAME_SIZE];
    double quote_time, spot, rate, dividend_yield; /* each may be NaN */
    vs_exercise exercise;
    vsi_exercise_source exercise_source;
    bool futures;
    vsi_expiry *expiries; /* in any order; roots that expire at one instant share one */
    size_t expiry_count, expiry_capacity;
    vsi_notes notes;
};

/* Appends an expiry without quotes. The pointer holds until the next is added. */
vs_status vsi_chain_add_expiry(vs_chain *chain, double time, vsi_expiry **expiry);

vs_status vsi_expiry_add_quote(vsi_expiry *expiry, const vsi_quote *quote);

/* The stated instant, or else the one that the quote time implies; NaN if there is neither. */
double vsi_expiry_instant(const vs_chain *chain, const vsi_expiry *expiry);

/* "call", "put", or "" for a volatility that stands for both. */
static inline const char *vsi_kind_name(int32_t kind)
{
    return kind == VS_CALL ? "call" : kind == VS_PUT ? "put" : "";
}

#endif
