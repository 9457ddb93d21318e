//! Reads a snippet of C or Rust, by precedence climbing, straight into a [`Value`].

use std::collections::HashMap;

use num_bigint::BigInt;

use super::term::Term;
use super::value::{INT, Side, Typing, Value, no_line};
use crate::compiler::machine::int_type::{IntType, Word};
use crate::compiler::syntax::{ExprKind, Token, TokenKind, parse};
use crate::support::error::{Error, Result, Span};
use crate::support::limits::{MAX_NESTING, MAX_TOKENS};

/// The binary operators, from the loosest to the tightest. C and Rust rank those of the first level
/// differently, so they must not meet.
const LEVELS: [&[&str]; 4] = [&["&", "<", ">="], &["<<", ">>"], &["+", "-"], &["*", "/"]];

/// The words that make up one of C's own integer types.
const C_TYPE_WORDS: [&str; 7] = ["unsigned", "signed", "char", "short", "int", "long", "__int128"];

pub struct Parser<'a> {
    tokens: &'a [Token],
    position: usize,
    nesting: usize,
    side: Side,
    /// The width of C's `long`: 32 bits, unless some shift needs more.
    long_bits: u64,
    variables: HashMap<&'a str, Value>,
    /// The types that variables were declared with.
    declared: HashMap<&'a str, Typing>,
    pub input: Option<&'a str>,
}

