//! The solver's time by size of range. Add `--profile unoptimised` for what a macro sees.

use std::hint::black_box;

use floorgen::proof::{Constants, check};
use floorgen::region::Region;
use floorgen::{BigInt, Formula};
use floorgen_tests::range;
use floorgen_tests::timing::fastest;

fn main() {
    println!(
        "floor(n * log10(2) + log10(3/4)) on all signed inputs of a width, parsing and enclosures included"
    );
    println!("{:>6}{:>14}{:>14}  growth of region", "bits", "region, ms", "check, ms");
    let widths = [8u32, 16, 32, 64, 128, 320, 640, 1280];
    let mut region_times = Vec::new();
    for bits in widths {
        let half = BigInt::from(1) << (bits - 1);
        let inputs = [range(-&half, half - 1)];
        // Parsed afresh each time, so that no enclosure is left over from the run before.
        let formula = || "floor(n * log10(2) + log10(3/4))".parse::<Formula>().unwrap();
        let found = Region::new(&formula(), &inputs).unwrap().smallest().unwrap();
        let constants = Constants::new(found.multiplier, found.addend_min, found.shift);
        let mut region =
            || assert!(black_box(Region::new(&formula(), &inputs).unwrap().vertices()).len() >= 3);
        let mut proof = || assert!(check(&formula(), &inputs[0], &constants).unwrap().holds());
        let times = fastest(
            if bits > 128 { 5 } else { 50 },
            &mut [&mut region as &mut dyn FnMut(), &mut proof],
        );
        region_times.push(times[0]);
        let tenth = widths.iter().position(|narrow| narrow * 10 == bits);
        let growth = tenth.map_or(String::new(), |index| {
            format!("{:.0}x that of {} bits", times[0] / region_times[index], bits / 10)
        });
        println!("{bits:6}{:14.3}{:14.3}  {growth}", times[0] * 1e3, times[1] * 1e3);
    }
}
