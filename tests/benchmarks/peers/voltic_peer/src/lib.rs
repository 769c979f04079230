//! voltic's vector solver without its Python wrapper, for bench_european.c to call.
use std::slice::{from_raw_parts, from_raw_parts_mut};
use voltic::OptionKind;

/// Small enough that the arrays made here stay in the cache.
const CHUNK: usize = 1024;

/// # Safety
/// Every pointer has `count` elements.
#[no_mangle]
pub unsafe extern "C" fn voltic_implied_vols(
    count: usize,
    signs: *const i32,
    prices: *const f64,
    forwards: *const f64,
    strikes: *const f64,
    times: *const f64,
    results: *mut f64,
) {
    let rates = [0.0; CHUNK];
    for start in (0..count).step_by(CHUNK) {
        let length = CHUNK.min(count - start);
        let part = |column: *const f64| from_raw_parts(column.add(start), length);
        let kinds: Vec<OptionKind> = from_raw_parts(signs.add(start), length)
            .iter()
            .map(|&sign| {
                if sign > 0 {
                    OptionKind::Call
                } else {
                    OptionKind::Put
                }
            })
            .collect();
        let vols = voltic::implied_vol(
            part(forwards),
            part(strikes),
            part(times),
            &rates[..length],
            part(prices),
            &kinds,
        );
        from_raw_parts_mut(results.add(start), length).copy_from_slice(&vols);
    }
}
