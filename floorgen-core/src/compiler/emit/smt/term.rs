//! Integer terms, each with a range that holds it, and the operations that both sides of a query use.
//!
//! The ranges come from plain interval arithmetic. They only choose how a term is written: wherever
//! a shorter form relies on one, the solver is asked to check it too.

use std::collections::{HashMap, HashSet};
use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::math::integer::number::{mask_edges, power_of_two};
use crate::math::integer::range::InputRange;

/// A numeral or a name.
#[derive(Clone)]
pub struct Term {
    text: String,
    pub range: InputRange,
    /// How many of its lowest bits are zero, at least.
    zeros: u64,
}

impl Term {
    pub fn named(text: String, range: InputRange) -> Self {
        Self { text, range, zeros: 0 }
    }

    pub fn constant(value: impl Into<BigInt>) -> Self {
        let value = value.into();
        let zeros = value.trailing_zeros().unwrap_or(u64::MAX);
        Self { text: numeral(&value), range: InputRange::single(&value), zeros }
    }

    /// The value of a numeral.
    pub fn known(&self) -> Option<&BigInt> {
        self.range.only().filter(|value| numeral(value) == self.text)
    }

    /// The condition that it lies in `range`.
    pub fn is_in(&self, range: &InputRange) -> String {
        format!("(<= {} {self} {})", numeral(&range.first), numeral(&range.last))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

pub fn numeral(value: &BigInt) -> String {
    if value.is_negative() { format!("(- {})", -value) } else { value.to_string() }
}

/// An associative operator on any number of operands, with `neutral` for none.
pub fn joined(operator: &str, neutral: &str, operands: &[String]) -> String {
    match operands {
        [] => neutral.to_owned(),
        [only] => only.clone(),
        _ => format!("({operator} {})", operands.join(" ")),
    }
}

/// The commands of a query so far.
#[derive(Default)]
pub struct Script {
    /// Each with the name that it makes, if that is all that it does.
    commands: Vec<(Option<String>, String)>,
    /// What new names start with.
    pub prefix: &'static str,
    /// The conditions that shorter forms rely on.
    pub obligations: Vec<String>,
    /// The name of each expression, so that the solver sees at once which are the same.
    names: HashMap<String, String>,
}

impl Script {
    pub fn line(&mut self, line: impl fmt::Display) {
        self.commands.push((None, line.to_string()));
    }

    /// The commands, less those that make a name which nothing uses.
    pub fn finish(&self) -> String {
        let mut used = HashSet::new();
        let mut kept = Vec::new();
        for (name, command) in self.commands.iter().rev() {
            if name.as_ref().is_none_or(|name| used.contains(name.as_str())) {
                used.extend(command.split([' ', '(', ')', '\n']));
                kept.extend(["\n", command]);
            }
        }
        kept.into_iter().rev().collect()
    }

    /// The name of an expression. If it is new, `command` makes it. No name of the user's has a dot.
    fn name(&mut self, expression: &str, command: impl Fn(&str) -> String) -> String {
        let new = format!("{}.{}", self.prefix, self.names.len() + 1);
        let name = self.names.entry(expression.to_owned()).or_insert_with(|| {
            self.commands.push((Some(new.clone()), command(&new)));
            new
        });
        name.clone()
    }

    fn define(&mut self, expression: &str, range: InputRange, zeros: u64) -> Term {
        let text = self.name(expression, |name| format!("(define-fun {name} () Int {expression})"));
        Term { text, range, zeros }
    }

    /// An integer that the solver may choose, as long as it meets the condition. There must always
    /// be one, or the query would be `unsat` for no good reason.
    fn such_that(&mut self, range: InputRange, condition: impl Fn(&str) -> String) -> Term {
        let command =
            |name: &str| format!("(declare-const {name} Int) (assert {})", condition(name));
        Term::named(self.name(&condition("?"), command), range)
    }

    /// Any integer from `low` to `high`, which is never the less of the two.
    pub fn between(&mut self, low: &Term, high: &Term) -> Term {
        // Two numbers between the same bounds need not be equal, so each gets a name of its own.
        let key = self.names.len().to_string();
        let command =
            |name: &str| format!("(declare-const {name} Int) (assert (<= {low} {name} {high}))");
        Term::named(self.name(&key, command), low.range.hull(&high.range))
    }

    pub fn oblige(&mut self, condition: String) {
        if !self.obligations.contains(&condition) {
            self.obligations.push(condition);
        }
    }

    /// Whether `range` holds the term's. If so, the solver must confirm it.
    pub fn relies_on(&mut self, term: &Term, range: &InputRange) -> bool {
        let holds = range.includes(&term.range);
        if holds && term.known().is_none() {
            self.oblige(term.is_in(range));
        }
        holds
    }

    pub fn sum(&mut self, terms: &[(BigInt, &Term)], constant: impl Into<BigInt>) -> Term {
        let mut constant = constant.into();
        let (mut parts, mut range, mut zeros) = (Vec::new(), InputRange::zero(), u64::MAX);
        for (weight, term) in terms.iter().filter(|(weight, _)| !weight.is_zero()) {
            if let Some(value) = term.known() {
                constant += weight * value;
                continue;
            }
            let product = format!("(* {} {term})", numeral(weight));
            parts.push(if weight.is_one() { term.to_string() } else { product });
            range = range.plus(&term.range.mapped(weight, &BigInt::ZERO));
            zeros = zeros.min(term.zeros.saturating_add(weight.trailing_zeros().unwrap_or(0)));
        }
        let constant = Term::constant(constant);
        if parts.is_empty() {
            return constant;
        }
        parts.extend((constant.text != "0").then(|| constant.to_string()));
        let (text, range) = (joined("+", "0", &parts), range.plus(&constant.range));
        let zeros = zeros.min(constant.zeros);
        if text.starts_with('(') {
            self.define(&text, range, zeros)
        } else {
            Term { text, range, zeros }
        }
    }

    /// `a + weight * b`
    pub fn plus(&mut self, a: &Term, weight: impl Into<BigInt>, b: &Term) -> Term {
        self.sum(&[(1.into(), a), (weight.into(), b)], 0)
    }

    /// `a * factor + constant`
    pub fn mapped(
        &mut self,
        a: &Term,
        factor: impl Into<BigInt>,
        constant: impl Into<BigInt>,
    ) -> Term {
        self.sum(&[(factor.into(), a)], constant)
    }

    pub fn product(&mut self, a: &Term, b: &Term) -> Term {
        match (a.known(), b.known()) {
            (Some(factor), _) => self.mapped(b, factor.clone(), 0),
            (_, Some(factor)) => self.mapped(a, factor.clone(), 0),
            _ => {
                let (first, second) = if a.text <= b.text { (a, b) } else { (b, a) };
                self.define(&format!("(* {first} {second})"), a.range.times(&b.range), 0)
            }
        }
    }

    /// `floor(a / divisor)`, for a positive divisor. z3 proves more from this definition than from `div`.
    pub fn quotient(&mut self, a: &Term, divisor: &BigInt) -> Term {
        let [first, last] = [&a.range.first, &a.range.last].map(|end| end.div_floor(divisor));
        match a.known() {
            _ if divisor.is_one() => a.clone(),
            Some(_) => Term::constant(first),
            None => self.such_that(InputRange { first, last }, |name| {
                format!("(<= 0 (- {a} (* {divisor} {name})) {})", divisor - 1u8)
            }),
        }
    }

    /// The value in `range` that is congruent to `a`, modulo the range's length.
    pub fn wrapped(&mut self, a: &Term, range: &InputRange) -> Term {
        if self.relies_on(a, range) {
            return a.clone();
        }
        let modulus = range.width() + 1u8;
        let from_start = self.mapped(a, 1, -&range.first);
        let turns = self.quotient(&from_start, &modulus);
        let rest = self.plus(a, -modulus, &turns);
        if rest.known().is_some() { rest } else { Term { range: range.clone(), ..rest } }
    }

    pub fn choice(&mut self, condition: &str, a: &Term, b: &Term) -> Term {
        let range = a.range.hull(&b.range);
        if a.text == b.text {
            return Term { range, ..a.clone() };
        }
        self.define(&format!("(ite {condition} {a} {b})"), range, a.zeros.min(b.zeros))
    }

    /// 1 if the condition holds, and else 0.
    pub fn truth(&mut self, condition: &str) -> Term {
        self.choice(condition, &Term::constant(1), &Term::constant(0))
    }

    pub fn min(&mut self, a: &Term, b: &Term) -> Term {
        Term { range: a.range.minima(&b.range), ..self.choice(&format!("(< {a} {b})"), a, b) }
    }

    pub fn max(&mut self, a: &Term, b: &Term) -> Term {
        Term { range: a.range.maxima(&b.range), ..self.choice(&format!("(< {a} {b})"), b, a) }
    }

    pub fn abs(&mut self, a: &Term) -> Term {
        self.define(&format!("(abs {a})"), a.range.magnitudes(), a.zeros)
    }

    /// The entry at `index`, by a balanced tree of choices. The entries count from `first`, and the
    /// ones at the ends also serve beyond them.
    pub fn entry(&mut self, index: &Term, first: &BigInt, entries: &[Term]) -> Term {
        if let [only] = entries {
            return only.clone();
        }
        let (left, right) = entries.split_at(entries.len() / 2);
        let middle = first + left.len();
        let (left, right) = (self.entry(index, first, left), self.entry(index, &middle, right));
        self.choice(&format!("(< {index} {})", numeral(&middle)), &left, &right)
    }

    fn masked(&mut self, a: &Term, mask: &BigInt) -> Term {
        let parts: Vec<_> = mask_edges(mask)
            .map(|(place, weight)| (weight, self.quotient(a, &power_of_two(place))))
            .collect();
        let parts: Vec<_> = parts.iter().map(|(weight, part)| (weight.clone(), part)).collect();
        let sum = self.sum(&parts, 0);
        if sum.known().is_some() { sum } else { Term { range: a.range.masked(mask), ..sum } }
    }

    /// `a & b`, in two's complement.
    pub fn and(&mut self, a: &Term, b: &Term) -> Term {
        let zero = Term::constant(0);
        if let Some((a, mask)) = b.known().map(|mask| (a, mask)).or(a.known().map(|mask| (b, mask)))
        {
            return self.masked(a, mask);
        }
        for (a, b) in [(a, b), (b, a)] {
            if self.relies_on(b, &InputRange::of_bits(1).mirrored()) {
                return self.choice(&format!("(= {b} 0)"), &zero, a);
            }
            let bits = b.range.last.bits();
            if a.zeros >= bits && self.relies_on(b, &InputRange::of_bits(bits)) {
                self.oblige(format!("(= (mod {a} {}) 0)", power_of_two(bits)));
                return zero;
            }
        }
        if [a, b].iter().all(|term| InputRange::of_bits(1).includes(&term.range)) {
            self.relies_on(a, &InputRange::of_bits(1));
            self.relies_on(b, &InputRange::of_bits(1));
            return self.min(a, b);
        }
        self.and_by_bits(a, b)
    }

    /// Above the highest bit that varies, each operand is 0 or -1.
    fn and_by_bits(&mut self, a: &Term, b: &Term) -> Term {
        let both = a.range.hull(&b.range);
        let top = both.first.bits().max(both.last.bits());
        let mut parts = Vec::new();
        for place in 0..top {
            let bit = power_of_two(place);
            let [a, b] = [a, b].map(|term| self.masked(term, &bit));
            parts.push(self.min(&a, &b));
        }
        let high = -power_of_two(top);
        let signs = InputRange { first: high.clone(), last: !&high };
        self.relies_on(a, &signs);
        self.relies_on(b, &signs);
        let condition = format!("(and (< {a} 0) (< {b} 0))");
        if both.first.is_negative() {
            parts.push(self.choice(&condition, &Term::constant(high), &Term::constant(0)));
        } else {
            self.oblige(format!("(not {condition})"));
        }
        self.sum(&parts.iter().map(|part| (1.into(), part)).collect::<Vec<_>>(), 0)
    }

    /// `a | b`, which is `a + b - (a & b)`.
    pub fn or(&mut self, a: &Term, b: &Term) -> Term {
        let common = self.and(a, b);
        let sum = self.sum(&[(1.into(), a), (1.into(), b), ((-1).into(), &common)], 0);
        let both = a.range.hull(&b.range);
        let bits = InputRange::of_bits(both.last.bits());
        match sum.range.intersection(&bits).filter(|_| !both.first.is_negative()) {
            Some(range) => Term { range, ..sum },
            None => sum,
        }
    }
}
