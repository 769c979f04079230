#include "abi/samples.h"

#include <stdio.h>

/* The first row wins whose `function` is part of the function's name, and whose `names` has the
 * parameter between spaces. */
static const struct {
    const char *function, *names;
    double values[SAMPLE_LENGTH];
} NUMBERS[] = {
    {"implied_vol", " price prices ", {12, 12, 12, 12, 12, 12}},
    {"from_parameters", " count ", {5}},
    {"from_parameters", " method ", {VS_METHOD_SVI}},
    {"from_smiles", " count ", {2}},
    {"table_select", " count ", {2}},
    {"table_add_numbers", " type ", {VS_COLUMN_NUMBER}},
    {"pricer_create", " model ", {VS_MODEL_BINOMIAL}},
    {"set_futures", " futures ", {0}},
    {"set_dividends", " times ", {0.1, 0.2, 0.3, 0.4, 0.6, 0.7}},
    {"fx_quotes_add", " count ", {2}},
    {"fx_quotes_add", " time ", {0.75}},
    {"hull_white", " a ", {0.5}},
    {"hull_white", " b ", {-5}},
    {"study_predict", " time ", {0.1}},
    {"density_grid", " count ", {21}},
    {"regression", " columns ", {1}},
    {"", " paper ", {VS_PAPER_TOMPKINS}},
    {"", " index column row term ", {0}},
    {"", " count rows price_count ", {SAMPLE_LENGTH}},
    {"", " steps ", {20}},
    {"", " greek_count ", {8}},
    {"", " max_legs ", {3}},
    {"", " kind kinds ", {1, -1, 1, -1, 1, 1}},
    {"", " instruments ", {1, -1, 2, -2, 0, 1}},
    {"", " enabled futures shape_class ", {1}},
    {"", " spot spots forward forwards underlying underlyings ", {100, 100, 100, 100, 100, 100}},
    {"", " strike price ", {98}},
    {"", " strikes prices means ", {90, 94, 98, 102, 106, 110}},
    {"", " asks ", {91, 95, 99, 103, 107, 111}},
    {"", " time times end ", {0.5, 0.5, 0.25, 0.25, 1, 2}},
    {"", " start horizon ", {0.2}},
    {"",
     " vol vols atm_vol put_vol call_vol initial_vol left atm right ",
     {0.27, 0.26, 0.25, 0.245, 0.243, 0.244}},
    {"", " ask_vols ", {0.28, 0.27, 0.26, 0.255, 0.253, 0.254}},
    {"", " rate rates ", {0.03, 0.03, 0.03, 0.03, 0.0, -0.01}},
    {"", " dividend_yield dividend_yields ", {0.01, 0.01, 0.01, 0.01, 0.0, 0.02}},
    {"", " discount foreign_discount decay ", {0.98}},
    {"", " weights densities payoffs quantities values amounts x ", {1, 2, 1.5, 0.5, 1, 0.25}},
    {"", " y ", {3, 5.5, 4, 2, 2.5, 1}},
    {"", " parameters ", {0.02, 0.1, -0.4, 0.0, 0.2}},
    {"", " delta deltas ", {0.25, 0.1}},
    {"", " risk_reversal risk_reversals ", {-0.01, -0.02}},
    {"", " butterfly butterflies ", {0.003, 0.01}},
    {"", " probability probabilities ", {0.1, 0.2, 0.5, 0.6, 0.9, 0.99}},
    {"", " standardised_strikes ", {-2, -1, 0, 0.5, 1, 2}},
    {"", " instant quote_time ", {1.6e9}},
    {"", " lower ", {80}},
    {"", " upper periods_per_year ", {120}},
    {"", " width entry_p prominence level_share ", {0.05}},
    {"", " tolerance tail guard ", {1e-4}},
    {"", " moneyness beta step value risk_aversion ", {1}},
    {"", " variance xi ", {0.1}},
    {"", " rho ", {-0.5}},
};

static const struct {
    const char *function, *names, *text;
} TEXTS[] = {
    {"method_from_name", " name ", "svi"},
    {"paper_from_name", " name ", "tompkins"},
    {"read_options_set", " name ", "rate"},
    {"study_options_set", " name ", "decay"},
    {"table_find_column", " name ", "strike"},
    {"read_observations", " path ", TESTS_DIR "/abi/observations.csv"},
    {"", " value ", "0.5"},
    {"", " date ", "2002-01-10"},
    {"", " expiry ", "2002-01-18"},
    {"", " underlying ", "OEX"},
    {"", " path ", SAMPLE_FILE},
    {"", " name text ", "a \"name\""},
};

static bool applies(const char *part, const char *names, const char *function, const char *name)
{
    char word[64];
    snprintf(word, sizeof word, " %s ", name);
    return strstr(function, part) != NULL && strstr(names, word) != NULL;
}

const double *sample_numbers(const char *function, const char *parameter)
{
    for (size_t i = 0; i < sizeof NUMBERS / sizeof *NUMBERS; i++)
        if (applies(NUMBERS[i].function, NUMBERS[i].names, function, parameter))
            return NUMBERS[i].values;
    return NULL;
}

const char *sample_text(const char *function, const char *parameter)
{
    for (size_t i = 0; i < sizeof TEXTS / sizeof *TEXTS; i++)
        if (applies(TEXTS[i].function, TEXTS[i].names, function, parameter))
            return TEXTS[i].text;
    return NULL;
}
