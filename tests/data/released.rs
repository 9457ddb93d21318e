//! Programs that compiled with a release, and that each later release must compile and run.
//! `scripts/check-release` runs this file.

#![forbid(dead_code)]

#[allow(non_upper_case_globals)]
mod float_constant {
    pub const pi: f64 = core::f64::consts::PI;

    #[floorgen::exact]
    pub fn around(n: u8) -> u16 {
        round(n * pi)
    }
}

mod imported_constant {
    pub use core::f64::consts::PI as pi;

    #[floorgen::exact]
    pub fn around(n: u8) -> u16 {
        round(n * pi)
    }
}

#[allow(non_camel_case_types)]
mod unit_struct {
    pub struct e;

    #[floorgen::exact]
    pub fn grown(n: u8) -> u16 {
        round(n * e)
    }
}

#[floorgen::exact]
fn beside_cfg(n: u8, #[cfg(all())] _label: &str) -> u8 {
    floor(n / 7)
}

#[floorgen::prove(floor(n / 7))]
fn beside_cfg_attr(n: u8, #[cfg_attr(all(), allow(unused_variables))] label: &str) -> u8 {
    n / 7
}

struct Calls(u32);

impl Calls {
    fn ok(&mut self) -> bool {
        self.0 += 1;
        true
    }

    #[floorgen::prove(floor(n / 2))]
    fn half(&mut self, n: u32) -> u32 {
        debug_assert!(self.ok());
        n >> 1
    }
}

struct P;

impl P {
    const M: u32 = 205;
}

const D: u32 = 10;

fn assertions_in_a_function() {
    floorgen::assert_floor_linear!(1 / 10, 0, 0..=999, multiplier = P::M, shift = 11);
    floorgen::assert_floor_linear!(1 / D, 0, 0..=999, |n: u32| n / D, const D: u32 = 10);
}

#[floorgen::exact]
fn keywords(r#if: u8, r#true: u8, r#const: u8) -> u16 {
    floor((r#if + r#true + r#const) / 2)
}

fn main() {
    assert_eq!((float_constant::around(100), imported_constant::around(100)), (314, 314));
    assert_eq!((float_constant::pi, unit_struct::grown(100)), (imported_constant::pi, 272));
    let _ = unit_struct::e;
    assert_eq!((beside_cfg(50, ""), beside_cfg_attr(50, ""), Calls(0).half(9)), (7, 7, 4));
    assertions_in_a_function();
    assert_eq!((keywords(1, 2, 4), P::M, D), (3, 205, 10));
}
