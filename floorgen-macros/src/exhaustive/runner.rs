// Runs code beside its formula on every combination of inputs, on all cores.
//
// This text is expanded in users' crates, so it is valid in `no_std` and in every edition from 2018
// on. Inputs travel as the bits that `as u128` gives.

extern crate std;

use self::std::panic::{self, AssertUnwindSafe};
use self::std::prelude::v1::*;
use self::std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use self::std::time::{Duration, Instant};
use self::std::{fmt, format, io, thread, write};

const MAX_COMBINATIONS: u128 = 1 << 32;
/// The combinations that a thread takes at a time.
const CHUNK: u64 = 1 << 14;
/// A panic takes microseconds, so the run stops after this many.
const MAX_PANICS: u64 = 100_000;
const PROGRESS_INTERVAL: Duration = Duration::from_secs(5);
const THREAD_NAME: &str = "floorgen-exhaustive";

/// `high * 2^128 + low`: a result of any type, or the difference of two.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Number(pub i8, pub u128);

impl Number {
    #[inline]
    pub fn signed(value: i128) -> Self {
        Self(-i8::from(value < 0), u128::from_ne_bytes(value.to_ne_bytes()))
    }

    fn minus(self, other: Self) -> Self {
        let (low, borrow) = self.1.overflowing_sub(other.1);
        Self(self.0 - other.0 - i8::from(borrow), low)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self(0, low) => write!(f, "{}", low),
            Self(-1, low @ 1..=u128::MAX) => write!(f, "-{}", low.wrapping_neg()),
            Self(high, low) => write!(f, "{} * 2^128 + {}", high, low),
        }
    }
}

