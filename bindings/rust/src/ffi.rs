//! The declarations from the C headers that this program uses. Enums are `i32`.

use std::ffi::{c_char, c_void};

macro_rules! opaque {
    ($($name:ident),*) => {$(
        #[repr(C)]
        pub struct $name([u8; 0]);
    )*};
}
opaque!(Chain, Surface, Smile, Density);

pub const OK: i32 = 0;
pub const WING_CONVENTION_MARKET: i32 = 0;

extern "C" {
    pub fn vs_last_error() -> *const c_char;
    pub fn vs_status_name(status: i32) -> *const c_char;

    pub fn vs_chain_read(path: *const c_char, options: *const c_void, out: *mut *mut Chain) -> i32;
    pub fn vs_chain_free(chain: *mut Chain);

    pub fn vs_surface_fit(
        chain: *const Chain,
        options: *const c_void,
        out: *mut *mut Surface,
    ) -> i32;
    pub fn vs_surface_free(surface: *mut Surface);
    pub fn vs_surface_smile_count(surface: *const Surface) -> usize;
    pub fn vs_surface_smile(surface: *const Surface, index: usize) -> *const Smile;

    pub fn vs_smile_time(smile: *const Smile) -> f64;
    pub fn vs_smile_forward(smile: *const Smile) -> f64;
    pub fn vs_smile_vol(smile: *const Smile, strike: f64, out: *mut f64) -> i32;
    pub fn vs_smile_risk_reversal(
        smile: *const Smile,
        delta: f64,
        convention: i32,
        out: *mut f64,
    ) -> i32;

    pub fn vs_density_create(smile: *const Smile, step: f64, out: *mut *mut Density) -> i32;
    pub fn vs_density_free(density: *mut Density);
    pub fn vs_density_quantile(density: *const Density, probability: f64, out: *mut f64) -> i32;
}
