/* Three published studies of how smiles behave over many days.
 *
 * A study has two steps. vs_study_observe turns one chain into a table of observations, after which
 * the chain can go. vs_study_create analyses such rows, joined by vs_table_append in any order or
 * gathered elsewhere. A study is immutable once made. */
#ifndef VOLSMILE_STUDY_H
#define VOLSMILE_STUDY_H

#include <volsmile/chain.h>
#include <volsmile/fit_options.h>
#include <volsmile/regression.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vs_study vs_study;
typedef struct vs_study_options vs_study_options;

/* Each has the value of the paper's vs_preset. */
typedef enum vs_paper {
    VS_PAPER_DUQUE_LOPES = 1,    /* the U metrics against maturity and volatility */
    VS_PAPER_GARCIA_MACHADO = 2, /* how often each shape occurs */
    VS_PAPER_TOMPKINS = 3        /* a polynomial model of standardised smiles */
} vs_paper;

/* "duque_lopes", "garcia_machado" or "tompkins"; "" for any other value. Static storage. */
VS_API const char *vs_paper_name(vs_paper paper);
VS_API vs_status vs_paper_from_name(const char *name, vs_paper *paper);

VS_API vs_status vs_study_options_create(vs_study_options **options);
VS_API void vs_study_options_free(vs_study_options *options);

/* Sets an option from text. '-' and '_' are alike in `name`, and a NULL `value` restores the
 * default. Dates are such as 2019-05-13, and are days in UTC.
 *
 * When observing:
 *   metric_width   the U metrics are read at F/K = 1 + width and 1 - width: "0.06"
 *   widths         the shapes are read at K/S = 1 - width and 1 + width: "0.02,0.05,0.1"
 *   tolerance, level_share   as in shape.h: "0"
 * When analysing:
 *   min_days, max_days   the maturities to take; all by default
 *   periods        for the shape frequencies: "calm=..2019-05-03,fall=2019-05-06..2019-06-03", with
 *                  both ends included; a name or an end may be left out
 *   crash          the date of Tompkins's first event; none by default
 *   shocks         one or two dates, or "none"; by default they are found
 *   decay          of the weighted volatility in which shocks are found: "0.94"
 *   stepwise       the p-value below which a term enters his model: "0.05"; "1" takes them all */
VS_API vs_status vs_study_options_set(vs_study_options *options, const char *name,
                                      const char *value);

/* The observations of one chain. NULL `fit_options` mean the paper's preset. A smile is never read
 * beyond its quotes, so a figure may be missing. No row at all is VS_ERROR_INSUFFICIENT_DATA.
 *
 * Every row has: study, underlying, quote_time, expiry, days, spot, forward, atm_vol.
 * Duque-Lopes has a row per expiry, and Garcia-Machado one for its calls and one for its puts, with
 *   kind, u_in, u_out, u_at, u_g, and shape_2, shape_5, shape_10 (named by width, in percent).
 * Tompkins has a row per strike within 4.5 deviations, from 2.5 to 92.5 days, with
 *   standardised_strike, and vsi, which is 100 vol / atm_vol. */
VS_API vs_status vs_study_observe(vs_paper paper, const vs_chain *chain,
                                  const vs_fit_options *fit_options,
                                  const vs_study_options *options, vs_table **observations);

/* Reads observations from a CSV file, which may be gzipped, such as vs_table_format writes. Columns
 * that no study uses are passed over. */
VS_API vs_status vs_study_read_observations(const char *path, vs_table **observations);

/* Runs a paper's analysis. A part that the observations cannot support is left out, with a note.
 *
 *   paper           needs the columns                        gives the tables
 *   Duque-Lopes     days, atm_vol, any of the U metrics      maturity, volatility, both
 *   Garcia-Machado  any shape_ column                        counts, percentages
 *   Tompkins        days, atm_vol, standardised_strike, vsi  quadratics, events, model, fit,
 *                                                            out_of_sample
 *
 * Periods and events need quote_time. A column called weight makes the regressions weighted. */
VS_API vs_status vs_study_create(vs_paper paper, const vs_table *observations,
                                 const vs_study_options *options, vs_study **study);
VS_API void vs_study_free(vs_study *study);

/* The results, borrowed from the study. */
VS_API size_t vs_study_table_count(const vs_study *study);
VS_API const char *vs_study_table_name(const vs_study *study, size_t index);
VS_API const vs_table *vs_study_table(const vs_study *study, size_t index);

/* The regressions behind them, borrowed too, with names such as "u_in ~ days + atm_vol" for
 * Duque-Lopes, and "quadratic 30", "model", "first_half" and "out_of_sample" for Tompkins. */
VS_API size_t vs_study_regression_count(const vs_study *study);
VS_API const char *vs_study_regression_name(const vs_study *study, size_t index);
VS_API const vs_regression *vs_study_regression(const vs_study *study, size_t index);

VS_API size_t vs_study_note_count(const vs_study *study);
VS_API const char *vs_study_note(const vs_study *study, size_t index);

/* The standardised smile that a Tompkins model gives for `time` years to expiry. A NaN `atm_vol` is
 * the mean of the sample, and a NaN `quote_time` lies after every event. */
VS_API vs_status vs_study_predict(const vs_study *study, double time, double atm_vol,
                                  double quote_time, size_t count,
                                  const double *standardised_strikes, double *vsi);

#ifdef __cplusplus
}
#endif

#endif
