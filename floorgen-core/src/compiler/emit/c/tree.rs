//! C expressions that know their types and their values, for an `int` of 16 bits and of 32.
//!
//! An expression can be built only if C defines it for every value of its operands, in both data models. So a signed
//! overflow, a long shift, a shift of a negative value or a cast that loses a sign is an error here, and never output.
//!
//! For `n` of type `uint8_t`, `n * 200` is refused, since 51,000 overflows an `int` of 16 bits. `n * 200u` is accepted.

use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::Signed;

use super::helpers::Helper;
use super::types::Type;
use crate::compiler::machine::c_types::DataModel;
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::known::{conjunction, disjunction};
use crate::compiler::machine::program::Arithmetic;
use crate::math::integer::number::{low_bits, power_of_two};
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Arithmetic(Arithmetic),
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Compare(&'static str),
}

enum Node {
    /// A name or a literal.
    Atom(String),
    Cast(Type, Expr),
    Prefix(&'static str, Expr),
    Binary(Operator, Expr, Expr),
    Choice([Expr; 3]),
    Entry(String, Expr),
    Call(Helper, Vec<Expr>),
}

#[derive(Clone)]
pub struct Expr {
    node: Rc<Node>,
    /// Its type in each of [`DataModel::ALL`].
    types: [Word; 2],
    /// Whether a reader takes it for signed. A narrow unsigned value is not, though C promotes it to `int`.
    is_signed: bool,
    pub range: InputRange,
}

/// One type in each data model, from the model's place.
fn in_each_model(word: impl Fn(DataModel, usize) -> Word) -> [Word; 2] {
    [0, 1].map(|place| word(DataModel::ALL[place], place))
}

impl Expr {
    fn of_type(node: Node, ty: Type, range: InputRange) -> Self {
        let types = ty.words();
        Self { node: Rc::new(node), types, is_signed: types[0].is_signed(), range }
    }

    /// An operation whose exact results are in `exact`. They wrap around in an unsigned type, and must fit a signed one.
    fn computed(node: Node, types: [Word; 2], is_signed: bool, exact: &InputRange) -> Result<Self> {
        let [short, long] =
            types.map(|word| if word.holds_all(exact) { exact.clone() } else { word.range() });
        let expr = Self { node: Rc::new(node), types, is_signed, range: short.hull(&long) };
        let overflows = types.iter().any(|word| word.is_signed() && !word.holds_all(exact));
        expr.unless(overflows, "may overflow")
    }

    fn unless(self, is_faulty: bool, fault: &str) -> Result<Self> {
        if is_faulty {
            Err(Error::internal(format_args!("the C `{self}` {fault}")))
        } else {
            Ok(self)
        }
    }

    pub fn variable(name: &str, word: Word, range: &InputRange) -> Self {
        Self::of_type(Node::Atom(name.to_owned()), Type::Fixed(word), range.clone())
    }

    /// A value of `word` as a constant with the word's sign, and of a type that is no wider than the word or `int`.
    pub fn literal(value: &BigInt, word: Word) -> Result<Self> {
        Self::spelled(value, word, BigInt::to_string)
    }

    /// The same for an unsigned pattern of bits.
    pub fn mask(value: &BigInt, word: Word) -> Result<Self> {
        let is_short = value.bits() < 4 || word.is_signed();
        Self::spelled(
            value,
            word,
            |value| if is_short { value.to_string() } else { format!("{value:#X}") },
        )
    }

