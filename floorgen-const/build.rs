//! Tells the crate whether its processor has a long multiply, which no `cfg` of rustc does.

#[allow(dead_code, reason = "only a part of the table is needed here")]
#[path = "src/processor.rs"]
mod processor;

use processor::Processor;

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    println!("cargo:rustc-check-cfg=cfg(short_multiply)");
    let processor = Processor::of_build(|name| std::env::var(name).unwrap_or_default());
    if processor == Processor::SHORT_MULTIPLY {
        println!("cargo:rustc-cfg=short_multiply");
    }
}
