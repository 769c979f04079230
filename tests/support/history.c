#include "support/history.h"

enum {
    STRIKES = 31
};

static void add_expiry(const history_plan *plan, history_option option, double forward,
                       vs_chain *chain)
{
    const double time = option.days / 365.0;
    for (int i = 0; i < 2 * STRIKES; i++) {
        const int step = i / 2 - STRIKES / 2;
        option.kind = i % 2 ? VS_CALL : VS_PUT;
        option.forward_over_strike = 1.0 + 0.01 * step;
        const double strike = forward / option.forward_over_strike;
        double price;
        ASSERT_THAT(vs_black_scholes_price(option.kind, forward, strike, time, plan->vol(option), 0,
                                           0, &price) == VS_OK &&
                        vs_chain_add_prices(chain, time, 1, &(int32_t){option.kind}, &strike,
                                            &price, NULL) == VS_OK,
                    "%s", vs_last_error());
    }
    ASSERT_OK(vs_chain_set_forward(chain, time, forward, 1.0));
}

vs_chain *history_chain(const history_plan *plan, int day)
{
    const double spot = plan->spot != NULL ? plan->spot(day) : 100.0;
    vs_chain *chain;
    ASSERT_OK(vs_chain_create("XYZ", &chain));
    ASSERT_OK(vs_chain_set_spot(chain, spot));
    ASSERT_OK(vs_chain_set_quote_time(chain, HISTORY_START + 86400.0 * day));
    for (int expiry = 0; expiry < 4; expiry++)
        add_expiry(plan, (history_option){.day = day, .days = 34 + 30 * expiry - day % 30}, spot,
                   chain);
    return chain;
}

vs_table *observe_history(vs_paper paper, const history_plan *plan)
{
    vs_table *all;
    ASSERT_OK(vs_table_create(0, &all));
    for (int day = 0; day < plan->day_count; day++) {
        vs_chain *chain = history_chain(plan, day);
        vs_table *rows;
        ASSERT_OK(vs_study_observe(paper, chain, plan->fit_options, plan->options, &rows));
        ASSERT_OK(vs_table_append(all, rows));
        vs_table_free(rows);
        vs_chain_free(chain);
    }
    return all;
}

vs_study_options *study_options(const char *const *settings)
{
    vs_study_options *options;
    ASSERT_OK(vs_study_options_create(&options));
    for (; *settings != NULL; settings += 2)
        ASSERT_OK(vs_study_options_set(options, settings[0], settings[1]));
    return options;
}

const vs_table *study_table(const vs_study *study, const char *name)
{
    for (size_t i = 0; i < vs_study_table_count(study); i++)
        if (strcmp(vs_study_table_name(study, i), name) == 0)
            return vs_study_table(study, i);
    return NULL;
}

const vs_regression *study_regression(const vs_study *study, const char *name)
{
    for (size_t i = 0; i < vs_study_regression_count(study); i++)
        if (strcmp(vs_study_regression_name(study, i), name) == 0)
            return vs_study_regression(study, i);
    return NULL;
}
