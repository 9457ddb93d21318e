//! Finds marks and paths in a list of tokens.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

pub fn is_punct(tree: Option<&TokenTree>, wanted: char) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

/// Whether `trees` start with the marks of `symbol`, with no space between them.
pub fn starts_with(trees: &[TokenTree], symbol: &str) -> bool {
    symbol.chars().enumerate().all(|(index, wanted)| match trees.get(index) {
        Some(TokenTree::Punct(punct)) => {
            punct.as_char() == wanted
                && (index + 1 == symbol.len() || punct.spacing() == Spacing::Joint)
        }
        _ => false,
    })
}

/// The length of the path that `trees` start with, such as `a::B`, `<T as U>::C` or `$t::MAX`.
pub fn path_length(trees: &[TokenTree]) -> usize {
    let segment = |trees: &[TokenTree], is_first: bool| match trees.first()? {
        TokenTree::Ident(_) => Some(1),
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            (!is_first || starts_with(&trees[1..], "::")).then_some(1)
        }
        _ if is_punct(trees.first(), '<') && !(is_first && starts_with(trees, "<<")) => {
            let mut depth = 0;
            let closes = |tree| {
                depth +=
                    i32::from(is_punct(Some(tree), '<')) - i32::from(is_punct(Some(tree), '>'));
                depth == 0
            };
            let length = trees.iter().position(closes)? + 1;
            (!is_first || starts_with(&trees[length..], "::")).then_some(length)
        }
        _ => None,
    };
    let mut length = segment(trees, true).unwrap_or(0);
    while starts_with(&trees[length..], "::")
        && !matches!(&trees[..length], [TokenTree::Ident(word)] if matches!(word.to_string().as_str(), "as" | "in" | "if" | "const"))
    {
        let Some(next) = segment(&trees[length + 2..], false) else { break };
        length += 2 + next;
    }
    length
}

/// The length of the fields that `trees` start with, as in `.red` or `.0.ticks`. A method is none.
pub fn fields_length(trees: &[TokenTree]) -> usize {
    match trees {
        [_, _, TokenTree::Group(call), ..] if call.delimiter() == Delimiter::Parenthesis => 0,
        [point, TokenTree::Ident(_) | TokenTree::Literal(_), rest @ ..]
            if is_punct(Some(point), '.') =>
        {
            2 + fields_length(rest)
        }
        _ => 0,
    }
}

pub fn has_word(tokens: TokenStream, wanted: &str) -> bool {
    tokens.into_iter().any(|tree| match tree {
        TokenTree::Group(group) => has_word(group.stream(), wanted),
        TokenTree::Ident(word) => word == wanted,
        _ => false,
    })
}

/// Whether tokens name `Self`, or what looks like a type parameter: `T::`, `P2::` or `<Any>::`.
pub fn looks_generic(trees: &[TokenTree]) -> bool {
    is_punct(trees.first(), '<')
        || trees.iter().enumerate().any(|(index, tree)| match tree {
            TokenTree::Ident(name) => {
                let name = name.to_string();
                let is_short_type = name.len() <= 2 && name.starts_with(char::is_uppercase);
                name == "Self" || (is_short_type && is_punct(trees.get(index + 1), ':'))
            }
            TokenTree::Group(group) => looks_generic(&Vec::from_iter(group.stream())),
            _ => false,
        })
}

/// A name as a formula has it. It keeps its `r#` only where it would otherwise be a word of formulas.
pub fn formula_name(spelling: &str) -> String {
    let bare = spelling.replace("r#", "");
    let words = ["as", "const", "else", "false", "if", "in", "let", "mut", "true"];
    if words.contains(&bare.as_str()) { spelling.to_owned() } else { bare }
}
