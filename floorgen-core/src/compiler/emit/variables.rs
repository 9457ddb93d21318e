//! Decides which steps get a variable, and what it is called.

use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Name, Op, Program, StepId};

/// The most operations in one statement of a whole function.
const STATEMENT_SIZE: usize = 3;

/// The variable of each step. The inputs come first. `is_usable` says whether the language takes a
/// name of the user's.
pub fn variables(
    program: &Program,
    inputs: &[String],
    is_usable: impl Fn(&str) -> bool,
) -> Vec<Option<String>> {
    let wanted: Vec<Option<&str>> = (0..)
        .map(StepId)
        .zip(stands_alone(program))
        .map(|(id, stands_alone): (StepId, bool)| {
            stands_alone.then(|| match &program.steps()[id].name {
                Some(Name::Role(role)) => role,
                Some(Name::Given(name)) if is_usable(name) => name.as_str(),
                _ => "value",
            })
        })
        .collect::<Vec<_>>();
    let mut found: Vec<_> = inputs.iter().cloned().map(Some).collect();
    for (id, name) in wanted.iter().enumerate().skip(inputs.len()) {
        let variable = name.map(|name| {
            let count =
                |names: &[Option<&str>]| names.iter().filter(|other| **other == Some(name)).count();
            let mut variable = numbered(name, count(&wanted[..=id]), count(&wanted));
            while found.iter().flatten().any(|taken| *taken == variable) {
                variable.insert_str(0, "own_");
            }
            variable
        });
        found.push(variable);
    }
    found
}

fn numbered(name: &str, number: usize, total: usize) -> String {
    // Of equal length, or clippy finds `sum_2` and `sum_12` too alike.
    let digits = total.ilog10() as usize + 1;
    if total > 1 { format!("{name}_{number:0digits$}") } else { name.to_owned() }
}

/// Whether each step is a statement. In one line those are the steps with a name. In a whole
/// function they are its values, and what is used twice or has grown long.
fn stands_alone(program: &Program) -> Vec<bool> {
    let steps = program.steps();
    let results = program.results();
    let is_whole = steps.iter().any(|step| step.range.is_some());
    let mut uses = vec![0; steps.len()];
    for id in &results {
        uses[*id] += 1;
    }
    for step in steps {
        // A comparison prints its operands twice.
        let times = match step.op {
            Op::Hint(..) => 0,
            Op::Min(..) | Op::Max(..) | Op::Select(..) | Op::Lookup(..) => 2,
            _ => 1,
        };
        step.op.operands().for_each(|operand| uses[operand] += times);
    }
    let (mut sizes, mut found) = (Vec::new(), Vec::new());
    for (id, step) in program.entries() {
        let is_free = matches!(step.op, Op::Input | Op::Constant(_) | Op::Cast(_) | Op::Hint(..));
        let size =
            usize::from(!is_free) + step.op.operands().map(|operand| sizes[operand]).sum::<usize>();
        let is_statement = match step.op {
            Op::Input | Op::Constant(_) | Op::Hint(..) => false,
            _ if results == [id] && uses[id] == 1 => false,
            _ if is_whole => {
                (step.range.is_some()
                    && (step.word != Word::BOOL
                        || size > 1
                        || matches!(step.name, Some(Name::Given(_)))))
                    || (uses[id] > 1 && size > 0)
                    || (size >= STATEMENT_SIZE && step.name.is_some())
            }
            _ => step.name.is_some(),
        };
        sizes.push(if is_statement { 0 } else { size });
        found.push(is_statement);
    }
    found
}

/// The comment that goes beside a step.
pub fn remark(program: &Program, id: StepId) -> String {
    program.steps()[id]
        .range
        .as_ref()
        .filter(|_| program.word(id) != Word::BOOL)
        .map_or(String::new(), |range| format!(" // {range}"))
}
