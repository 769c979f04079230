#include "support/quotes.h"

#include <stdio.h>
#include <stdlib.h>

/* Each line is a strike, then the bid and ask of its call and of its put. */
static void add_term(vs_chain *chain, const char *name, double minutes, double rate)
{
    const double time = minutes / 525600.0;
    FILE *file = fopen(market_file(name), "r");
    ASSERT_THAT(file != NULL, "cannot open %s", name);
    char line[128];
    while (fgets(line, sizeof line, file) != NULL) {
        double x[5];
        char *field = line;
        for (size_t i = 0; i < 5; i++)
            x[i] = strtod(field, &field);
        add_one_quote(chain, time, VS_CALL, x[0], x[1], x[2]);
        add_one_quote(chain, time, VS_PUT, x[0], x[3], x[4]);
    }
    fclose(file);
    ASSERT_OK(vs_chain_set_forward(chain, time, NAN, exp(-rate * time)));
}

START_TEST(the_white_papers_example_is_reproduced)
{
    vs_chain *chain;
    vs_table *terms;
    ASSERT_OK(vs_chain_create("SPX", &chain));
    add_term(chain, "vix/vixnextterm.dat", 46394.0, 0.000286);
    add_term(chain, "vix/vixnearterm.dat", 35924.0, 0.000305);
    ASSERT_OK(vs_chain_vix_terms(chain, &terms));
    ASSERT_NEAR(number_in(terms, "forward", 0), 1962.89996, 5e-6);
    ASSERT_NEAR(number_in(terms, "forward", 1), 1962.40006, 5e-6);
    ASSERT_NEAR(number_in(terms, "variance", 0), 0.01846292, 5e-9);
    ASSERT_NEAR(number_in(terms, "variance", 1), 0.01882101, 5e-9);
    double index;
    ASSERT_OK(vs_chain_vix(chain, 30.0 / 365.0, &index));
    ASSERT_NEAR(index, 13.68582, 5e-6);
    vs_table_free(terms);
    vs_chain_free(chain);
}
END_TEST

Suite *test_suite(void)
{
    require_market_data();
    TCase *tests;
    Suite *suite = suite_with_case("market vix", &tests);
    tcase_add_test(tests, the_white_papers_example_is_reproduced);
    return suite;
}
