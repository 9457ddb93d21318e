//! Plans under the options `word`, `shift` and `addend`, which ask for the plain line.

use num_bigint::BigInt;
use num_traits::Signed;

use super::lines::{in_limbs, line, simplest_addend, with_narrowest_word};
use super::multiply_shift::{Method, MultiplyShift};
use super::segment::DigitalSegment;
use crate::compiler::machine::int_type::Word;
use crate::math::formula::Formula;
use crate::math::integer::inequalities::nearest;
use crate::math::integer::number::last_passing;
use crate::math::integer::range::InputRange;
use crate::math::lattice::hull::Point;
use crate::support::error::{Error, ErrorKind, Result};

/// What the user has fixed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Demands {
    pub word: Option<Word>,
    pub shift: Option<u64>,
    pub no_addend: bool,
}

impl Demands {
    /// The forms of `(n * multiplier + addend) >> shift` that meet the demands.
    pub fn forms(self, segment: &DigitalSegment, input: Word) -> Result<Vec<MultiplyShift>> {
        let slopes = if self.no_addend {
            segment.critical.slopes_through(&Point { n: BigInt::ZERO, value: BigInt::ZERO })
        } else {
            segment.critical.slopes()
        };
        let Some(least) =
            slopes.least_shift().filter(|_| !self.no_addend || segment.correction.is_none())
        else {
            let message = format!(
                "no multiply and shift alone is right on {}; allow an addend",
                segment.range
            );
            return Err(Error::new(ErrorKind::Addend, message));
        };
        let shift = self.shift.unwrap_or(least);
        let Some(span) = slopes.scaled(shift) else {
            let message = format!(
                "no constants are right at shift {shift}; the smallest shift that works is {least}"
            );
            return Err(Error::new(ErrorKind::Shift, message));
        };
        let multiplier = nearest(&span, BigInt::ZERO);
        let (lowest, highest) = segment.critical.addends(&multiplier, shift);
        let addend =
            if self.no_addend { BigInt::ZERO } else { simplest_addend(lowest, &highest, shift) };
        let counted_from = |start: &BigInt| {
            line(segment, input, -start, &multiplier, start * &multiplier + &addend, shift)
        };
        let plain = counted_from(&BigInt::ZERO);
        let Some(word) = self.word else {
            if let Some(form) = plain.clone().and_then(with_narrowest_word) {
                let in_64_bits = matches!(form.method, Method::Multiply(word) if word.bits() <= 64);
                if in_64_bits {
                    return Ok(vec![form]);
                }
            }
            let unsigned = if segment.range.first.is_negative() {
                counted_from(&segment.range.first)
            } else {
                plain.clone()
            };
            let limbs =
                [64, 32, 16, 8].map(|bits| unsigned.as_ref().and_then(|line| in_limbs(line, bits)));
            return Ok(limbs
                .into_iter()
                .chain([plain.and_then(with_narrowest_word)])
                .flatten()
                .collect::<Vec<_>>());
        };
        let fits = |form: &MultiplyShift| {
            let (low, high) = form.sums();
            shift < word.bits() && word.holds(&low) && word.holds(&high)
        };
        match plain.filter(fits) {
            Some(form) => Ok(vec![MultiplyShift { method: Method::Multiply(word), ..form }]),
            None => Err(Error::new(
                ErrorKind::Word,
                format!("no multiply-add-shift in {word} is right on {}", segment.range),
            )),
        }
    }

    /// The longest range from the start of `within` on which the demands can be met. A range that
    /// meets them has only subranges that do, so bisection is exact.
    pub fn widest(
        self,
        formula: &Formula,
        within: &InputRange,
        tolerance: &InputRange,
    ) -> Result<Option<InputRange>> {
        let input = Word::U128.with_sign(within.first.is_negative());
        let up_to = |last: &BigInt| InputRange { first: within.first.clone(), last: last.clone() };
        let fits = |last: &BigInt| {
            Ok(self
                .forms(&DigitalSegment::within(formula, &up_to(last), tolerance, self.word)?, input)
                .is_ok())
        };
        if !fits(&within.first)? {
            return Ok(None);
        }
        Ok(Some(up_to(&last_passing(&within.first, &within.last, fits)?)))
    }

    /// Adds to an error about the word the widest range that would do.
    pub fn with_advice(
        self,
        error: Error,
        formula: &Formula,
        range: &InputRange,
        tolerance: &InputRange,
    ) -> Result<Error> {
        if error.kind() != ErrorKind::Word {
            return Ok(error);
        }
        let mut widest = self.widest(formula, range, tolerance)?;
        if widest.is_none() {
            widest = self.widest(
                formula,
                &InputRange { first: range.nearest_to_zero(), last: range.last.clone() },
                tolerance,
            )?;
        }
        let advice = match widest {
            Some(widest) => {
                format!("the widest range that fits is {widest}; use that, or a wider word")
            }
            None => "use a wider word".to_owned(),
        };
        Ok(Error::new(ErrorKind::Word, format!("{}; {advice}", error.message())))
    }
}