/// What is said of a function of `N` inputs with `R` results.
pub struct Claim<const N: usize, const R: usize> {
    pub names: [&'static str; N],
    pub are_signed: [bool; N],
    pub ranges: [[u128; 2]; N],
    /// The least and the greatest value of each result's type.
    pub outputs: [[Number; 2]; R],
    pub brackets: [&'static str; 2],
    pub optional: bool,
    pub tolerance: [Number; 2],
}

/// What has been found in a part of the combinations.
#[derive(Default)]
struct Findings {
    /// The number of the first failing combination, and what is wrong there.
    first: Option<(u64, String)>,
    failures: u64,
    /// The least and the greatest error at the failures and at the inputs that are only near.
    errors: Option<[Number; 2]>,
    exact_results: u64,
}

/// What the threads share.
#[derive(Default)]
struct Progress {
    next: AtomicU64,
    panics: AtomicU64,
}

impl Findings {
    fn fail(&mut self, number: u64, cause: impl FnOnce() -> String) {
        self.failures += 1;
        self.first.get_or_insert_with(|| (number, cause()));
    }

    fn note(&mut self, error: Number) {
        let [least, most] = self.errors.unwrap_or([error; 2]);
        self.errors = Some([least.min(error), most.max(error)]);
    }

    fn and(mut self, other: Self) -> Self {
        other.errors.iter().flatten().for_each(|error| self.note(*error));
        self.first = self.first.into_iter().chain(other.first).min();
        Self {
            failures: self.failures + other.failures,
            exact_results: self.exact_results + other.exact_results,
            ..self
        }
    }
}

fn number(bits: u128, is_signed: bool) -> String {
    if is_signed { i128::from_ne_bytes(bits.to_ne_bytes()).to_string() } else { bits.to_string() }
}

impl<const N: usize, const R: usize> Claim<N, R> {
    /// Panics with a report unless `code` agrees with `formula` everywhere.
    pub fn test(
        &self,
        code: impl Fn([u128; N]) -> Option<[Number; R]> + Sync,
        formula: impl Fn([u128; N]) -> Option<[Number; R]> + Sync,
    ) {
        let count = self.ranges.iter().fold(1u128, |count, [first, last]| {
            count.saturating_mul(last.wrapping_sub(*first).saturating_add(1))
        });
        let count = checked_count(count);
        silence_own_threads();
        let progress = Progress::default();
        let test = thread::current().name().unwrap_or_default().to_owned();
        let findings = thread::scope(|scope| {
            let progress = &progress;
            let code = &code;
            let formula = &formula;
            let test = &test;
            let spawn = |place| {
                let work = move || {
                    self.work(
                        count,
                        progress,
                        (code, formula),
                        Some(test.as_str()).filter(|_| place == 0),
                    )
                };
                thread::Builder::new()
                    .name(THREAD_NAME.to_owned())
                    .spawn_scoped(scope, work)
                    .expect("floorgen cannot start a thread")
            };
            let threads: Vec<_> =
                (0..thread::available_parallelism().map_or(1, usize::from)).map(spawn).collect();
            threads
                .into_iter()
                .map(|thread| thread.join().expect("floorgen failed its own check"))
                .fold(Findings::default(), Findings::and)
        });
        if let Some(report) = report(findings, count, progress.panics.load(Relaxed) >= MAX_PANICS) {
            self::std::panic!("{}", report);
        }
    }

    /// Takes chunks until none is left. With the name of the test, it shows the progress.
    fn work(
        &self,
        count: u64,
        progress: &Progress,
        (code, formula): (
            &impl Fn([u128; N]) -> Option<[Number; R]>,
            &impl Fn([u128; N]) -> Option<[Number; R]>,
        ),
        test: Option<&str>,
    ) -> Findings {
        let mut findings = Findings::default();
        let mut shown = Instant::now();
        while progress.panics.load(Relaxed) < MAX_PANICS {
            let mut number = progress.next.fetch_add(CHUNK, Relaxed);
            let end = count.min(number + CHUNK);
            if number >= end {
                break;
            } else if let Some(test) = test.filter(|_| shown.elapsed() >= PROGRESS_INTERVAL) {
                // The test harness holds back what `eprintln!` prints.
                let line = format!("{}: {}% of {} inputs\n", test, number * 100 / count, count);
                let _ = io::Write::write_all(&mut io::stderr(), line.as_bytes());
                shown = Instant::now();
            }
            while let Err(payload) = panic::catch_unwind(AssertUnwindSafe(|| {
                self.run(&mut number, end, (code, formula), &mut findings);
            })) {
                let message = payload
                    .downcast_ref::<&str>()
                    .copied()
                    .or_else(|| payload.downcast_ref::<String>().map(String::as_str));
                let inputs = self.combination(number);
                findings.fail(number, || {
                    let (place, message) = (self.place(inputs), message.unwrap_or_default());
                    match panic::catch_unwind(AssertUnwindSafe(|| formula(inputs))) {
                        Ok(expected) => format!(
                            "panic at {}: expected {}, but the code panics with \"{}\"",
                            place,
                            self.show(expected),
                            message
                        ),
                        Err(_) => format!("the formula has no value at {}: {}", place, message),
                    }
                });
                number = if progress.panics.fetch_add(1, Relaxed) < MAX_PANICS {
                    number + 1
                } else {
                    end
                };
            }
        }
        findings
    }

    /// The combination with this number. The last input changes fastest.
    fn combination(&self, number: u64) -> [u128; N] {
        let mut inputs = [0; N];
        let mut rest = u128::from(number);
        for (input, [first, last]) in inputs.iter_mut().zip(self.ranges).rev() {
            let size = last.wrapping_sub(first) + 1;
            (*input, rest) = (first.wrapping_add(rest % size), rest / size);
        }
        inputs
    }

    fn run(
        &self,
        number: &mut u64,
        end: u64,
        (code, formula): (
            &impl Fn([u128; N]) -> Option<[Number; R]>,
            &impl Fn([u128; N]) -> Option<[Number; R]>,
        ),
        findings: &mut Findings,
    ) {
        let mut inputs = self.combination(*number);
        while *number < end {
            match (code(inputs), formula(inputs)) {
                (Some(got), Some(expected)) if are_equal(&got, &expected) => {
                    findings.exact_results += 1;
                }
                (got, expected) if self.is_near_enough(got, expected, findings) => {}
                (got, expected) => findings.fail(*number, || {
                    format!(
                        "wrong value at {}: expected {}, got {}",
                        self.place(inputs),
                        self.show(expected),
                        self.show(got)
                    )
                }),
            }
            *number += 1;
            let mut place = N - 1;
            while place > 0 && inputs[place] == self.ranges[place][1] {
                (inputs[place], place) = (self.ranges[place][0], place - 1);
            }
            inputs[place] = inputs[place].wrapping_add(1);
        }
    }

    fn fits(&self, results: &[Number; R]) -> bool {
        results
            .iter()
            .zip(self.outputs)
            .all(|(result, [least, most])| (least..=most).contains(result))
    }

    #[cold]
    fn is_near_enough(
        &self,
        got: Option<[Number; R]>,
        expected: Option<[Number; R]>,
        findings: &mut Findings,
    ) -> bool {
        let expected = expected.filter(|expected| !self.optional || self.fits(expected));
        let (Some(got), Some(expected)) = (got, expected) else {
            return got.is_none() && expected.is_none();
        };
        let mut is_near = true;
        for place in 0..R {
            let error = got[place].minus(expected[place]);
            findings.note(error);
            is_near &= (self.tolerance[0]..=self.tolerance[1]).contains(&error);
        }
        is_near
    }

    fn place(&self, inputs: [u128; N]) -> String {
        (0..N)
            .map(|place| {
                format!("{} = {}", self.names[place], number(inputs[place], self.are_signed[place]))
            })
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn show(&self, results: Option<[Number; R]>) -> String {
        let Some(results) = results.filter(|results| !self.optional || self.fits(results)) else {
            return if self.optional { "None" } else { "a value that does not fit" }.to_owned();
        };
        let parts: Vec<_> = results.iter().map(Number::to_string).collect();
        let value = format!("{}{}{}", self.brackets[0], parts.join(", "), self.brackets[1]);
        if self.optional { format!("Some({})", value) } else { value }
    }
}

/// Without optimisation, this is several times as fast as `==`.
fn are_equal<const R: usize>(a: &[Number; R], b: &[Number; R]) -> bool {
    let mut place = 0;
    while place < R && a[place].1 == b[place].1 && a[place].0 == b[place].0 {
        place += 1;
    }
    place == R
}

fn checked_count(count: u128) -> u64 {
    let advice = "floorgen: there are more than 2^32 combinations of inputs; give shorter ranges, or use `#[prove]`";
    self::std::convert::TryFrom::try_from(count)
        .ok()
        .filter(|_| count <= MAX_COMBINATIONS)
        .expect(advice)
}

/// A panic in the code is reported once, as a failure, and not each time by the hook.
fn silence_own_threads() {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if thread::current().name() != Some(THREAD_NAME) {
            hook(info);
        }
    }));
}

fn report(mut findings: Findings, count: u64, was_stopped: bool) -> Option<String> {
    let (_, cause) = findings.first.take()?;
    if findings.exact_results > 0 {
        findings.note(Number(0, 0));
    }
    let failures = format!(
        "{}{} of {} inputs fail",
        if was_stopped { "at least " } else { "" },
        findings.failures,
        count
    );
    let errors = findings.errors.map(|[least, most]| {
        format!("; the code's result less the formula's lies in {}..={}", least, most)
    });
    Some(format!("{}\n{}{}", cause, failures, errors.unwrap_or_default()))
}
