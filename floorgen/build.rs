//! Exports the macros that plan for the processor that this crate is built for.

use std::{env, fs, io, path::Path};

use floorgen_const::processor::Processor;

fn main() -> io::Result<()> {
    let variable = |name: &str| env::var(name).unwrap_or_default();
    let row = Processor::of_build(variable).number();
    println!("cargo:rerun-if-changed=build.rs");
    let exports = format!(
        "pub use floorgen_macros::{{compute_{row} as compute, exact_{row} as exact, floor_linear_{row} as floor_linear}};"
    );
    fs::write(Path::new(&variable("OUT_DIR")).join("for_target.rs"), exports)
}
