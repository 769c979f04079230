/* volsmile iv: a row per quote. */
#include "commands.h"
#include "input.h"
#include "output.h"

#include <math.h>

static bool has_volatility(const vs_table *quotes)
{
    const double *middles = numbers_named(quotes, "mid_vol"),
                 *asks = numbers_named(quotes, "ask_vol");
    for (size_t i = 0; i < vs_table_row_count(quotes); i++)
        if (!isnan(middles[i]) || !isnan(asks[i]))
            return true;
    return false;
}

/* Quotes have volatilities even where no smile fits them. Where none has, the fit says why. */
static vs_status value_quotes(const input *source, const vs_chain *chain, vs_table **quotes)
{
    vs_surface *surface;
    const vs_status fitted = vs_surface_fit(chain, source->fit_options, &surface);
    char reason[1024];
    snprintf(reason, sizeof reason, "%s", vs_last_error());
    print_surface_notes(source, surface);
    vs_status status = fitted == VS_OK ? vs_surface_quotes(surface, quotes)
                                       : vs_chain_implied_vols(chain, source->fit_options, quotes);
    vs_surface_free(surface);
    if (status != VS_OK || fitted == VS_OK)
        return status;
    if (!isnan(numbers_named(*quotes, "forward")[0]) || has_volatility(*quotes)) {
        if (argument(source->parsed, "quiet") == NULL)
            print_note("There are no fitted values: %s.", reason);
        return VS_OK;
    }
    status = vs_surface_fit(chain, source->fit_options, &surface);
    vs_surface_free(surface);
    return status;
}

static vs_status print_quotes(const input *source, const vs_chain *chain, size_t done)
{
    vs_table *quotes = NULL;
    print_exercise_note(source, chain);
    vs_status status = value_quotes(source, chain, &quotes);
    if (status == VS_OK)
        status = add_chain_columns(chain, quotes);
    if (status == VS_OK)
        status = print_table(quotes, VS_TABLE_CSV, done == 0, stdout);
    vs_table_free(quotes);
    return status;
}

int run_iv(const arguments *parsed)
{
    input source;
    size_t done;
    int status = open_input(parsed, &source);
    if (status == EXIT_DONE)
        status = for_each_chain(&source, print_quotes, &done);
    close_input(&source);
    return status;
}
