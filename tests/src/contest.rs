//! Times functions that must all give the same answers. The generated benchmark crates include
//! this file, `packing.rs` and `timing.rs` by path, so they use nothing but `std`.

use std::hint::black_box;

use super::packing::{Between, Bits, Input, Ranges};
use super::timing::{fastest, geometric_mean};

/// The inputs of a slice, which stay in the first cache.
const INPUTS: usize = 1024;
/// The inputs of a chain. A branch predictor learns a short one by heart, and a Zen 5 learns part of 2^17.
const LINKS: usize = 1 << 18;
const ROUNDS: usize = 400;

#[inline(never)]
fn map<I: Bits, O>(function: impl Fn(I) -> O, inputs: &[I], outputs: &mut [O]) {
    for (output, input) in outputs.iter_mut().zip(inputs) {
        *output = function(*input);
    }
}

/// Each key turns the right result into the next input, so each call waits for the one before.
#[inline(never)]
fn chain<I: Input, O: Bits>(function: impl Fn(I) -> O, mut n: I, keys: &[I]) -> I {
    for key in keys {
        n = key.mixed(function(n).to_bits());
    }
    n
}

/// The keys with which a chain that gives these results visits every input in turn.
fn keys<I: Input, O: Bits>(inputs: &[I], results: &[O]) -> &'static [I] {
    let pairs = results.iter().zip(inputs.iter().cycle().skip(1));
    Vec::from_iter(pairs.map(|(result, next)| next.mixed(result.to_bits()))).leak()
}

/// Several functions on one range. The first to enter is the one that the others are compared with.
pub struct Contest<I: 'static, O: 'static> {
    inputs: &'static [I],
    /// Shared by all entries, so that none has luckier addresses.
    outputs: &'static std::cell::RefCell<Vec<O>>,
    keys: &'static [I],
    expected: Vec<O>,
    labels: Vec<&'static str>,
    tasks: Vec<Box<dyn FnMut()>>,
}

impl<I: Input, O: Bits> Contest<I, O> {
    pub fn new(first: I, last: I) -> Self
    where
        Between<I>: Ranges<I>,
    {
        Self::over(Between(first, last))
    }

    pub fn over(ranges: impl Ranges<I>) -> Self {
        let mut state = 1u128;
        let mut random = || {
            state = state.wrapping_mul(0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645) + 2;
            state ^ state >> 64
        };
        let inputs = (0..LINKS).map(|turn| ranges.draw(turn, &mut random));
        let outputs = Box::leak(Box::new(vec![O::default(); LINKS].into()));
        Self {
            inputs: Vec::from_iter(inputs).leak(),
            outputs,
            keys: &[],
            expected: Vec::new(),
            labels: Vec::new(),
            tasks: Vec::new(),
        }
    }

    pub fn enter(
        mut self,
        label: &'static str,
        function: impl Fn(I) -> O + Copy + 'static,
    ) -> Self {
        let (inputs, outputs) = (self.inputs, self.outputs);
        map(function, inputs, &mut outputs.borrow_mut());
        if self.labels.is_empty() {
            self.expected = outputs.borrow().clone();
            self.keys = keys(inputs, &self.expected);
        }
        let keys = self.keys;
        assert!(
            *outputs.borrow() == self.expected && chain(function, inputs[0], keys) == inputs[0],
            "{label} gives other answers"
        );
        self.enter_inexact(label, function)
    }

    /// Enters a function whose answers are near those of the first. Its chain has keys of its own,
    /// so it stays on the range.
    pub fn enter_near(
        mut self,
        label: &'static str,
        function: impl Fn(I) -> O + Copy + 'static,
        is_near: impl Fn(O, O) -> bool,
    ) -> Self {
        let results = Vec::from_iter(self.inputs.iter().map(|input| function(*input)));
        let mut pairs = results.iter().zip(&self.expected);
        assert!(pairs.all(|(own, first)| is_near(*own, *first)), "{label} gives distant answers");
        let shared = std::mem::replace(&mut self.keys, keys(self.inputs, &results));
        Self { keys: shared, ..self.enter_inexact(label, function) }
    }

    /// Enters a function whose answers are not checked. Its chain may wander off the range.
    pub fn enter_inexact(
        mut self,
        label: &'static str,
        function: impl Fn(I) -> O + Copy + 'static,
    ) -> Self {
        let (inputs, outputs, keys) = (self.inputs, self.outputs, self.keys);
        self.labels.push(label);
        self.tasks.push(Box::new(move || {
            map(function, black_box(&inputs[..INPUTS]), black_box(&mut outputs.borrow_mut()))
        }));
        self.tasks.push(Box::new(move || {
            _ = black_box(chain(function, black_box(inputs[0]), black_box(keys)))
        }));
        self
    }

