//! The statements of a C99 function.
//!
//! Each step becomes an expression that is congruent to it, modulo the width of its word. That is enough for sums and
//! products, so a step that only casts prints nothing. Where the value itself is needed, the expression's own range shows
//! whether it is that value already. Each operation is written with the fewest casts that `tree` accepts, and that give
//! it the width of its word.
//!
//! A signed step is computed in its signed type if it cannot overflow, as compilers need that to choose a signed
//! multiplication. Any other is computed without a sign.

use num_bigint::BigInt;
use num_traits::Signed;

use super::helpers::Helper;
use super::names;
use super::tree::{Expr, Operator};
use super::types::Type;
use crate::compiler::emit::variables::{Names, remark};
use crate::compiler::emit::{Side, comparison, table_lines};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::known::Known;
use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, Step, StepId};
use crate::math::integer::number::all_ones;
use crate::support::error::{Error, Result};
use crate::support::order;

const ADD: Operator = Operator::Arithmetic(Arithmetic::Add);
const SUBTRACT: Operator = Operator::Arithmetic(Arithmetic::Subtract);

/// The statements of a function, and an expression for each of its steps.
pub struct Body<'a> {
    program: &'a Program,
    known: Vec<Known>,
    names: Names,
    expressions: Vec<Expr>,
    /// The function's name, if its tables go to flash.
    flash: Option<&'a str>,
    pub statements: Vec<String>,
    pub helpers: Vec<Helper>,
}

/// The first spelling of two operands, from the fewest casts on, for which `build` gives an expression that suits.
fn with_fewest_casts(
    [a, b]: [&Expr; 2],
    word: Word,
    build: impl Fn(&Expr, &Expr) -> Result<Expr>,
    suits: impl Fn(&Expr) -> bool,
) -> Result<Expr> {
    // A type that is narrower than `int` would be promoted to a signed one.
    let promotes = word.bits() <= 16 && !word.is_signed();
    let casts = [None, Some(Type::Fixed(word)), Some(Type::Unsigned)];
    let casts = &casts[..2 + usize::from(promotes)];
    let mut pairs: Vec<_> =
        casts.iter().flat_map(|second| casts.iter().map(move |first| [*first, *second])).collect();
    let price = |operand: &Expr, cast: Option<Type>| {
        cast.map_or(0, |_| 2 + u8::from(operand.range.only().is_some()))
    };
    order::sort_by_key(&mut pairs, |[first, second]| price(a, *first) + price(b, *second));
    let spelled = |operand: &Expr, cast: Option<Type>| {
        cast.map_or(Ok(operand.clone()), |ty| operand.cast(ty))
    };
    let mut spellings =
        pairs.into_iter().map(|[first, second]| build(&spelled(a, first)?, &spelled(b, second)?));
    let found = spellings.find_map(|expr| expr.ok().filter(&suits));
    found.ok_or_else(|| {
        Error::internal(format_args!("C has no operation in {word} on `{a}` and `{b}`"))
    })
}

/// An operation that is right modulo the width of `word`. In a signed word it must not overflow.
fn arithmetic(operator: Operator, operands: [&Expr; 2], word: Word) -> Result<Expr> {
    let suits = |expr: &Expr| {
        expr.is_as_wide_as(word)
            && if word.is_signed() { expr.is_signed() } else { expr.has_unsigned_type() }
    };
    with_fewest_casts(operands, word, |a, b| a.binary(operator, b), suits)
}

/// An operation that cannot overflow, and so may be done in a narrower type.
fn in_at_most(
    word: Word,
    operands: [&Expr; 2],
    build: impl Fn(&Expr, &Expr) -> Result<Expr>,
) -> Result<Expr> {
    with_fewest_casts(operands, word, build, |expr| !expr.is_wider_than(word))
}

/// A comparison of two values of `word`.
pub fn compared(sign: &'static str, operands: [&Expr; 2], word: Word) -> Result<Expr> {
    with_fewest_casts(operands, word, |a, b| a.binary(Operator::Compare(sign), b), |_| true)
}

