//! Tokens in one flat list, and their way back into a stream.

use std::fmt::Display;

use proc_macro::{Delimiter, Group, Span, TokenStream, TokenTree};

use crate::error::Error;

/// A stretch of the list, in which brackets match.
#[derive(Clone, Copy, PartialEq)]
pub struct Extent {
    pub start: usize,
    pub end: usize,
}

pub(super) enum Item {
    /// An opening bracket, and the place of the one that closes it.
    Open(Group, usize),
    Close(Span),
    Leaf(TokenTree),
}

pub struct Code {
    pub(super) items: Vec<Item>,
}

type Rewrite<'a> = Box<dyn Fn(TokenStream) -> TokenStream + 'a>;

/// Changes to stretches that nest. Of two changes to one stretch, the later is the outer.
#[derive(Default)]
pub struct Edits<'a>(Vec<(Extent, Rewrite<'a>)>);

impl<'a> Edits<'a> {
    pub fn add(&mut self, extent: Extent, rewrite: impl Fn(TokenStream) -> TokenStream + 'a) {
        self.0.push((extent, Box::new(rewrite)));
    }
}

impl Code {
    pub fn new(stream: TokenStream) -> Self {
        let (mut items, mut open) = (Vec::new(), vec![(stream.into_iter(), None)]);
        while let Some((trees, start)) = open.last_mut() {
            match trees.next() {
                Some(TokenTree::Group(group)) => {
                    open.push((group.stream().into_iter(), Some(items.len())));
                    items.push(Item::Open(group, 0));
                }
                Some(leaf) => items.push(Item::Leaf(leaf)),
                None => {
                    let here = items.len();
                    if let Some(Item::Open(group, close)) = start.map(|start| &mut items[start]) {
                        *close = here;
                        let span = group.span_close();
                        items.push(Item::Close(span));
                    }
                    open.pop();
                }
            }
        }
        Self { items }
    }

    pub fn whole(&self) -> Extent {
        Extent { start: 0, end: self.items.len() }
    }

    pub fn span(&self, place: usize) -> Span {
        match self.items.get(place) {
            Some(Item::Open(group, _)) => group.span_open(),
            Some(Item::Close(span)) => *span,
            Some(Item::Leaf(leaf)) => leaf.span(),
            None => Span::call_site(),
        }
    }

    pub fn error(&self, at: Extent, message: impl Display) -> Error {
        Error::between(self.span(at.start), self.span(at.end.max(at.start + 1) - 1), message)
    }

    /// The words and marks of a stretch, with their places.
    pub fn leaves(&self, extent: Extent) -> impl Iterator<Item = (usize, &TokenTree)> {
        (extent.start..extent.end).filter_map(|place| match &self.items[place] {
            Item::Leaf(leaf) => Some((place, leaf)),
            _ => None,
        })
    }

    pub fn tokens(&self, extent: Extent) -> TokenStream {
        self.edited(extent, &Edits::default())
    }

    pub fn edited(&self, extent: Extent, edits: &Edits) -> TokenStream {
        self.rebuild(extent, edits, &mut vec![false; edits.0.len()])
    }

    fn rebuild(&self, extent: Extent, edits: &Edits, done: &mut [bool]) -> TokenStream {
        let (mut stream, mut place) = (TokenStream::new(), extent.start);
        while place < extent.end {
            let pending = edits.0.iter().enumerate().filter(|(index, _)| !done[*index]);
            let outermost = pending
                .filter(|(_, (at, _))| at.start == place && at.end <= extent.end)
                .max_by_key(|(_, (at, _))| at.end);
            if let Some((index, (at, rewrite))) = outermost {
                done[index] = true;
                stream.extend(rewrite(self.rebuild(*at, edits, done)));
                place = at.end;
                continue;
            }
            match &self.items[place] {
                Item::Open(group, close) => {
                    let inside = Extent { start: place + 1, end: *close };
                    let mut group = group.clone();
                    if edits.0.iter().any(|(at, _)| (inside.start..inside.end).contains(&at.start))
                    {
                        let span = group.span();
                        group = Group::new(group.delimiter(), self.rebuild(inside, edits, done));
                        group.set_span(span);
                    }
                    stream.extend([TokenTree::Group(group)]);
                    place = *close;
                }
                Item::Leaf(leaf) => stream.extend([leaf.clone()]),
                Item::Close(_) => {}
            }
            place += 1;
        }
        stream
    }

    /// What is inside the bracket that opens at `place`, if it is of this kind.
    pub(super) fn group(&self, place: usize, delimiter: Delimiter) -> Option<Extent> {
        match self.items.get(place)? {
            Item::Open(group, close) if group.delimiter() == delimiter => {
                Some(Extent { start: place + 1, end: *close })
            }
            _ => None,
        }
    }
}
