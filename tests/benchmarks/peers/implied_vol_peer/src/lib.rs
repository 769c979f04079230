//! Loops over the solvers of the implied-vol crate, for bench_european.c to call.
use implied_vol::cxx::ffi;
use implied_vol::solver::{BlackSolver, Experimental, FlashIv, Hybrid, Jaeckel};
use implied_vol::{DefaultSpecialFn, ImpliedBlackVolatility, PriceBlackScholes};

/// Exports a loop over a function of (sign, price or volatility, forward, strike, time).
macro_rules! export {
    ($name:ident, $one:expr) => {
        /// # Safety
        /// Every pointer has `count` elements.
        #[no_mangle]
        pub unsafe extern "C" fn $name(
            count: usize,
            kinds: *const i32,
            quotes: *const f64,
            forwards: *const f64,
            strikes: *const f64,
            times: *const f64,
            results: *mut f64,
        ) {
            for i in 0..count {
                let (sign, quote) = (f64::from(*kinds.add(i)), *quotes.add(i));
                *results.add(i) = $one(
                    sign,
                    quote,
                    *forwards.add(i),
                    *strikes.add(i),
                    *times.add(i),
                );
            }
        }
    };
}

fn solve<S: BlackSolver>(sign: f64, price: f64, forward: f64, strike: f64, time: f64) -> f64 {
    ImpliedBlackVolatility::builder()
        .option_price(price)
        .forward(forward)
        .strike(strike)
        .expiry(time)
        .is_call(sign > 0.0)
        .build_unchecked()
        .calculate_with::<S>()
        .unwrap_or(f64::NAN)
}

fn price(sign: f64, vol: f64, forward: f64, strike: f64, time: f64) -> f64 {
    PriceBlackScholes::builder()
        .volatility(vol)
        .forward(forward)
        .strike(strike)
        .expiry(time)
        .is_call(sign > 0.0)
        .build_unchecked()
        .calculate::<DefaultSpecialFn>()
}

fn solve_in_cpp(sign: f64, price: f64, forward: f64, strike: f64, time: f64) -> f64 {
    ffi::ImpliedBlackVolatility(price, forward, strike, time, sign)
}

fn price_in_cpp(sign: f64, vol: f64, forward: f64, strike: f64, time: f64) -> f64 {
    ffi::Black(forward, strike, vol, time, sign)
}

export!(jaeckel_cpp_implied_vols, solve_in_cpp);
export!(jaeckel_implied_vols, solve::<Jaeckel>);
export!(hybrid_implied_vols, solve::<Hybrid>);
export!(flash_implied_vols, solve::<FlashIv>);
export!(experimental_implied_vols, solve::<Experimental>);
export!(jaeckel_cpp_prices, price_in_cpp);
export!(jaeckel_prices, price);
