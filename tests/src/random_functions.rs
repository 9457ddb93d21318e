//! Random whole functions, with values that come from exact fractions and owe nothing to floorgen.

use std::rc::Rc;

use floorgen::{BigInt, BigRational, IntType};

use crate::functions::Whole;
use crate::random::TYPES;
use crate::{fraction, range};

/// `SplitMix64`.
pub struct Dice(pub u64);

impl Dice {
    pub fn next_bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next_bits() % bound as u64) as usize
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    pub fn between(&mut self, first: &BigInt, last: &BigInt) -> BigInt {
        let wide = (0..3).fold(BigInt::ZERO, |wide, _| wide << 64 | BigInt::from(self.next_bits()));
        first + wide % (last - first + 1)
    }

    fn positive(&mut self) -> i64 {
        let any = 1 + self.below(5000) as i64;
        self.pick(&[
            1,
            2,
            3,
            4,
            5,
            7,
            8,
            10,
            12,
            60,
            100,
            255,
            256,
            1000,
            86_400,
            1 << 20,
            1_000_000_007,
            any,
            any,
        ])
    }

    fn signed(&mut self) -> i64 {
        self.positive() * self.pick(&[1, 1, -1])
    }
}

type Evaluate = Rc<dyn Fn(&[BigInt]) -> BigInt>;

/// An integer-valued expression.
#[derive(Clone)]
struct Term(String, Evaluate);

fn term(text: String, evaluate: impl Fn(&[BigInt]) -> BigInt + 'static) -> Term {
    Term(text, Rc::new(evaluate))
}

fn rounded(rounding: &str, value: &BigRational) -> BigInt {
    let is_odd_tie = *value.denom() == 2.into() && value.round().to_integer().bit(0);
    match rounding {
        "floor" => value.floor(),
        "ceil" => value.ceil(),
        "trunc" => value.trunc(),
        "round_ties_even" if is_odd_tie => value.trunc(),
        _ => value.round(),
    }
    .to_integer()
}

fn random_term(dice: &mut Dice, names: &[Term], depth: usize) -> Term {
    if depth == 0 {
        return dice.pick(names);
    }
    let mut operand = || {
        let depth = dice.below(depth);
        random_term(dice, names, depth)
    };
    let (Term(a, x), Term(b, y), k, d) = (operand(), operand(), dice.signed(), dice.positive());
    let rounding = dice.pick(&["floor", "floor", "ceil", "trunc", "round", "round_ties_even"]);
    let (weight, offset) = (
        dice.pick(&[1, 1, 1, -1, 3, k]),
        fraction(dice.pick(&[0, 0, 1, k]), dice.pick(&[1, 2, d])),
    );
    match dice.below(16) {
        0..=4 => term(format!("{rounding}({a} * {weight} / {d} + {offset})"), move |n| {
            rounded(rounding, &(fraction(x(n) * weight, d) + &offset))
        }),
        5 => term(format!("{rounding}({a} / {d} - {b} * {weight} / 6)"), move |n| {
            rounded(rounding, &(fraction(x(n), d) - fraction(y(n) * weight, 6)))
        }),
        6 | 7 => term(format!("({a} % {k})"), move |n| x(n) % k),
        8 | 9 => term(format!("rem_euclid({a} + {weight}, {k})"), move |n| {
            ((x(n) + weight) % k + k.abs()) % k
        }),
        10 => term(format!("({a} * {weight} - {b} + {k})"), move |n| x(n) * weight - y(n) + k),
        11 => term(format!("({a} * ({b} + {weight}))"), move |n| x(n) * (y(n) + weight)),
        12 => term(format!("min({a}, {b} + {k})"), move |n| x(n).min(y(n) + k)),
        13 => term(format!("max({a}, {k})"), move |n| x(n).max(k.into())),
        14 => term(format!("clamp({a}, {k}, {})", k + d), move |n| {
            x(n).clamp(k.into(), (k + d).into())
        }),
        _ => term(format!("abs({a} - {k})"), move |n| (x(n) - k).magnitude().clone().into()),
    }
}

/// A function whose return type is yet to be chosen, and its exact results.
pub struct Random {
    pub whole: Whole,
    results: Vec<Evaluate>,
}

impl Random {
    /// No range has more than `bits` bits of inputs.
    pub fn new(seed: u64, bits: usize) -> Self {
        let dice = &mut Dice(seed);
        let (mut inputs, mut names) = (Vec::new(), Vec::new());
        for (place, name) in
            ["a", "b", "c"].into_iter().enumerate().take(dice.pick(&[1, 1, 1, 2, 2, 3]))
        {
            let ty: IntType = dice.pick(&TYPES).parse().unwrap();
            let word = ty.word(if ty.is_pointer_sized() { 32 } else { 64 });
            let width: BigInt = (BigInt::from(1)
                << dice.pick(&[bits, bits / 2, bits / 4, bits / 8].map(|bits| bits.max(2))))
                - 1
                - dice.pick(&[0, 0, 1]);
            let first = dice
                .pick(&[BigInt::ZERO, BigInt::ZERO, -&width / 2, BigInt::from(100)])
                .max(word.min());
            inputs.push((
                name.to_owned(),
                ty,
                range(first.clone(), (first + width).min(word.max())),
            ));
            names.push(term(name.to_owned(), move |n| n[place].clone()));
        }
        let mut body = String::new();
        for name in ["x", "y"].into_iter().take(dice.below(3)) {
            let Term(text, evaluate) = random_term(dice, &names, 2);
            body += &format!("let {name} = {text}; ");
            names.extend(vec![Term(name.to_owned(), evaluate); 2]);
        }
        let count = dice.pick(&[1, 1, 2, 3]);
        let (texts, results): (Vec<String>, Vec<Evaluate>) =
            (0..count).map(|_| random_term(dice, &names, 3)).map(|term| (term.0, term.1)).unzip();
        let [open, close] =
            if count == 1 { ["", ""] } else { dice.pick(&[["(", ")"], ["(", ")"], ["[", "]"]]) };
        body += &format!("{open}{}{close}", texts.join(", "));
        Self {
            whole: Whole { name: format!("f{seed}"), inputs, returns: String::new(), body },
            results,
        }
    }

    pub fn at(&self, inputs: &[BigInt]) -> Vec<BigInt> {
        self.results.iter().map(|evaluate| evaluate(inputs)).collect()
    }

    /// Inputs at the ends, around zero, and anywhere.
    pub fn points(&self, count: usize) -> Vec<Vec<BigInt>> {
        let dice = &mut Dice(count as u64);
        let mut point = || {
            Vec::from_iter(self.whole.inputs.iter().map(|(_, _, range)| {
                let (first, last) = (range.first(), range.last());
                let [any, near] = [(first.clone(), last.clone()), (BigInt::from(-300), 300.into())]
                    .map(|(a, b)| dice.between(&a, &b));
                dice.pick(&[first, last, &any, &any, (&near).clamp(first, last)]).clone()
            }))
        };
        (0..count).map(|_| point()).collect()
    }
}
