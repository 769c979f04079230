// American prices and implied volatilities beside QuantLib's engines.
//
// The options are those of the market set, moved to a strike of 100 and to whole days, at a rate of
// 5% and a yield of 2%. QuantLib's instruments are built before the clock starts.
#include "option_sets.h"

#include <ql/exercise.hpp>
#include <ql/instruments/vanillaoption.hpp>
#include <ql/math/solvers1d/brent.hpp>
#include <ql/pricingengines/vanilla/baroneadesiwhaleyengine.hpp>
#include <ql/pricingengines/vanilla/qdfpamericanengine.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <ql/version.hpp>

#include <cmath>
#include <cstdio>
#include <memory>
#include <string>
#include <vector>

namespace
{
namespace ql = QuantLib;
using numbers = std::vector<double>;
using process_pointer = ql::ext::shared_ptr<ql::GeneralizedBlackScholesProcess>;
using engine_pointer = ql::ext::shared_ptr<ql::PricingEngine>;

constexpr double STRIKE = 100.0, RATE = 0.05, YIELD = 0.02;
constexpr size_t COUNT = 1000;

struct options {
    std::vector<int32_t> kinds;
    numbers spots, times, vols;
};

// With `mirrored` each option has the other kind, and so is in the money.
options make_options(bool mirrored)
{
    option_set set = market_set(COUNT);
    options made;
    for (size_t i = 0; i < set.count; i++) {
        made.kinds.push_back(mirrored ? -set.kinds[i] : set.kinds[i]);
        made.spots.push_back(STRIKE * set.forwards[i] / set.strikes[i]);
        made.times.push_back(std::round(set.times[i] * 365.0) / 365.0);
        made.vols.push_back(set.vols[i]);
    }
    option_set_free(&set);
    return made;
}

struct instrument {
    ql::ext::shared_ptr<ql::SimpleQuote> vol;
    ql::ext::shared_ptr<ql::VanillaOption> option;

