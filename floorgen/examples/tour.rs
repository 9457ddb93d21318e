//! The main job: formulas in, proved integer code out.

use floorgen::codegen::Function;
use floorgen::{IntType, exact, floor_linear};

const CLOCK_HZ: u32 = 19_200_000;

#[exact(n in 0..=31)]
const fn five_to_eight_bits(n: u8) -> u8 {
    round(n * 255 / 31)
}

#[exact(ticks in 0..1 << 56)]
const fn nanos(ticks: u64) -> u64 {
    floor(ticks * 1_000_000_000 / CLOCK_HZ)
}

fn main() -> floorgen::Result<()> {
    let decimal_exponent = floor_linear!(log10(2), 0, -1100i32..=1100);
    println!("16 of 31 is {} of 255", five_to_eight_bits(16));
    println!("96 ticks at {CLOCK_HZ} Hz are {} ns", nanos(96));
    println!("2^-1074 is about 10^{}", decimal_exponent(-1074));

    let same =
        Function::new("five_to_eight_bits", "round(n * 255 / 31)", "0..=31").input(IntType::U8);
    println!("\nThe first of these is compiled as:\n\n{}", same.solve()?.rust());
    Ok(())
}
