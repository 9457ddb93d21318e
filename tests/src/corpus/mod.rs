//! A generated corpus of lines and functions in realistic families, each with its plain code.
//!
//! The planner is tuned on one half, and the figures in the manual come from the other. That
//! half also has whole families that are held out of tuning.

mod held_out;

use floorgen::{InputRange, IntType};

use crate::functions::Whole;

/// The cases that a family has in each half that it is part of.
const PER_HALF: usize = 10;

/// What the plain expressions call, in Rust.
pub const RUST_PRELUDE: &str = "use std::cmp::{max, min};
    #[inline(always)] fn pick<T>(first: bool, a: T, b: T) -> T { if first { a } else { b } }\n";

/// The same in C.
pub const C_PRELUDE: &str = "#define min(a, b) ((a) < (b) ? (a) : (b))
    #define max(a, b) ((a) > (b) ? (a) : (b))
    #define pick(first, a, b) ((first) ? (a) : (b))\n";

#[derive(Clone, Copy, PartialEq)]
pub enum Half {
    Tuning,
    Reporting,
}

/// A function, and what one would write without floorgen.
pub struct Case {
    pub whole: Whole,
    pub outputs: Vec<IntType>,
    /// The type that the plain code computes in: the first of 32, 64 and 128 bits that serves.
    pub word: IntType,
    /// Whether its family is absent from the tuning half.
    pub is_held_out: bool,
    /// An expression for each result, which means the same in Rust and in C.
    plain: Vec<String>,
}

/// A linear congruential generator, so that no library's update changes the corpus.
struct Dice(u64);

impl Dice {
    fn between(&mut self, least: i128, most: i128) -> i128 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        least + i128::from(self.0 >> 33) % (most - least + 1)
    }

    fn pick(&mut self, values: &[i128]) -> i128 {
        let place = self.between(0, i128::try_from(values.len()).unwrap() - 1);
        values[usize::try_from(place).unwrap()]
    }
}

/// The narrowest type of at least `bits` that holds both ends.
fn type_for(least: i128, most: i128, bits: u32) -> IntType {
    let holds = |bits: &u32| {
        if least < 0 { most.max(!least) >> (bits - 1) == 0 } else { most >> bits == 0 }
    };
    let bits = [8, 16, 32, 64].into_iter().filter(|own| *own >= bits).find(holds).unwrap_or(128);
    format!("{}{bits}", if least < 0 { 'i' } else { 'u' }).parse().unwrap()
}

/// One result: its formula, its plain expression, and its least and greatest value.
type Part = (String, String, i128, i128);

/// `extent` bounds every step of the plain code.
fn case(inputs: &[(&str, i128, i128)], extent: (i128, i128), parts: Vec<Part>) -> Case {
    let outputs: Vec<_> =
        parts.iter().map(|(_, _, least, most)| type_for(*least, *most, 8)).collect();
    let listed = |items: Vec<String>| {
        if items.len() == 1 { items.concat() } else { format!("({})", items.join(", ")) }
    };
    let input = |&(name, least, most): &(&str, i128, i128)| {
        (name.to_owned(), type_for(least, most, 8), InputRange::new(least, most).unwrap())
    };
    let whole = Whole {
        name: String::new(),
        inputs: inputs.iter().map(input).collect(),
        returns: listed(outputs.iter().map(IntType::to_string).collect()),
        body: listed(parts.iter().map(|part| part.0.clone()).collect()),
        options: Vec::new(),
    };
    Case {
        whole,
        outputs,
        word: type_for(extent.0, extent.1, 32),
        is_held_out: false,
        plain: parts.into_iter().map(|part| part.1).collect(),
    }
}

/// The digits of `n` in a mixed radix, from the highest, which has no limit of its own.
fn mixed_radix(radices: &[i128], most: i128) -> Case {
    let mut unit: i128 = radices.iter().product();
    let mut parts = vec![(format!("floor(n / {unit})"), format!("n / {unit}"), 0, most / unit)];
    for radix in radices {
        unit /= radix;
        let [exact, plain] = if unit == 1 {
            ["n".to_owned(), "n".to_owned()]
        } else {
            [format!("floor(n / {unit})"), format!("n / {unit}")]
        };
        parts.push((format!("{exact} % {radix}"), format!("{plain} % {radix}"), 0, radix - 1));
    }
    case(&[("n", 0, most)], (0, most), parts)
}