    fn spelled(value: &BigInt, word: Word, digits: impl Fn(&BigInt) -> String) -> Result<Self> {
        let (is_signed, range) = (word.is_signed(), InputRange::single(value));
        let types = DataModel::ALL.map(|model| model.of_literal(&value.abs(), is_signed));
        match types {
            _ if word == Word::BOOL => {
                Ok(Self::variable(if value.bit(0) { "true" } else { "false" }, word, &range))
            }
            // The least value of a type has no literal, since a sign is an operator.
            _ if *value == word.min() && word.bits() > 8 && is_signed => {
                let [next, one] = [value + 1u8, 1.into()].map(|part| Self::literal(&part, word));
                next?.binary(Operator::Arithmetic(Arithmetic::Subtract), &one?)
            }
            _ if value.is_negative() => {
                let size = Self::literal(&-value, word.at_least(16))?;
                Ok(Self { node: Rc::new(Node::Prefix("-", size.clone())), range, ..size })
            }
            [Some(short), Some(long)] => {
                let text = digits(value) + if is_signed { "" } else { "u" };
                Ok(Self { node: Rc::new(Node::Atom(text)), types: [short, long], is_signed, range })
            }
            _ if value.bits() <= 64 => Self::literal(value, Word::U64)?.cast(Type::Fixed(word)),
            _ => {
                let high = Self::mask(&(value >> 64u8), Word::U64)?
                    .cast(Type::Fixed(Word::U128))?
                    .shifted_left(64)?;
                let whole = Self {
                    range,
                    ..high.binary(Operator::Or, &Self::mask(&low_bits(value, 64), Word::U64)?)?
                };
                if is_signed { whole.cast(Type::Fixed(word)) } else { Ok(whole) }
            }
        }
    }

    pub fn cast(&self, ty: Type) -> Result<Self> {
        let word = ty.words()[0];
        // avr-g++ 5 warns of a sign if this `int` goes straight to a wider unsigned type, even by a cast.
        let needs_step = self.shifts_a_cut_byte() && !word.is_signed() && word.bits() > 16;
        let value = if needs_step { self.cast(Type::Unsigned)? } else { self.clone() };
        Self::computed(Node::Cast(ty, value), ty.words(), word.is_signed(), &self.range)
    }

    /// Whether it is like `(uint8_t)(a + b) >> k`.
    fn shifts_a_cut_byte(&self) -> bool {
        let Node::Binary(Operator::ShiftRight, byte, _) = &*self.node else { return false };
        let Node::Cast(_, whole) = &*byte.node else { return false };
        byte.types[0] == Word::U8 && matches!(*whole.node, Node::Binary(..))
    }

    /// The expression where a `word` is expected, as in an assignment. It is cast unless its type fits.
    pub fn converted(&self, word: Word) -> Result<Self> {
        let fits = |own: &Word| word.holds_all(&own.range());
        let is_plain = self.range.only().is_some() || word == Word::BOOL || self.is_truth();
        if self.types.iter().all(fits) || (is_plain && word.holds_all(&self.range)) {
            return Ok(self.clone());
        }
        self.cast(Type::Fixed(word))
    }

    fn is_truth(&self) -> bool {
        matches!(*self.node, Node::Binary(Operator::Compare(_), ..) | Node::Prefix("!", _))
    }

    pub fn not(&self) -> Self {
        Self {
            is_signed: false,
            ..Self::of_type(Node::Prefix("!", self.clone()), Type::Int, Word::BOOL.range())
        }
    }

    /// The type that two operands are converted to. Compilers warn if that could change a sign, so it is refused.
    fn common_types(&self, other: &Self) -> Result<[Word; 2]> {
        let types =
            in_each_model(|model, place| model.common(self.types[place], other.types[place]));
        let mixes_signs =
            types.iter().any(|word| !word.is_signed()) && (self.is_signed || other.is_signed);
        // avr-gcc 5 forgets that an operation on bytes, which it does in an `int`, cannot be negative.
        let is_promoted = |side: &Self| side.types[0].is_signed() && !side.is_truth();
        let mixes_signs =
            mixes_signs || (!types[0].is_signed() && (is_promoted(self) || is_promoted(other)));
        self.clone().unless(mixes_signs, "meets a value of another sign").map(|_| types)
    }

