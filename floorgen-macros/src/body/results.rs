//! Reads constructors, and takes what a body gives apart into its results.

use floorgen_core::frontend::{Layout, Returns};
use quote::ToTokens;
use syn::{Expr, ExprCall, ExprPath, ExprStruct};

use super::nodes::{Constructor, ExprValue, Kind, NodeId, Typing};
use super::reader::Reader;
use super::syntax::unbracketed;
use crate::error::{Error, Result};

fn last_name(path: &ExprPath) -> String {
    path.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default()
}

/// The integers in a value, in the order in which they are written.
fn flattened(value: ExprValue) -> Vec<ExprValue> {
    match value {
        ExprValue::List(parts) => parts.into_iter().flat_map(flattened).collect(),
        ExprValue::Built(_, fields) => flattened(*fields),
        single => vec![single],
    }
}

impl<'a> Reader<'a> {
    /// `Q(a)`, `Some(a)`, or else a call of a function. rustc confirms what the spelling suggests.
    pub fn call(&mut self, call: &'a ExprCall, at: &'a Expr) -> Result<ExprValue> {
        let Expr::Path(path) = unbracketed(&call.func) else { return self.path_call(call, at) };
        let name = last_name(path);
        if name == "Some" && call.args.len() == 1 && self.body.types.may_return_option() {
            let inside = self.value(&call.args[0])?;
            self.option(Constructor::Some(path), Some(inside), at)
        } else if name.starts_with(char::is_uppercase) && self.body.types.returns_unseen_type() {
            let fields = call.args.iter().map(|field| self.value(field)).collect::<Result<_>>()?;
            self.body.constructors.push((at, Constructor::Tuple(path)));
            Ok(ExprValue::Built(
                path.to_token_stream().to_string(),
                Box::new(ExprValue::List(fields)),
            ))
        } else {
            self.path_call(call, at)
        }
    }

    pub fn is_none(&self, path: &ExprPath) -> bool {
        last_name(path) == "None" && self.body.types.may_return_option()
    }

    pub fn option(
        &mut self,
        constructor: Constructor<'a>,
        inside: Option<ExprValue>,
        at: &'a Expr,
    ) -> Result<ExprValue> {
        self.body.constructors.push((at, constructor));
        let is_some = self.push_bool(Kind::Literal(u8::from(inside.is_some()).into()), at)?;
        Ok(ExprValue::Optional(is_some, inside.map(Box::new)))
    }

    /// `Q { a, b: c }`
    pub fn struct_literal(&mut self, literal: &'a ExprStruct, at: &'a Expr) -> Result<ExprValue> {
        if let Some(dots) = &literal.dot2_token {
            return Err(Error::unreadable(dots, "`..` in a struct; write each field"));
        }
        let mut form = literal.path.to_token_stream();
        let mut fields = Vec::new();
        for field in &literal.fields {
            field.member.to_tokens(&mut form);
            fields.push(self.value(&field.expr)?);
        }
        self.body.constructors.push((at, Constructor::Struct));
        Ok(ExprValue::Built(form.to_string(), Box::new(ExprValue::List(fields))))
    }

    /// Makes the last nodes. An `Option` gives whether it is `Some`, and then its integers or else zeros.
    pub fn finish(&mut self, value: ExprValue, returns: &Returns, at: &'a Expr) -> Result<()> {
        let misshapen = || Error::on(at, "the result has another shape than the return type");
        let (is_some, value) = match value {
            ExprValue::Optional(is_some, Some(inside)) => (Some(is_some), *inside),
            ExprValue::Optional(_, None) => {
                return Err(Error::unreadable(at, "code that is never `Some`"));
            }
            value => (None, value),
        };
        let is_unseen = self.body.types.returns_unseen_type();
        let parts = match value {
            value if is_unseen => flattened(value),
            ExprValue::List(parts) if returns.layout != Layout::Single => parts,
            single => vec![single],
        };
        let has_count = parts.len() == returns.types.len().max(1) || is_unseen && !parts.is_empty();
        if !has_count || returns.optional && is_some.is_none() {
            return Err(misshapen());
        }
        let mut results: Vec<NodeId> = Vec::from_iter(is_some);
        for (place, part) in parts.into_iter().enumerate() {
            let ExprValue::Scalar(mut id) = part else { return Err(misshapen()) };
            let origin = self.body.nodes[id].origin;
            if let Some(ty) = returns.types.get(place) {
                self.constrain(id, Typing::Known(*ty), origin)?;
            }
            if let Some(is_some) = is_some {
                let zero = self.push(Kind::Literal(0.into()), Typing::SameAs(id), origin)?;
                id = self.push(Kind::Select(is_some, id, zero), Typing::SameAs(id), origin)?;
            }
            results.push(id);
        }
        for id in results {
            let last = self.push(Kind::Cast(id), Typing::SameAs(id), self.body.nodes[id].origin)?;
            self.body.results.push(last);
        }
        self.body.is_optional = is_some.is_some();
        Ok(())
    }
}
