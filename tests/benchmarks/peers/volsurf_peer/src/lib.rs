//! The default smile of the volsurf crate, for bench_surface.cpp to call.
use std::slice::{from_raw_parts, from_raw_parts_mut};
use volsurf::smile::{SmileSection, SviSmile};
use volsurf::Strike;

/// Fits SVI to `vols`, and reads its volatility and density at the same strikes. Both are NaN where
/// the crate reports an error.
///
/// # Safety
/// Every pointer has `count` elements.
#[no_mangle]
pub unsafe extern "C" fn fit_and_read(
    count: usize,
    strikes: *const f64,
    vols: *const f64,
    forward: f64,
    time: f64,
    fitted: *mut f64,
    densities: *mut f64,
) {
    let strikes = from_raw_parts(strikes, count);
    let vols = from_raw_parts(vols, count);
    let fitted = from_raw_parts_mut(fitted, count);
    let densities = from_raw_parts_mut(densities, count);
    let quotes: Vec<(f64, f64)> = strikes.iter().copied().zip(vols.iter().copied()).collect();
    fitted.fill(f64::NAN);
    densities.fill(f64::NAN);
    if let Ok(smile) = SviSmile::calibrate(forward, time, &quotes) {
        for (i, &strike) in strikes.iter().enumerate() {
            fitted[i] = smile.vol(Strike(strike)).map_or(f64::NAN, |vol| vol.0);
            densities[i] = smile.density(Strike(strike)).unwrap_or(f64::NAN);
        }
    }
}
