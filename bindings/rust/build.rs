//! Links the installed libvolsmile, wherever pkg-config finds it.

use std::process::Command;

fn main() {
    println!("cargo:rerun-if-env-changed=PKG_CONFIG_PATH");
    let output = Command::new("pkg-config")
        .args(["--variable=libdir", "volsmile"])
        .output()
        .expect("pkg-config is not installed");
    assert!(
        output.status.success(),
        "pkg-config cannot find volsmile: install it, or set PKG_CONFIG_PATH"
    );
    // It escapes spaces for a shell.
    let folder = String::from_utf8_lossy(&output.stdout).replace("\\ ", " ");
    println!("cargo:rustc-link-search=native={}", folder.trim());
    println!("cargo:rustc-link-lib=volsmile");
}
