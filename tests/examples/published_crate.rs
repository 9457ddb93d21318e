//! Checks two public functions of the `datealgo` crate from outside, on every day of 10,000 years.
//!
//! `cargo test --example published_crate`

/// The formula is the textbook's: split the days since 1 March of year 0 into centuries, years and
/// months, each of which lies on a line.
#[floorgen::exhaustive(
    let n = 4 * (days + 719_468) + 3;
    let m = 4 * floor(n % 146_097 / 4) + 3;
    let k = 5 * floor(m % 1461 / 4) + 461;
    let month = floor(k / 153);
    let year = 100 * floor(n / 146_097) + floor(m / 1461) + floor(month / 13);
    (year, (month - 1) % 12 + 1, floor(k % 153 / 5) + 1),
    days in -719_468..=2_932_896
)]
fn dates(days: i32) -> (i32, u8, u8) {
    datealgo::rd_to_date(days)
}

#[floorgen::exhaustive(rem_euclid(days + 3, 7) + 1, days in -719_468..=2_932_896)]
fn weekdays(days: i32) -> u8 {
    datealgo::rd_to_weekday(days)
}

fn main() {
    println!("The checks are tests: run `cargo test --example published_crate`.");
}