impl<'a> Body<'a> {
    /// No variable gets the name of one of the `outputs`.
    pub fn new(
        program: &'a Program,
        inputs: &[String],
        outputs: &[String],
        flash: Option<&'a str>,
    ) -> Result<Self> {
        let mut body = Self {
            program,
            known: program.known_ranges(),
            names: Names::new(program, inputs, Some(outputs), |name| {
                names::is_variable(name, flash.is_some())
            }),
            expressions: Vec::new(),
            flash,
            statements: Vec::new(),
            helpers: Vec::new(),
        };
        for (id, name) in StepId::up_to(inputs.len()).zip(inputs) {
            body.statements.extend((!program.uses(id)).then(|| format!("(void){name};")));
            body.expressions.push(Expr::variable(name, program.word(id), &body.known[id].range));
        }
        body.declare_tables()?;
        for (id, step) in program.entries().skip(inputs.len()) {
            let expr = body.expression(id, step)?;
            body.expressions.push(expr);
            if let Some(name) = body.names.variables[id].clone() {
                body.expressions[id] = body.variable(id, &name)?;
            }
        }
        Ok(body)
    }

    /// The text of an expression that is about to be used.
    pub fn printed(&mut self, expr: &Expr) -> String {
        self.helpers.extend(expr.helpers());
        expr.to_string()
    }

    /// The comment beside a result, unless its variable has it.
    pub fn remark_on_result(&self, id: StepId) -> String {
        self.names.remark_on_result(self.program, id)
    }

    fn declare_tables(&mut self) -> Result<()> {
        for ((entries, word), name) in
            self.program.tables().into_iter().zip(self.names.tables.clone())
        {
            let place = self
                .flash
                .map_or(String::new(), |owner| format!(" {}({owner})", Helper::Flash.name()));
            self.helpers.extend(self.flash.map(|_| Helper::Flash));
            self.statements.push(format!(
                "static const {} {name}[{}]{place} = {{",
                Type::Fixed(word),
                entries.len()
            ));
            let entries = entries.iter().map(|entry| Ok(Expr::literal(entry, word)?.to_string()));
            self.statements.extend(table_lines(entries.collect::<Result<Vec<_>>>()?.into_iter()));
            self.statements.push("};".to_owned());
        }
        Ok(())
    }

    /// A signed step that has wrapped stays without a sign, unless it is one of the function's own values.
    fn variable(&mut self, id: StepId, name: &str) -> Result<Expr> {
        let Step { word, range, .. } = &self.program.steps()[id];
        let (value, word) = if range.is_some() || word.holds_all(&self.expressions[id].range) {
            (self.value(id)?, *word)
        } else {
            (self.expressions[id].clone(), word.with_sign(false))
        };
        self.declare(name, &value, word, &remark(self.program, id))
    }

    fn declare(&mut self, name: &str, value: &Expr, word: Word, remark: &str) -> Result<Expr> {
        let value = value.converted(word)?;
        let variable = Expr::variable(
            name,
            word,
            &value.range.intersection(&word.range()).unwrap_or(word.range()),
        );
        let [name, value] = [&variable, &value].map(|expr| self.printed(expr));
        self.statements.push(format!("const {} {name} = {value};{remark}", Type::Fixed(word)));
        Ok(variable)
    }

    /// An expression that has the step's very value.
    pub fn value(&self, id: StepId) -> Result<Expr> {
        let (expr, word) = (&self.expressions[id], self.program.word(id));
        if word.holds_all(&expr.range) {
            Ok(expr.clone())
        } else if word.is_signed() {
            Ok(expr.as_signed(word)?.within(self.known[id].range.clone()))
        } else {
            Ok(expr.cast(Type::Fixed(word))?.within(self.known[id].range.clone()))
        }
    }

    /// An operand of arithmetic without a sign.
    fn bits(&self, id: StepId, spell: fn(&BigInt, Word) -> Result<Expr>) -> Result<Expr> {
        let word = self.program.word(id).with_sign(false);
        self.program
            .constant(id)
            .map_or(Ok(self.expressions[id].clone()), |value| spell(&word.wrap(&value), word))
    }

