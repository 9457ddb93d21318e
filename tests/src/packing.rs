//! The inputs and the results of a contest: integers, and tuples, arrays and options of them.

/// A value whose bits can steer the next call of a chain.
pub trait Bits: Copy + Default + PartialEq + 'static {
    /// Bits that depend on every part.
    fn to_bits(self) -> u128;
}

pub trait Input: Bits {
    /// Each part with `bits` added to it without carries.
    fn mixed(self, bits: u128) -> Self;
}

/// The inputs to draw from.
pub trait Ranges<I> {
    /// The first inputs, the last, or else random ones.
    fn draw(&self, turn: usize, random: &mut dyn FnMut() -> u128) -> I;
}

pub struct Between<I>(pub I, pub I);

macro_rules! integers {
    ($($ty:ty)*) => {$(
        impl Bits for $ty {
            #[inline(always)]
            fn to_bits(self) -> u128 {
                self as u128
            }
        }

        impl Input for $ty {
            #[inline(always)]
            fn mixed(self, bits: u128) -> Self {
                self ^ bits as Self
            }
        }

        impl Ranges<$ty> for Between<$ty> {
            fn draw(&self, turn: usize, random: &mut dyn FnMut() -> u128) -> $ty {
                let (span, bits) = (self.1.to_bits().wrapping_sub(self.0.to_bits()), random());
                let steps = [0, span, bits.checked_rem(span.wrapping_add(1)).unwrap_or(bits)];
                self.0.to_bits().wrapping_add(steps[turn.min(2)]) as $ty
            }
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);

impl Bits for bool {
    #[inline(always)]
    fn to_bits(self) -> u128 {
        self.into()
    }
}

macro_rules! tuples {
    ($(($($part:ident $place:tt),*))*) => {$(
        impl<$($part: Bits),*> Bits for ($($part),*) {
            #[inline(always)]
            fn to_bits(self) -> u128 {
                $(self.$place.to_bits())^*
            }
        }

        impl<$($part: Input),*> Input for ($($part),*) {
            #[inline(always)]
            fn mixed(self, bits: u128) -> Self {
                ($(self.$place.mixed(bits)),*)
            }
        }

        impl<$($part),*> Ranges<($($part),*)> for ($(Between<$part>),*) where $(Between<$part>: Ranges<$part>),* {
            fn draw(&self, turn: usize, random: &mut dyn FnMut() -> u128) -> ($($part),*) {
                ($(self.$place.draw(turn, random)),*)
            }
        }
    )*};
}
tuples!((A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3));

impl<T: Bits, const N: usize> Bits for [T; N]
where
    Self: Default,
{
    #[inline(always)]
    fn to_bits(self) -> u128 {
        self.iter().fold(0, |bits, part| bits ^ part.to_bits())
    }
}

impl<T: Bits> Bits for Option<T> {
    #[inline(always)]
    fn to_bits(self) -> u128 {
        self.map_or(0, T::to_bits)
    }
}
