/* Synthetic histories of chains, priced from smiles whose coefficients are known. */
#ifndef TESTS_SUPPORT_HISTORY_H
#define TESTS_SUPPORT_HISTORY_H

#include "support/quotes.h"

/* 2024-01-01T20:00:00Z */
#define HISTORY_START 1704139200.0

/* One option of a history. Expiries fall on days 34, 64, 94 and so on. */
typedef struct history_option {
    int day;
    double days; /* to expiry */
    vs_kind kind;
    double forward_over_strike;
} history_option;

typedef struct history_plan {
    int day_count;
    double (*vol)(history_option option);
    double (*spot)(int day); /* also the forward; NULL is 100 */
    const vs_fit_options *fit_options;
    const vs_study_options *options;
} history_plan;

/* Four expiries, with calls and puts at F/K = 0.85, 0.86, ... 1.15. */
vs_chain *history_chain(const history_plan *plan, int day);
vs_table *observe_history(vs_paper paper, const history_plan *plan);

/* Options from names and values, ended by NULL. */
vs_study_options *study_options(const char *const *settings);

const vs_table *study_table(const vs_study *study, const char *name);
const vs_regression *study_regression(const vs_study *study, const char *name);

#endif
