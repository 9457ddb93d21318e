//! Reads a function or a closure, without looking into its body.

use proc_macro::{Delimiter, Ident, Span, TokenStream};

use super::code::{Code, Extent};
use super::parser::Parser;
use super::tree::{Name, Type, TypeKind};
use crate::error::{Error, Result};
use crate::template::with_commas;

pub struct Parameter {
    /// Its name, unless it has another pattern.
    pub name: Option<Name>,
    pub ty: Type,
    pub extent: Extent,
}

pub struct Function {
    pub code: Code,
    /// `None` for a closure.
    pub name: Option<Name>,
    pub is_const: bool,
    pub is_generic: bool,
    /// Where the outer attributes end.
    pub attributes_end: usize,
    /// The first word of each attribute.
    pub attributes: Vec<String>,
    pub receiver: Option<Extent>,
    pub parameters: Vec<Parameter>,
    pub output: Option<Type>,
    /// The body, with its braces if it has any.
    pub body: Extent,
}

/// The tokens with no invisible group around the whole, the visibility or the body.
fn unwrapped(item: TokenStream) -> TokenStream {
    use proc_macro::TokenTree::Group;
    let (mut trees, mut done) = (Vec::from_iter(item), Vec::new());
    while let Some(tree) = trees.pop() {
        match tree {
            Group(group) if group.delimiter() == Delimiter::None && done.is_empty() => {
                trees.extend(group.stream());
            }
            other => done.push(other),
        }
    }
    done.into_iter().rev().collect()
}

impl Function {
    fn blank(code: Code) -> Self {
        let (attributes, parameters, body) = (Vec::new(), Vec::new(), code.whole());
        Self {
            code,
            name: None,
            is_const: false,
            is_generic: false,
            attributes_end: 0,
            attributes,
            receiver: None,
            parameters,
            output: None,
            body,
        }
    }

    pub fn read(item: TokenStream) -> Result<Self> {
        let (code, mut found) =
            (Code::new(unwrapped(item)), Self::blank(Code::new(TokenStream::new())));
        let misplaced =
            || Error::new(Span::call_site(), "this attribute belongs on a function with a body");
        found.read_item(&mut Parser::new(&code, code.whole())).ok_or_else(misplaced)?;
        Ok(Self { code, ..found })
    }

    fn read_item(&mut self, parser: &mut Parser) -> Option<()> {
        while !parser.take("fn") {
            let attribute = parser.group(Delimiter::Bracket);
            let word = attribute.and_then(|inside| parser.code.leaves(inside).next());
            self.attributes.extend(word.map(|(_, word)| word.to_string()));
            self.is_const |= parser.peek() == "const";
            (!parser.is_done()).then(|| parser.skip())?;
            self.attributes_end = attribute.map_or(self.attributes_end, |_| parser.place);
        }
        let mut words = parser.code.leaves(Extent { start: parser.place, end: parser.end });
        let (_, proc_macro::TokenTree::Ident(name)) = words.next()? else { return None };
        self.name = Some(Name::new(name));
        parser.skip();
        self.is_generic = parser.peek().starts_with('<');
        parser.skip_generics();
        let list = parser.group(Delimiter::Parenthesis)?;
        parser.skip();
        self.read_parameters(&mut Parser::new(parser.code, list));
        if parser.take("->") {
            self.output = Some(lenient_type(parser));
        }
        while !parser.is_done() {
            self.body = Extent { start: parser.place, end: parser.end };
            parser.skip();
        }
        parser.code.group(self.body.start, Delimiter::Brace).map(|_| ())
    }

    fn read_parameters(&mut self, parser: &mut Parser) {
        while !parser.is_done() && parser.peek() != "|" {
            let start = parser.place;
            while parser.take("#") {
                parser.skip();
            }
            let (first, names) = (parser.place, parser.pattern());
            let is_plain = parser.code.group(first, Delimiter::Parenthesis).is_none()
                && parser.code.group(first, Delimiter::Bracket).is_none()
                && matches!(parser.peek().as_str(), ":" | "," | "|" | "");
            let name = names.ok().and_then(|mut names| names.pop().flatten()).filter(|_| is_plain);
            while !parser.is_done() && !matches!(parser.peek().as_str(), ":" | "," | "|") {
                parser.skip();
            }
            let is_self =
                parser.code.leaves(parser.since(first)).any(|(_, word)| word.to_string() == "self");
            let ty = if parser.take(":") {
                lenient_type(parser)
            } else {
                Type { kind: TypeKind::Inferred, extent: parser.since(first) }
            };
            if is_self {
                self.receiver = Some(parser.since(start));
            } else {
                self.parameters.push(Parameter { name, ty, extent: parser.since(start) });
            }
            parser.take(",");
        }
    }

    pub fn read_closure(tokens: TokenStream) -> Result<Self> {
        let (code, mut found) = (Code::new(tokens), Self::blank(Code::new(TokenStream::new())));
        let mut parser = Parser::new(&code, code.whole());
        while let Some(group) = parser.group(Delimiter::None) {
            parser = Parser::new(&code, group);
        }
        parser.take("move");
        parser.take_mark("|");
        found.read_parameters(&mut parser);
        parser.take_mark("|");
        found.output = parser.take("->").then(|| parser.ty()).transpose()?;
        found.body = Extent { start: parser.place, end: parser.end };
        Ok(Self { code, ..found })
    }

    /// An error on the function's name, or on the whole closure.
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        match &self.name {
            Some(name) => Error::new(name.ident.span(), message),
            None => self.code.error(self.code.whole(), message),
        }
    }

    pub fn input_names(&self) -> Vec<Ident> {
        self.parameters
            .iter()
            .filter_map(|parameter| Some(parameter.name.as_ref()?.ident.clone()))
            .collect()
    }

    /// The parameters as written, with commas.
    pub fn parameter_list(&self) -> TokenStream {
        with_commas(self.parameters.iter().map(|parameter| self.code.tokens(parameter.extent)))
    }

    /// The type of the result as written, if it is.
    pub fn output_type(&self) -> Option<TokenStream> {
        self.output.as_ref().map(|ty| self.code.tokens(ty.extent))
    }

    /// All before the body.
    pub fn head(&self) -> TokenStream {
        self.code.tokens(Extent { start: 0, end: self.body.start })
    }

    /// What is between the braces of the body.
    pub fn inside(&self) -> Extent {
        Extent { start: self.body.start + 1, end: self.body.end - 1 }
    }
}

/// A type of any shape, which ends before a comma, a bar, `where` or the body.
fn lenient_type(parser: &mut Parser) -> Type {
    let is_at_end = |parser: &Parser| {
        parser.is_done()
            || matches!(parser.peek().as_str(), "," | "|" | "where")
            || parser.group(Delimiter::Brace).is_some()
    };
    let start = parser.place;
    if let Some(ty) = parser.ty().ok().filter(|_| is_at_end(parser)) {
        return ty;
    }
    parser.place = start;
    while !is_at_end(parser) {
        if parser.peek().starts_with('<') { parser.skip_generics() } else { parser.skip() }
    }
    Type { kind: TypeKind::Other, extent: parser.since(start) }
}
