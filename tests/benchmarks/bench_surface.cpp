// The default fit of a real chain beside other libraries' SVI, its growth with the number of
// quotes, and lookups in the surface.
//
// Crates: volsurf_peer
// Programs: volsmile_command
#include "bench.h"

#include <ql/experimental/volatility/sviinterpolation.hpp>
#include <ql/version.hpp>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

namespace
{

using numbers = std::vector<double>;

// The two-sided quotes of an expiry as volatilities. The peers are given these for nothing.
struct expiry {
    double forward, time;
    numbers strikes, vols, bids, asks, fitted, densities;
};

const double *column(const vs_table *table, const char *name)
{
    size_t index = 0;
    bench_require(vs_table_find_column(table, name, &index));
    return vs_table_numbers(table, index);
}

vs_surface *fit(const vs_chain *chain)
{
    vs_surface *surface = nullptr;
    bench_require(vs_surface_fit(chain, nullptr, &surface));
    return surface;
}

expiry expiry_of(const vs_smile *smile)
{
    expiry e = {};
    e.forward = vs_smile_forward(smile);
    e.time = vs_smile_time(smile);
    vs_table *points = nullptr;
    bench_require(vs_smile_points(smile, &points));
    for (size_t i = 0; i < vs_table_row_count(points); i++) {
        if (!(column(points, "bid_vol")[i] < column(points, "ask_vol")[i]))
            continue;
        e.strikes.push_back(column(points, "strike")[i]);
        e.vols.push_back(column(points, "vol")[i]);
        e.bids.push_back(column(points, "bid_vol")[i]);
        e.asks.push_back(column(points, "ask_vol")[i]);
    }
    vs_table_free(points);
    e.fitted = e.densities = numbers(e.strikes.size());
    return e;
}

size_t count_outside(const std::vector<expiry> &expiries)
{
    size_t outside = 0;
    for (const expiry &e : expiries)
        for (size_t i = 0; i < e.strikes.size(); i++)
            outside += !(e.fitted[i] >= e.bids[i] && e.fitted[i] <= e.asks[i]);
    return outside;
}

void fit_with_quantlib(expiry &e)
{
    const QuantLib::Real unset = QuantLib::Null<QuantLib::Real>();
    try {
        QuantLib::SviInterpolation svi(e.strikes.begin(), e.strikes.end(), e.vols.begin(), e.time,
                                       e.forward, unset, unset, unset, unset, unset, false, false,
                                       false, false, false);
        svi.update();
        for (size_t i = 0; i < e.strikes.size(); i++)
            e.fitted[i] = svi(e.strikes[i], true);
    } catch (const std::exception &) {
        std::fill(e.fitted.begin(), e.fitted.end(), NAN);
    }
}

void fit_and_read(const vs_chain *chain, std::vector<expiry> &expiries)
{
    vs_surface *surface = fit(chain);
    for (size_t i = 0; i < expiries.size(); i++) {
        expiry &e = expiries[i];
        const vs_smile *smile = vs_surface_smile(surface, i);
        vs_density *density = nullptr;
        bench_require(vs_density_create(smile, 0.0, &density));
        vs_smile_vol_array(smile, e.strikes.size(), e.strikes.data(), e.fitted.data(), nullptr);
        vs_density_pdf_array(density, e.strikes.size(), e.strikes.data(), e.densities.data(),
                             nullptr);
        vs_density_free(density);
    }
    vs_surface_free(surface);
}

void compare_fits(const vs_chain *chain, const vs_surface *surface)
{
    std::vector<expiry> expiries;
    size_t quotes = 0;
    for (size_t i = 0; i < vs_surface_smile_count(surface); i++) {
        expiries.push_back(expiry_of(vs_surface_smile(surface, i)));
        quotes += expiries.back().strikes.size();
    }
    const double quantlib =
        bench_best(1, [&] { std::for_each(expiries.begin(), expiries.end(), fit_with_quantlib); });
    const std::string title = "The 2022 SPX chain; a failure is one of its " +
                              std::to_string(quotes) +
                              " two-sided quotes that the fit puts outside the spread";
    const bench_table table = bench_heading(title.c_str(), "QuantLib", quantlib);
    bench_row(table, "QuantLib " QL_VERSION " SVI, volatilities to smiles", quantlib, NAN,
              count_outside(expiries));

    using peer =
        void (*)(size_t, const double *, const double *, double, double, double *, double *);
    if (const auto volsurf = reinterpret_cast<peer>(bench_peer("volsurf_peer", "fit_and_read"))) {
        const double seconds = bench_best(3, [&] {
            for (expiry &e : expiries)
                volsurf(e.strikes.size(), e.strikes.data(), e.vols.data(), e.forward, e.time,
                        e.fitted.data(), e.densities.data());
        });
        bench_row(table, "volsurf SVI, volatilities to densities", seconds, NAN,
                  count_outside(expiries));
    }
    const double with_densities = bench_best(20, [&] { fit_and_read(chain, expiries); });
    bench_row(table, "volsmile, prices to densities", with_densities, NAN, count_outside(expiries));
    bench_row(table, "volsmile, prices to certified surface",
              bench_best(100, [&] { vs_surface_free(fit(chain)); }), NAN, count_outside(expiries));
}

// Calls and puts priced on the surface, with spreads of 1% and a tick.
vs_chain *chain_like(const vs_surface *surface, size_t strike_count)
{
    vs_chain *chain = nullptr;
    bench_require(vs_chain_create("SPX", &chain));
    for (size_t i = 0; i < vs_surface_smile_count(surface); i++) {
        const vs_smile *smile = vs_surface_smile(surface, i);
        const double low = vs_smile_min_strike(smile), high = vs_smile_max_strike(smile);
        for (size_t j = 0; j < 2 * strike_count; j++) {
            const size_t step = j / 2;
            const int32_t kind = j % 2 == 0 ? VS_CALL : VS_PUT;
            const double strike = low + (high - low) * double(step) / double(strike_count - 1);
            double price = 0.0;
            bench_require(vs_smile_price(smile, vs_kind(kind), strike, &price));
            const double bid = 0.05 * std::floor(0.995 * price / 0.05),
                         ask = 0.05 * std::ceil(1.005 * price / 0.05);
            bench_require(
                vs_chain_add_prices(chain, vs_smile_time(smile), 1, &kind, &strike, &bid, &ask));
        }
    }
    return chain;
}

// A figure in kB from Linux's /proc/self/status, or NaN.
double process_status(const std::string &key)
{
    std::ifstream status("/proc/self/status");
    for (std::string line; std::getline(status, line);)
        if (line.rfind(key, 0) == 0)
            return std::stod(line.substr(key.size()));
    return NAN;
}

// The most memory that the process holds during a fit, above what it held before.
double peak_megabytes(const vs_chain *chain)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
    std::ofstream("/proc/self/clear_refs") << "5"; // resets the peak
    const double before = process_status("VmRSS:");
    vs_surface *surface = fit(chain);
    const double peak = process_status("VmHWM:");
    vs_surface_free(surface);
    return (peak - before) / 1024.0;
}

