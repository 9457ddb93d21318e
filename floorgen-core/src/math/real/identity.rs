//! Proves a number zero by an identity.
//!
//! The number is rewritten as a rational function of atoms (pi, logarithms over a coprime base,
//! exponentials, half-angle tangents, and whatever resists) with algebraic coefficients. If every
//! coefficient of the numerator is zero, so is the number. Nothing is concluded otherwise, so no
//! independence of the atoms is assumed. `None` means giving up.

use std::cmp::Ordering;
use std::collections::HashMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::quotient::{Monomial, Quotient};
use super::{Kind, Node, Real, enclose::FIRST_LOOK_BITS, separation};
use crate::math::integer::number::{Convergents, gcd, half, power_of_two, reduced};
use crate::support::budget;
use crate::support::limits::MAX_EXPONENT;

/// `true` only if the number is zero.
pub fn proves_zero(number: &Real) -> bool {
    [Angles::Algebraic, Angles::Atoms].into_iter().any(|angles| vanishes(number, angles))
}

/// What becomes of the sine of a rational multiple of pi.
#[derive(Clone, Copy, PartialEq)]
enum Angles {
    /// It is a coefficient. That knows every identity, but only for small denominators.
    Algebraic,
    /// It is written by its half-angle tangent, which knows the symmetries and Pythagoras.
    Atoms,
}

