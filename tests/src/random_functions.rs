//! Random whole functions, with values that come from exact fractions and owe nothing to floorgen.

use std::rc::Rc;

use floorgen::{BigInt, BigRational, InputRange, IntType};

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

/// A `bool`, as 0 or 1.
fn random_condition(dice: &mut Dice, names: &[Term], depth: usize) -> Term {
    let [Term(a, x), Term(b, y)] = [depth, 0].map(|depth| random_term(dice, names, depth));
    let (k, d) = (dice.signed(), dice.positive());
    let truth = |holds: bool| BigInt::from(u8::from(holds));
    match dice.below(7) {
        0 | 1 => term(format!("{a} < {k}"), move |n| truth(x(n) < k.into())),
        2 => term(format!("{a} >= {b} + {d} / 2"), move |n| truth(x(n) * 2 >= y(n) * 2 + d)),
        3 => term(format!("{a} % {d} == 0"), move |n| truth(x(n) % d == BigInt::ZERO)),
        4 => term(format!("{a} != {b}"), move |n| truth(x(n) != y(n))),
        choice => {
            let Term(other, z) = random_condition(dice, names, 0);
            if choice == 5 {
                term(format!("({a} > {d} && !({other}))"), move |n| {
                    truth(x(n) > d.into() && !z(n).bit(0))
                })
            } else {
                term(format!("({a} <= {d} || {other})"), move |n| {
                    truth(x(n) <= d.into() || z(n).bit(0))
                })
            }
        }
    }
}

/// A term in which an input with few values, `t`, stands where a constant must.
fn tabulated(dice: &mut Dice, Term(a, x): Term, place: usize) -> Term {
    let k = dice.positive() % 5000 + 1;
    let rounding = dice.pick(&["floor", "ceil", "trunc", "round"]);
    match dice.below(4) {
        0 => term(format!("{rounding}({a} * 2^t / {k})"), move |n| {
            rounded(rounding, &fraction(x(n) << crate::small(&n[place]), k))
        }),
        1 => term(format!("({a} % (t + {k}))"), move |n| x(n) % (&n[place] + k)),
        _ => term(format!("(if t == 0 {{ 7 }} else {{ {rounding}({a} * {k} / t) }})"), move |n| {
            if n[place] == BigInt::ZERO {
                7.into()
            } else {
                rounded(rounding, &fraction(x(n) * k, n[place].clone()))
            }
        }),
    }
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
    match dice.below(21) {
        16 | 17 => {
            let Term(condition, holds) = random_condition(dice, names, depth - 1);
            term(format!("(if {condition} {{ {a} - {k} }} else {{ {b} }})"), move |n| {
                if holds(n).bit(0) { x(n) - k } else { y(n) }
            })
        }
        18 => term(format!("({a} & {k})"), move |n| x(n) & BigInt::from(k)),
        19 => term(format!("({a} >> {} | {k})", d % 9), move |n| x(n) >> (d % 9) | BigInt::from(k)),
        20 => term(format!("(({a} & 31) << 3 | {b} & 7)"), move |n| {
            (x(n) & BigInt::from(31)) << 3 | y(n) & BigInt::from(7)
        }),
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
        let mut options = Vec::new();
        if seed % 10 == 9 {
            let operand = dice.pick(&names);
            let Term(text, evaluate) = tabulated(dice, operand, inputs.len());
            body += &format!("let z = {text}; ");
            names = vec![Term("z".to_owned(), evaluate)];
            inputs.push(("t".to_owned(), IntType::U8, range(0, 5)));
            options.push(("table".to_owned(), "t".to_owned()));
        }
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
            whole: Whole {
                name: format!("f{seed}"),
                inputs,
                returns: String::new(),
                body,
                options,
            },
            results,
        }
    }

    pub fn at(&self, inputs: &[BigInt]) -> Vec<BigInt> {
        self.results.iter().map(|evaluate| evaluate(inputs)).collect()
    }

    /// Every combination of inputs, unless there are more than `most`.
    pub fn all_inputs(&self, most: usize) -> Option<Vec<Vec<BigInt>>> {
        self.whole.inputs.iter().try_fold(
            vec![Vec::new()],
            |points: Vec<Vec<BigInt>>, (_, _, range)| {
                let count = usize::try_from(range.last() - range.first() + 1)
                    .ok()
                    .filter(|count| count.saturating_mul(points.len()) <= most)?;
                Some(
                    points
                        .iter()
                        .flat_map(|point| {
                            (0..count)
                                .map(move |step| [&point[..], &[range.first() + step]].concat())
                        })
                        .collect(),
                )
            },
        )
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

/// What a function of [`Random::portable`] is made to exercise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Family {
    Plain,
    /// Steps of more than 64 bits.
    Wide,
    /// An input with so few values that steps on it become constants.
    Decided,
    Table,
    /// A `bool` among the inputs, and among the results.
    Boolean,
}