fn digits(dice: &mut Dice) -> Case {
    let base = dice.pick(&[3, 5, 6, 10, 10, 12, 20, 26, 36, 45, 58, 85, 100, 1000]);
    let radices = vec![base; usize::try_from(dice.between(1, 3)).unwrap()];
    mixed_radix(&radices, radices.iter().product::<i128>() * base - 1)
}

fn clock(dice: &mut Dice) -> Case {
    let radices = [dice.pick(&[24, 60]), dice.pick(&[24, 25, 30, 60, 75, 100, 1000])];
    mixed_radix(&radices, radices[0] * radices[1] * dice.pick(&[7, 12, 24, 100, 366, 10_000]) - 1)
}

fn date(dice: &mut Dice) -> Case {
    let (cycle, per) = [(1461, 4), (146_097, 4), (153, 5), (10_631, 30), (12_053, 33)]
        [usize::try_from(dice.between(0, 4)).unwrap()];
    let (most, shift) =
        (dice.pick(&[365, 36_524, 65_535, 1_000_000, 3_652_058]), dice.between(1, per));
    let day = format!("({per} * n + {shift})");
    let parts = vec![
        (
            format!("floor({day} / {cycle})"),
            format!("{day} / {cycle}"),
            0,
            (per * most + shift) / cycle,
        ),
        (
            format!("floor({day} % {cycle} / {per})"),
            format!("{day} % {cycle} / {per}"),
            0,
            cycle / per,
        ),
    ];
    case(&[("n", 0, most)], (0, per * most + shift), parts)
}

fn weighted_sum(dice: &mut Dice) -> Case {
    let (total, most) =
        (dice.pick(&[10, 100, 1000, 10_000]), dice.pick(&[255, 255, 1023, 4095, 65_535]));
    let (a, b) = (dice.between(total / 10, total * 2 / 5), dice.between(total / 5, total / 2));
    let sum = format!("{a} * r + {b} * g + {} * b", total - a - b);
    let part = (
        format!("round(({sum}) / {total})"),
        format!("({sum} + {}) / {total}", total / 2),
        0,
        most,
    );
    case(&[("r", 0, most), ("g", 0, most), ("b", 0, most)], (0, (most + 1) * total), vec![part])
}

fn blend(dice: &mut Dice) -> Case {
    let (full, most) = (
        dice.pick(&[15, 31, 63, 100, 127, 255, 1000, 1023]),
        dice.pick(&[31, 255, 255, 1023, 65_535]),
    );
    let sum = format!("a * ({full} - t) + b * t");
    let part =
        (format!("round(({sum}) / {full})"), format!("({sum} + {}) / {full}", full / 2), 0, most);
    case(&[("a", 0, most), ("b", 0, most), ("t", 0, full)], (0, (most + 1) * full), vec![part])
}

fn scaled_product(dice: &mut Dice) -> Case {
    let (full, most) = (
        dice.pick(&[100, 127, 255, 1000, 4095, 10_000]),
        dice.pick(&[255, 4095, 65_535, 10_000_000]),
    );
    let part =
        (format!("round(a * b / {full})"), format!("(a * b + {}) / {full}", full / 2), 0, most);
    case(&[("a", 0, most), ("b", 0, full)], (0, (most + 1) * full), vec![part])
}

fn saturation(dice: &mut Dice) -> Case {
    let (most, top) = (dice.pick(&[4095, 65_535, 1_000_000]), dice.pick(&[100, 255, 1023]));
    let (gain, per) = (dice.between(3, 400), dice.pick(&[10, 100, 219, 255, 1000]));
    let part = (
        format!("min(floor(n * {gain} / {per}), {top})"),
        format!("min(n * {gain} / {per}, {top})"),
        0,
        top,
    );
    case(&[("n", 0, most)], (0, most * gain), vec![part])
}

