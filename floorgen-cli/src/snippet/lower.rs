//! Turns the tree into a program: follows its branches and its calls.
//!
//! Both arms of a branch are written out. An assignment in one becomes a choice between the new value
//! and the old, and an overflow there counts only where the arm is taken. The input is the one place
//! that is read before it has a value.

use std::rc::Rc;

use floorgen_core::frontend::machine::{Op, Program, StepId, Word};
use floorgen_core::frontend::{Span, Token};
use floorgen_core::limits::{MAX_NESTING, MAX_TOKENS};
use floorgen_core::{Error, Result};

use super::operators::{Operand, Steps, Stored, unknown_function};
use super::outcome::Outcome;
use super::tree::{Function, Node, Place, Variable};
use super::types::{Type, Typing};
use super::variables::{Binding, Variables};

const KEPT_BETWEEN_CALLS: &str = "this keeps its value from one call to the next, so the result is no function of the input; paste the lines that scale one value";
const CALLERS_VARIABLE: &str = "this changes a variable of the caller; return the value instead";

pub struct Lowering {
    pub steps: Steps,
    /// The input's type, if the range gives it or the code has declared it.
    pub input_typing: Option<Typing>,
    pub input: Option<String>,
    pub outcomes: Vec<Outcome>,
    /// What literals are, where they are not those of C.
    has_untyped_literals: bool,
    is_rust: bool,
    variables: Variables,
    functions: Vec<Rc<Function>>,
    returned: Option<Stored>,
    return_type: Type,
    depth: usize,
    nodes_read: usize,
}

impl Lowering {
    pub fn new(
        steps: Steps,
        input_typing: Option<Typing>,
        is_rust: bool,
        has_untyped_literals: bool,
    ) -> Self {
        Self {
            steps,
            input_typing,
            input: None,
            outcomes: Vec::new(),
            has_untyped_literals,
            is_rust,
            variables: Variables::default(),
            functions: Vec::new(),
            returned: None,
            return_type: Type::Inferred,
            depth: 0,
            nodes_read: 0,
        }
    }

    /// Runs statements that stand outside any function.
    pub fn run(&mut self, nodes: &[Node]) -> Result<()> {
        for node in nodes {
            if let Some(value) = self.node(node)? {
                self.note_value(value, matches!(node, Node::Cast(..)));
            }
        }
        self.finish_returns().map(drop)
    }

    /// Runs the last function on parameters that have no values, so that one becomes the input.
    pub fn run_last_function(&mut self) -> Result<()> {
        self.functions
            .last()
            .cloned()
            .map_or(Ok(()), |function| self.call(&function, &[]).map(drop))
    }

    fn note_value(&mut self, value: Operand, has_stated_type: bool) {
        let stored = Stored { value, is_set: self.steps.flag(true) };
        let call = Some(self.variables.calls);
        self.outcomes.push(Outcome { stored, place: None, call, has_stated_type });
    }

    fn value(&mut self, node: &Node, span: Span) -> Result<Operand> {
        self.node(node)?.ok_or_else(|| {
            Error::syntax(span, "a statement stands where a value must; give it a line of its own")
        })
    }

    fn node(&mut self, node: &Node) -> Result<Option<Operand>> {
        self.nodes_read += 1;
        if self.depth > 3 * MAX_NESTING || self.nodes_read > 4 * MAX_TOKENS {
            return Err(Error::limit(
                "the code, with its calls,",
                format_args!("{} operations", 4 * MAX_TOKENS),
                "paste less of it, and no recursion",
            ));
        }
        self.depth += 1;
        let value = self.unchecked(node);
        self.depth -= 1;
        value
    }

