//! Exports the macros that plan for the processor that this crate is built for, and hands rustdoc the manual's picture.

use std::{env, fs, io, path::Path};

use floorgen_const::processor::Processor;

fn main() -> io::Result<()> {
    let variable = |name: &str| env::var(name).unwrap_or_default();
    let row = Processor::of_build(variable).number();
    println!("cargo:rerun-if-changed=build.rs");
    let exports = format!(
        "pub use floorgen_macros::{{compute_{row} as compute, exact_{row} as exact, floor_linear_{row} as floor_linear}};"
    );
    let folder = variable("OUT_DIR");
    fs::write(Path::new(&folder).join("for_target.rs"), exports)?;

    // rustdoc copies no files, so the picture becomes the text of its own link.
    let picture = fs::read("docs/region.svg").unwrap_or_default();
    let escaped = picture.iter().map(|byte| format!("%{byte:02X}")).collect::<Vec<_>>().concat();
    fs::write(
        Path::new(&folder).join("region.md"),
        format!("[region]: data:image/svg+xml,{escaped}"),
    )
}