    double price(double at) const
    {
        vol->setValue(at);
        option->recalculate();
        return option->NPV();
    }
};

template <class Engine> std::vector<instrument> make_instruments(const options &set, Engine engine)
{
    const ql::Date today(1, ql::January, 2024);
    const ql::Actual365Fixed year;
    ql::Settings::instance().evaluationDate() = today;
    const auto curve = [&](double rate) {
        return ql::Handle<ql::YieldTermStructure>(
            ql::ext::make_shared<ql::FlatForward>(today, rate, year));
    };
    std::vector<instrument> made;
    for (size_t i = 0; i < COUNT; i++) {
        const auto vol = ql::ext::make_shared<ql::SimpleQuote>(set.vols[i]);
        const process_pointer process = ql::ext::make_shared<ql::BlackScholesMertonProcess>(
            ql::Handle<ql::Quote>(ql::ext::make_shared<ql::SimpleQuote>(set.spots[i])),
            curve(YIELD), curve(RATE),
            ql::Handle<ql::BlackVolTermStructure>(ql::ext::make_shared<ql::BlackConstantVol>(
                today, ql::NullCalendar(), ql::Handle<ql::Quote>(vol), year)));
        const auto option = ql::ext::make_shared<ql::VanillaOption>(
            ql::ext::make_shared<ql::PlainVanillaPayoff>(
                static_cast<ql::Option::Type>(set.kinds[i]), STRIKE),
            ql::ext::make_shared<ql::AmericanExercise>(today,
                                                       today + std::lround(set.times[i] * 365.0)));
        option->setPricingEngine(engine(process));
        made.push_back({vol, option});
    }
    return made;
}

engine_pointer baw_engine(const process_pointer &process)
{
    return ql::ext::make_shared<ql::BaroneAdesiWhaleyApproximationEngine>(process);
}

engine_pointer fast_engine(const process_pointer &process)
{
    return ql::ext::make_shared<ql::QdFpAmericanEngine>(process,
                                                        ql::QdFpAmericanEngine::fastScheme());
}

engine_pointer precise_engine(const process_pointer &process)
{
    return ql::ext::make_shared<ql::QdFpAmericanEngine>(
        process, ql::QdFpAmericanEngine::highPrecisionScheme());
}

struct outcome {
    double seconds; // for one option
    numbers results;
};

template <class Work> outcome time_each(int runs, Work work)
{
    numbers results(COUNT);
    const double seconds = bench_best(runs, [&] {
        for (size_t i = 0; i < COUNT; i++) {
            try {
                results[i] = work(i);
            } catch (const std::exception &) {
                results[i] = NAN;
            }
        }
    });
    return {seconds / COUNT, results};
}

template <class Engine> outcome quantlib_prices(const options &set, Engine engine, int runs)
{
    const auto made = make_instruments(set, engine);
    return time_each(runs, [&](size_t i) { return made[i].price(set.vols[i]); });
}

template <class Engine>
outcome quantlib_vols(const options &set, Engine engine, const numbers &prices)
{
    const auto made = make_instruments(set, engine);
    return time_each(2, [&](size_t i) {
        return ql::Brent().solve([&](double vol) { return made[i].price(vol) - prices[i]; }, 1e-8,
                                 0.3, 0.01, 4.0);
    });
}

using pricer_pointer = std::unique_ptr<vs_pricer, decltype(&vs_pricer_free)>;

pricer_pointer make_pricer(vs_model model, double spot)
{
    vs_pricer *pricer = nullptr;
    bench_require(vs_pricer_create(model, spot, RATE, YIELD, &pricer));
    return {pricer, vs_pricer_free};
}

// With `prices` these two invert them.
outcome array_results(const options &set, vs_model model, const numbers *prices)
{
    const pricer_pointer pricer = make_pricer(model, STRIKE);
    const size_t pricing[] = {1, 1, 0, 1, 1, 0, 0}, inverting[] = {1, 1, 1, 0, 1, 0, 0};
    numbers results(COUNT);
    const double seconds = bench_best(20, [&] {
        if (prices != nullptr)
            bench_require(vs_pricer_implied_vol_array(
                pricer.get(), COUNT, set.kinds.data(), prices->data(), set.spots.data(), &STRIKE,
                set.times.data(), nullptr, nullptr, inverting, results.data(), nullptr));
        else
            bench_require(vs_pricer_price_array(
                pricer.get(), COUNT, set.kinds.data(), set.spots.data(), &STRIKE, set.times.data(),
                set.vols.data(), nullptr, nullptr, pricing, results.data(), nullptr));
    });
    return {seconds / COUNT, results};
}

// One pricer serves all, in units of each option's spot.
outcome scalar_results(const options &set, vs_model model, const numbers *prices)
{
    const pricer_pointer pricer = make_pricer(model, 1.0);
    return time_each(20, [&](size_t i) {
        const auto kind = static_cast<vs_kind>(set.kinds[i]);
        const double spot = set.spots[i];
        double result = NAN;
        if (prices != nullptr) {
            vs_pricer_implied_vol(pricer.get(), kind, (*prices)[i] / spot, STRIKE / spot,
                                  set.times[i], &result);
            return result;
        }
        vs_pricer_price(pricer.get(), kind, STRIKE / spot, set.times[i], set.vols[i], &result);
        return result * spot;
    });
}

void report(bench_table table, const std::string &name, const outcome &found, const numbers &truth)
{
    double worst = 0.0;
    size_t failures = 0;
    for (size_t i = 0; i < COUNT; i++) {
        worst = std::fmax(worst, std::fabs(found.results[i] - truth[i]));
        failures += std::isnan(found.results[i]) ? 1 : 0;
    }
    bench_row(table, name.c_str(), found.seconds, worst, failures);
}

void compare(const std::string &title, const char *peer, const outcome &theirs, const options &set,
             vs_model model, const numbers *prices, const numbers &truth)
{
    const bench_table table =
        bench_heading((title + ", QuantLib " QL_VERSION).c_str(), peer, theirs.seconds);
    report(table, peer, theirs, truth);
    report(table, "volsmile array", array_results(set, model, prices), truth);
    report(table, "volsmile scalar", scalar_results(set, model, prices), truth);
}

void compare_prices(const std::string &side, const options &set, const numbers &precise,
                    const outcome &baw)
{
    compare("BAW price, " + side + ", error against the peer", "BAW engine", baw, set, VS_MODEL_BAW,
            nullptr, baw.results);
    compare("American price, " + side + ", error against the high-precision scheme", "fast scheme",
            quantlib_prices(set, fast_engine, 5), set, VS_MODEL_AMERICAN, nullptr, precise);
}

void compare_chain()
{
    const char *path = bench_market_file("cboe/aapl_2019-08-25_old.dat");
    if (path == nullptr)
        return;
    const double seconds = bench_best(10, [&] {
        vs_chain *chain = nullptr;
        vs_surface *surface = nullptr;
        bench_require(vs_chain_read(path, nullptr, &chain));
        bench_require(vs_surface_fit(chain, nullptr, &surface));
        vs_surface_free(surface);
        vs_chain_free(chain);
    });
    bench_row(bench_heading("American chain: AAPL, 1398 quotes", "no peer", NAN), "read and fit",
              seconds, NAN, 0);
}

void run()
{
    for (const bool mirrored : {false, true}) {
        const options set = make_options(mirrored);
        const numbers precise = quantlib_prices(set, precise_engine, 1).results;
        const outcome baw = quantlib_prices(set, baw_engine, 20);
        compare_prices(mirrored ? "in the money" : "out of the money", set, precise, baw);
        if (mirrored)
            continue;
        compare("BAW implied volatility, of the peer's prices", "Brent over BAW",
                quantlib_vols(set, baw_engine, baw.results), set, VS_MODEL_BAW, &baw.results,
                set.vols);
        compare("American implied volatility, of high-precision prices",
                "Brent over the fast scheme", quantlib_vols(set, fast_engine, precise), set,
                VS_MODEL_AMERICAN, &precise, set.vols);
    }
    compare_chain();
}

} // namespace

int main()
{
    try {
        run();
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