/// A constant at which C's literals or a processor's limbs change their type, or any large one.
fn large_constant(dice: &mut Dice) -> BigInt {
    let any = dice.next_bits() >> dice.below(48) | 1;
    let edges = [40_000, 65_536, 2_000_000_000, 3_000_000_000, 1 << 32, 10u64.pow(18), u64::MAX];
    let edge = dice.pick(&edges);
    dice.pick(&[edge, edge, any]).into()
}

/// A term of about 64 bits at most, with a product inside it that may have twice as many.
fn wide_term(dice: &mut Dice, names: &[Term]) -> Term {
    let [Term(a, x), Term(b, y)] = [dice.pick(names), dice.pick(names)];
    let k = large_constant(dice);
    let Term(product, value) = match dice.below(4) {
        0 => term(format!("{a} * {b}"), move |n| x(n) * y(n)),
        1 => term(format!("({a} * {k} + {b})"), move |n| x(n) * &k + y(n)),
        _ => term(format!("{a} * {k}"), move |n| x(n) * &k),
    };
    let power = BigInt::from(1) << dice.pick(&[31, 32, 40, 63, 64, 72]);
    let any = large_constant(dice);
    let d = dice.pick(&[power, any]);
    let rounding = dice.pick(&["floor", "floor", "ceil", "trunc", "round"]);
    match dice.below(8) {
        0..=2 => term(format!("{rounding}({product} / {d})"), move |n| {
            rounded(rounding, &fraction(value(n), d.clone()))
        }),
        3 => term(format!("({product} % {d})"), move |n| value(n) % &d),
        4 => term(format!("rem_euclid({product}, {d})"), move |n| (value(n) % &d + &d) % &d),
        5 => term(format!("min({product}, {d})"), move |n| value(n).min(d.clone())),
        6 => term(format!("clamp({product}, -7, {d})"), move |n| {
            value(n).clamp((-7).into(), d.clone())
        }),
        _ => term(format!("(if {product} > {d} {{ 1 }} else {{ {product} % 999 }})"), move |n| {
            if value(n) > d { 1.into() } else { value(n) % 999 }
        }),
    }
}

/// A term in which a step on `few` is likely to be a constant, and meets a large one.
fn decided_term(dice: &mut Dice, names: &[Term], few: Term) -> Term {
    let (Term(a, x), Term(t, z)) = (dice.pick(names), few.clone());
    // The first two fit an `int`, of 16 and of 32 bits, and their multiples do not.
    let choices = [30_000.into(), 2_000_000_000.into(), large_constant(dice)];
    let (k, d) = (dice.pick(&choices), dice.pick(&[16, 50]));
    let Term(step, value) = match dice.below(3) {
        0 => random_term(dice, &[few], 1),
        _ => term(format!("floor({t} / {d})"), move |n| rounded("floor", &fraction(z(n), d))),
    };
    match dice.below(6) {
        0 => term(format!("({a} * {step} + {k})"), move |n| x(n) * value(n) + &k),
        1 => term(format!("max({a}, {step} * {k})"), move |n| x(n).max(value(n) * &k)),
        _ => term(format!("({a} - {step} * {k})"), move |n| x(n) - value(n) * &k),
    }
}

/// The whole of a type, or its part near zero.
fn random_range(dice: &mut Dice, ty: IntType) -> InputRange {
    let word = ty.word(64);
    let reach = word.max() >> dice.pick(&[0, 0, 1, word.bits() / 4, word.bits() / 2]);
    let first = dice.pick(&[BigInt::ZERO, -&reach - 1, -&reach - 1]).max(word.min());
    range(first, reach)
}

