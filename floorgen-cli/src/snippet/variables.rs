//! The variables of pasted code, and the values that they and their parts hold.
//!
//! An index is never computed, so `a[i]` may be `a[0]` or not. A store therefore forgets each value that
//! it may have overwritten, and each whose index it may have changed. What is forgotten has no value.
//! Variables with different names are taken not to overlap.

use floorgen_core::{Error, Result};

use super::operators::Stored;
use super::tree::{Place, Selector};
use super::types::{Type, Typing};

pub struct Binding {
    name: String,
    ty: Type,
    /// The calls that were under way at its declaration. What has none outlives every block.
    pub declared_in: Option<usize>,
    /// Why a function may not store into it.
    pub obstacle: Option<&'static str>,
    contents: Vec<(Vec<Selector>, Stored)>,
}

#[derive(Default)]
pub struct Variables {
    bindings: Vec<Binding>,
    /// The calls that are under way.
    pub calls: usize,
}

impl Selector {
    fn may_be(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Index(a), Self::Index(b)) => {
                !matches!((a.parse::<u64>(), b.parse::<u64>()), (Ok(a), Ok(b)) if a != b)
            }
            _ => self == other,
        }
    }

    fn mentions(&self, name: &str) -> bool {
        matches!(self, Self::Index(index) if index.split(' ').any(|word| word == name))
    }
}

impl Variables {
    /// A mark to give to [`Self::end_block`].
    pub fn start_block(&self) -> usize {
        self.bindings.len()
    }

    pub fn end_block(&mut self, start: usize) {
        let inner = self.bindings.split_off(start);
        self.bindings.extend(inner.into_iter().filter(|binding| binding.declared_in.is_none()));
    }

    pub fn declare(&mut self, name: &str, ty: Type) {
        self.add(name, ty, Some(self.calls));
    }

    fn add(&mut self, name: &str, ty: Type, declared_in: Option<usize>) -> usize {
        let name = name.to_owned();
        self.bindings.push(Binding { name, ty, declared_in, obstacle: None, contents: Vec::new() });
        self.bindings.len() - 1
    }

    /// A function sees its own variables and the global ones, and none of its caller's.
    fn position(&self, name: &str) -> Option<usize> {
        let is_visible = |call| call == 0 || call == self.calls;
        self.bindings
            .iter()
            .rposition(|binding| binding.name == name && binding.declared_in.is_none_or(is_visible))
    }

    pub fn is_known(&self, name: &str) -> bool {
        self.position(name).is_some()
    }

    /// The variable that a place is, or is part of. It is made if there is none.
    pub fn binding(&mut self, place: &Place) -> &mut Binding {
        let found = self.position(&place.variable);
        let index = found.unwrap_or_else(|| self.add(&place.variable, Type::Inferred, None));
        &mut self.bindings[index]
    }

    /// The declared type of a place. That of a field is known by the field's name alone.
    pub fn typing(&mut self, place: &Place) -> Result<Option<Typing>> {
        let Some(Selector::Field(field)) =
            place.path.iter().rfind(|selector| matches!(selector, Selector::Field(_)))
        else {
            return self.binding(place).ty.typing();
        };
        let declarations = self.bindings.iter().filter(|binding| binding.name == *field);
        let mut typings =
            declarations.map(|binding| binding.ty.typing()).collect::<Result<Vec<_>>>()?;
        typings.dedup();
        if typings.len() > 1 {
            let message = "two structs give this field different types; paste only the one that it belongs to";
            return Err(Error::syntax(place.span, message));
        }
        Ok(typings.pop().flatten())
    }

    pub fn load(&mut self, place: &Place) -> Option<Stored> {
        let found = self.binding(place).contents.iter().find(|(path, _)| *path == place.path);
        // Each `*p++` is another element, and each `read()` another value.
        let is_repeatable = !["++", "--"].iter().any(|step| place.text.contains(step))
            && !place.text.ends_with(')');
        found.map(|(_, stored)| *stored).filter(|_| is_repeatable)
    }

    pub fn store(&mut self, place: &Place, stored: Stored) {
        for binding in &mut self.bindings {
            let is_moved =
                |path: &[Selector]| path.iter().any(|part| part.mentions(&place.variable));
            binding.contents.retain(|(path, _)| !is_moved(path));
        }
        let contents = &mut self.binding(place).contents;
        contents.retain(|(path, _)| !path.iter().zip(&place.path).all(|(a, b)| a.may_be(b)));
        contents.push((place.path.clone(), stored));
    }
}
