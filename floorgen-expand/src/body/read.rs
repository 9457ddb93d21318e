//! Reads statements, and keeps track of names and of what is known of types.

use floorgen_core::IntType;
use floorgen_core::frontend::{Gather, Returns};
use floorgen_core::limits::{MAX_NESTING, MAX_OPERATIONS, MAX_TOKENS};
use floorgen_tokens::error::{Error, Result};
use floorgen_tokens::rust::{self, Block, Expr, ExprKind, Extent, Name, Statement, Type, TypeKind};

use super::nodes::{Body, Kind, Node, NodeId, Typing};
use crate::signature::Types;

const _: () = assert!(
    rust::MAX_NESTING == MAX_NESTING && rust::MAX_TOKENS == MAX_TOKENS,
    "hand-written code has the limits of a formula"
);

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Variable(NodeId),
    Constant(NodeId),
    /// A local constant that has not been read yet, and how many names are in scope at it.
    Unread(&'a Type, &'a Expr, usize),
    BeingRead,
}

pub(super) struct Reader<'f, 'a> {
    pub body: Body<'f>,
    /// The names in scope, the innermost last.
    pub names: Vec<(&'a Name, Meaning<'a>)>,
    in_assertion: bool,
    /// The `bool` that says whether the code being read runs.
    pub condition: Option<NodeId>,
}

impl<'f> Body<'f> {
    /// Without types in `returns` there is one result, whose type is inferred.
    pub fn read(types: &'f Types, returns: &Returns) -> Result<Self> {
        let function = types.function;
        let (code, invisible) = function.code.expression(function.body)?;
        let start = if let ExprKind::Block(block) = &code.kind { block.start } else { 0 };
        let (nodes, results, inferred, assertions, trait_methods) = Default::default();
        let body = Self {
            function,
            types,
            layout: returns.layout,
            results,
            nodes,
            inferred,
            assertions,
            trait_methods,
            invisible,
            start,
        };
        let mut reader = Reader { body, names: Vec::new(), in_assertion: false, condition: None };
        for (parameter, (_, ty)) in function.parameters.iter().zip(types.inputs()?) {
            let id = reader.push(Kind::Input, Typing::Known(ty), code.extent)?;
            parameter
                .name
                .iter()
                .map(|name| (name, Meaning::Variable(id)))
                .add_to(&mut reader.names);
        }
        let results = match &code.kind {
            ExprKind::Block(block) => reader.block(block, true)?,
            _ => reader.values(&code)?,
        };
        if results.len() != returns.types.len().max(1) {
            return Err(
                reader.error(code.extent, "the result has another shape than the return type")
            );
        }
        for (place, result) in results.into_iter().enumerate() {
            let origin = reader.body.nodes[result].origin;
            let typing = returns.types.get(place).map_or(Typing::Unknown, |ty| Typing::Known(*ty));
            let last = reader.push(Kind::Cast(result), typing, origin)?;
            reader.unify(last, result, origin)?;
            reader.body.results.push(last);
        }
        reader.body.settle_conversions();
        Ok(reader.body)
    }

    /// Only one integer type converts to a byte, so rustc gives an untyped operand that type.
    fn settle_conversions(&mut self) {
        for id in (0..self.nodes.len()).rev() {
            if let (Kind::Convert(operand), Some(byte @ (IntType::U8 | IntType::I8))) =
                (&self.nodes[id].kind, self.known_type(id))
            {
                let operand = self.representative(*operand);
                if self.known_type(operand).is_none() {
                    self.nodes[operand].typing = Typing::Known(byte);
                }
            }
        }
    }
}

