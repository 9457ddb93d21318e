//! Refuses code that is too long or too deep, before `syn` sees it.
//!
//! `syn` recurses without a limit, and an overflow of the stack would take rustc down. It recurses
//! at each bracket, and also along chains such as `- - -n`, `return return n` and `A<B<C>>`.

use floorgen_core::limits::{MAX_NESTING, MAX_TOKENS};
use proc_macro2::{Delimiter, Punct, Spacing, TokenStream, TokenTree};

use crate::error::{Error, Result};

/// The words that take all the rest of an expression as their operand.
const GREEDY_WORDS: [&str; 6] = ["return", "break", "yield", "become", "let", "impl"];
/// The words that take an expression up to a block.
const HEAD_WORDS: [&str; 4] = ["if", "match", "while", "for"];
/// The words after which an operand is still to come.
const PREFIX_WORDS: [&str; 7] = ["as", "mut", "const", "move", "in", "dyn", "raw"];

/// A pair of brackets counts as one token.
pub fn check_length(code: &TokenStream) -> Result<()> {
    let mut pending = vec![code.clone().into_iter()];
    let mut count = 0;
    while let Some(trees) = pending.last_mut() {
        let Some(tree) = trees.next() else {
            pending.pop();
            continue;
        };
        count += 1;
        if count > MAX_TOKENS {
            return Err(Error::new(
                tree.span(),
                format!("the code is past the limit of {MAX_TOKENS} tokens; shorten it"),
            ));
        } else if let TokenTree::Group(group) = tree {
            pending.push(group.stream().into_iter());
        }
    }
    Ok(())
}

pub fn check_depth(code: &TokenStream) -> Result<()> {
    check_from(code.clone(), 0)
}

fn check_from(code: TokenStream, outer: usize) -> Result<()> {
    let mut chains = Chains::default();
    for tree in code {
        let is_macro_input = chains.follows_macro_name;
        let before = chains.prefixes;
        chains.read(&tree);
        let is_group = matches!(tree, TokenTree::Group(_));
        let depth = outer + chains.depth() + if is_group { before + 1 } else { 0 };
        if depth > MAX_NESTING {
            let message = format!(
                "the code is past the limit of {MAX_NESTING} levels of nesting; flatten it"
            );
            return Err(Error::new(tree.span(), message));
        }
        match tree {
            // `syn` does not look into these.
            TokenTree::Group(_) if is_macro_input => {}
            TokenTree::Group(group) => check_from(group.stream(), depth)?,
            _ => {}
        }
    }
    Ok(())
}

/// The constructs that are open at some token, within one pair of brackets.
#[derive(Default)]
struct Chains {
    /// Signs that wait for their operand.
    prefixes: usize,
    /// Words, assignments and closures that reach to the end of the expression.
    greedy: usize,
    /// Words that wait for their block.
    heads: usize,
    /// Each `<` that may open generic arguments.
    angles: usize,
    follows_operand: bool,
    follows_macro_name: bool,
    /// The mark before, if this token joins it to one operator.
    joined: Option<char>,
}

impl Chains {
    fn depth(&self) -> usize {
        self.prefixes + self.greedy + self.heads + self.angles
    }

    fn read(&mut self, tree: &TokenTree) {
        let joined = self.joined.take();
        self.follows_macro_name = false;
        match tree {
            TokenTree::Punct(mark) => return self.read_mark(mark, joined),
            TokenTree::Ident(word) if GREEDY_WORDS.iter().any(|other| word == other) => {
                self.greedy += 1;
            }
            TokenTree::Ident(word) if HEAD_WORDS.iter().any(|other| word == other) => {
                self.heads += 1;
            }
            TokenTree::Ident(word)
                if joined == Some('\'') || PREFIX_WORDS.iter().any(|other| word == other) => {}
            operand => {
                if matches!(operand, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
                {
                    self.heads = self.heads.saturating_sub(1);
                    self.angles = 0;
                }
                self.prefixes = 0;
                self.follows_operand = true;
                return;
            }
        }
        self.follows_operand = false;
    }

    fn read_mark(&mut self, mark: &Punct, joined: Option<char>) {
        let follows_operand = std::mem::take(&mut self.follows_operand);
        self.joined = (mark.spacing() == Spacing::Joint).then_some(mark.as_char());
        match (mark.as_char(), joined) {
            (';', _) => *self = Self::default(),
            (',', _) if self.angles == 0 => *self = Self::default(),
            ('!', _) if follows_operand && self.joined.is_none() => self.follows_macro_name = true,
            // The second mark of a shift or a comparison shows that the first opened nothing.
            ('<' | '=', Some('<')) => self.angles = self.angles.saturating_sub(1),
            ('<', _) => self.angles += 1,
            ('>', Some('-')) => self.greedy += 1,
            ('>', _) => self.angles = self.angles.saturating_sub(1),
            ('&' | '|', _) if follows_operand => self.angles = 0,
            ('|', None) | ('.', Some('.')) => self.greedy += 1,
            ('=', _) if self.joined != Some('=') && !matches!(joined, Some('=' | '!' | '>')) => {
                self.greedy += 1;
            }
            ('-' | '!' | '*' | '&', _) if !follows_operand => self.prefixes += 1,
            _ => {}
        }
    }
}