    pub fn binary(&self, operator: Operator, other: &Self) -> Result<Self> {
        let node = Node::Binary(operator, self.clone(), other.clone());
        let (a, b) = (&self.range, &other.range);
        let is_signed = self.is_signed || other.is_signed;
        let on_bits = |node, range: Option<InputRange>| {
            let has_sign = a.hull(b).first.is_negative();
            Self::computed(node, self.common_types(other)?, is_signed, &range.unwrap_or(a.clone()))?
                .unless(has_sign, "works on the bits of a negative value")
        };
        match operator {
            Operator::Arithmetic(operator) => {
                let types = self.common_types(other)?;
                Self::computed(
                    node,
                    types,
                    types.iter().any(|word| word.is_signed()),
                    &operator.on_ranges(a, b),
                )
            }
            Operator::And => on_bits(node, conjunction(a, b)),
            Operator::Or => on_bits(node, disjunction(a, b)),
            Operator::Compare(_) => {
                self.common_types(other)?;
                Ok(Self { is_signed: false, ..Self::of_type(node, Type::Int, Word::BOOL.range()) })
            }
            Operator::ShiftLeft | Operator::ShiftRight => {
                let types = in_each_model(|model, place| model.promoted(self.types[place]));
                let [least, most] = [&b.first, &b.last]
                    .map(|count| u64::try_from(count).unwrap_or(u64::MAX).min(128));
                let shifted = |count| match operator {
                    Operator::ShiftLeft => a.mapped(&power_of_two(count), &BigInt::ZERO),
                    _ => a.shifted_right(count),
                };
                Self::computed(node, types, self.is_signed, &shifted(least).hull(&shifted(most)))?
                    .unless(least.max(most) >= types[0].bits(), "shifts too far")?
                    .unless(a.first.is_negative(), "shifts a negative value")
            }
        }
    }

    pub fn count(count: u64) -> Result<Self> {
        Self::literal(&count.into(), Word::I16)
    }

    fn shifted_left(&self, count: u64) -> Result<Self> {
        self.binary(Operator::ShiftLeft, &Self::count(count)?)
    }

    /// `self ? a : b`
    pub fn choice(&self, a: &Self, b: &Self) -> Result<Self> {
        let node = Node::Choice([self, a, b].map(Self::clone));
        Self::computed(
            node,
            a.common_types(b)?,
            a.is_signed || b.is_signed,
            &a.range.hull(&b.range),
        )
    }

    /// `table[self]`, for a table of this length whose entries lie in `range`.
    pub fn entry(
        &self,
        table: &str,
        length: usize,
        word: Word,
        range: &InputRange,
    ) -> Result<Self> {
        let is_outside = self.range.first.is_negative() || self.range.last >= length.into();
        Self::of_type(Node::Entry(table.to_owned(), self.clone()), Type::Fixed(word), range.clone())
            .unless(is_outside, "may be out of bounds")
    }

    /// The same expression, of which more is known: that it is the lesser or the greater of its arms, say.
    pub fn within(self, range: InputRange) -> Self {
        Self { range, ..self }
    }

    /// The value of a signed word that is congruent to this one.
    pub fn as_signed(&self, word: Word) -> Result<Self> {
        let bits = self.converted(word.with_sign(false))?;
        Ok(Self::of_type(
            Node::Call(Helper::ToSigned(word), vec![bits]),
            Type::Fixed(word),
            word.range(),
        ))
    }

    /// `floor(self / 2^count)`, for a value of a signed word.
    pub fn floor_shift(&self, count: u64, word: Word) -> Result<Self> {
        let ty = if word.bits() <= 16 { Type::Int } else { Type::Fixed(word) };
        let fits =
            !self.types.iter().zip(ty.words()).any(|(own, wanted)| !wanted.holds_all(&own.range()));
        let value = if fits { self.clone() } else { self.cast(Type::Fixed(word))? };
        let node = Node::Call(Helper::FloorShift(ty), vec![value, Self::count(count)?]);
        Self::of_type(node, ty, self.range.shifted_right(count))
            .unless(count >= word.bits(), "shifts too far")
    }

    /// The same entry of a table that is in flash.
    pub fn read_from_flash(&self) -> Self {
        let address = Self { node: Rc::new(Node::Prefix("&", self.clone())), ..self.clone() };
        Self {
            node: Rc::new(Node::Call(Helper::Read(self.types[0]), vec![address])),
            ..self.clone()
        }
    }

    /// Whether it has the type in which C computes with a `word`, but for the sign that promotion gives it.
    pub fn is_as_wide_as(&self, word: Word) -> bool {
        self.widths() == in_each_model(|model, _| model.promoted(word)).map(Word::bits)
    }

    pub fn is_wider_than(&self, word: Word) -> bool {
        self.widths()[0] > word.bits().max(16)
    }