void measure_growth(const vs_surface *surface)
{
    const bench_table table = bench_heading("Chains priced on that surface", "", NAN);
    for (const size_t strike_count : {200, 2000}) {
        vs_chain *chain = chain_like(surface, strike_count);
        char name[80];
        std::snprintf(name, sizeof name, "%zu quotes, %.1f MB at the peak",
                      vs_chain_quote_count(chain), peak_megabytes(chain));
        bench_row(table, name, bench_best(10, [&] { vs_surface_free(fit(chain)); }), NAN, 0);
        vs_chain_free(chain);
    }
}

void measure_lookups(const vs_surface *surface)
{
    const vs_smile *smile = vs_surface_smile(surface, vs_surface_smile_count(surface) / 2);
    const bench_table table =
        bench_heading("A volatility of that surface, at random strikes", "", NAN);
    uint64_t seed = 1;
    numbers strikes(100000), vols(strikes.size());
    for (double &strike : strikes)
        strike = random_uniform(&seed, vs_smile_min_strike(smile), vs_smile_max_strike(smile));
    const auto row = [&](const char *name, double seconds) {
        const auto failures =
            std::count_if(vols.begin(), vols.end(), [](double vol) { return !(vol > 0.0); });
        bench_row(table, name, seconds / double(strikes.size()), NAN, size_t(failures));
    };
    const auto in_arrays = [&](int runs, double time) {
        const size_t strides[] = {1, 0};
        return bench_best(runs, [&] {
            bench_require(vs_surface_evaluate_array(surface, VS_QUANTITY_VOL, strikes.size(),
                                                    strikes.data(), &time, strides, vols.data(),
                                                    nullptr));
        });
    };
    row("at a quoted expiry, in arrays", in_arrays(50, vs_smile_time(smile)));
    row("at a quoted expiry, one call each", bench_best(10, [&] {
            for (size_t i = 0; i < strikes.size(); i++)
                vs_surface_vol(surface, strikes[i], vs_smile_time(smile), &vols[i]);
        }));
    row("between expiries, in arrays", in_arrays(3, 1.003 * vs_smile_time(smile)));
}

// By the clock on the wall, from the start of the process to its end.
void measure_command(std::string program, std::string path)
{
    posix_spawn_file_actions_t quiet;
    posix_spawn_file_actions_init(&quiet);
    posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&quiet, STDOUT_FILENO, STDERR_FILENO);
    std::string command = "fit";
    char *const arguments[] = {program.data(), command.data(), path.data(), nullptr};
    double best = INFINITY;
    size_t failures = 0;
    for (int run = 0; run < 30; run++) {
        const auto start = std::chrono::steady_clock::now();
        pid_t child = 0;
        int status = 1;
        if (posix_spawn(&child, arguments[0], &quiet, nullptr, arguments, environ) == 0)
            waitpid(child, &status, 0);
        failures += status != 0;
        best = std::min(
            best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    posix_spawn_file_actions_destroy(&quiet);
    bench_row(bench_heading("From the file to the printed table", "", NAN),
              "volsmile fit, the whole process", best, NAN, failures);
}

} // namespace

int main(int, char **arguments)
try {
    const char *found = bench_market_file("cboe/spx_2022-06-11_new.csv");
    if (found == nullptr) {
        std::puts("skipped: VOLSMILE_MARKET_DATA does not name the market data");
        return 0;
    }
    const std::string path = found, self = arguments[0];
    vs_chain *chain = nullptr;
    bench_require(vs_chain_read(path.c_str(), nullptr, &chain));
    vs_surface *surface = fit(chain);
    measure_lookups(surface);
    measure_growth(surface);
    measure_command(self.substr(0, self.rfind('/') + 1) + "volsmile", path);
    compare_fits(chain, surface);
    vs_surface_free(surface);
    vs_chain_free(chain);
    return 0;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