fn vanishes(number: &Real, angles: Angles) -> bool {
    let mut base = Vec::new();
    loop {
        let mut rewriter = Rewriter::new(base.clone(), angles);
        if rewriter.rewrite(number).is_some_and(|form| form.is_zero()) {
            return true;
        }
        // Logarithms met early did not know the factors of those met later.
        if rewriter.base == base || budget::check().is_err() {
            return false;
        }
        base = rewriter.base;
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Function {
    Pi,
    /// Of the absolute value.
    Ln,
    Exp,
    /// `tan(x / 2)`, in which sine and cosine are rational.
    HalfTangent,
    Atan,
    Root(u32),
    /// A number given by its terms, which equals only itself.
    Terms(*const Node),
}

const PI: usize = 0;

struct Rewriter {
    angles: Angles,
    /// Pairwise coprime integers above 1, whose products give every fraction under a logarithm.
    base: Vec<BigInt>,
    atoms: Vec<(Function, Quotient)>,
    /// Holds each number too, so that its address stays its own.
    done: HashMap<*const Node, (Real, Quotient)>,
}

impl Rewriter {
    fn new(base: Vec<BigInt>, angles: Angles) -> Self {
        Self {
            angles,
            base,
            atoms: vec![(Function::Pi, Quotient::constant(0))],
            done: HashMap::new(),
        }
    }

    fn rewrite(&mut self, number: &Real) -> Option<Quotient> {
        if number.0.algebraic {
            return Some(Quotient::constant(number.clone()));
        }
        if let Some((_, form)) = self.done.get(&number.address()) {
            return Some(form.clone());
        }
        let form = match number.kind() {
            Kind::Rational(_) | Kind::Long(_) | Kind::Algebraic(_) | Kind::SinOfPiTimes(_) => {
                return None;
            }
            Kind::Pi => Quotient::atom(PI),
            Kind::Terms(_) => {
                self.atom(Function::Terms(number.address()), Quotient::constant(Real::from(0)))
            }
            Kind::Sum(a, b) => self.rewrite(a)?.plus(&self.rewrite(b)?)?,
            Kind::Product(a, b) => self.rewrite(a)?.times(&self.rewrite(b)?)?,
            Kind::Inverse(a) => self.rewrite(a)?.inverse()?,
            Kind::Power(a, exponent) => self.rewrite(a)?.power(*exponent)?,
            Kind::Root(a, index) => self.root(a, *index)?,
            Kind::Ln(a) => self.ln(a)?,
            Kind::Exp(a) => self.exp(a)?,
            Kind::Sin(a) => self.sin(a)?,
            Kind::Atan(a) => self.atan(a, number)?,
        };
        self.done.insert(number.address(), (number.clone(), form.clone()));
        Some(form)
    }

    fn atom_index(&mut self, function: Function, argument: Quotient) -> usize {
        let same = |(other, known): &(Function, Quotient)| {
            *other == function && known.minus(&argument).is_some_and(|gap| gap.is_zero())
        };
        self.atoms.iter().position(same).unwrap_or_else(|| {
            self.atoms.push((function, argument));
            self.atoms.len() - 1
        })
    }

    fn atom(&mut self, function: Function, argument: Quotient) -> Quotient {
        Quotient::atom(self.atom_index(function, argument))
    }

    /// The atom that a monomial consists of, if it is one atom to the first power.
    fn lone_atom(&self, monomial: &Monomial) -> Option<&(Function, Quotient)> {
        let (atom, exponent) = monomial.first_key_value()?;
        (monomial.len() == 1 && exponent.is_one()).then(|| &self.atoms[*atom])
    }

    fn root(&mut self, radicand: &Real, index: u32) -> Option<Quotient> {
        let form = self.rewrite(radicand)?;
        let positive = |atom: &usize| matches!(self.atoms[*atom].0, Function::Pi | Function::Exp);
        match form.as_terms().and_then(|terms| terms.as_single()) {
            Some((monomial, coefficient)) if monomial.keys().all(positive) => {
                let root =
                    monomial.iter().map(|(atom, power)| (*atom, power / BigInt::from(index)));
                Some(Quotient::term(root.collect(), coefficient.positive_root(index)))
            }
            _ => Some(self.atom(Function::Root(index), form)),
        }
    }

    /// `ln |number|`.
    fn ln(&mut self, number: &Real) -> Option<Quotient> {
        match number.kind() {
            Kind::Product(a, b) => self.ln(a)?.plus(&self.ln(b)?),
            Kind::Inverse(a) => self.ln(a)?.scaled(-1),
            Kind::Power(a, exponent) => self.ln(a)?.scaled(*exponent),
            Kind::Root(a, index) => self.ln(a)?.scaled(reduced((1.into(), (*index).into()))),
            Kind::Exp(a) => self.rewrite(a),
            _ => {
                let form = self.rewrite(number)?;
                match fraction_of(&form) {
                    Some(value) => self
                        .ln_of_integer(value.numer().abs())?
                        .minus(&self.ln_of_integer(value.denom().clone())?),
                    None => Some(self.atom(Function::Ln, form)),
                }
            }
        }
    }

    fn ln_of_integer(&mut self, mut value: BigInt) -> Option<Quotient> {
        self.refine_base(value.clone());
        let mut sum = Quotient::constant(0);
        for factor in self.base.clone() {
            let count = divide_out(&mut value, &factor);
            if count > 0 {
                sum =
                    sum.plus(&self.atom(Function::Ln, Quotient::constant(factor)).scaled(count)?)?;
            }
        }
        value.is_one().then_some(sum)
    }

    fn refine_base(&mut self, value: BigInt) {
        let mut pending = vec![value];
        while let Some(mut value) = pending.pop() {
            for factor in &self.base {
                divide_out(&mut value, factor);
            }
            match self.base.iter().position(|factor| !gcd(factor, &value).is_one()) {
                _ if value <= BigInt::one() => {}
                None => self.base.push(value),
                Some(index) => {
                    let factor = self.base.remove(index);
                    let common = gcd(&factor, &value);
                    pending.extend([factor / &common, value / &common, common]);
                }
            }
        }
    }

    /// The product of the exponentials of the terms.
    fn exp(&mut self, exponent: &Real) -> Option<Quotient> {
        let form = self.rewrite(exponent)?;
        let Some(terms) = form.as_terms() else { return Some(self.atom(Function::Exp, form)) };
        terms.0.iter().try_fold(Quotient::constant(1), |product, (monomial, coefficient)| {
            let (power, rest) = match recognise(coefficient) {
                Some(power) => (power, 1.into()),
                None => (BigRational::one(), coefficient.clone()),
            };
            let under_ln =
                self.lone_atom(monomial).filter(|(function, _)| *function == Function::Ln);
            let base = under_ln.and_then(|(_, argument)| fraction_of(argument));
            let factor = if let Some(base) =
                base.filter(|_| rest.as_integer().is_some_and(One::is_one))
            {
                Quotient::constant(Real::from(base).pow(&power.into()).ok()?)
            } else {
                let atom = self.atom_index(Function::Exp, Quotient::term(monomial.clone(), rest));
                Quotient::term([(atom, power)].into(), 1.into())
            };
            product.times(&factor)
        })
    }

    /// `sin(r pi + w) = sin(r pi) cos(w) + cos(r pi) sin(w)`.
    fn sin(&mut self, angle: &Real) -> Option<Quotient> {
        let form = self.rewrite(angle)?;
        let pi: Monomial = [(PI, BigRational::one())].into();
        let half_turns = form.as_terms().and_then(|terms| recognise(terms.0.get(&pi)?));
        let mut half_turns = half_turns.unwrap_or_else(BigRational::zero);
        if self.angles == Angles::Atoms {
            half_turns = (half_turns * BigInt::from(2)).round() * half();
        }
        let rest = form.minus(&Quotient::term(pi, half_turns.clone().into()))?;
        let (sine, cosine) = self.sine_and_cosine(rest)?;
        let turned = sine.scaled(sin_of_pi_times(&half_turns + half()))?;
        cosine.scaled(sin_of_pi_times(half_turns))?.plus(&turned)
    }

    fn sine_and_cosine(&mut self, angle: Quotient) -> Option<(Quotient, Quotient)> {
        let one = Quotient::constant(1);
        if angle.is_zero() {
            return Some((angle, one));
        }
        let single = angle.as_terms().and_then(|terms| terms.as_single());
        if let Some((sine, cosine)) = single.and_then(|term| self.multiple_of_arctangent(term)) {
            return Some((Quotient::constant(sine), Quotient::constant(cosine)));
        }
        // The sine is odd, so an angle and its negative share one atom.
        let negative = |(_, factor): (&Monomial, &Real)| {
            factor.rough_sign().is_ok_and(|sign| sign == Some(Ordering::Less))
        };
        let sign = if single.is_some_and(negative) { -1 } else { 1 };
        let tangent = self.atom(Function::HalfTangent, angle.scaled(sign)?);
        let square = tangent.power(2)?;
        let scale = one.plus(&square)?.inverse()?;
        Some((tangent.scaled(2 * sign)?.times(&scale)?, one.minus(&square)?.times(&scale)?))
    }

    /// The sine and cosine of `k atan(t)`, for a small integer `k` and an algebraic `t`.
    fn multiple_of_arctangent(&self, (monomial, k): (&Monomial, &Real)) -> Option<(Real, Real)> {
        let k = k.as_integer()?.to_i8().filter(|k| k.unsigned_abs() <= 8)?;
        let (Function::Atan, tangent) = self.lone_atom(monomial)? else { return None };
        let tangent = constant_of(tangent)? * Real::from(k.signum());
        let cosine = (&tangent * &tangent + Real::from(1)).positive_root(2).inverse_of_nonzero();
        let sine = tangent * &cosine;
        let turn = |(s, c): (Real, Real), _| (&s * &cosine + &c * &sine, c * &cosine - s * &sine);
        Some((0..k.abs()).fold((0.into(), 1.into()), turn))
    }

    /// Guesses that `angle` is a rational multiple of pi, and checks the guess by its tangent.
    fn atan(&mut self, tangent: &Real, angle: &Real) -> Option<Quotient> {
        let form = self.rewrite(tangent)?;
        let guess = guess_fraction(&(angle * Real::pi().inverse_of_nonzero()));
        if let Some(half_turns) = guess.filter(|r| r.abs() < half()) {
            let sine = Quotient::constant(sin_of_pi_times(half_turns.clone()));
            if form.scaled(sin_of_pi_times(&half_turns + half()))?.minus(&sine)?.is_zero() {
                return Quotient::atom(PI).scaled(half_turns);
            }
        }
        Some(self.atom(Function::Atan, form))
    }
}

/// Divides by `factor` as often as it goes, and counts.
fn divide_out(value: &mut BigInt, factor: &BigInt) -> u32 {
    let mut count = 0;
    while !value.is_zero() && value.is_multiple_of(factor) {
        budget::charge(2, value.bits(), factor.bits());
        *value /= factor;
        count += 1;
    }
    count
}

fn sin_of_pi_times(half_turns: BigRational) -> Real {
    let quarter_turns = &half_turns * BigInt::from(2);
    match quarter_turns.numer().mod_floor(&4.into()).to_usize() {
        Some(quadrant) if quarter_turns.is_integer() => [0, 1, 0, -1][quadrant].into(),
        _ => Real::new(Kind::SinOfPiTimes(half_turns)),
    }
}

fn constant_of(form: &Quotient) -> Option<Real> {
    let (monomial, coefficient) = form.as_terms()?.as_single()?;
    monomial.is_empty().then(|| coefficient.clone())
}

fn fraction_of(form: &Quotient) -> Option<BigRational> {
    recognise(&constant_of(form)?)
}

/// The fraction that an algebraic number is proved to equal, if a short one is found.
fn recognise(number: &Real) -> Option<BigRational> {
    number.as_fraction().cloned().or_else(|| {
        guess_fraction(number)
            .filter(|guess| separation::proves_zero(&(number - Real::from(guess.clone()))))
    })
}

/// The last convergent with a small denominator of a close approximation. It proves nothing.
pub fn guess_fraction(number: &Real) -> Option<BigRational> {
    let enclosure = number.enclose(FIRST_LOOK_BITS).ok()?;
    let mut numerator = enclosure.low;
    let mut denominator = power_of_two(enclosure.bits);
    let mut convergents = Convergents::new();
    while !denominator.is_zero() {
        let (term, rest) = numerator.div_mod_floor(&denominator);
        if convergents.peek(&term).1 > BigInt::from(MAX_EXPONENT) {
            break;
        }
        convergents.push(&term);
        (numerator, denominator) = (denominator, rest);
    }
    Some(reduced(convergents.current))
}
