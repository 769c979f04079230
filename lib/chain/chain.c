#include "chain/chain.h"

#include "core/date.h"
#include "core/error.h"
#include "core/memory.h"
#include "smile/decimals.h"

vs_status vs_chain_create(const char *underlying, vs_chain **chain)
{
    VSI_RESET_OUTPUT(chain, NULL);
    vs_chain *created = vsi_allocate(1, sizeof *created);
    if (created == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    *created = (vs_chain){.quote_time = NAN, .spot = NAN, .rate = NAN, .dividend_yield = NAN};
    vsi_format(created->underlying, sizeof created->underlying, "%s",
               underlying != NULL ? underlying : "");
    vsi_make_printable(created->underlying);
    *chain = created;
    return VS_OK;
}

vs_status vs_chain_clear_quotes(vs_chain *chain)
{
    VSI_REQUIRE_POINTER(chain);
    for (size_t i = 0; i < chain->expiry_count; i++)
        vsi_free(chain->expiries[i].quotes);
    chain->expiry_count = 0;
    vsi_notes_clear(&chain->notes);
    return VS_OK;
}

void vs_chain_free(vs_chain *chain)
{
    if (chain == NULL)
        return;
    vs_chain_clear_quotes(chain);
    vsi_free(chain->expiries);
    vsi_free(chain);
}

vs_status vsi_chain_add_expiry(vs_chain *chain, double time, vsi_expiry **expiry)
{
    vsi_expiry *expiries = vsi_grow(chain->expiries, &chain->expiry_capacity,
                                    chain->expiry_count + 1, sizeof *expiries);
    if (expiries == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    chain->expiries = expiries;
    *expiry = &expiries[chain->expiry_count++];
    **expiry = (vsi_expiry){.time = time, .instant = NAN, .forward = NAN, .discount = NAN};
    return VS_OK;
}

static vs_status reserve_quotes(vsi_expiry *expiry, size_t more)
{
    vsi_quote *quotes = vsi_grow(expiry->quotes, &expiry->quote_capacity,
                                 expiry->quote_count + more, sizeof *quotes);
    if (quotes == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    expiry->quotes = quotes;
    return VS_OK;
}

vs_status vsi_expiry_add_quote(vsi_expiry *expiry, const vsi_quote *quote)
{
    if (expiry->quote_count == expiry->quote_capacity)
        VSI_TRY(reserve_quotes(expiry, 1));
    expiry->quotes[expiry->quote_count++] = *quote;
    return VS_OK;
}

double vsi_expiry_instant(const vs_chain *chain, const vsi_expiry *expiry)
{
    return isnan(expiry->instant) ? round(chain->quote_time + expiry->time * VSI_SECONDS_PER_YEAR)
                                  : expiry->instant;
}

static vs_status find_or_add_expiry(vs_chain *chain, double time, vsi_expiry **expiry)
{
    VSI_REQUIRE_FINITE(time);
    for (size_t i = chain->expiry_count; i-- > 0;) {
        *expiry = &chain->expiries[i];
        if (fabs((*expiry)->time - time) <= VSI_SAME_TIME * fabs(time))
            return VS_OK;
    }
    return vsi_chain_add_expiry(chain, time, expiry);
}

/* `kinds` is NULL for volatilities. */
static vs_status add_quotes(vs_chain *chain, double time, size_t count, const int32_t *kinds,
                            const double *strikes, const double *values, const double *asks)
{
    for (size_t i = 0; i < count; i++) {
        VSI_REQUIRE(vsi_is_positive(strikes[i]), "strikes[%zu] must be positive and finite, not %g",
                    i, strikes[i]);
        VSI_REQUIRE(kinds == NULL || kinds[i] == VS_CALL || kinds[i] == VS_PUT,
                    "kinds[%zu] must be 1 (call) or -1 (put), not %d", i, (int)kinds[i]);
    }
    vsi_expiry *expiry;
    VSI_TRY(find_or_add_expiry(chain, time, &expiry));
    if (expiry->quote_count > 0 && expiry->quoted_in_vols != (kinds == NULL))
        return VSI_FAIL(VS_ERROR_UNSUPPORTED,
                        "the expiry at time %g cannot hold both prices and volatilities", time);
    VSI_TRY(reserve_quotes(expiry, count));
    expiry->quoted_in_vols = kinds == NULL;
    for (size_t i = 0; i < count; i++)
        expiry->quotes[expiry->quote_count++] = (vsi_quote){
            .strike = strikes[i],
            .bid = asks != NULL ? values[i] : NAN,
            .ask = asks != NULL ? asks[i] : NAN,
            .price = asks != NULL ? NAN : values[i],
            .volume = NAN,
            .open_interest = NAN,
            .kind = kinds != NULL ? kinds[i] : 0,
        };
    return VS_OK;
}

vs_status vs_chain_add_prices(vs_chain *chain, double time, size_t count, const int32_t *kinds,
                              const double *strikes, const double *prices, const double *asks)
{
    VSI_REQUIRE_POINTER(chain);
    VSI_REQUIRE_COUNT(count);
    if (count == 0)
        return VS_OK;
    VSI_REQUIRE_POINTER(kinds);
    VSI_REQUIRE_POINTER(strikes);
    VSI_REQUIRE_POINTER(prices);
    return add_quotes(chain, time, count, kinds, strikes, prices, asks);
}

vs_status vs_chain_add_vols(vs_chain *chain, double time, size_t count, const double *strikes,
                            const double *vols, const double *ask_vols)
{
    VSI_REQUIRE_POINTER(chain);
    VSI_REQUIRE_COUNT(count);
    if (count == 0)
        return VS_OK;
    VSI_REQUIRE_POINTER(strikes);
    VSI_REQUIRE_POINTER(vols);
    if (count > 1) /* A quote that comes alone may be the wild one of its expiry. */
        VSI_TRY(
            vsi_require_decimal_vols(vsi_lowest_vol(count, vols, ask_vols), time, VSI_VOL_CEILING));
    return add_quotes(chain, time, count, NULL, strikes, vols, ask_vols);
}

#define REQUIRE_POSITIVE_OR_NAN(name)                                                              \
    VSI_REQUIRE(isnan(name) || vsi_is_positive(name), "%s must be positive and finite, not %g",    \
                #name, (name))

vs_status vs_chain_set_forward(vs_chain *chain, double time, double forward, double discount)
{
    VSI_REQUIRE_POINTER(chain);
    REQUIRE_POSITIVE_OR_NAN(forward);
    REQUIRE_POSITIVE_OR_NAN(discount);
    vsi_expiry *expiry;
    VSI_TRY(find_or_add_expiry(chain, time, &expiry));
    expiry->forward = forward;
    expiry->discount = discount;
    return VS_OK;
}

vs_status vs_chain_set_spot(vs_chain *chain, double spot)
{
    VSI_REQUIRE_POINTER(chain);
    REQUIRE_POSITIVE_OR_NAN(spot);
    chain->spot = spot;
    return VS_OK;
}

vs_status vs_chain_set_rate(vs_chain *chain, double rate)
{
    VSI_REQUIRE_POINTER(chain);
    VSI_REQUIRE(!isinf(rate), "rate must be finite, not %g", rate);
    chain->rate = rate;
    return VS_OK;
}

vs_status vs_chain_set_dividend_yield(vs_chain *chain, double dividend_yield)
{
    VSI_REQUIRE_POINTER(chain);
    VSI_REQUIRE(!isinf(dividend_yield), "dividend_yield must be finite, not %g", dividend_yield);
    chain->dividend_yield = dividend_yield;
    return VS_OK;
}

vs_status vs_chain_set_quote_time(vs_chain *chain, double instant)
{
    VSI_REQUIRE_POINTER(chain);
    VSI_REQUIRE(!isinf(instant), "instant must be finite, not %g", instant);
    chain->quote_time = instant;
    return VS_OK;
}

vs_status vs_chain_set_exercise(vs_chain *chain, vs_exercise exercise)
{
    VSI_REQUIRE_POINTER(chain);
    VSI_REQUIRE_ENUM(exercise, VS_EXERCISE_AMERICAN);
    chain->exercise = exercise;
    chain->exercise_source = VSI_EXERCISE_USER;
    return VS_OK;
}

vs_status vs_chain_set_futures(vs_chain *chain, int32_t futures)
{
    VSI_REQUIRE_POINTER(chain);
    chain->futures = futures != 0;
    return VS_OK;
}

const char *vs_chain_underlying(const vs_chain *chain)
{
    return chain != NULL ? chain->underlying : "";
}

double vs_chain_quote_time(const vs_chain *chain)
{
    return chain != NULL ? chain->quote_time : NAN;
}

double vs_chain_spot(const vs_chain *chain)
{
    return chain != NULL ? chain->spot : NAN;
}

vs_exercise vs_chain_exercise(const vs_chain *chain)
{
    return chain != NULL ? chain->exercise : VS_EXERCISE_NONE;
}

const char *vsi_exercise_source_name(vsi_exercise_source source)
{
    static const char *const names[] = {
        [VSI_EXERCISE_DEFAULT] = "default",
        [VSI_EXERCISE_FILE] = "file",
        [VSI_EXERCISE_KNOWN_ROOT] = "known root",
        [VSI_EXERCISE_USER] = "user",
    };
    return names[source];
}

const char *vs_chain_exercise_source(const vs_chain *chain)
{
    return chain != NULL ? vsi_exercise_source_name(chain->exercise_source) : "";
}

size_t vs_chain_expiry_count(const vs_chain *chain)
{
    return chain != NULL ? chain->expiry_count : 0;
}

size_t vs_chain_quote_count(const vs_chain *chain)
{
    size_t count = 0;
    for (size_t i = 0; i < vs_chain_expiry_count(chain); i++)
        count += chain->expiries[i].quote_count;
    return count;
}

size_t vs_chain_note_count(const vs_chain *chain)
{
    return chain != NULL ? chain->notes.count : 0;
}

const char *vs_chain_note(const vs_chain *chain, size_t index)
{
    return chain != NULL ? vsi_notes_get(&chain->notes, index) : "";
}
