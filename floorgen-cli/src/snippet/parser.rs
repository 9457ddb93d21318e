//! Reads the statements and the declarations of C and of Rust.
//!
//! The parsers on crates.io read whole, preprocessed files of one language. What people paste is a
//! fragment of either, with names that nothing declares.

use std::collections::HashMap;
use std::rc::Rc;

use floorgen_core::frontend::Token;
use floorgen_core::limits::MAX_NESTING;
use floorgen_core::{Error, Result};

use super::cursor::Cursor;
use super::tree::{Function, Node, Place, Variable};
use super::types::{Compiler, Type, Typing};

pub struct Parser<'a> {
    pub at: Cursor<'a>,
    pub is_rust: bool,
    nesting: usize,
}

pub fn too_deep() -> Error {
    Error::limit("the nesting", format_args!("{MAX_NESTING} levels"), "flatten it")
}

impl<'a> Parser<'a> {
    pub fn new(compiler: Compiler, is_rust: bool) -> Self {
        Self { at: Cursor { rest: &[], compiler, typedefs: HashMap::new() }, is_rust, nesting: 0 }
    }

    /// The statements of `tokens`, which may use the types of those that were read before.
    pub fn read(&mut self, tokens: &'a [Token]) -> Result<Vec<Node>> {
        self.at.rest = tokens;
        let statements = self.statements()?;
        if self.at.rest.is_empty() {
            Ok(statements)
        } else {
            Err(self.at.unexpected("a statement"))
        }
    }

    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting > MAX_NESTING {
            return Err(too_deep());
        }
        self.nesting += 1;
        let outcome = read(self);
        self.nesting -= 1;
        outcome
    }

    fn statements(&mut self) -> Result<Vec<Node>> {
        let mut nodes = Vec::new();
        while !self.at.rest.is_empty() && !self.at.is_at(0, "}") {
            nodes.extend(self.nested(Self::statement)?);
        }
        Ok(nodes)
    }

    pub fn block(&mut self) -> Result<Node> {
        self.at.expect("{")?;
        let nodes = self.statements()?;
        self.at.expect("}").map(|()| Node::Block(nodes))
    }

    /// The last `;` may be left out.
    fn end_statement(&mut self) -> Result<()> {
        let is_ended = self.at.take(";") || self.at.rest.is_empty() || self.at.is_at(0, "}");
        if is_ended { Ok(()) } else { Err(self.at.unexpected("an operator or `;`")) }
    }

    fn statement(&mut self) -> Result<Vec<Node>> {
        let is_static = self.at.is_at(0, "static");
        let is_qualified = self.at.skip_qualifiers()?;
        let Some(first) = self.at.rest.first() else { return Ok(Vec::new()) };
        let node = match first.text.as_str() {
            ";" => Vec::new(),
            "{" => return Ok(vec![self.block()?]),
            "if" => return Ok(vec![self.choice()?]),
            "fn" | "|" => return Ok(vec![self.rust_function()?]),
            "for" | "while" | "loop" | "switch" | "match" | "goto" => {
                let message = "loops and jumps are not read; paste the lines that make one value, \
                    or run the function under `#[exhaustive]`";
                return Err(self.at.error(message));
            }
            "do" => {
                self.at.skip(1);
                let body = self.block()?;
                ["while", "(", "0", ")"].iter().try_for_each(|word| self.at.expect(word))?;
                vec![body]
            }
            "return" => {
                self.at.skip(1);
                let value = (!self.at.is_at(0, ";")).then(|| self.expression()).transpose()?;
                vec![Node::Return(value.map(Box::new))]
            }
            // An assertion only narrows the inputs, which is the range's job.
            "assert" | "debug_assert" => {
                self.at.skip(1 + usize::from(self.at.is_at(1, "!")));
                self.at.group().map(|_| Vec::new())?
            }
            "enum" if self.at.is_at(1, "{") || self.at.is_at(2, "{") => self.enumeration()?,
            "typedef" => self.typedef()?,
            "struct" if self.at.is_at(2, "{") => self.fields()?,
            _ if first.is("let") || self.at.is_name_at(0) && self.at.is_at(1, ":") => {
                self.at.take("let");
                let variable = self.rust_variable()?;
                vec![Node::Declare(variable, self.initializer()?)]
            }
            _ if self.starts_declaration(is_qualified) => return self.c_declaration(is_static),
            _ => vec![self.assignment()?],
        };
        self.end_statement().map(|()| node)
    }

    fn starts_declaration(&mut self, is_qualified: bool) -> bool {
        let start = self.at.rest;
        let is_known = self.at.known_type().is_some() && !self.at.is_at(0, "(");
        self.at.rest = start;
        // `a * b;` is a product, unless `a` can only be a type.
        let is_pointer = self.at.is_at(1, "*")
            && (start[0].text.ends_with("_t") || self.at.is_name_at(2) && self.at.is_at(3, "="));
        is_qualified || is_known || self.at.is_name_at(0) && (self.at.is_name_at(1) || is_pointer)
    }

    fn typedef(&mut self) -> Result<Vec<Node>> {
        self.at.skip(1);
        if self.at.is_at(0, "struct") {
            let fields = self.fields()?;
            return self.at.name().map(|_| fields);
        }
        let (constants, ty) = if self.at.is_at(0, "enum") {
            (self.enumeration()?, Type::Inferred)
        } else {
            (Vec::new(), self.at.c_type()?)
        };
        let name = self.at.name()?;
        self.at.typedefs.insert(name.text.clone(), ty);
        Ok(constants)
    }

    fn enumeration(&mut self) -> Result<Vec<Node>> {
        self.at.skip(1 + usize::from(self.at.is_name_at(1)));
        self.at.expect("{")?;
        let mut next = self.int(0);
        self.list("}", |parser| {
            let variable = parser.c_variable(&Type::Inferred)?;
            let value = parser.initializer()?.unwrap_or_else(|| next.clone().into());
            let plus = Token { text: "+".to_owned(), ..variable.name.clone() };
            next =
                Node::Binary(plus, [Node::Read(Place::of(&variable.name)), parser.int(1)].into());
            Ok(Node::Declare(variable, Some(value)))
        })
    }

    pub fn int(&self, value: u8) -> Node {
        Node::Number(value.into(), Typing::Literal(self.at.compiler.model.int))
    }

    /// A `struct` declares the types of its fields, under names such as `.x`.
    fn fields(&mut self) -> Result<Vec<Node>> {
        self.at.skip(1 + usize::from(self.at.is_name_at(1)));
        self.at.expect("{")?;
        let mut fields = self.statements()?;
        for field in &mut fields {
            if let Node::Declare(variable, _) = field {
                variable.name.text.insert(0, '.');
            }
        }
        self.at.expect("}").map(|()| fields)
    }

    fn initializer(&mut self) -> Result<Option<Box<Node>>> {
        if !self.at.take("=") {
            return Ok(None);
        } else if self.at.is_at(0, "[") || self.at.is_at(0, "{") && !self.is_rust {
            let message = "tables are not read; run the function under `#[exhaustive]`";
            return Err(self.at.error(message));
        }
        Ok(Some(self.expression()?.into()))
    }

    fn c_variable(&mut self, ty: &Type) -> Result<Variable> {
        while self.at.take("*") || self.at.skip_qualifiers()? {}
        let is_reference = self.at.take("&");
        // In `int IRAM_ATTR scale(..)`, the first name is a macro.
        self.at.skip((self.at.is_name_at(1) && self.at.is_at(2, "(")).into());
        let name = self.at.name()?.clone();
        while self.at.is_at(0, "[") {
            self.at.group()?;
        }
        Ok(Variable { name, ty: ty.clone(), is_static: false, is_reference })
    }

    fn c_declaration(&mut self, is_static: bool) -> Result<Vec<Node>> {
        let mut ty = self.at.c_type()?;
        // In `FORCE_INLINE uint8_t scale(..)`, the first word is a macro.
        while matches!(ty, Type::Unknown(_)) && self.at.is_name_at(0) && self.at.is_name_at(1) {
            ty = self.at.c_type()?;
        }
        let mut nodes = Vec::new();
        loop {
            let variable = self.c_variable(&ty)?;
            if self.at.take("(") {
                return self.c_function(variable);
            } else if variable.is_reference {
                let message = "a reference is not followed; write what it refers to in its place";
                return Err(Error::syntax(variable.name.span, message));
            }
            nodes.push(Node::Declare(Variable { is_static, ..variable }, self.initializer()?));
            if !self.at.take(",") {
                return self.end_statement().map(|()| nodes);
            }
        }
    }

    /// What `read` gives for each item, up to and including `end`.
    pub fn list<T>(
        &mut self,
        end: &str,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.at.take(end) {
            items.push(read(self)?);
            if !self.at.is_at(0, end) && !self.at.take(",") {
                return Err(self.at.unexpected(&format!("an operator or `{end}`")));
            }
        }
        Ok(items)
    }

    fn c_function(&mut self, mut head: Variable) -> Result<Vec<Node>> {
        self.at.skip((self.at.is_at(0, "void") && self.at.is_at(1, ")")).into());
        let parameters = self.list(")", |parser| {
            let ty = parser.at.c_type()?;
            parser.c_variable(&ty)
        })?;
        while self.at.take("noexcept") || self.at.skip_qualifiers()? {}
        if self.at.take(";") {
            // A call of it may be the input, so a prototype declares that.
            head.name.text += "()";
            return Ok(vec![Node::Declare(head, None)]);
        }
        let function =
            Function { name: head.name.text, parameters, returns: head.ty, body: self.block()? };
        Ok(vec![Node::Define(Rc::new(function))])
    }

    fn rust_variable(&mut self) -> Result<Variable> {
        while self.at.take("&") || self.at.take("mut") {}
        let name = self.at.name()?.clone();
        let ty = if self.at.take(":") { self.at.rust_type()? } else { Type::Inferred };
        Ok(Variable { name, ty, is_static: false, is_reference: false })
    }

    /// A function or a closure.
    fn rust_function(&mut self) -> Result<Node> {
        let name = self.at.take("fn").then(|| self.at.name()).transpose()?;
        let [open, close] = if name.is_some() { ["(", ")"] } else { ["|", "|"] };
        self.at.expect(open)?;
        let parameters = self.list(close, Self::rust_variable)?;
        let returns =
            if self.at.take_pair("-", ">") { self.at.rust_type()? } else { Type::Inferred };
        let body = if self.at.is_at(0, "{") { self.block()? } else { self.expression()? };
        let name = name.map(|name| name.text.clone()).unwrap_or_default();
        Ok(Node::Define(Rc::new(Function { name, parameters, returns, body })))
    }

    pub fn choice(&mut self) -> Result<Node> {
        let span = self.at.skip(1)[0].span;
        let condition = if self.is_rust || !self.at.is_at(0, "(") {
            self.expression()?
        } else {
            self.bracketed()?
        };
        let first = Node::Block(self.nested(Self::statement)?);
        let second = if self.at.take("else") { self.nested(Self::statement)? } else { Vec::new() };
        Ok(Node::Choice(span, [condition, first, Node::Block(second)].into()))
    }

    /// `++n` or `n--` as a whole statement, if one is next.
    fn increment(&mut self) -> Option<Node> {
        let start = self.at.rest;
        let step = |at: &mut Cursor<'a>| {
            let mark = at.rest.first().filter(|mark| mark.is("+") || mark.is("-"))?;
            at.take_pair(&mark.text, &mark.text).then(|| mark.clone())
        };
        let before = step(&mut self.at);
        let found = self.place().ok().zip(before.or_else(|| step(&mut self.at)));
        let Some((place, mark)) = found.filter(|_| self.at.is_at(0, ";")) else {
            self.at.rest = start;
            return None;
        };
        Some(Node::Assign(
            place.clone(),
            Node::Binary(mark, [Node::Read(place), self.int(1)].into()).into(),
        ))
    }

    pub fn assignment(&mut self) -> Result<Node> {
        if let Some(increment) = self.increment() {
            return Ok(increment);
        }
        let left = self.expression()?;
        let Node::Read(place) = &left else { return Ok(left) };
        let operator =
            self.at.skip((self.at.is_at(1, "=") && !self.at.is_at(0, ";")).into()).first();
        if !self.at.take("=") {
            return Ok(left);
        }
        let (place, mut value) = (place.clone(), self.expression()?);
        if let Some(operator) = operator {
            value = Node::Binary(operator.clone(), [left, value].into());
        }
        Ok(Node::Assign(place, value.into()))
    }
}