    fn unchecked(&mut self, node: &Node) -> Result<Option<Operand>> {
        Ok(match node {
            Node::Number(value, typing) => {
                Some(self.steps.constant(value.clone(), self.of_literal(*typing)))
            }
            Node::Read(place) => Some(self.read(place)?),
            Node::Prefix(mark, operand) => Some(self.prefix(mark, operand)?),
            Node::Binary(operator, operands) => {
                Some(self.binary(operator, &operands[0], &operands[1])?)
            }
            Node::Cast(ty, operand) => self.cast(ty, operand)?,
            Node::Call(name, arguments) => self.named_call(name, arguments)?,
            Node::Choice(span, parts) => self.choice(*span, parts)?,
            Node::Block(nodes) => {
                self.in_scope(|this| nodes.iter().try_fold(None, |_, node| this.node(node)))?
            }
            Node::Assign(place, value) => {
                let value = self.value(value, place.span)?;
                self.assign(place, value).map(|()| None)?
            }
            Node::Declare(variable, value) => {
                let value = value.as_ref().map(|value| self.value(value, variable.name.span));
                self.declare(variable, value.transpose()?).map(|()| None)?
            }
            Node::Return(value) => {
                let value = value.as_ref().map(|value| self.node(value)).transpose()?;
                self.leave(value.flatten()).map(|()| None)?
            }
            Node::Define(function) => {
                self.functions.push(function.clone());
                None
            }
        })
    }

    fn of_literal(&self, typing: Typing) -> Typing {
        if self.has_untyped_literals && matches!(typing, Typing::Literal(_)) {
            Typing::None
        } else {
            typing
        }
    }

    /// The value of a condition: an `int` in C.
    fn of_truth(&self, id: StepId) -> Operand {
        Operand { id, typing: self.of_literal(Typing::Literal(self.steps.model.int)) }
    }

    fn cast(&mut self, ty: &Type, operand: &Node) -> Result<Option<Operand>> {
        let (typing, value) = (ty.typing()?, self.node(operand)?);
        let Some((value, typing)) = value.zip(typing) else { return Ok(None) };
        // Only a bare number takes its type from the cast, so `(1 << 31) as u64` is not 2^31.
        let is_inferred = self.is_rust && value.typing == Typing::None && !operand.is_number();
        let constant = self.steps.program.constant(value.id).filter(|_| is_inferred);
        if let Some(constant) = constant.filter(|constant| !Word::I32.holds(constant)) {
            let message = format!(
                "{constant} is cast before it has a type, so Rust may take it for an i32, which cannot hold it; give its numbers a suffix, as in `1u64 << 31`"
            );
            return Err(Error::syntax(Span::default(), message));
        }
        Ok(Some(self.steps.cast(value, typing)))
    }

    fn prefix(&mut self, mark: &Token, operand: &Node) -> Result<Operand> {
        let value = self.value(operand, mark.span)?;
        if !mark.is("!") {
            return Ok(self.steps.prefix(&mark.text, value));
        } else if self.is_rust && self.steps.program.word(value.id) != Word::BOOL {
            return Ok(self.steps.prefix("~", value));
        }
        let truth = self.steps.truth(value);
        let negation = self.steps.logic(Op::Not(truth));
        Ok(self.of_truth(negation))
    }

    fn binary(&mut self, operator: &Token, left: &Node, right: &Node) -> Result<Operand> {
        let left = self.value(left, operator.span)?;
        if operator.is("&&") || operator.is("||") {
            let a = self.steps.truth(left);
            let goes_on = if operator.is("&&") { a } else { self.steps.logic(Op::Not(a)) };
            let (right, _) = self.under(goes_on, |this| this.value(right, operator.span))?;
            let b = self.steps.truth(right);
            let id = self.steps.logic(if operator.is("&&") { Op::And(a, b) } else { Op::Or(a, b) });
            return Ok(self.of_truth(id));
        }
        let right = self.value(right, operator.span)?;
        match self.steps.comparison(&operator.text, left, right) {
            Some(id) => Ok(self.of_truth(id)),
            None => self.steps.binary(operator, left, right),
        }
    }

    /// Runs `arm` where `condition` holds. If the arm may return, it also gives the `bool` that says whether it does not.
    fn under<T>(
        &mut self,
        condition: StepId,
        arm: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Option<StepId>)> {
        let outer = self.steps.taken;
        let start = self.steps.logic(Op::And(outer, condition));
        self.steps.taken = start;
        let value = arm(self)?;
        let end = std::mem::replace(&mut self.steps.taken, outer);
        Ok((value, (end != start).then_some(end)))
    }