/// From one to eight values, anywhere in a type.
fn tiny_range(dice: &mut Dice, ty: IntType) -> InputRange {
    let word = ty.word(64);
    let first = dice.pick(&[100.into(), 100.into(), word.min(), word.max() - 7, word.max() / 3]);
    range(first.clone(), first + dice.pick(&[0, 1, 7, 7]))
}

impl Random {
    /// A function whose inputs every C compiler has types for: no more than 64 bits, and no `usize`.
    pub fn portable(seed: u64) -> Self {
        use Family::{Boolean, Decided, Plain, Table, Wide};
        use IntType::{I8, I16, I32, I64, U8, U16, U32, U64};

        let families = [Plain, Wide, Decided, Table, Wide, Boolean, Decided, Plain];
        let family = families[seed as usize % families.len()];
        let dice = &mut Dice(seed);
        let types: &[IntType] = match family {
            Wide => &[U32, I32, U64, U64, I64],
            Plain => &[U8, I8, U16, I16, U32, I32, U64, I64],
            Decided | Table | Boolean => &[U8, I8, U16, I16, U32, I32],
        };
        let (mut inputs, mut names, mut options) = (Vec::new(), Vec::new(), Vec::new());
        for (place, name) in ["a", "b"].into_iter().enumerate().take(1 + dice.below(2)) {
            let ty = dice.pick(types);
            inputs.push((name.to_owned(), ty, random_range(dice, ty)));
            names.push(term(name.to_owned(), move |n| n[place].clone()));
        }

        let place = inputs.len();
        let Term(text, evaluate) = match family {
            Plain => random_term(dice, &names, 2),
            Wide => wide_term(dice, &names),
            Decided => {
                let ty = dice.pick(types);
                inputs.push(("t".to_owned(), ty, tiny_range(dice, ty)));
                decided_term(dice, &names, term("t".to_owned(), move |n| n[place].clone()))
            }
            Table => {
                inputs.push(("t".to_owned(), U8, range(0, dice.pick(&[2, 5, 20]))));
                options.push(("table".to_owned(), "t".to_owned()));
                tabulated(dice, names[0].clone(), place)
            }
            Boolean => {
                inputs.push(("p".to_owned(), IntType::Bool, range(0, 1)));
                let [Term(a, x), Term(b, y)] = [1, 0].map(|depth| random_term(dice, &names, depth));
                term(format!("if p {{ {a} }} else {{ {b} }}"), move |n| {
                    if n[place].bit(0) { x(n) } else { y(n) }
                })
            }
        };
        let mut results = vec![Term("x".to_owned(), evaluate)];
        names.extend(results.clone());
        if family == Boolean {
            results.push(random_condition(dice, &names, 1));
        } else if dice.below(3) == 0 {
            results.push(random_term(dice, &names, 1));
        }

        let (texts, results): (Vec<String>, Vec<Evaluate>) =
            results.into_iter().map(|term| (term.0, term.1)).unzip();
        let [open, close] = match (texts.len(), family) {
            (1, _) => ["", ""],
            (_, Boolean) => ["(", ")"],
            _ => dice.pick(&[["(", ")"], ["[", "]"]]),
        };
        let body = format!("let x = {text}; {open}{}{close}", texts.join(", "));
        let name = format!("f{seed}");
        Self { whole: Whole { name, inputs, returns: String::new(), body, options }, results }
    }

    /// Inputs that the types hold, with at least one outside its range. A function whose ranges are
    /// its types has none.
    pub fn points_outside(&self, count: usize) -> Vec<Vec<BigInt>> {
        let dice = &mut Dice(count as u64);
        let mut point = || {
            Vec::from_iter(self.whole.inputs.iter().map(|(_, ty, range)| {
                let (least, most) = (ty.word(64).min(), ty.word(64).max());
                let any = dice.between(&least, &most);
                let (below, above) = (range.first() - 1, range.last() + 1);
                let choices = [&least, &most, &any, &below, &above, range.last()];
                dice.pick(&choices).clamp(&least, &most).clone()
            }))
        };
        (0..count).map(|_| point()).filter(|point| !self.is_in_range(point)).collect()
    }

    pub fn is_in_range(&self, point: &[BigInt]) -> bool {
        let ranges = self.whole.inputs.iter().map(|(_, _, range)| range.first()..=range.last());
        ranges.zip(point).all(|(range, input)| range.contains(&input))
    }
}