    /// Two operands of arithmetic without a sign. gcc looks through a cast that extends a sign, and then warns of a
    /// change of sign if the other operand varies too. So such a cast gets a variable.
    fn pair_of_bits(&mut self, ids: [StepId; 2]) -> Result<[Expr; 2]> {
        let both_vary = ids.iter().all(|id| self.program.constant(*id).is_none());
        let [a, b] = ids.map(|id| {
            let (expr, word) =
                (self.bits(id, Expr::literal)?, self.program.word(id).with_sign(false));
            if both_vary && expr.is_signed() && expr.is_narrower_than(word) {
                let name = self.names.fresh("extended");
                return self.declare(&name, &expr, word, "");
            }
            Ok(expr)
        });
        Ok([a?, b?])
    }

    fn sum_or_product(
        &mut self,
        id: StepId,
        operator: Arithmetic,
        [a, b]: [StepId; 2],
    ) -> Result<Expr> {
        let Step { word, overflow, .. } = self.program.steps()[id];
        let operator = Operator::Arithmetic(operator);
        if word.is_signed() && !self.known[id].wraps {
            return arithmetic(operator, [&self.value(a)?, &self.value(b)?], word);
        }
        let operands = self.pair_of_bits([a, b])?;
        let result = arithmetic(operator, operands.each_ref(), word.with_sign(false))?;
        match overflow {
            Overflow::Wrap => Ok(result),
            // A sum that has wrapped is under its operand, and then all of its bits are set.
            Overflow::Saturate if operator == ADD && !word.is_signed() => {
                let name = self.names.fresh("wrapped");
                let sum = self.declare(&name, &result, word, "")?;
                let carry = compared("<", [&sum, &self.value(a)?], word)?;
                let mask =
                    arithmetic(SUBTRACT, [&Expr::literal(&BigInt::ZERO, word)?, &carry], word)?;
                in_at_most(word, [&sum, &mask], |a, b| a.binary(Operator::Or, b))
            }
            _ => Err(Error::internal("a step that may overflow has no form in C")),
        }
    }

    fn shift_left(&self, a: StepId, count: &Expr, word: Word) -> Result<Expr> {
        let (value, word) = (self.bits(a, Expr::literal)?, word.with_sign(false));
        let suits = |expr: &Expr| expr.is_as_wide_as(word) && expr.has_unsigned_type();
        with_fewest_casts(
            [&value, &value],
            word,
            |a, _| a.binary(Operator::ShiftLeft, count),
            suits,
        )
    }

    fn shift_right(&self, a: StepId, count: &Expr) -> Result<Expr> {
        let (value, word) = (self.value(a)?, self.program.word(a));
        match count.range.only().and_then(|count| u64::try_from(count).ok()) {
            Some(count) if value.range.first.is_negative() => value.floor_shift(count, word),
            _ => in_at_most(word, [&value, &value], |a, _| a.binary(Operator::ShiftRight, count)),
        }
    }

    /// The count of a shift in `word`, which Rust takes modulo the width.
    fn count(&self, id: StepId, word: Word) -> Result<Expr> {
        let (count, own) = (self.bits(id, Expr::literal)?, self.program.word(id).with_sign(false));
        let mask = Expr::literal(&(word.bits() - 1).into(), own)?;
        Self::on_bits(Operator::And, [&count, &mask], own)
    }

    fn on_bits(operator: Operator, operands: [&Expr; 2], word: Word) -> Result<Expr> {
        let word = word.with_sign(false);
        with_fewest_casts(
            operands,
            word,
            |a, b| a.binary(operator, b),
            |expr| !expr.is_wider_than(word) && !expr.is_signed(),
        )
    }

    /// A comparison, or its opposite.
    fn comparison(&self, id: StepId, holds: bool) -> Option<Result<Expr>> {
        let (left, sign, right) = comparison(self.program, id, holds)?;
        let word = self.program.word(left);
        let right = match right {
            Side::Step(id) => self.value(id),
            Side::Bound(bound) => Expr::literal(&bound, word),
        };
        Some(self.value(left).and_then(|left| compared(sign, [&left, &right?], word)))
    }

