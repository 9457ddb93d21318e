//! The leading digits of a number that is too long to print.

use num_bigint::BigInt;
use num_traits::Signed;

use super::{MAX_PRINTED_NODES, Real};
use crate::support::budget;

const DIGITS: usize = 9;

/// The longest text of a number that a comment shows in full.
const MAX_LENGTH: usize = 80;

impl Real {
    /// Words such as `about 1.41421356`, if the number is too long for a comment.
    pub(crate) fn abridged(&self) -> Option<String> {
        let is_long =
            self.0.unshared_nodes > MAX_PRINTED_NODES || self.to_string().len() > MAX_LENGTH;
        is_long.then(|| self.roughly())
    }

    pub(super) fn roughly(&self) -> String {
        let digits = budget::request(|| budget::attempt(|| self.leading_digits()));
        digits.map_or("too long to print".to_owned(), |digits| format!("about {digits}"))
    }

    fn leading_digits(&self) -> Option<String> {
        for places in [40u32, 400, 4000] {
            let bits = 4 * u64::from(places);
            let scaled = self.enclose(bits).ok()?.high * BigInt::from(10).pow(places);
            let all = (scaled.abs() >> bits).to_string();
            if all.len() > 2 * DIGITS {
                // Rounding may carry into one more digit.
                let rounded = ((all[..=DIGITS].parse::<u64>().ok()? + 5) / 10).to_string();
                let exponent =
                    i64::try_from(all.len() + rounded.len() - DIGITS - 1).ok()? - i64::from(places);
                let sign = if scaled.is_negative() { "-" } else { "" };
                let (whole, power) = match usize::try_from(exponent) {
                    Ok(exponent) if exponent < DIGITS - 1 => (exponent + 1, String::new()),
                    _ => (1, format!("e{exponent}")),
                };
                return Some(format!(
                    "{sign}{}.{}{power}",
                    &rounded[..whole],
                    &rounded[whole..DIGITS]
                ));
            }
        }
        Some("0".to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shared_subexpressions_are_not_printed_again_and_again() {
        let step = |x: Real, _| {
            (&x + Real::from(2).checked_div(&x).unwrap()).checked_div(&2.into()).unwrap()
        };
        let root = (0..60).fold(Real::pi(), step);
        assert_eq!(root.to_string(), "about 1.41421356");
        assert_eq!((&root * Real::from(-100)).to_string(), "about -141.421356");
        assert_eq!(root.checked_div(&1000.into()).unwrap().to_string(), "about 1.41421356e-3");
        assert_eq!(
            Real::from(BigInt::from(10).pow(90) - 1).abridged().unwrap(),
            "about 1.00000000e90"
        );
        assert_eq!(Real::pi().abridged(), None);
    }
}
