/* From a file of option quotes to volatilities and a probability.
 *
 *   cc quickstart.c $(pkg-config --cflags --libs volsmile) && ./a.out data/oex.csv */
#include <volsmile/volsmile.h>

#include <stdio.h>
#include <stdlib.h>

static void check(vs_status status)
{
    if (status != VS_OK) {
        fprintf(stderr, "%s\n", vs_last_error());
        exit(1);
    }
}

int main(int argc, char **argv)
{
    vs_chain *chain;
    vs_surface *surface;
    check(vs_chain_read(argc > 1 ? argv[1] : "oex.csv", NULL, &chain));
    check(vs_surface_fit(chain, NULL, &surface));

    for (size_t i = 0; i < vs_surface_smile_count(surface); i++) {
        const vs_smile *smile = vs_surface_smile(surface, i);
        const double forward = vs_smile_forward(smile);
        double atm_vol, fall;
        vs_density *density;
        check(vs_smile_vol(smile, forward, &atm_vol));
        check(vs_density_create(smile, 0.0, &density));
        check(vs_density_cdf(density, 0.95 * forward, &fall));
        printf("%.0f days: forward %.2f, volatility %.1f%%, chance of a 5%% fall %.1f%%\n",
               365.0 * vs_smile_time(smile), forward, 100.0 * atm_vol, 100.0 * fall);
        vs_density_free(density);
    }

    vs_surface_free(surface);
    vs_chain_free(chain);
    return 0;
}
