//! Fits a chain and prints a line for each expiry: `cargo run -- FILE`.

mod ffi;
mod volsmile;

use std::path::Path;
use std::process::ExitCode;

fn fit_chain(path: &Path) -> volsmile::Result<()> {
    let surface = volsmile::Chain::read(path)?.fit()?;
    println!("time forward atm_vol rr25 quantile_5");
    for smile in surface.smiles() {
        println!(
            "{:.4} {:.2} {:.4} {:.4} {:.2}",
            smile.time(),
            smile.forward(),
            smile.vol(smile.forward())?,
            smile.risk_reversal(0.25)?,
            smile.density()?.quantile(0.05)?
        );
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [path] = arguments.as_slice() else {
        eprintln!("usage: fit_chain FILE");
        return ExitCode::from(2);
    };
    if let Err(error) = fit_chain(Path::new(path)) {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
