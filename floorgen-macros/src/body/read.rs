//! Reads statements, and keeps track of names and of what is known of types.

use floorgen_core::IntType;
use floorgen_core::limits::MAX_OPERATIONS;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::{Attribute, Block, Error, Expr, Item, ItemConst, Local, Macro, Pat, Result, Stmt, Type};

use super::{Body, Kind, Node, NodeId, SUPPORTED, Typing, undecidable};
use crate::function::{binding, int_type};

#[derive(Clone, Copy)]
enum Meaning<'a> {
    Value(NodeId),
    /// A local constant that has not been read yet, and how many names are in scope at it.
    Constant(&'a ItemConst, usize),
    BeingRead,
}

pub(super) struct Reader<'a> {
    pub body: Body<'a>,
    /// The names in scope, the innermost last.
    names: Vec<(&'a Ident, Meaning<'a>)>,
}

impl<'a> Body<'a> {
    pub fn read(
        code: &'a Expr,
        (name, input): (&'a Ident, IntType),
        output: Option<IntType>,
    ) -> Result<Self> {
        let mut reader =
            Reader { body: Self { nodes: Vec::new() }, names: vec![(name, Meaning::Value(0))] };
        reader.push(Kind::Input, Typing::Known(input), code)?;
        let result = if let Expr::Block(block) = code {
            reader.block(&block.block, true)?
        } else {
            reader.expression(code)?
        };
        let origin = reader.body.nodes[result].origin;
        let last = reader.push(
            Kind::Cast(result),
            output.map_or(Typing::Unknown, Typing::Known),
            origin,
        )?;
        reader.unify(last, result, origin)?;
        Ok(reader.body)
    }
}

/// Refuses an attribute that might change or remove code, as `cfg` does.
fn harmless(attributes: &[Attribute]) -> Result<()> {
    let is_lint = |attribute: &Attribute| {
        ["allow", "expect", "warn", "deny", "doc"]
            .iter()
            .any(|name| attribute.path().is_ident(name))
    };
    attributes
        .iter()
        .find(|attribute| !is_lint(attribute))
        .map_or(Ok(()), |other| Err(undecidable(other, "the attribute may change it")))
}

/// Whether a macro call is an assertion that neither assigns nor returns.
fn is_assertion(call: &Macro) -> bool {
    fn is_pure(tokens: TokenStream) -> bool {
        tokens.into_iter().all(|tree| match tree {
            TokenTree::Group(group) => {
                group.delimiter() != Delimiter::Brace && is_pure(group.stream())
            }
            TokenTree::Ident(word) => word != "return" && word != "mut",
            _ => true,
        })
    }
    let name = call.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
    matches!(name.trim_start_matches("debug_"), "assert" | "assert_eq" | "assert_ne")
        && is_pure(call.tokens.clone())
}

/// The macro expansion that a name comes from. Only a span's debug form, `#7 bytes(..)`, shows it.
fn hygiene(name: &Ident) -> String {
    format!("{:?}", name.span()).chars().take_while(|c| *c != ' ').collect()
}

impl<'a> Reader<'a> {
    pub fn push(&mut self, kind: Kind, typing: Typing, origin: &'a Expr) -> Result<NodeId> {
        // The input and the result are nodes too.
        if self.body.nodes.len() >= MAX_OPERATIONS + 2 {
            return Err(Error::new_spanned(
                origin,
                format!(
                    "the code is past the limit of {MAX_OPERATIONS} operations and literals; \
                     shorten it"
                ),
            ));
        }
        self.body.nodes.push(Node { kind, typing, origin });
        Ok(self.body.nodes.len() - 1)
    }

    pub fn constrain(&mut self, id: NodeId, typing: Typing, at: &Expr) -> Result<()> {
        let id = self.body.representative(id);
        match (self.body.nodes[id].typing, typing) {
            (Typing::Known(a), Typing::Known(b)) if a != b => {
                return Err(Error::new_spanned(at, format!("the types {a} and {b} do not match")));
            }
            (Typing::Unknown, _) => self.body.nodes[id].typing = typing,
            _ => {}
        }
        Ok(())
    }

    pub fn unify(&mut self, a: NodeId, b: NodeId, at: &Expr) -> Result<()> {
        let (a, b) = (self.body.representative(a), self.body.representative(b));
        if a != b {
            self.constrain(b, self.body.nodes[a].typing, at)?;
            self.body.nodes[a].typing = Typing::SameAs(b);
        }
        Ok(())
    }

