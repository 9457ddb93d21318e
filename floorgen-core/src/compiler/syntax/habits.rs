//! Spellings that Rust or C would read in another way, as far as the syntax shows it.

use super::lexer::Token;
use super::tree::{Expr, ExprKind, Operator};
use crate::support::error::Error;

/// The warnings for numbers that C reads as octal.
pub fn octal_numbers(tokens: &[Token]) -> Vec<String> {
    let warning = |place: usize| {
        let text = &tokens[place].text;
        let is_fraction = place > 0 && tokens[place - 1].is(".");
        let octal = u128::from_str_radix(text, 8).ok().filter(|octal| *octal >= 8)?;
        let digits = text.trim_start_matches('0');
        (text.starts_with('0') && !is_fraction).then(|| {
            format!("`{text}` is {digits} here, and in C it is octal for {octal}; write `{digits}` or `0o{digits}`")
        })
    };
    (0..tokens.len()).filter_map(warning).collect()
}

impl Expr {
    /// The expression and all that are inside it.
    pub fn parts(&self) -> Vec<&Self> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(expr) = pending.pop() {
            found.push(expr);
            pending.extend(expr.children().into_iter().rev());
        }
        found
    }

    fn works_on_bits(&self) -> bool {
        match &self.kind {
            ExprKind::Binary(Operator::BitAnd | Operator::BitOr, ..)
            | ExprKind::Not(_)
            | ExprKind::Tilde(_) => true,
            ExprKind::Number(literal) => {
                literal.text.to_lowercase().starts_with("0x") || literal.text.starts_with("0b")
            }
            _ => false,
        }
    }

    fn is_one_of(&self, numbers: &[&str]) -> bool {
        match &self.kind {
            ExprKind::Number(literal) => numbers.contains(&literal.value.to_string().as_str()),
            _ => false,
        }
    }

    /// Whether it is a `^` that nobody would write for a power.
    fn looks_like_xor(&self, is_among_bits: bool) -> bool {
        let ExprKind::Binary(Operator::Power, base, exponent) = &self.kind else { return false };
        let is_shift = |side: &Self| {
            matches!(side.kind, ExprKind::Binary(Operator::ShiftLeft | Operator::ShiftRight, ..))
        };
        let is_square = is_shift(base) && exponent.is_one_of(&["2", "3"]);
        (is_among_bits && !base.is_one_of(&["2", "10"]))
            || exponent.is_one_of(&["0", "1"])
            || [base, exponent]
                .iter()
                .any(|side| side.works_on_bits() || (is_shift(side) && !is_square))
    }

    /// A warning for the first `^` that was likely meant as an exclusive or.
    pub fn xor(&self) -> Option<Error> {
        let parts = self.parts();
        let among_bits =
            parts.iter().filter(|part| part.works_on_bits()).flat_map(|part| part.children());
        let power = among_bits
            .map(|part| (part, true))
            .chain(parts.iter().map(|part| (*part, false)))
            .find(|(part, is_among_bits)| part.looks_like_xor(*is_among_bits))?
            .0;
        let [a, b] = power.children()[..] else { return None };
        if a.mentions(&|_| true) && b.mentions(&|_| true) {
            return Some(Error::syntax(
                power.span,
                "`^` is a power here, and not xor; a formula has no xor of two values, so keep that in plain code",
            ));
        }
        let [either, both] = [Operator::BitOr, Operator::BitAnd]
            .map(|operator| Self::binary(operator, a.clone(), b.clone()));
        let message = format!(
            "`^` is a power here, and not xor; for xor with a constant, write `(({either}) - ({both}))`, and for a power, `pow({a}, {b})`"
        );
        Some(
            Error::syntax(power.span, message)
                .mended_by(format_args!("(({either}) - ({both}))"))
                .mended_by(format_args!("pow({a}, {b})")),
        )
    }

    /// The warnings for a comparison beside `&` or `|`, which C does first, and for `!` of an integer that varies.
    pub fn differences_from_c(&self, is_integer: &dyn Fn(&str) -> bool) -> Vec<Error> {
        let warning = |part: &Self| {
            if let ExprKind::Not(operand) = &part.kind {
                let has_truth = operand
                    .parts()
                    .iter()
                    .any(|part| matches!(part.kind, ExprKind::Binary(Operator::Compare(_), ..)));
                let message = format!(
                    "`!` turns every bit of an integer here, as in Rust; for C's `!` write `({operand}) == 0`, and to keep the complement, subtract from the greatest value"
                );
                return (operand.mentions(is_integer) && !has_truth)
                    .then(|| Error::syntax(part.span, message));
            }
            let ExprKind::Binary(Operator::Compare(_), left, right) = &part.kind else {
                return None;
            };
            // Brackets around an expression belong to its place.
            let is_bare = |side: &&Self| {
                matches!(&side.kind, ExprKind::Binary(Operator::BitAnd | Operator::BitOr, first, last)
                if first.span.start == side.span.start || last.span.end == side.span.end)
            };
            let side = [&**left, &**right].into_iter().find(is_bare)?;
            Some(Error::rewrite(
                side.span,
                format_args!(
                    "`{side}` comes before the comparison here, as in Rust, but after it in C"
                ),
                format_args!("({side})"),
            ))
        };
        self.parts().into_iter().filter_map(warning).collect()
    }
}
