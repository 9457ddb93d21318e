//! Resolves the names of a body's variables and constants.

use proc_macro2::Ident;
use quote::ToTokens;
use syn::Expr;
use syn::ext::IdentExt;

use super::nodes::{ExprValue, NodeId};
use super::reader::{Meaning, Reader};
use super::syntax::unbracketed;
use crate::error::{Error, Result};
use crate::input::undeclared;

/// The macro expansion that a name comes from. Only a span's debug form, `#7 bytes(..)`, shows it.
fn hygiene(name: &Ident) -> String {
    format!("{:?}", name.span()).chars().take_while(|c| *c != ' ').collect()
}

impl<'a> Reader<'a> {
    /// The place in `names` of the variable or the constant that `expr` is, if it is one.
    pub fn slot(&self, expr: &Expr) -> Result<Option<usize>> {
        let Expr::Path(path) = unbracketed(expr) else { return Ok(None) };
        let Some(name) = path.path.get_ident().filter(|_| path.qself.is_none()) else {
            return Ok(None);
        };
        // To rustc, `r#n` is `n`.
        let slots: Vec<usize> = (0..self.names.len())
            .filter(|slot| self.names[*slot].name.unraw() == name.unraw())
            .collect();
        let mut origins: Vec<_> =
            slots.iter().map(|slot| hygiene(&self.names[*slot].name)).collect();
        // Around a closure there may be one more variable of the name.
        origins.extend(self.body.types.function.is_closure().then(|| hygiene(name)));
        if origins.windows(2).any(|pair| pair[0] != pair[1]) {
            return Err(Error::on(
                expr,
                "two macros declare this name, so it may mean either; rename one",
            )
            .undecided());
        }
        Ok(slots.last().copied())
    }

    pub fn variable(&mut self, slot: usize, at: &'a Expr) -> Result<ExprValue> {
        match self.names[slot].meaning.clone() {
            Meaning::Variable(value) | Meaning::Constant(value) => Ok(value),
            Meaning::Other => {
                self.field(at).unwrap_or_else(|| Err(Error::unreadable(at, "this parameter")))
            }
            Meaning::BeingRead => Err(Error::unreadable(at, "a constant that depends on itself")),
            Meaning::Unread(item, visible) => {
                let inner = self.names.split_off(visible);
                self.names[slot].meaning = Meaning::BeingRead;
                let value = self.at_compile_time(|reader| reader.value(&item.expr));
                self.names.extend(inner);
                let value = value?;
                self.ascribe(&value, &item.ty, &item.expr)?;
                self.names[slot].meaning = Meaning::Constant(value.clone());
                Ok(value)
            }
        }
    }

    /// The input that an expression such as `self.0` is, if it starts with a parameter that is no input.
    pub fn field(&mut self, at: &'a Expr) -> Option<Result<ExprValue>> {
        let mut root = at;
        let mut fields = String::new();
        loop {
            root = match unbracketed(root) {
                Expr::Field(field) => {
                    fields.insert_str(
                        0,
                        &format!(".{}", field.member.to_token_stream()).replace("r#", ""),
                    );
                    &field.base
                }
                Expr::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr, .. })
                    if std::ptr::eq(root, at) && self.slot(expr).ok()?.is_some() =>
                {
                    expr
                }
                _ => break,
            };
        }
        let binding = &self.names[self.slot(root).ok()??];
        let name = format!("{}{fields}", binding.name.unraw());
        matches!(binding.meaning, Meaning::Other).then(|| {
            let input = self.body.types.inputs.iter().position(|input| input.name == name);
            let input =
                input.map(NodeId).ok_or_else(|| Error::on(at, undeclared(&name)).undecided())?;
            self.body.fields.push((at, input));
            Ok(ExprValue::Scalar(input))
        })
    }

    /// Reads the value of a constant. It is always evaluated, and sees none of the outer variables.
    pub fn at_compile_time(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<ExprValue>,
    ) -> Result<ExprValue> {
        let condition = self.condition.take();
        let first_visible = std::mem::replace(&mut self.first_visible, self.names.len());
        let value = read(self);
        self.condition = condition;
        self.first_visible = first_visible;
        value
    }

    pub fn visible_variables(&self) -> Vec<Ident> {
        let visible = self.names.iter().skip(self.first_visible);
        visible
            .filter(|binding| matches!(binding.meaning, Meaning::Variable(_)))
            .map(|binding| binding.name.clone())
            .collect()
    }
}
