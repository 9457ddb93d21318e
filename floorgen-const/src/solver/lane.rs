//! Arithmetic in the type that a value needs, on the bits that `as u128` gives.
//!
//! Left to narrow 128-bit arithmetic by itself, a compiler misses values that are used twice.

/// The type in which a value is held.
#[derive(Clone, Copy, Debug)]
pub struct Lane {
    pub(super) bits: u32,
    pub(super) signed: bool,
}

/// The bits of an expression that is computed with its variables in the lane's type.
macro_rules! in_lane {
    ($lane:expr, |$($name:ident),*| $body:expr) => {
        match ($lane.bits, $lane.signed) {
            (16, false) => in_lane!(@as u16, $($name)*, $body),
            (16, true) => in_lane!(@as i16, $($name)*, $body),
            (32, false) => in_lane!(@as u32, $($name)*, $body),
            (32, true) => in_lane!(@as i32, $($name)*, $body),
            (64, false) => in_lane!(@as u64, $($name)*, $body),
            (64, true) => in_lane!(@as i64, $($name)*, $body),
            (_, false) => in_lane!(@as u128, $($name)*, $body),
            (_, true) => in_lane!(@as i128, $($name)*, $body),
        }
    };
    (@as $ty:ty, $($name:ident)*, $body:expr) => {{
        $(let $name = $name as $ty;)*
        $body as u128
    }};
}

impl Lane {
    pub(super) const WIDEST: Self = Self { bits: 128, signed: false };

    #[inline(always)]
    pub(super) const fn narrow(self, a: u128) -> u128 {
        in_lane!(self, |a| a)
    }

    #[inline(always)]
    pub(super) const fn add(self, a: u128, b: u128) -> u128 {
        in_lane!(self, |a, b| a.wrapping_add(b))
    }

    /// `a * b + c`.
    #[inline(always)]
    pub(super) const fn multiply_add(self, a: u128, b: u128, c: u128) -> u128 {
        in_lane!(self, |a, b, c| a.wrapping_mul(b).wrapping_add(c))
    }

    #[inline(always)]
    pub(super) const fn is_below(self, a: u128, b: u128) -> bool {
        in_lane!(self, |a, b| a < b) == 1
    }

    /// `a` if the condition holds, and else `b`. With `if`, a compiler may make a branch of it.
    #[inline(always)]
    pub(super) const fn choose(self, condition: bool, a: u128, b: u128) -> u128 {
        in_lane!(self, |condition, a, b| b ^ ((a ^ b) & condition.wrapping_neg()))
    }
}
