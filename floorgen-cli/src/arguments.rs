//! The command line's grammar and help.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};
use floorgen_core::{BigInt, IntType, Real, limits::MAX_EXPONENT};

use crate::Failure;

const EXAMPLES: &str = "\
Examples:
  floorgen solve 'round(n * 255 / 31)' 0..=31 --input u8
  floorgen solve 'round(c * a / 255)' 'c: u8, a: u8' --target avr --format c-header
  floorgen check 'floor(e * log10(2))' -1600..=1600 --multiplier 78913 --shift 18
  floorgen explain '(n * 205) >> 11'
  floorgen widest 'floor(n / 10)' --word u32
  floorgen region 'floor(n / 7)' 0..=999 --format svg > region.svg
  floorgen approx pi --max-denominator 1000
  floorgen rotation 'pi / 6' --within 1e-6

A formula is exact: 1/7 is one seventh. floor, ceil, trunc, round and round_ties_even make integers.
It may use + - * / % ^ <<, min, max, clamp, abs, rem_euclid, pi, tau, e, ln, log2, log10,
log(base, value), exp, pow, sqrt, cbrt, sin, cos, tan, atan and root(polynomial, low, high). solve and
generate also take several inputs, let, if, tuples and arrays; the others take one rounding of a line.

Exit status: 0 yes, 1 the answer is no, 2 bad input. In JSON every number is a string.";

const DEFINITIONS: &str = "\
Example:
  floorgen generate units.floorgen --target avr --out units.h

with this in units.floorgen:
  #define HZ 32768 // ticks in a second
  /// Rounds down.
  fn ticks_to_ms(ticks: uint16_t) -> uint16_t { floor(ticks * 1000 / HZ) }
  fn time_of_day(s: u32 in 0..86_400) -> (u8, u8, u8) { (floor(s / 3600), floor(s / 60) % 60, s % 60) }";

fn example(arguments: &str) -> String {
    format!("Example:\n  floorgen {arguments}")
}

