//! Drops comments and expands `#define`s, token by token as C does.

use std::collections::HashMap;

use floorgen_core::frontend::{Token, TokenKind, lex_source, split};
use floorgen_core::limits::{MAX_NESTING, MAX_TOKENS};
use floorgen_core::{Error, Result};

/// Pasted code without its directives.
pub struct Expanded {
    pub code: Vec<Token>,
    /// The body of the last macro that the code does not use. It may be all that was pasted.
    pub unused_macro: Vec<Token>,
}

struct Macro {
    /// `None` for a macro that is used without brackets.
    parameters: Option<Vec<String>>,
    body: Vec<Token>,
}

#[derive(Default)]
struct Macros {
    known: HashMap<String, Macro>,
    /// In the order of their definitions.
    unused: Vec<String>,
    /// Those whose expansion is under way, which do not expand again.
    active: Vec<String>,
    tokens_read: usize,
}

/// The length of the group in brackets that `tokens` start with, if it ends.
pub fn group_length(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    let end = tokens.iter().position(|token| {
        depth += token.depth_change();
        depth == 0
    });
    end.map(|end| end + 1)
}

pub fn preprocess(text: &str) -> Result<Expanded> {
    let tokens = lex_source(text)?;
    let is_continued = |pair: &&[Token]| {
        pair[0].text.starts_with("//")
            && pair[0].text.trim_end().ends_with('\\')
            && pair[1].kind != TokenKind::Comment
    };
    if let Some(pair) = tokens.windows(2).find(is_continued) {
        let message = "in C the backslash makes the next line part of this comment; drop it, or write `/* .. */`";
        return Err(Error::syntax(pair[0].span, message));
    }
    let breaks_after = |place: usize| {
        let end = tokens.get(place + 1).map_or(text.len(), |next| next.span.start);
        !tokens[place].is("\\") && text[tokens[place].span.end..end].contains(['\n', '\r'])
    };
    let (mut macros, mut code, mut pending) = (Macros::default(), Vec::new(), Vec::new());
    let mut start = 0;
    while start < tokens.len() {
        let last = (start..tokens.len()).find(|place| breaks_after(*place));
        let end = last.map_or(tokens.len(), |last| last + 1);
        let is_code = |token: &&Token| {
            token.kind != TokenKind::Comment && !token.is("\\") && !token.is("\u{feff}")
        };
        let line: Vec<_> = tokens[start..end].iter().filter(is_code).cloned().collect();
        match &line[..] {
            [hash, word, rest @ ..] if hash.is("#") && word.kind == TokenKind::Name => {
                code.extend(macros.expand(&std::mem::take(&mut pending))?);
                macros.directive(word, rest)?;
            }
            _ => pending.extend(line),
        }
        start = end;
    }
    code.extend(macros.expand(&pending)?);
    // Its parameters stay as they are, so one of them becomes the input.
    let takes_input = |name: &&String| macros.known[*name].parameters.is_some();
    let unused = macros.unused.iter().rfind(takes_input).or(macros.unused.last());
    let body = unused.map(|name| macros.known[name].body.clone()).unwrap_or_default();
    Ok(Expanded { code, unused_macro: macros.expand(&body)? })
}

impl Macros {
    fn directive(&mut self, word: &Token, rest: &[Token]) -> Result<()> {
        let (name, rest) = match (word.text.as_str(), rest) {
            ("include" | "pragma", _) => return Ok(()),
            ("define", [name, rest @ ..]) if name.kind == TokenKind::Name => (name, rest),
            _ => {
                let message = "of the directives, only `#define` is followed; paste the lines that \
                    are compiled, without this one";
                return Err(Error::syntax(word.span, message));
            }
        };
        let is_call =
            rest.first().is_some_and(|open| open.is("(") && open.span.start == name.span.end);
        let (list, body) = rest.split_at(group_length(rest).filter(|_| is_call).unwrap_or(0));
        let names = list.iter().filter(|token| token.kind == TokenKind::Name);
        let parameters = is_call.then(|| names.map(|token| token.text.clone()).collect());
        self.known.insert(name.text.clone(), Macro { parameters, body: body.to_vec() });
        self.unused.push(name.text.clone());
        Ok(())
    }

    fn expand(&mut self, mut tokens: &[Token]) -> Result<Vec<Token>> {
        self.tokens_read += tokens.len();
        if self.tokens_read > 4 * MAX_TOKENS || self.active.len() > MAX_NESTING {
            let limit = format!("{} tokens", 4 * MAX_TOKENS);
            return Err(Error::limit("the code, with its macros,", limit, "paste less of it"));
        }
        let mut expanded = Vec::new();
        while let [token, rest @ ..] = tokens {
            tokens = rest;
            let found = self.known.get(&token.text).filter(|_| !self.active.contains(&token.text));
            let call = rest.first().filter(|next| next.is("(")).and_then(|_| group_length(rest));
            let body = match (found, call) {
                (Some(Macro { parameters: None, body }), _) => body.clone(),
                (Some(Macro { parameters: Some(parameters), body }), Some(length)) => {
                    tokens = &rest[length..];
                    let (parameters, body) = (parameters.clone(), body.clone());
                    self.substituted(token, &parameters, &body, &rest[1..length - 1])?
                }
                _ => {
                    expanded.push(token.clone());
                    continue;
                }
            };
            self.unused.retain(|name| *name != token.text);
            self.active.push(token.text.clone());
            expanded.extend(self.expand(&body)?);
            self.active.pop();
        }
        Ok(expanded)
    }

    fn substituted(
        &mut self,
        name: &Token,
        parameters: &[String],
        body: &[Token],
        arguments: &[Token],
    ) -> Result<Vec<Token>> {
        let arguments = split(arguments, ",");
        if arguments.len() != parameters.len() {
            let message =
                format!("give this macro one argument for each of `{}`", parameters.join(", "));
            return Err(Error::syntax(name.span, message));
        }
        let mut tokens = Vec::new();
        for token in body {
            match parameters.iter().position(|parameter| token.is(parameter)) {
                Some(place) => tokens.extend(self.expand(arguments[place])?),
                None => tokens.push(token.clone()),
            }
        }
        Ok(tokens)
    }
}