    fn typed(&mut self, expr: &'a Expr, ty: &Type) -> Result<NodeId> {
        let id = self.expression(expr)?;
        self.constrain(id, Typing::Known(int_type(ty)?), expr).map(|()| id)
    }

    pub fn block(&mut self, block: &'a Block, may_return: bool) -> Result<NodeId> {
        let outer = self.names.len();
        // An item is in scope all through its block.
        let constants = block
            .stmts
            .iter()
            .filter_map(|s| if let Stmt::Item(Item::Const(item)) = s { Some(item) } else { None });
        let visible = outer + constants.clone().count();
        self.names.extend(constants.map(|item| (&item.ident, Meaning::Constant(item, visible))));
        let mut result = None;
        for statement in &block.stmts {
            match statement {
                Stmt::Item(Item::Const(item)) => harmless(&item.attrs)?,
                Stmt::Macro(call) if is_assertion(&call.mac) => {}
                _ if result.is_some() => {
                    return Err(undecidable(statement, "it comes after the result"));
                }
                Stmt::Local(local) => self.local(local)?,
                Stmt::Expr(Expr::Return(syn::ExprReturn { expr: Some(value), attrs, .. }), _)
                    if may_return =>
                {
                    result = Some(harmless(attrs).and_then(|()| self.expression(value))?);
                }
                Stmt::Expr(expr, None) => result = Some(self.expression(expr)?),
                Stmt::Expr(expr, Some(_)) => self.assignment(expr)?,
                _ => return Err(undecidable(statement, SUPPORTED)),
            }
        }
        self.names.truncate(outer);
        result.ok_or_else(|| undecidable(block, "it has no result"))
    }

    fn local(&mut self, local: &'a Local) -> Result<()> {
        harmless(&local.attrs)?;
        let Some(init) = local.init.as_ref().filter(|init| init.diverge.is_none()) else {
            return Err(undecidable(local, "a `let` needs a plain value"));
        };
        let (name, id) = match &local.pat {
            Pat::Type(typed) => (binding(&typed.pat)?, self.typed(&init.expr, &typed.ty)?),
            pattern => (binding(pattern)?, self.expression(&init.expr)?),
        };
        self.names.push((name, Meaning::Value(id)));
        Ok(())
    }

    /// `x = value`, or `x += value` and the like.
    fn assignment(&mut self, expr: &'a Expr) -> Result<()> {
        let (target, value) = match expr {
            Expr::Assign(assign) => (
                &*assign.left,
                harmless(&assign.attrs).and_then(|()| self.expression(&assign.right))?,
            ),
            Expr::Binary(binary)
                if quote::ToTokens::to_token_stream(&binary.op).to_string().ends_with('=') =>
            {
                harmless(&binary.attrs)?;
                // The right side of a compound assignment runs first.
                let right = self.expression(&binary.right)?;
                let left = self.expression(&binary.left)?;
                (&*binary.left, self.operator(&binary.op, left, right, expr)?)
            }
            _ => return Err(undecidable(expr, SUPPORTED)),
        };
        let old = self.expression(target)?;
        self.unify(old, value, expr)?;
        let slot = self
            .slot(target)?
            .ok_or_else(|| undecidable(target, "only a variable may be assigned"))?;
        self.names[slot].1 = Meaning::Value(value);
        Ok(())
    }

    /// The place in `names` of the variable that `expr` is, if it is one.
    pub fn slot(&self, expr: &Expr) -> Result<Option<usize>> {
        let Some(name) = (if let Expr::Path(path) = expr { path.path.get_ident() } else { None })
        else {
            return Ok(None);
        };
        let namesakes: Vec<usize> =
            (0..self.names.len()).filter(|slot| self.names[*slot].0 == name).collect();
        if namesakes
            .windows(2)
            .any(|pair| hygiene(self.names[pair[0]].0) != hygiene(self.names[pair[1]].0))
        {
            return Err(undecidable(
                expr,
                "two macros declare this name, so it may mean either; rename one",
            ));
        }
        Ok(namesakes.last().copied())
    }

    pub fn variable(&mut self, slot: usize, expr: &Expr) -> Result<NodeId> {
        match self.names[slot].1 {
            Meaning::Value(id) => Ok(id),
            Meaning::BeingRead => Err(undecidable(expr, "the constant depends on itself")),
            Meaning::Constant(item, visible) => {
                let inner = self.names.split_off(visible);
                self.names[slot].1 = Meaning::BeingRead;
                let id = self.typed(&item.expr, &item.ty)?;
                self.names[slot].1 = Meaning::Value(id);
                self.names.extend(inner);
                Ok(id)
            }
        }
    }
}