    /// How many times faster than the first each later entry is, over a slice and in a chain.
    pub fn run(self) -> Vec<(&'static str, [f64; 2])> {
        self.run_for(ROUNDS)
    }

    pub fn run_for(mut self, rounds: usize) -> Vec<(&'static str, [f64; 2])> {
        let times = fastest(rounds, &mut self.tasks);
        self.labels
            .into_iter()
            .zip(times.chunks(2))
            .skip(1)
            .map(|(label, own)| (label, [times[0] / own[0], times[1] / own[1]]))
            .collect()
    }
}

pub type Results = Vec<(&'static str, Vec<(&'static str, [f64; 2])>)>;

pub fn print_table(title: &str, columns: &[&str], rows: &Results) {
    print(title, columns, rows, rows.len());
}

pub fn print_means(title: &str, columns: &[&str], rows: &Results) {
    print(title, columns, rows, 0);
}

/// The summary of the rows with these names, if there are any.
pub fn print_held_out(names: &[&str], columns: &[&str], rows: &Results) {
    let rows: Results = rows.iter().filter(|(name, _)| names.contains(name)).cloned().collect();
    if !rows.is_empty() {
        print_means("The held-out families alone", columns, &rows);
    }
}

fn print(title: &str, columns: &[&str], rows: &Results, shown: usize) {
    let ratios = |row: &[(&str, [f64; 2])], column: &str| {
        row.iter().find(|(label, _)| *label == column).map(|(_, ratios)| *ratios)
    };
    let line = |name: &str, cell: &dyn Fn(&str) -> Option<[f64; 2]>| {
        let text = |column: &&str| {
            cell(column)
                .map_or(format!("{:>18}", "-"), |[slice, chain]| format!("{slice:12.2}{chain:6.2}"))
        };
        println!("{name:30}{}", columns.iter().map(text).collect::<String>());
    };
    println!(
        "\n{title}\n{:30}{}",
        "(slice, chain)",
        columns.iter().map(|column| format!("{column:>18}")).collect::<Vec<_>>().concat()
    );
    for (name, row) in &rows[..shown] {
        line(name, &|column| ratios(row, column));
    }
    let over_rows = |column: &str, way: usize| {
        Vec::from_iter(rows.iter().filter_map(|(_, row)| Some(ratios(row, column)?[way])))
    };
    line("geometric mean", &|column| {
        Some([0, 1].map(|way| geometric_mean(over_rows(column, way))))
    });
    line("least", &|column| {
        Some([0, 1].map(|way| over_rows(column, way).into_iter().fold(f64::INFINITY, f64::min)))
    });
    line("percent under 0.8", &|column| {
        let share = |ratios: Vec<f64>| {
            let count = |ratios: &[f64], limit: f64| {
                ratios.iter().filter(|ratio| **ratio < limit).map(|_| 1.0).sum::<f64>()
            };
            100.0 * count(&ratios, 0.8).abs() / count(&ratios, f64::INFINITY)
        };
        Some([0, 1].map(|way| share(over_rows(column, way))))
    });
    line("greatest", &|column| {
        Some([0, 1].map(|way| over_rows(column, way).into_iter().fold(0.0, f64::max)))
    });
}

/// Adds an entry `best` to each row that has runners-up: of those and `literal`, the one with the
/// greatest product of its two ratios.
pub fn with_best(mut rows: Results) -> Results {
    for (_, row) in
        rows.iter_mut().filter(|(_, row)| row.iter().all(|(label, _)| *label != "named"))
    {
        let best = row
            .iter()
            .map(|(_, ratios)| *ratios)
            .max_by(|a, b| (a[0] * a[1]).total_cmp(&(b[0] * b[1])));
        row.extend(best.map(|ratios| ("best", ratios)));
    }
    rows
}

/// The results of the rows that have `base`, relative to it.
pub fn relative_to(base: &str, rows: &Results) -> Results {
    let rebased = |(name, row): &(&'static str, Vec<(&'static str, [f64; 2])>)| {
        let [slice, chain] = row.iter().find(|(label, _)| *label == base)?.1;
        Some((
            *name,
            row.iter().map(|(label, own)| (*label, [own[0] / slice, own[1] / chain])).collect(),
        ))
    };
    rows.iter().filter_map(rebased).collect()
}

/// The high half of a 256-bit product, for published constants that need it.
#[inline]
pub fn multiply_high(a: u128, b: u128) -> u128 {
    let low = |value: u128| u128::from(value as u64);
    let first = (a >> 64) * low(b) + ((low(a) * low(b)) >> 64);
    let second = low(a) * (b >> 64) + low(first);
    (a >> 64) * (b >> 64) + (first >> 64) + (second >> 64)
}
