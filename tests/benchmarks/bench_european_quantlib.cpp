// European implied volatility beside QuantLib's solvers, on the market set.
#include "option_sets.h"

#include <ql/pricingengines/blackformula.hpp>
#include <ql/utilities/null.hpp>
#include <ql/version.hpp>

#include <cmath>

namespace
{

// `solve` takes QuantLib's arguments: type, strike, forward and price.
template <class Solver> double time_quantlib(const option_set &set, int runs, Solver solve)
{
    return bench_best(runs, [&] {
        for (size_t i = 0; i < set.count; i++) {
            const auto type =
                set.kinds[i] == VS_CALL ? QuantLib::Option::Call : QuantLib::Option::Put;
            try {
                set.results[i] = solve(type, set.strikes[i], set.forwards[i], set.prices[i]) /
                                 std::sqrt(set.times[i]);
            } catch (const std::exception &) {
                set.results[i] = NAN;
            }
        }
    });
}

} // namespace

int main()
{
    option_set set = market_set(1000000);
    double seconds = time_quantlib(
        set, 2, [](auto... terms) { return QuantLib::blackFormulaImpliedStdDev(terms...); });
    const bench_table table =
        bench_heading("Implied volatility, market set, QuantLib " QL_VERSION, "QuantLib's default",
                      seconds / static_cast<double>(set.count));
    report_vols(table, "blackFormulaImpliedStdDev", seconds, &set);

    seconds = time_quantlib(set, 1, [](auto... terms) {
        return QuantLib::blackFormulaImpliedStdDev(terms..., 1.0, 0.0, QuantLib::Null<double>(),
                                                   1e-14);
    });
    report_vols(table, "blackFormulaImpliedStdDev, accuracy 1e-14", seconds, &set);

    const size_t strides[] = {1, 1, 1, 1, 1, 0};
    seconds = bench_best(10, [&] {
        bench_require(vs_black76_implied_vol_array(set.count, set.kinds, set.prices, set.forwards,
                                                   set.strikes, set.times, set.zeros, strides,
                                                   set.results, nullptr));
    });
    report_vols(table, "volsmile array", seconds, &set);
    option_set_free(&set);
}