    fn choice(
        &mut self,
        span: Span,
        [condition, first, second]: &[Node; 3],
    ) -> Result<Option<Operand>> {
        let condition = self.value(condition, span)?;
        let holds = self.steps.truth(condition);
        let fails = self.steps.logic(Op::Not(holds));
        let (first, after_first) = self.under(holds, |this| this.node(first))?;
        let (second, after_second) = self.under(fails, |this| this.node(second))?;
        if after_first.or(after_second).is_some() {
            let ends = [(after_first, holds), (after_second, fails)];
            let [a, b] = ends.map(|(end, arm)| {
                end.unwrap_or_else(|| self.steps.logic(Op::And(self.steps.taken, arm)))
            });
            self.steps.taken = self.steps.logic(Op::Or(a, b));
        }
        Ok(first.zip(second).map(|(a, b)| self.steps.select(holds, a, b)))
    }

    fn in_scope<T>(&mut self, run: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let start = self.variables.start_block();
        let value = run(self);
        self.variables.end_block(start);
        value
    }

    fn declare(&mut self, variable: &Variable, value: Option<Operand>) -> Result<()> {
        self.variables.declare(&variable.name.text, variable.ty.clone());
        let Some(value) = value else { return Ok(()) };
        let place = Place::of(&variable.name);
        self.assign(&place, value)?;
        let is_state = variable.is_static || self.variables.calls == 0;
        self.variables.binding(&place).obstacle = is_state
            .then_some(KEPT_BETWEEN_CALLS)
            .or(variable.is_reference.then_some(CALLERS_VARIABLE));
        Ok(())
    }

    /// `old` with `value` in its place where the code at hand runs.
    fn overwritten(&mut self, old: Option<Stored>, value: Operand) -> Stored {
        let taken = self.steps.taken;
        match old.filter(|_| self.steps.known(taken) != Some(true)) {
            Some(old) => Stored {
                value: self.steps.select(taken, value, old.value),
                is_set: self.steps.logic(Op::Or(taken, old.is_set)),
            },
            None => Stored { value, is_set: taken },
        }
    }

    fn assign(&mut self, place: &Place, value: Operand) -> Result<()> {
        let &mut Binding { obstacle, declared_in, .. } = self.variables.binding(place);
        if let Some(message) = obstacle.filter(|_| self.variables.calls > 0) {
            return Err(Error::syntax(place.span, message));
        }
        // The input keeps the type that the range gives it.
        let is_input = self.input.as_ref() == Some(&place.text)
            && (declared_in.is_none() || !place.path.is_empty());
        let typing = self.variables.typing(place)?.or(self.input_typing.filter(|_| is_input));
        let value = typing.map_or(value, |typing| self.steps.convert(value, typing));
        let old = self.variables.load(place);
        let stored = self.overwritten(old, value);
        self.variables.store(place, stored);
        let call = declared_in.filter(|_| place.path.is_empty());
        let place = Some(place.text.clone());
        self.outcomes.retain(|earlier| (&earlier.place, earlier.call) != (&place, call));
        self.outcomes.push(Outcome { stored, place, call, has_stated_type: typing.is_some() });
        Ok(())
    }

    fn read(&mut self, place: &Place) -> Result<Operand> {
        if let Some(stored) = self.variables.load(place) {
            return Ok(self.steps.checked(stored, "a variable is read that has no value"));
        } else if self.input.is_some() || place.text.contains("::") {
            let fix = if place.text.ends_with(')') {
                "each call may give another value, so store one in a variable".to_owned()
            } else {
                format!(
                    "leave out the lines that do not compute the result, write the number for a constant, or start with `{} = 1000;` or its own value",
                    place.text
                )
            };
            let message = format!(
                "the code may have one input, and `{}` has no value; {fix}. For two inputs, put `#[prove(formula)]` on a Rust function",
                place.text
            );
            return Err(Error::syntax(place.span, message));
        }
        let declared = self.variables.typing(place)?;
        self.input_typing = self.input_typing.or(declared);
        self.input = Some(place.text.clone());
        let typing = self.input_typing.unwrap_or(Typing::None);
        self.steps.program.steps_mut()[Program::INPUT].word = typing.word();
        let value =
            self.steps.convert(Operand { id: Program::INPUT, typing }, declared.unwrap_or(typing));
        self.variables.store(place, Stored { value, is_set: self.steps.flag(true) });
        Ok(value)
    }