impl<'a> Reader<'_, 'a> {
    pub fn error(&self, at: Extent, message: impl std::fmt::Display) -> Error {
        self.body.function.code.error(at, message)
    }

    pub fn unreadable(&self, at: Extent, what: &str) -> Error {
        self.body.function.code.unreadable(at, what)
    }

    pub fn push(&mut self, kind: Kind, typing: Typing, origin: Extent) -> Result<NodeId> {
        // The input and the result are nodes too.
        if self.body.nodes.iter().filter(|node| !node.is_skipped).count() >= MAX_OPERATIONS + 2 {
            let limit = format!("{MAX_OPERATIONS} operations and literals");
            return Err(
                self.error(origin, format!("the code is past the limit of {limit}; shorten it"))
            );
        }
        self.body.nodes.push(Node {
            kind,
            typing,
            origin,
            is_skipped: self.in_assertion,
            condition: self.condition,
        });
        Ok(self.body.nodes.len() - 1)
    }

    /// Has rustc confirm the type of the expression that gives a node.
    pub fn confirm(&mut self, at: Extent, id: NodeId) -> NodeId {
        self.body.inferred.extend((!self.in_assertion).then_some((at, id)));
        id
    }

    /// Has rustc confirm that a method is the one of `core`.
    pub fn confirm_method(&mut self, name: &str, on: NodeId) {
        self.body.trait_methods.extend((!self.in_assertion).then(|| (name.to_owned(), on)));
    }

    pub fn constrain(&mut self, id: NodeId, typing: Typing, at: Extent) -> Result<()> {
        let id = self.body.representative(id);
        match (self.body.nodes[id].typing, typing) {
            (Typing::Known(a), Typing::Known(b)) if a != b => {
                return Err(self.error(at, format!("the types {a} and {b} do not match")));
            }
            (Typing::Unknown, _) => self.body.nodes[id].typing = typing,
            _ => {}
        }
        Ok(())
    }

    pub fn unify(&mut self, a: NodeId, b: NodeId, at: Extent) -> Result<()> {
        let (a, b) = (self.body.representative(a), self.body.representative(b));
        if a != b {
            self.constrain(b, self.body.nodes[a].typing, at)?;
            self.body.nodes[a].typing = Typing::SameAs(b);
        }
        Ok(())
    }

    pub fn typing(&self, ty: &Type) -> Result<Typing> {
        match ty.kind {
            TypeKind::Inferred => Ok(Typing::Unknown),
            _ => self.body.types.in_body(ty).map(Typing::Known),
        }
    }

    fn typed(&mut self, expr: &'a Expr, ty: Option<&Type>) -> Result<NodeId> {
        let id = self.expression(expr)?;
        let typing = ty.map_or(Ok(Typing::Unknown), |ty| self.typing(ty))?;
        self.constrain(id, typing, expr.extent).map(|()| id)
    }

    /// The values of a block: none, one, or the parts of a tuple or an array.
    pub fn block(&mut self, block: &'a Block, may_return: bool) -> Result<Vec<NodeId>> {
        let outer = self.names.len();
        // An item is in scope all through its block.
        let constants = block.statements.iter().filter_map(|statement| match statement {
            Statement::Const(name, ty, value) => Some((name, ty, value)),
            _ => None,
        });
        let visible = outer + constants.clone().count();
        self.names
            .extend(constants.map(|(name, ty, value)| (name, Meaning::Unread(ty, value, visible))));
        let mut result = None;
        for statement in &block.statements {
            match statement {
                Statement::Const(..) => {}
                Statement::Assertion(extent, operands) => self.assertion(*extent, operands)?,
                Statement::Let(.., expr) | Statement::Effect(expr) | Statement::Value(expr)
                    if result.is_some() =>
                {
                    return Err(self.unreadable(expr.extent, "code after the result"));
                }
                Statement::Let(names, ty, value) => self.local(names, ty.as_ref(), value)?,
                Statement::Effect(Expr { kind: ExprKind::Return(value), .. }) if may_return => {
                    result = Some(self.values(value)?);
                }
                // An `if` without a value needs no semicolon.
                Statement::Value(expr) => {
                    result = Some(self.values(expr)?).filter(|values| !values.is_empty());
                }
                Statement::Effect(expr) => self.assignment(expr)?,
            }
        }
        self.names.truncate(outer);
        Ok(result.unwrap_or_default())
    }

    /// Skips an assertion. rustc proves that it changes no variable and leaves no block.
    fn assertion(&mut self, extent: Extent, operands: &'a [Expr]) -> Result<()> {
        let mut words = self.body.function.code.leaves(extent).map(|(_, word)| word.to_string());
        if operands.iter().any(|operand| matches!(operand.kind, ExprKind::Assign(..)))
            || words.any(|word| word == "return")
        {
            return Err(self.unreadable(extent, "an assertion that assigns or returns"));
        }
        if self.in_assertion {
            return Ok(());
        }
        let variables =
            self.names.iter().filter(|(_, meaning)| matches!(meaning, Meaning::Variable(_)));
        let variables = variables.map(|(name, _)| (*name).clone()).into_vec();
        self.body.assertions.push((extent, variables));
        let names = self.names.clone();
        self.in_assertion = true;
        match operands {
            [left, right] => self.learn_that_types_match(left, right),
            _ => operands.iter().for_each(|condition| self.learn_types(condition)),
        }
        (self.names, self.in_assertion) = (names, false);
        Ok(())
    }

    /// A comparison in an assertion may settle the type of a variable. What is missed here, rustc
    /// reports.
    fn learn_types(&mut self, condition: &'a Expr) {
        match &condition.kind {
            ExprKind::Bracketed(inner) | ExprKind::Unary("!", inner) => self.learn_types(inner),
            ExprKind::Binary("&&" | "||", left, right) => {
                self.learn_types(left);
                self.learn_types(right);
            }
            ExprKind::Binary(_, left, right) => self.learn_that_types_match(left, right),
            _ => {}
        }
    }

    fn learn_that_types_match(&mut self, left: &'a Expr, right: &'a Expr) {
        if let (Ok(a), Ok(b)) = (self.expression(left), self.expression(right)) {
            let _ = self.unify(a, b, left.extent);
        }
    }

    fn local(
        &mut self,
        names: &'a [Option<Name>],
        ty: Option<&Type>,
        value: &'a Expr,
    ) -> Result<()> {
        let ids = self.values(value)?;
        let types: Vec<&Type> = match ty.map(|ty| &ty.kind) {
            Some(TypeKind::Tuple(parts)) => parts.iter().into_vec(),
            Some(TypeKind::Array(element, _)) => vec![element; names.len()],
            _ => Vec::from_iter(ty),
        };
        if ids.len() != names.len() {
            return Err(
                self.unreadable(value.extent, "a variable that holds other than one integer")
            );
        }
        for (id, ty) in ids.iter().zip(types) {
            let is_bool = self.body.is_bool(*id)
                && matches!(&ty.kind, TypeKind::Named(name) if name == "bool");
            self.constrain(
                *id,
                if is_bool { Typing::Unknown } else { self.typing(ty)? },
                value.extent,
            )?;
        }
        names
            .iter()
            .zip(ids)
            .filter_map(|(name, id)| Some((name.as_ref()?, Meaning::Variable(id))))
            .add_to(&mut self.names);
        Ok(())
    }

    /// `x = value`, or `x += value` and the like.
    pub fn assignment(&mut self, expr: &'a Expr) -> Result<()> {
        let (operator, target, value) = match &expr.kind {
            ExprKind::Bracketed(inner) => return self.assignment(inner),
            ExprKind::Assign(operator, target, value) => (operator, target, value),
            _ if self.values(expr)?.is_empty() => return Ok(()),
            _ => return Err(self.unreadable(expr.extent, "a statement that is no assignment")),
        };
        // The right side of a compound assignment runs first.
        let (mut new, old) = (self.expression(value)?, self.expression(target)?);
        if let Some(operator) = operator {
            new = self.operator(operator, old, new, expr.extent)?;
        }
        self.unify(old, new, expr.extent)?;
        let slot = self.slot(target)?;
        let slot = slot.ok_or_else(|| self.unreadable(target.extent, "this assignment"))?;
        self.names[slot].1 = Meaning::Variable(new);
        Ok(())
    }

    /// The place in `names` of the variable that `expr` is, if it is one.
    pub fn slot(&self, expr: &Expr) -> Result<Option<usize>> {
        let name = match &expr.kind {
            ExprKind::Bracketed(inner) => return self.slot(inner),
            ExprKind::Path(path) if path.owner.is_none() => &path.name,
            _ => return Ok(None),
        };
        let namesakes: Vec<usize> =
            (0..self.names.len()).filter(|slot| self.names[*slot].0.text == name.text).into_vec();
        let mut origins = namesakes.iter().map(|slot| self.names[*slot].0.hygiene()).into_vec();
        // Around a closure there may be one more variable of the name.
        origins.extend(self.body.function.name.is_none().then(|| name.hygiene()));
        if origins.windows(2).any(|pair| pair[0] != pair[1]) {
            let cause = "two macros declare this name, so it may mean either; rename one";
            return Err(self.error(expr.extent, format!("cannot decide this code: {cause}")));
        }
        Ok(namesakes.last().copied())
    }

    pub fn variable(&mut self, slot: usize, at: Extent) -> Result<NodeId> {
        match self.names[slot].1 {
            Meaning::Variable(id) | Meaning::Constant(id) => Ok(id),
            Meaning::BeingRead => Err(self.unreadable(at, "a constant that depends on itself")),
            Meaning::Unread(ty, value, visible) => {
                let condition = self.condition.take();
                let inner = self.names.split_off(visible);
                self.names[slot].1 = Meaning::BeingRead;
                let id = self.typed(value, Some(ty));
                self.names.extend(inner);
                self.condition = condition;
                id.inspect(|id| self.names[slot].1 = Meaning::Constant(*id))
            }
        }
    }
}
