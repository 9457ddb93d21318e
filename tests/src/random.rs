//! Seeded random tests, and random formulas with values that owe nothing to the solver.

use floorgen::{BigInt, BigRational, InputRange, IntType};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::{fraction, real};

pub const ROUNDINGS: [&str; 4] = ["floor", "ceil", "trunc", "round"];
pub const TYPES: [&str; 12] =
    ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];
const IRRATIONALS: [&str; 6] =
    ["pi", "log10(2)", "sqrt(2)", "exp(-3)", "log2(10)", "root(t^3 - t - 1, 1, 2)"];

/// `FLOORGEN_TEST_SCALE=100` runs a hundred times as many cases.
pub fn scale() -> u32 {
    std::env::var("FLOORGEN_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

fn runner(cases: u32) -> TestRunner {
    let config = Config {
        cases: cases * scale(),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

/// Runs `test` on the same random values every time.
pub fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let outcome = runner(cases).run(&strategy, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

pub fn samples<S: Strategy>(count: usize, strategy: S) -> Vec<S::Value> {
    let mut runner = runner(1);
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// A fraction with small terms, so that ties and exact hits are common.
pub fn small_fraction() -> impl Strategy<Value = BigRational> + Clone {
    (-40..=40, 1..=24).prop_map(|(p, q)| fraction(p, q))
}

/// The text of a small fraction, or of an irrational multiple of one.
pub fn small_real() -> impl Strategy<Value = String> {
    let irrational =
        (small_fraction(), select(&IRRATIONALS[..])).prop_map(|(r, x)| format!("{r} * {x}"));
    prop_oneof![3 => small_fraction().prop_map(|r| r.to_string()), 1 => irrational]
}

pub fn small_range() -> impl Strategy<Value = (i64, i64)> {
    (-40i64..=40, prop_oneof![0i64..=3, 0i64..=70])
        .prop_map(|(first, width)| (first, first + width))
}

pub fn small_formula() -> impl Strategy<Value = String> {
    (select(&ROUNDINGS[..]), small_real(), small_real())
        .prop_map(|(rounding, x, y)| format!("{rounding}(n * ({x}) + ({y}))"))
}

/// A number of up to `bits` bits. Every length is as likely, and so are the edges of each.
pub fn magnitude(bits: u32) -> impl Strategy<Value = u128> + Clone {
    (any::<u128>(), 0..=bits, 0usize..6).prop_map(|(random, length, kind)| {
        let all_ones = u128::MAX.checked_shr(128 - length).unwrap_or(0);
        [all_ones, all_ones - (all_ones >> 1), random & all_ones][kind.min(2)]
    })
}

/// A function to generate. Its slope is `slope * factor`.
#[derive(Clone, Debug)]
pub struct Case {
    pub rounding: &'static str,
    pub slope: BigRational,
    pub factor: Option<&'static str>,
    pub offset: BigRational,
    pub input: IntType,
    pub output: IntType,
    pub range: InputRange,
}

impl Case {
    pub fn formula(&self) -> String {
        format!(
            "{}(n * {} * {} + {})",
            self.rounding,
            self.slope,
            self.factor.unwrap_or("1"),
            self.offset
        )
    }

    /// The values by their definition, with an irrational factor taken to 600 bits.
    pub fn oracle(&self) -> impl Fn(&BigInt) -> BigInt + use<> {
        let factor =
            self.factor.map_or(fraction(1, 1), |factor| real(factor).enclosure(600).unwrap().0);
        let (x, y, rounding) = (factor * &self.slope, &self.offset, self.rounding);
        let (slope, offset, denominator) =
            (x.numer() * y.denom(), y.numer() * x.denom(), x.denom() * y.denom());
        move |n| {
            let scaled = n * &slope + &offset;
            let (whole, rest) = (&scaled / &denominator, &scaled % &denominator);
            let sign = i8::from(rest > BigInt::ZERO) - i8::from(rest < BigInt::ZERO);
            match rounding {
                "floor" => whole + sign.min(0),
                "ceil" => whole + sign.max(0),
                "round" if rest * 2 * sign >= denominator => whole + sign,
                _ => whole,
            }
        }
    }
}

/// Functions over all types and roundings whose results fit. Terms have up to `bits` bits.
pub fn case(bits: u32) -> impl Strategy<Value = Case> {
    let term = || prop_oneof![magnitude(10), magnitude(bits)];
    let numerator = prop_oneof![Just(1), term()];
    let slope = (numerator, term(), select(&[1, 1, 1, -1][..]))
        .prop_map(|(p, q, sign)| fraction(BigInt::from(p) * sign, q.max(1)));
    let offset = prop_oneof![
        Just(fraction(0, 1)),
        small_fraction(),
        (term(), term()).prop_map(|(p, q)| -fraction(p, q.max(1)))
    ];
    let factor = proptest::option::weighted(0.25, select(&IRRATIONALS[..]));
    let types = (select(&TYPES[..]), 0..TYPES.len());
    let ends = (magnitude(128), magnitude(128), 0..5);
    (select(&ROUNDINGS[..]), slope, factor, offset, types, ends).prop_filter_map(
        "no type holds the results",
        |parts| {
            let (rounding, slope, factor, offset, (input, output), (a, b, kind)) = parts;
            let input: IntType = input.parse().unwrap();
            let word = input.word(64);
            let (a, b) = (BigInt::from(a) & word.max(), BigInt::from(b) & word.max());
            let (first, last) = match kind {
                0 | 1 => (word.min(), word.max()),
                2 => (BigInt::ZERO, b),
                3 => ((-a).max(word.min()), b),
                _ => (a.clone(), (a + b).min(word.max())),
            };
            let mut case = Case {
                rounding,
                slope,
                factor,
                offset,
                input,
                output: input,
                range: crate::range(first, last),
            };
            let results = [case.range.first(), case.range.last()].map(case.oracle());
            let mut outputs = TYPES
                .iter()
                .cycle()
                .skip(output)
                .take(TYPES.len())
                .map(|name| name.parse::<IntType>().unwrap());
            case.output =
                outputs.find(|ty| results.iter().all(|result| ty.word(64).holds(result)))?;
            Some(case)
        },
    )
}
