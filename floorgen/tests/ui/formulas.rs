use floorgen::{exact, floor_linear};

#[exact]
fn no_rounding(n: u32) -> u32 {
    n / 7
}

#[exact]
fn not_linear(n: u32) -> u64 {
    floor(n * pi + n * n)
}

#[exact]
fn float_habits(n: u32) -> u32 {
    floor(n as f64 / 3.0)
}

#[exact]
fn method(n: u32) -> u32 {
    (n / 3).floor()
}

fn main() {
    // A faulty function still exists, so its callers raise no errors of their own.
    let _: u32 = no_rounding(1);
    floor_linear!(1 / (log10(2) + log10(5) - 1), 0, 0..=9)(1);
    floor_linear!(log(2), 0, 0..=9);
    floor_linear!(f64::consts::PI, 0, 0..=9);
    floor_linear!(std::f64::consts::LOG10_2, 0, 0..=9);
    floor_linear!(10**9, 0, 0..=9);
    floor_linear!(2n, 0, 0..=9);
    floor_linear!(0,5, 0, 0..=9);
    floor_linear!(tan(pi / 2), 0, 0..=9);
    floor_linear!(9^9^9, 0, 0..=9);
    floor_linear!(root(t^2 - 2, 2, 3), 0, 0..=9);
    floor_linear!(root(t^2 - 2, -2, 2), 0, 0..=9);
}