/// Finds and proves the constants with which (n * m + s) >> k is floor(n * x + y).
#[derive(Parser)]
#[command(name = "floorgen", version, after_help = EXAMPLES)]
pub enum Command {
    /// Write a proved function for a formula on a range
    #[command(
        after_help = example("solve 'floor(n * 10^9 / 32768)' 0..=u32::MAX --format c")
    )]
    Solve(Solve),
    /// Write the functions of a file of definitions into one file
    #[command(after_help = DEFINITIONS)]
    Generate(Generate),
    /// Judge code or constants that you already have
    #[command(after_help = example("check 'floor(n / 10)' 0..=1028 --code '(n * 205) >> 11'"))]
    Check(Check),
    /// Find the formula that pasted code computes, and on what range
    #[command(after_help = example("explain '((uint32_t)n * 0xCCCD) >> 19'"))]
    Explain(Explain),
    /// Find the longest range that one multiply-add-shift in a word can serve
    #[command(
        after_help = example("widest 'floor(e * log10(2))' --word i32 --from -1100")
    )]
    Widest(Widest),
    /// Show every (xi, zeta) for which floor(n * xi + zeta) is the formula
    #[command(
        after_help = example("region 'floor(n * sqrt(2) + 1/3)' -50..=-40,1000..=1010")
    )]
    Region(Region),
    /// Find the best fractions for a number
    #[command(
        after_help = example("approx '48_000_000 / (16 * 115_200)' --within 0.01")
    )]
    Approx(Approx),
    /// Find the shortest rational sine and cosine near an angle
    #[command(after_help = example("rotation '37 * pi / 180' --within 1e-3"))]
    Rotation(Rotation),
    /// Print the script with which a shell completes this command
    #[command(after_help = example("completions bash > ~/.local/share/bash-completion/completions/floorgen"))]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = example("man > ~/.local/share/man/man1/floorgen.1"))]
    Man,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Plain {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Code {
    Text,
    Rust,
    C,
    /// For C and C++: static inline, with a guard and range assertions
    CHeader,
    Json,
    /// An SMT-LIB query that is unsat exactly if the code is right
    Smt2,
    /// A plot of the formula, with the code's error beneath it
    Svg,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Picture {
    Text,
    Json,
    Svg,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum LongMultiply {
    /// Most processors
    True,
    /// Cortex-M0 and the like
    False,
    /// Both versions, chosen by cfg
    Auto,
}

#[derive(Args)]
pub struct Solve {
    /// Such as 'round(n * 255 / 31)'
    #[arg(allow_hyphen_values = true)]
    pub formula: String,
    /// Such as 0..=31, or 'a in 0..=31, b: u8 in 1..=9'
    #[arg(allow_hyphen_values = true)]
    pub range: String,
    /// The type of the inputs [default: the one the range shows, or u64, i64, u128, i128]
    #[arg(long, value_name = "T")]
    pub input: Option<IntType>,
    /// The type of the results, or a return type such as '(u8, i32)' or 'Option<u32>' [default: the input type, or u64, i64, u128, i128]
    #[arg(long, value_name = "T")]
    pub output: Option<String>,
    /// Plan for this Rust target, or for avr, cortex-m0, cortex-m4, rv32i, rv32im, wasm32, aarch64, x86-64 and so on. Types default to the narrowest
    #[arg(long, value_name = "T")]
    pub target: Option<String>,
    /// Let the result be off by K, or by LOW..=HIGH
    #[arg(long, value_name = "K", allow_hyphen_values = true)]
    pub within: Option<String>,
    /// Allow look-ups by this input or `let`: for the pieces of a curve, or for a divisor or an exponent of up to 4096 values
    #[arg(long, value_name = "INPUT")]
    pub table: Option<String>,
    /// Let the tables take at most N bytes
    #[arg(long, value_name = "N")]
    pub table_bytes: Option<u64>,
    /// Use one multiply-add-shift in this type
    #[arg(long, value_name = "T")]
    pub word: Option<IntType>,
    /// Use exactly this shift
    #[arg(long, value_name = "K", value_parser = shift, allow_hyphen_values = true)]
    pub shift: Option<u32>,
    /// Multiply and shift only
    #[arg(long, value_name = "0", value_parser = ["0"], hide_possible_values = true)]
    pub addend: Option<String>,
    /// Whether the processor multiplies 32 by 32 bits into 64 [default: as the target does, or true]
    #[arg(long, value_name = "WHEN")]
    pub long_multiply: Option<LongMultiply>,
    /// The function's name
    #[arg(long, default_value = "floor_linear")]
    pub name: String,
    /// What to print
    #[arg(long, default_value = "text")]
    pub format: Code,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Source {
    Rust,
    C,
    CHeader,
    Smt2,
}

#[derive(Args)]
pub struct Generate {
    /// The file of definitions, or - for standard input
    pub definitions: PathBuf,
    /// The file to write, which a failure leaves as it was, or - [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// The language [default: c for .c, .cpp, .ino and the like, c-header for .h, .hpp and the like, and otherwise rust]
    #[arg(long)]
    pub format: Option<Source>,
    /// Plan for this target, as with solve
    #[arg(long, value_name = "T")]
    pub target: Option<String>,
    /// Give a constant, or override that of the file
    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE", value_parser = definition)]
    pub defines: Vec<(String, String)>,
    /// Write nothing, and exit with 1 if the file of --out is not what would be written
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Explain {
    /// An expression, some statements, a function or a macro in C or Rust, such as '(n * 205) >> 11'
    #[arg(allow_hyphen_values = true)]
    pub code: String,
    /// Inputs on which the formula must hold, such as 0..=255 or 'n: u16' [default: those around 0]
    #[arg(allow_hyphen_values = true)]
    pub range: Option<String>,
    /// Read C as the compilers of this target do, with its widths of int and long
    #[arg(long, value_name = "T")]
    pub target: Option<String>,
    /// What to print
    #[arg(long, default_value = "text")]
    pub format: Plain,
}

#[derive(Args)]
pub struct Check {
    /// Such as 'floor(n / 10)'
    #[arg(allow_hyphen_values = true)]
    pub formula: String,
    /// Such as 0..=1028, of any size, or 'n: u32 in 0..=1028' to give the input a type
    #[arg(allow_hyphen_values = true)]
    pub range: String,
    /// Code in C or Rust, in the place of the three constants
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["multiplier", "addend", "shift", "word"])]
    pub code: Option<String>,
    /// Read C as the compilers of this target do, with its widths of int and long
    #[arg(long, value_name = "T", requires = "code")]
    pub target: Option<String>,
    /// The m of (n * m + s) >> k
    #[arg(long, value_name = "M", allow_hyphen_values = true, required_unless_present = "code")]
    pub multiplier: Option<String>,
    /// The s
    #[arg(long, value_name = "S", default_value = "0", allow_hyphen_values = true)]
    pub addend: String,
    /// The k
    #[arg(long, value_name = "K", value_parser = shift, allow_hyphen_values = true, required_unless_present = "code")]
    pub shift: Option<u32>,
    /// Count an overflow of this type as a failure [default: unbounded integers]
    #[arg(long, value_name = "T")]
    pub word: Option<IntType>,
    /// Let the result be off by K, or by LOW..=HIGH
    #[arg(long, value_name = "K", default_value = "0", allow_hyphen_values = true)]
    pub within: String,
    /// What to print
    #[arg(long, default_value = "text")]
    pub format: Plain,
}

#[derive(Args)]
pub struct Widest {
    /// Such as 'floor(n / 10)'
    #[arg(allow_hyphen_values = true)]
    pub formula: String,
    /// The type of the multiply-add-shift
    #[arg(long, value_name = "T")]
    pub word: IntType,
    /// The first input
    #[arg(long, value_name = "N", default_value = "0", allow_hyphen_values = true)]
    pub from: String,
    /// Let the result be off by K, or by LOW..=HIGH
    #[arg(long, value_name = "K", default_value = "0", allow_hyphen_values = true)]
    pub within: String,
    /// What to print
    #[arg(long, default_value = "text")]
    pub format: Plain,
}

#[derive(Args)]
pub struct Region {
    /// Such as 'floor(n / 7)'
    #[arg(allow_hyphen_values = true)]
    pub formula: String,
    /// One or more ranges, separated by commas
    #[arg(allow_hyphen_values = true, value_name = "RANGE[,RANGE...]")]
    pub ranges: String,
    /// What to print
    #[arg(long, default_value = "text")]
    pub format: Picture,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("goal").required(true))]
pub struct Approx {
    /// Such as pi or '2^(1/12)'
    #[arg(allow_hyphen_values = true)]
    pub number: String,
    /// Find the nearest fractions with a denominator up to this
    #[arg(long, value_name = "Q", group = "goal", allow_hyphen_values = true)]
    pub max_denominator: Option<String>,
    /// Find the simplest fraction that is at most this far away
    #[arg(long, value_name = "EPSILON", group = "goal", allow_hyphen_values = true)]
    pub within: Option<String>,
    /// What to print
    #[arg(long, default_value = "text")]
    pub format: Plain,
}

#[derive(Args)]
pub struct Rotation {
    /// In radians, such as 'pi / 6'
    #[arg(allow_hyphen_values = true)]
    pub angle: String,
    /// The most that the angle may be off, in radians
    #[arg(long, value_name = "EPSILON", allow_hyphen_values = true)]
    pub within: String,
    /// What to print
    #[arg(long, default_value = "text")]
    pub format: Plain,
}

fn definition(text: &str) -> Result<(String, String), String> {
    let (name, value) =
        text.split_once('=').ok_or("a constant needs a value, as in -D HZ=32768")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn shift(text: &str) -> Result<u32, String> {
    let limit = || format!("a shift is a number of bits from 0 to the limit of {MAX_EXPONENT}");
    text.parse().ok().filter(|shift| *shift <= MAX_EXPONENT).ok_or_else(limit)
}

/// A whole number in the formula language, such as `0xCCCD` or `1 << 15`.
pub fn integer(flag: &str, text: &str) -> Result<BigInt, Failure> {
    let value: Real = text.parse()?;
    let not_whole = || {
        Failure::bad_input(format!(
            "{flag} takes a whole number; write `floor({text})`, or use `ceil`"
        ))
    };
    value.as_integer().cloned().ok_or_else(not_whole)
}
