//! Writes a product as shifts and adds, one for each digit of the multiplier's non-adjacent form.
//!
//! That form has the digits -1, 0 and 1, and the fewest that are not 0: 7 is `8 - 1`.

use num_bigint::BigInt;

use super::writer::Writer;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Arithmetic, StepId};
use crate::compiler::plan::candidates::multiply_shift::MultiplyShift;
use crate::math::integer::number::low_bits;

/// The fewest powers of two that add up to a number's size, from the lowest on. Each has its place,
/// and whether it is subtracted.
pub fn signed_digits(value: &BigInt) -> Vec<(u64, bool)> {
    let once = value.magnitude();
    let thrice = value.magnitude() * 3u8;
    let differing = (1..thrice.bits()).filter(|place| once.bit(*place) != thrice.bit(*place));
    differing.map(|place| (place - 1, once.bit(place))).collect()
}

impl Writer {
    /// Horner's rule from the low end of the multiplier, which loses nothing: a floor of a floor is
    /// one floor. Compilers would turn shifts to the left back into a product.
    pub fn adds(&mut self, form: &MultiplyShift, u: StepId, word: Word) -> Option<StepId> {
        let digits = signed_digits(&form.multiplier);
        let mut total = None;
        let u = self.cast(u, word);
        let u = self.named(u, "operand");
        let next_places = digits.iter().skip(1).map(|(place, _)| *place).chain([form.shift]);
        for ((place, is_subtracted), next) in digits.iter().zip(next_places) {
            let addend = low_bits(&(&form.addend >> place), next - place);
            total = self.add_constant(total, &addend, word, "sum");
            let sum = if *is_subtracted {
                let minuend = self.or_zero(total, word);
                self.binary(Arithmetic::Subtract, minuend, u, "sum")
            } else {
                self.add(total, Some(u), "sum")?
            };
            total = Some(self.shift_right(sum, next - place));
        }
        total
    }
}

#[test]
fn signed_digits_add_up() {
    for value in 0..600i64 {
        let digits = signed_digits(&value.into());
        assert_eq!(
            digits.iter().map(|(place, minus)| if *minus { -1 } else { 1 } << place).sum::<i64>(),
            value
        );
        assert!(digits.windows(2).all(|pair| pair[0].0 + 1 < pair[1].0));
    }
}
