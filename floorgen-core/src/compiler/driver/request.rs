//! Takes a request, as the front ends read it, through the solver and the proof.

use num_bigint::BigInt;

use crate::compiler::machine::int_type::IntType;
use crate::compiler::machine::int_type::Word;
use crate::compiler::plan::{Demands, Machine, Planner, Shape, Staircase};
use crate::compiler::proof::{Proved, Reference};
use crate::compiler::syntax::{Expr, RangeExpr, Scope, ShownRange};
use crate::math::formula::Formula;
use crate::math::integer::number::last_passing;
use crate::math::integer::range::InputRange;
use crate::math::real::Real;
use crate::support::budget;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::limits::MAX_EXPONENT;

/// The types that are chosen, in this order, when none is given.
const DEFAULT_TYPES: [IntType; 4] = [IntType::U64, IntType::I64, IntType::U128, IntType::I128];

/// The widths of `usize`. The first that works decides the types.
pub const POINTER_WIDTHS: [u64; 3] = [64, 32, 16];

/// A formula as written.
#[derive(Clone, Debug)]
pub enum FormulaExpr {
    /// A rounding around an expression, and the name of the input in it.
    Whole(Expr, String),
    /// The x and the y of `floor(n * x + y)`.
    Parts(Expr, Expr),
}

impl FormulaExpr {
    /// The formula's value.
    ///
    /// # Errors
    /// If it has none, or is not linear.
    pub fn evaluate(&self, scope: &Scope) -> Result<Formula> {
        match self {
            Self::Whole(expr, input) => scope.formula(expr, input),
            Self::Parts(x, y) => Ok(Formula::floor(scope.constant(x)?, scope.constant(y)?)),
        }
    }

    /// What is valid in it, but likely a mistake.
    #[must_use]
    pub fn warnings(&self) -> Vec<Error> {
        match self {
            Self::Whole(expr, input) => Vec::from_iter(expr.pasted_quotients(&[input])),
            Self::Parts(..) => Vec::new(),
        }
    }

    /// The expressions that it is made of.
    #[must_use]
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Self::Whole(expr, _) => vec![expr],
            Self::Parts(slope, offset) => vec![slope, offset],
        }
    }
}

/// The types and the options of a function.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The type of the input.
    pub input: Option<IntType>,
    /// The type of the result.
    pub output: Option<IntType>,
    /// The type of the one multiply-add-shift.
    pub word: Option<IntType>,
    /// The shift.
    pub shift: Option<u32>,
    /// Whether there must be no addend.
    pub no_addend: bool,
    /// Whether the processor has a long multiply. `None` leaves it to `cfg`.
    pub long_multiply: Option<bool>,
}

/// A function to be generated.
#[derive(Clone, Debug)]
pub struct Request {
    /// What it computes.
    pub formula: FormulaExpr,
    /// For which inputs.
    pub range: RangeExpr,
    /// How.
    pub options: Options,
    /// The values of names.
    pub values: Vec<(String, Real)>,
}

/// A proved function for each width of `usize` that matters.
pub struct Solved {
    /// The types of the input and of the result.
    pub types: [IntType; 2],
    /// The function everywhere, or for the widest `usize` that it works with.
    pub(crate) main: Instance,
    /// That width, if the width matters.
    pub(crate) main_width: Option<u64>,
    /// The outcomes for the other widths.
    pub(crate) others: Vec<(u64, Result<Instance>)>,
}

impl Solved {
    /// The widths of `usize` for which there is no function, and why.
    pub fn failures(&self) -> impl Iterator<Item = (u64, &Error)> {
        self.others.iter().filter_map(|(bits, outcome)| Some((*bits, outcome.as_ref().err()?)))
    }
}

/// A proved function in types of known widths.
pub struct Instance {
    pub formula: Formula,
    pub range: InputRange,
    pub shape: Shape,
    pub proved: Proved,
    /// The code for processors with no long multiply, if `cfg` chooses and it differs.
    pub short: Option<Proved>,
    /// The ends and the critical inputs, with the formula's exact values.
    pub checks: Vec<(BigInt, BigInt)>,
    pub critical_inputs: Vec<BigInt>,
    /// Whether a 128-bit word was demanded.
    pub has_wide_word: bool,
    planner: Planner,
    reference: Reference,
}

impl Instance {
    /// The proved code for another kind of machine.
    pub fn proved_for(&self, machine: Machine) -> Result<Proved> {
        let (_, program) = self.planner.best(machine)?;
        if program == *self.proved.program() {
            Ok(self.proved.clone())
        } else {
            Proved::new(program, &self.reference)
        }
    }
}

impl Request {
    /// Whether anything in it depends on the width of `usize`.
    #[must_use]
    pub fn depends_on_pointer_width(&self) -> bool {
        let Options { input, output, word, .. } = self.options;
        [input, output, word].into_iter().flatten().any(IntType::is_pointer_sized)
            || self
                .formula
                .expressions()
                .into_iter()
                .chain(self.range.bounds())
                .any(Expr::depends_on_pointer_width)
    }

    /// Plans and proves the function.
    ///
    /// # Errors
    /// If the request is faulty, or cannot be met at any width of `usize`.
    pub fn solve(&self) -> Result<Solved> {
        budget::request(|| self.solve_each_width())
    }