fn signed_saturation(dice: &mut Dice) -> Case {
    let (top, per) = (
        dice.pick(&[127, 32_767]),
        dice.pick(&[10, 16, 25, 50, 60, 64, 99, 100, 120, 127, 128, 200]),
    );
    let bounds = format!("{}, {top}", !top);
    let plain = format!("min(max(a * g / {per}, {}), {top})", !top);
    case(
        &[("a", !top, top), ("g", 0, 255)],
        (!top * 255, top * 255),
        vec![(format!("clamp(trunc(a * g / {per}), {bounds})"), plain, !top, top)],
    )
}

fn signed_quotient(dice: &mut Dice) -> Case {
    let (most, by) = (
        dice.pick(&[2047, 32_767, 1_000_000, 2_147_483_647]),
        dice.pick(&[7, 8, 10, 12, 60, 100, 360, 1000]),
    );
    let parts = vec![
        (format!("trunc(n / {by})"), format!("n / {by}"), !most / by, most / by),
        (format!("n % {by}"), format!("n % {by}"), 1 - by, by - 1),
    ];
    case(&[("n", !most, most)], (!most, most), parts)
}

fn floored_quotient(dice: &mut Dice) -> Case {
    let (most, by) = (
        dice.pick(&[32_767, 1_000_000, 2_147_483_647, 1 << 40]),
        dice.pick(&[7, 12, 24, 60, 360, 400, 3600]),
    );
    let parts = vec![
        (
            format!("floor(n / {by})"),
            format!("pick(n % {by} < 0, n / {by} - 1, n / {by})"),
            !most / by - 1,
            most / by,
        ),
        (
            format!("rem_euclid(n, {by})"),
            format!("pick(n % {by} < 0, n % {by} + {by}, n % {by})"),
            0,
            by - 1,
        ),
    ];
    case(&[("n", !most, most)], (!most, most), parts)
}

fn tariff(dice: &mut Dice) -> Case {
    let most = dice.pick(&[1023, 65_535, 10_000_000]);
    let (knee, low, high) =
        (dice.between(most / 8, most / 2), dice.between(3, 40), dice.between(41, 97));
    let base = knee * low / 100;
    let exact = format!(
        "if n < {knee} {{ floor(n * {low} / 100) }} else {{ {base} + floor((n - {knee}) * {high} / 100) }}"
    );
    let plain = format!(
        "pick(n < {knee}, n * {low} / 100, {base} + (max(n, {knee}) - {knee}) * {high} / 100)"
    );
    case(&[("n", 0, most)], (0, most * high), vec![(exact, plain, 0, most)])
}

fn every_nth(dice: &mut Dice) -> Case {
    let (most, by) = (dice.pick(&[9999, 65_535, 4_000_000_000]), dice.between(3, 200));
    let exact = format!("if n % {by} == 0 {{ a }} else {{ 0 }}");
    case(
        &[("n", 0, most), ("a", 0, 255)],
        (0, most),
        vec![(exact, format!("pick(n % {by} == 0, a, 0)"), 0, 255)],
    )
}

fn rescale(dice: &mut Dice) -> Case {
    let (from, to) = (
        dice.pick(&[31, 63, 100, 255, 1023, 4095, 16_383, 65_535]),
        dice.pick(&[15, 99, 180, 254, 360, 1000, 3300, 5000]),
    );
    let part =
        (format!("round(n * {to} / {from})"), format!("(n * {to} + {}) / {from}", from / 2), 0, to);
    case(&[("n", 0, from)], (0, from * (to + 1)), vec![part])
}

fn sensor(dice: &mut Dice) -> Case {
    let (most, gain, per) = (
        dice.pick(&[127, 2047, 32_767, 8_388_607]),
        dice.between(3, 200),
        dice.pick(&[16, 100, 131, 340, 1000]),
    );
    let part = (
        format!("trunc(n * {gain} / {per})"),
        format!("n * {gain} / {per}"),
        !most * gain / per - 1,
        most * gain / per,
    );
    case(&[("n", !most, most)], (!most * gain, most * gain), vec![part])
}

fn timer(dice: &mut Dice) -> Case {
    let (most, unit) = (
        dice.pick(&[65_535, (1 << 24) - 1, (1 << 32) - 1]),
        dice.pick(&[1000, 1_000_000, 1_000_000_000]),
    );
    let hz = dice.pick(&[32_000, 44_100, 90_000, 1_193_182, 3_579_545, 19_200_000, 72_000_000]);
    let part =
        (format!("floor(n * {unit} / {hz})"), format!("n * {unit} / {hz}"), 0, most * unit / hz);
    case(&[("n", 0, most)], (0, most * unit), vec![part])
}