    pub fn is_narrower_than(&self, word: Word) -> bool {
        self.types[0].bits() < word.bits()
    }

    fn widths(&self) -> [u64; 2] {
        in_each_model(|model, place| model.promoted(self.types[place])).map(Word::bits)
    }

    pub fn is_signed(&self) -> bool {
        self.is_signed
    }

    /// Whether its arithmetic wraps around in each data model.
    pub fn has_unsigned_type(&self) -> bool {
        self.types.iter().all(|word| !word.is_signed())
    }

    /// The helpers that it calls or whose types it names.
    pub fn helpers(&self) -> Vec<Helper> {
        let (own, parts) = match &*self.node {
            Node::Atom(_) => (None, Vec::new()),
            Node::Cast(_, a) | Node::Prefix(_, a) | Node::Entry(_, a) => (None, vec![a]),
            Node::Binary(_, a, b) => (None, vec![a, b]),
            Node::Choice(parts) => (None, parts.iter().collect()),
            Node::Call(helper, arguments) => (Some(*helper), arguments.iter().collect()),
        };
        let types = (self.types[0].bits() > 64).then_some(Helper::WideTypes);
        types.into_iter().chain(parts.into_iter().flat_map(Self::helpers)).chain(own).collect()
    }

    /// The text as an operand. Nothing relies on the precedence of two operators, as MISRA's rule 12.1 asks.
    fn operand(&self) -> String {
        if matches!(*self.node, Node::Binary(..) | Node::Choice(_)) {
            format!("({self})")
        } else {
            self.to_string()
        }
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Arithmetic(operator) => operator.fmt(f),
            Self::ShiftLeft => f.write_str("<<"),
            Self::ShiftRight => f.write_str(">>"),
            Self::And => f.write_str("&"),
            Self::Or => f.write_str("|"),
            Self::Compare(sign) => f.write_str(sign),
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_sum = |operator: &Operator| {
            matches!(operator, Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract))
        };
        match &*self.node {
            Node::Atom(text) => f.write_str(text),
            Node::Cast(ty, a) => write!(f, "({ty}){}", a.operand()),
            Node::Prefix(sign, a) => write!(f, "{sign}{}", a.operand()),
            Node::Binary(operator, a, b) => match &*a.node {
                Node::Binary(first, ..) if is_sum(first) && is_sum(operator) => {
                    write!(f, "{a} {operator} {}", b.operand())
                }
                _ => write!(f, "{} {operator} {}", a.operand(), b.operand()),
            },
            Node::Choice([condition, a, b]) => {
                write!(f, "{} ? {} : {}", condition.operand(), a.operand(), b.operand())
            }
            Node::Entry(table, index) => write!(f, "{table}[{index}]"),
            Node::Call(helper, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(ToString::to_string).collect();
                write!(f, "{}({})", helper.name(), arguments.join(", "))
            }
        }
    }
}

#[test]
fn what_c_leaves_undefined_cannot_be_built() {
    let variable = |word: Word| Expr::variable("n", word, &word.range());
    let literal = |value: i64, word| Expr::literal(&value.into(), word).unwrap();
    let times = Operator::Arithmetic(Arithmetic::Multiply);
    assert_eq!(
        variable(Word::U8).binary(times, &literal(200, Word::U8)).unwrap().to_string(),
        "n * 200u"
    );
    let refused = [
        variable(Word::U8).binary(times, &literal(200, Word::I16)),
        variable(Word::U16).binary(times, &variable(Word::U16)),
        literal(2, Word::I64).binary(times, &literal(2_000_000_000, Word::I64)),
        literal(3_000_000_000, Word::U64).binary(Operator::ShiftRight, &Expr::count(32).unwrap()),
        variable(Word::U8).binary(Operator::ShiftRight, &Expr::count(16).unwrap()),
        variable(Word::I32).binary(Operator::ShiftRight, &Expr::count(1).unwrap()),
        variable(Word::I16).binary(Operator::Compare("<"), &variable(Word::U16)),
        variable(Word::U32).cast(Type::Fixed(Word::I32)),
        variable(Word::U8).entry("table", 255, Word::U8, &Word::U8.range()),
    ];
    assert_eq!(refused.iter().position(Result::is_ok), None);
}