    fn choice(&mut self, condition: &Expr, [a, b]: [StepId; 2], word: Word) -> Result<Expr> {
        let arms = if [a, b].iter().all(|arm| word.holds_all(&self.expressions[*arm].range)) {
            ([self.value(a)?, self.value(b)?], word)
        } else {
            (self.pair_of_bits([a, b])?, word.with_sign(false))
        };
        in_at_most(arms.1, arms.0.each_ref(), |a, b| condition.choice(a, b))
    }

    /// The lesser of two values of a word, or with the sign `>` the greater.
    fn extreme(sign: &'static str, [a, b]: [&Expr; 2], word: Word) -> Result<Expr> {
        let condition = compared(sign, [a, b], word)?;
        let range = if sign == "<" { a.range.minima(&b.range) } else { a.range.maxima(&b.range) };
        Ok(in_at_most(word, [a, b], |a, b| condition.choice(a, b))?.within(range))
    }

    fn magnitude(&self, a: StepId, word: Word) -> Result<Expr> {
        let (value, own) = (self.value(a)?, self.program.word(a));
        let is_negative = compared("<", [&value, &Expr::literal(&BigInt::ZERO, own)?], own)?;
        let negated = arithmetic(SUBTRACT, [&Expr::literal(&BigInt::ZERO, word)?, &value], word)?;
        in_at_most(word, [&negated, &value], |a, b| is_negative.choice(a, b))
    }

    /// An index past the end reads the last entry.
    fn lookup(&self, id: StepId, index: StepId, entries: &[BigInt]) -> Result<Expr> {
        let (mut place, word) = (self.value(index)?, self.program.word(index));
        let last = BigInt::from(entries.len() - 1);
        if place.range.last > last {
            place = Self::extreme("<", [&place, &Expr::literal(&last, word)?], word)?;
        }
        let table = self.names.table_of(self.program, id);
        let entry =
            place.entry(table, entries.len(), self.program.word(id), &self.known[id].range)?;
        Ok(if self.flash.is_some() { entry.read_from_flash() } else { entry })
    }

    fn expression(&mut self, id: StepId, Step { op, word, .. }: &Step) -> Result<Expr> {
        let word = *word;
        if let Some(comparison) = self.comparison(id, true) {
            return comparison;
        }
        match *op {
            Op::Constant(ref value) => Expr::literal(&word.wrap(value), word),
            Op::Cast(a) if self.program.word(a).bits() < word.bits() => self.value(a),
            Op::Cast(a) | Op::Hint(a, _) => Ok(self.expressions[a].clone()),
            Op::Binary(operator, a, b) => self.sum_or_product(id, operator, [a, b]),
            Op::ShiftLeft(a, count) => self.shift_left(a, &Expr::count(count)?, word),
            Op::ShiftRight(a, count) => self.shift_right(a, &Expr::count(count)?),
            Op::ShiftLeftBy(a, count) => self.shift_left(a, &self.count(count, word)?, word),
            Op::ShiftRightBy(a, count) => self.shift_right(a, &self.count(count, word)?),
            Op::LowBits(a, count) => {
                let mask = Expr::mask(&all_ones(count), word.with_sign(false))?;
                Self::on_bits(Operator::And, [&self.expressions[a], &mask], word)
            }
            Op::And(a, b) | Op::Or(a, b) => {
                let operator = if matches!(op, Op::And(..)) { Operator::And } else { Operator::Or };
                Self::on_bits(
                    operator,
                    [&self.bits(a, Expr::mask)?, &self.bits(b, Expr::mask)?],
                    word,
                )
            }
            Op::Not(a) => {
                let opposite =
                    self.comparison(a, false).filter(|_| self.names.variables[a].is_none());
                opposite.unwrap_or_else(|| Ok(self.value(a)?.not()))
            }
            Op::Select(condition, a, b) => self.choice(&self.value(condition)?, [a, b], word),
            Op::Min(a, b) => Self::extreme("<", [&self.value(a)?, &self.value(b)?], word),
            Op::Max(a, b) => Self::extreme(">", [&self.value(a)?, &self.value(b)?], word),
            Op::Abs(a) => self.magnitude(a, word),
            Op::Lookup(index, ref entries) => self.lookup(id, index, entries),
            _ => Err(Error::internal(format_args!("`{op}` has no form in C"))),
        }
    }
}