fn modular(dice: &mut Dice) -> Case {
    let prime = dice.pick(&[97, 251, 257, 3329, 7681, 12_289, 65_521, 8_380_417, 998_244_353]);
    let sum = format!("(a * b + {}) % {prime}", dice.between(0, 9));
    case(
        &[("a", 0, prime - 1), ("b", 0, prime - 1)],
        (0, prime * prime),
        vec![(sum.clone(), sum, 0, prime - 1)],
    )
}

/// The first `count` distinct cases of a family.
fn draw(name: &str, family: fn(&mut Dice) -> Case, count: usize) -> Vec<Case> {
    let mut dice = Dice(name.bytes().map(u64::from).sum());
    let mut drawn: Vec<Case> = Vec::new();
    while drawn.len() < count {
        let mut case = family(&mut dice);
        case.whole.name = format!("{name}_{}", drawn.len());
        let is_same = |other: &Case| {
            other.whole.body == case.whole.body && other.whole.inputs == case.whole.inputs
        };
        if !drawn.iter().any(is_same) {
            drawn.push(case);
        }
    }
    drawn
}

/// One half of the corpus.
pub fn cases(half: Half) -> Vec<Case> {
    use held_out::{saturation_32, shifts, two_sided, video_colour};

    macro_rules! named {
        ($($family:ident)*) => { [$((stringify!($family), $family as fn(&mut Dice) -> Case)),*] };
    }
    let families = named!(digits clock date weighted_sum blend scaled_product saturation signed_saturation
        signed_quotient floored_quotient tariff every_nth rescale sensor timer modular);
    let mut found = Vec::new();
    for (name, family) in families {
        let drawn = draw(name, family, 2 * PER_HALF);
        found.extend(drawn.into_iter().skip(usize::from(half == Half::Reporting)).step_by(2));
    }
    if half == Half::Reporting {
        for (name, family) in named!(shifts video_colour two_sided saturation_32) {
            let drawn = draw(name, family, PER_HALF);
            found.extend(drawn.into_iter().map(|case| Case { is_held_out: true, ..case }));
        }
    }
    found
}

/// The names of the cases whose families are absent from the tuning half.
pub fn held_out_names(cases: &[Case]) -> Vec<&str> {
    cases.iter().filter(|case| case.is_held_out).map(|case| case.whole.name.as_str()).collect()
}

/// C's name for a type.
pub fn c_type(ty: IntType) -> String {
    format!("{}_t", ty.to_string().replace('i', "int").replace('u', "uint"))
}

impl Case {
    /// The body of the plain function in Rust.
    pub fn plain_rust(&self) -> String {
        let widened = self
            .whole
            .inputs
            .iter()
            .map(|(name, ..)| format!("let {name} = {name} as {};", self.word));
        let results =
            self.plain.iter().zip(&self.outputs).map(|(plain, ty)| format!("({plain}) as {ty}"));
        format!("{} ({})", Vec::from_iter(widened).concat(), Vec::from_iter(results).join(", "))
    }

    /// The plain function in C, with the signature that floorgen gives its own.
    pub fn plain_c(&self, name: &str) -> String {
        let inputs = self.whole.each(|name, ty, _| format!("{} {name}_", c_type(ty)));
        let widened = self
            .whole
            .inputs
            .iter()
            .map(|(name, ..)| format!("{} {name} = {name}_;", c_type(self.word)));
        let widened = Vec::from_iter(widened).concat();
        if let ([ty], [plain]) = (&self.outputs[..], &self.plain[..]) {
            return format!("{} {name}({inputs}) {{ {widened} return {plain}; }}\n", c_type(*ty));
        }
        let pointers = self
            .outputs
            .iter()
            .zip(0..)
            .map(|(ty, place)| format!(", {} *out{place}", c_type(*ty)));
        let stores =
            self.plain.iter().zip(0..).map(|(plain, place)| format!("*out{place} = {plain};"));
        format!(
            "void {name}({inputs}{}) {{ {widened} {} }}\n",
            Vec::from_iter(pointers).concat(),
            Vec::from_iter(stores).concat()
        )
    }
}