/// A type whose name is one word, such as `u32`, `uint32_t` or the kernel's `s64`.
fn named_type(name: &str) -> Option<Word> {
    let name = name.trim_start_matches("std::").trim_start_matches('_');
    let signed = || IntType::named(&format!("i{}", name.strip_prefix('s')?));
    Some(IntType::named(name).or_else(|| IntType::of_c(name)).or_else(signed)?.word(64))
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token], side: Side) -> Self {
        let is_long_shift = |pair: &[Token]| {
            pair[0].is(">>") && pair[1].text.parse::<u64>().is_ok_and(|count| count >= 32)
        };
        Self {
            tokens,
            position: 0,
            nesting: 0,
            side,
            long_bits: if tokens.windows(2).any(is_long_shift) { 64 } else { 32 },
            variables: HashMap::new(),
            declared: HashMap::new(),
            input: None,
        }
    }

    /// The value of the last statement.
    pub fn statements(&mut self) -> Result<Value> {
        if self.tokens.len() > MAX_TOKENS {
            let limit = format!("{MAX_TOKENS} tokens");
            return Err(Error::limit("the length of the code", limit, "shorten it"));
        }
        loop {
            let value = self.statement()?;
            let is_ended = self.take(";");
            if self.peek(0).is_none() {
                return Ok(value);
            } else if !is_ended {
                return Err(self.unexpected("one of `* + - << >>`"));
            }
        }
    }

    fn peek(&self, ahead: usize) -> Option<&'a Token> {
        self.tokens.get(self.position + ahead)
    }

    fn is_next(&self, ahead: usize, text: &str) -> bool {
        self.peek(ahead).is_some_and(|token| token.is(text))
    }

    fn take(&mut self, text: &str) -> bool {
        let is_next = self.is_next(0, text);
        self.position += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let example = "the code is a multiply, add and shift, such as `(n * 205) >> 11`";
        match self.peek(0) {
            Some(token) => Error::syntax(
                token.span,
                format!("expected {wanted}, found `{}`; {example}", token.text.escape_debug()),
            ),
            None => {
                Error::syntax(Span::default(), format!("expected {wanted} at the end; {example}"))
            }
        }
    }

    /// An expression, or an assignment in either language.
    fn statement(&mut self) -> Result<Value> {
        while ["return", "let", "mut", "const"].iter().any(|word| self.take(word)) {}
        let start = self.position;
        let mut typing = self.type_name().map(Typing::C);
        let name = self.peek(0).filter(|token| token.kind == TokenKind::Name);
        self.position += 1;
        if self.take(":") {
            typing = self.type_name().map(Typing::Rust);
        }
        let operator = self.peek(0).filter(|_| self.is_next(1, "="));
        self.position += usize::from(operator.is_some());
        let Some(name) = name.filter(|_| self.take("=")) else {
            self.position = start;
            return self.expression();
        };
        let mut value = self.expression()?;
        if let Some(operator) = operator {
            let old = self.variable(name)?;
            value = self.apply(operator, &old, &value)?;
        }
        self.declared.extend(typing.map(|typing| (name.text.as_str(), typing)));
        if let Some(typing) = self.declared.get(name.text.as_str()) {
            value = value.cast(*typing, self.side)?;
        }
        self.variables.insert(&name.text, value.clone());
        Ok(value)
    }

    /// Takes the name of an integer type, if one is next.
    fn type_name(&mut self) -> Option<Word> {
        let rest = self.tokens.get(self.position..)?.iter().map(|token| token.text.as_str());
        let words: Vec<_> = rest.take_while(|word| C_TYPE_WORDS.contains(word)).collect();
        if words.is_empty() {
            return named_type(&self.peek(0)?.text).inspect(|_| self.position += 1);
        }
        self.position += words.len();
        let bits = match words.iter().filter(|word| **word == "long").count() {
            _ if words.contains(&"__int128") => 128,
            _ if words.contains(&"char") => 8,
            _ if words.contains(&"short") => 16,
            0 => INT.bits(),
            1 => self.long_bits,
            _ => 64,
        };
        Some(Word::unsigned(bits).with_sign(!words.contains(&"unsigned")))
    }

    fn nested(&mut self, read: fn(&mut Self) -> Result<Value>) -> Result<Value> {
        if self.nesting > MAX_NESTING {
            return Err(Error::limit(
                "the nesting",
                format_args!("{MAX_NESTING} levels"),
                "flatten it",
            ));
        }
        self.nesting += 1;
        let value = read(self);
        self.nesting -= 1;
        value
    }

    fn expression(&mut self) -> Result<Value> {
        let condition = self.operators_from(0)?;
        if !self.take("?") {
            return Ok(condition);
        }
        let first = self.nested(Self::expression)?;
        self.expect(":")?;
        condition.choice(&first, &self.nested(Self::expression)?)
    }

    fn operators_from(&mut self, level: usize) -> Result<Value> {
        let Some(operators) = LEVELS.get(level) else { return self.rust_casts() };
        let mut left = self.operators_from(level + 1)?;
        while let Some(operator) =
            self.peek(0).filter(|next| operators.contains(&next.text.as_str()))
        {
            self.position += 1;
            let right = self.operators_from(level + 1)?;
            left = self.apply(operator, &left, &right)?;
            if level == 0 {
                break;
            }
        }
        Ok(left)
    }

    fn apply(&self, operator: &Token, left: &Value, right: &Value) -> Result<Value> {
        let is_zero = right.term.as_constant() == Some(BigInt::ZERO);
        let value = match operator.text.as_str() {
            "+" | "wrapping_add" => left.plus(right, 1, self.side),
            "-" | "wrapping_sub" => left.plus(right, -1, self.side),
            "*" | "wrapping_mul" => left.times(right),
            "/" => left.divided(right, self.side),
            "<<" => left.shifted_left(right),
            ">>" => left.shifted_right(right, self.side),
            "&" => left.masked(right, self.side),
            "<" | ">=" if is_zero => left.sign_test(operator.is("<"), self.side),
            _ => Err(no_line()),
        };
        value.map_err(|error| error.at(operator.span))
    }

    fn rust_casts(&mut self) -> Result<Value> {
        let mut value = self.nested(Self::prefixed)?;
        while self.take("as") {
            // The type that `as _` infers is that of its surroundings, which the text does not show.
            let word = self.type_name().ok_or_else(|| self.unexpected("an integer type"))?;
            value = value.cast(Typing::Rust(word), self.side)?;
        }
        Ok(value)
    }

    /// An operand with any signs and casts of C before it, and any methods after it.
    fn prefixed(&mut self) -> Result<Value> {
        if self.take("-") {
            return self.nested(Self::prefixed)?.negated();
        }
        let start = self.position;
        if let Some(word) =
            self.take("(").then(|| self.type_name()).flatten().filter(|_| self.take(")"))
        {
            return self.nested(Self::prefixed)?.cast(Typing::C(word), self.side);
        }
        self.position = start;
        let mut value = self.atom()?;
        while let Some(method) = self.peek(1).filter(|_| self.is_next(0, ".")) {
            self.position += 2;
            let argument = self.bracketed()?;
            value = self.apply(method, &value, &argument)?;
        }
        Ok(value)
    }

    fn bracketed(&mut self) -> Result<Value> {
        self.expect("(")?;
        let value = self.expression()?;
        self.expect(")").map(|()| value)
    }

    fn atom(&mut self) -> Result<Value> {
        let token = self.peek(0).filter(|token| token.kind != TokenKind::Symbol || token.is("("));
        let token = token.ok_or_else(|| self.unexpected("a number, a name or `(`"))?;
        if token.is("(") {
            return self.bracketed();
        }
        self.position += 1;
        if token.kind == TokenKind::Number {
            return self.literal(token);
        }
        let name = token.text.as_str();
        let typing = if name == "static_cast" {
            self.expect("<")?;
            let word = self.type_name().ok_or_else(|| self.unexpected("an integer type"))?;
            self.expect(">").map(|()| Typing::C(word))?
        } else if self.is_next(0, "(") {
            let of_macro = || named_type(&format!("{}_t", name.strip_suffix("_C")?.to_lowercase()));
            let of_rust = || named_type(name.strip_suffix("::from")?).map(Typing::Rust);
            let typing = named_type(name).or_else(of_macro).map(Typing::C).or_else(of_rust);
            let message =
                format!("floorgen does not know `{name}`; write what it computes in its place");
            typing.ok_or_else(|| Error::syntax(token.span, message))?
        } else {
            return self.variable(token);
        };
        self.bracketed()?.cast(typing, self.side)
    }

    fn variable(&mut self, token: &'a Token) -> Result<Value> {
        let name = token.text.as_str();
        if let Some(value) = self.variables.get(name) {
            return Ok(value.clone());
        }
        let input = *self.input.get_or_insert(name);
        if input == name && !name.contains("::") {
            return Ok(Value::new(Term::input(), Typing::Unknown));
        }
        let message = format!(
            "the code may have one input, and `{name}` has no value; write the number for a \
             constant, or start with `{name} = 1000;` or its own value. For two inputs, put \
             `#[prove(formula)]` on a Rust function"
        );
        Err(Error::syntax(token.span, message))
    }

    fn literal(&self, token: &Token) -> Result<Value> {
        let text = token.text.to_lowercase();
        let literal = match parse(std::slice::from_ref(token))?.kind {
            ExprKind::Number(literal) if literal.value.is_integer() && !text.contains('.') => {
                literal
            }
            _ => return Err(Error::syntax(token.span, "the code must have integers only")),
        };
        if text.starts_with('0') && text[1..].starts_with(|c: char| c.is_ascii_digit()) {
            let message =
                "C and Rust read a leading zero differently; drop it, or write `0o` for octal";
            return Err(Error::syntax(token.span, message));
        }
        let value = literal.value.to_integer();
        let suffix = &text[text.trim_end_matches(['u', 'l']).len()..];
        let least_bits = [INT.bits(), self.long_bits, 64][suffix.matches('l').count().min(2)];
        // C takes the first type that holds it. Without `u`, only a number in hexadecimal may be unsigned.
        let is_allowed = |word: &Word| {
            let has_sign = if suffix.contains('u') {
                !word.is_signed()
            } else {
                word.is_signed() || text.starts_with("0x")
            };
            has_sign && word.bits() >= least_bits && word.holds(&value)
        };
        let words = Word::WIDTHS
            .into_iter()
            .flat_map(|bits| [true, false].map(|signed| Word::unsigned(bits).with_sign(signed)));
        let typing = match (literal.ty, words.clone().find(is_allowed)) {
            (Some(ty), _) => Typing::Rust(ty.word(64)),
            (_, Some(word)) if suffix.contains("ll") => Typing::C(word),
            (_, word) => word.map_or(Typing::Unknown, Typing::Literal),
        };
        Ok(Value::new(Term::constant(value), typing))
    }
}