    fn solve_each_width(&self) -> Result<Solved> {
        let matters = self.depends_on_pointer_width();
        let (mut bits, mut narrower) =
            (POINTER_WIDTHS[0], if matters { &POINTER_WIDTHS[1..] } else { &[] });
        let mut failures = Vec::new();
        let (types, main) = loop {
            match self.instance(bits, self.options) {
                Ok(found) => break found,
                Err(error) => failures.push((bits, error)),
            }
            let [next, rest @ ..] = narrower else { return Err(failures.swap_remove(0).1) };
            (bits, narrower) = (*next, rest);
        };
        let settled = Options { input: Some(types[0]), output: Some(types[1]), ..self.options };
        let narrower = narrower
            .iter()
            .map(|bits| (*bits, self.instance(*bits, settled).map(|(_, found)| found)));
        let others =
            failures.into_iter().map(|(bits, error)| (bits, Err(error))).chain(narrower).collect();
        Ok(Solved { types, main, main_width: matters.then_some(bits), others })
    }

    fn instance(&self, pointer_bits: u64, options: Options) -> Result<([IntType; 2], Instance)> {
        let scope = Scope { pointer_bits, values: self.values.clone() };
        let formula = self.formula.evaluate(&scope)?;
        let shown = self.range.evaluate(&scope, options.input)?;
        let (input, range) = (shown.input_type(pointer_bits), shown.range);
        let input = input.ok_or_else(|| {
            Error::new(
                ErrorKind::Range,
                format!("no primitive type holds the range {range}; shorten it"),
            )
        })?;
        let output = output_type(&formula, &range, input, options.output, pointer_bits)?;
        if options.shift.is_some_and(|shift| shift > MAX_EXPONENT) {
            return Err(Error::limit("the shift", MAX_EXPONENT, "use a smaller one"));
        }
        let word = options.word.map(|word| word.word(pointer_bits));
        let demands =
            Demands { word, shift: options.shift.map(u64::from), no_addend: options.no_addend };

        let staircase = Staircase::new(&formula, &range)?;
        let planner = Planner::new(
            &formula,
            &staircase,
            demands,
            input.word(pointer_bits),
            output.word(pointer_bits),
        )?;
        let machine = if options.long_multiply == Some(false) {
            Machine::ShortMultiply
        } else {
            Machine::LongMultiply
        };
        let (shape, program) = planner.best(machine)?;
        let reference = Reference::of(&formula, &range)?;
        let proved = Proved::new(program, &reference)?;

        let critical_inputs = staircase.gate.inputs();
        let checks = staircase
            .checked_inputs()
            .into_iter()
            .map(|n| Ok((n.clone(), formula.value(n)?)))
            .collect::<Result<_>>()?;
        let has_wide_word = word.is_some_and(|word| word.bits > 64);
        let mut instance = Instance {
            formula,
            range,
            shape,
            proved,
            short: None,
            checks,
            critical_inputs,
            has_wide_word,
            planner,
            reference,
        };
        if options.long_multiply.is_none() {
            instance.short = Some(instance.proved_for(Machine::ShortMultiply)?)
                .filter(|short| *short != instance.proved);
        }
        Ok(([input, output], instance))
    }
}

impl ShownRange {
    /// The type that was given or shown, or else the first default type that holds the range.
    #[must_use]
    pub fn input_type(&self, pointer_bits: u64) -> Option<IntType> {
        default_type(self.ty, &self.range.first, &self.range.last, pointer_bits)
    }
}

fn default_type(
    preferred: Option<IntType>,
    a: &BigInt,
    b: &BigInt,
    pointer_bits: u64,
) -> Option<IntType> {
    let holds = |word: Word| word.holds(a) && word.holds(b);
    preferred.into_iter().chain(DEFAULT_TYPES).find(|ty| holds(ty.word(pointer_bits)))
}

/// The output type, once it is known to hold every result. The formula is monotone, so the two
/// ends decide.
fn output_type(
    formula: &Formula,
    range: &InputRange,
    input: IntType,
    given: Option<IntType>,
    pointer_bits: u64,
) -> Result<IntType> {
    let (first, last) = (formula.value(range.first.clone())?, formula.value(range.last.clone())?);
    let widest =
        if first.clone().min(last.clone()) < BigInt::ZERO { IntType::I128 } else { IntType::U128 };
    let output =
        given.or_else(|| default_type(Some(input), &first, &last, pointer_bits)).unwrap_or(widest);
    let word = output.word(pointer_bits);
    let Some((n, value)) = [(&range.last, &last), (&range.first, &first)]
        .into_iter()
        .find(|(_, value)| !word.holds(value))
    else {
        return Ok(output);
    };
    let wider = Word::narrowest((&first).min(&last), (&first).max(&last));
    let fix = match (wider, fitting_inputs(formula, range, word, first <= last)?) {
        (Some(wider), Some(fitting)) => format!("use {wider}, or a range within {fitting}"),
        (Some(wider), None) => format!("use {wider}"),
        (None, Some(fitting)) => format!("use a range within {fitting}"),
        (None, None) => {
            "no input of the range gives a result that does, so scale the formula down".to_owned()
        }
    };
    Err(Error::new(
        ErrorKind::Output,
        format!("the result at n = {n} is {value}, which does not fit {output}; {fix}"),
    ))
}

/// The inputs of `range` whose results fit `word`.
fn fitting_inputs(
    formula: &Formula,
    range: &InputRange,
    word: Word,
    rising: bool,
) -> Result<Option<InputRange>> {
    let last_not_past = |formula: &Formula, range: &InputRange, rising: bool| {
        let not_past = |n: &BigInt| {
            formula.value(n.clone()).map(|v| if rising { v <= word.max() } else { v >= word.min() })
        };
        last_passing(&(&range.first - 1u8), &range.last, not_past)
    };
    let first = -last_not_past(&formula.mirrored(), &range.mirrored(), !rising)?;
    Ok(InputRange::between(first, last_not_past(formula, range, rising)?))
}
