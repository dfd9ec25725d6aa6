//! The committed Rust view of the ABI is what bindgen makes of `include/osdi.h`.

use std::{env, fs, path::Path};

#[test]
fn committed_bindings_match_the_header() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let generated = bindgen::builder()
        .header(root.join("include/osdi.h").to_string_lossy())
        .allowlist_file(".*/osdi\\.h")
        .layout_tests(false)
        .derive_debug(false)
        .disable_header_comment()
        .raw_line("//! Generated from `include/osdi.h` by `ACMOS_REGENERATE=1 cargo test --test bindings`.")
        .generate()
        .expect("bindgen needs libclang; scripts/setup installs it")
        .to_string();
    let path = root.join("src/osdi/abi.rs");
    if env::var_os("ACMOS_REGENERATE").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    // Layout is rustfmt's business.
    let tokens = |text: &str| text.replace(|c: char| c.is_whitespace() || c == ',', "");
    assert!(tokens(&fs::read_to_string(path).unwrap()) == tokens(&generated), "src/osdi/abi.rs is stale");
}