    fn leave(&mut self, value: Option<Operand>) -> Result<()> {
        if let Some(value) = value {
            let value = self
                .return_type
                .typing()?
                .map_or(value, |typing| self.steps.convert(value, typing));
            self.returned = Some(self.overwritten(self.returned, value));
        }
        self.steps.taken = self.steps.flag(false);
        Ok(())
    }

    fn finish_returns(&mut self) -> Result<Option<Operand>> {
        self.steps.taken = self.steps.flag(true);
        self.returned_value()
    }

    fn returned_value(&mut self) -> Result<Option<Operand>> {
        let Some(stored) = self.returned.take() else { return Ok(None) };
        let value = self.steps.checked(stored, "the code ends without a value");
        self.note_value(value, self.return_type.typing()?.is_some());
        Ok(Some(value))
    }

    fn named_call(&mut self, name: &Token, arguments: &[Node]) -> Result<Option<Operand>> {
        let mut overloads = self.functions.iter().filter(|function| name.is(&function.name));
        let function = overloads.next().cloned();
        if overloads.next().is_some() {
            let message = "several functions have this name; paste only the one that is called";
            return Err(Error::syntax(name.span, message));
        }
        // A call such as `analogRead(A0)` gives the input.
        let is_channel = |node: &Node| match node {
            Node::Read(Place { text, .. }) => {
                text.len() > 1
                    && !text.contains(char::is_lowercase)
                    && !self.variables.is_known(text)
            }
            _ => false,
        };
        match (function, arguments) {
            (Some(function), _) if function.parameters.len() == arguments.len() => {
                let values = arguments.iter().map(|node| self.value(node, name.span));
                let values = values.collect::<Result<Vec<_>>>()?;
                let value = self.call(&function, &values);
                // What a helper returns, or keeps in its own variables, is no result of its caller.
                self.outcomes.retain(|outcome| outcome.call <= Some(self.variables.calls));
                value
            }
            (None, [left, right]) => self.binary(name, left, right).map(Some),
            (None, [value, low, high])
                if ["clamp", "std::clamp", "clamp_val", "constrain"]
                    .contains(&name.text.as_str()) =>
            {
                let [max, min] =
                    ["max", "min"].map(|text| Token { text: text.to_owned(), ..name.clone() });
                let (raised, high) = (self.binary(&max, value, low)?, self.value(high, name.span)?);
                self.steps.binary(&min, raised, high).map(Some)
            }
            (None, [] | [_]) if arguments.iter().all(is_channel) => {
                let text = format!("{}()", name.text);
                self.read(&Place::of(&Token { text, ..name.clone() })).map(Some)
            }
            _ => Err(unknown_function(name)),
        }
    }

    fn call(&mut self, function: &Function, arguments: &[Operand]) -> Result<Option<Operand>> {
        let outer_type = std::mem::replace(&mut self.return_type, function.returns.clone());
        let (outer_value, taken) = (self.returned.take(), self.steps.taken);
        self.variables.calls += 1;
        self.in_scope(|this| {
            for (place, parameter) in function.parameters.iter().enumerate() {
                this.declare(parameter, arguments.get(place).copied())?;
            }
            let last = this.node(&function.body)?;
            this.leave(last)
        })?;
        self.steps.taken = taken;
        let value = self.returned_value();
        self.variables.calls -= 1;
        (self.return_type, self.returned) = (outer_type, outer_value);
        value
    }
}
