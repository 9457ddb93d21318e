//! Decides which steps get a variable, and what it is called.

use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::program::{Name, Op, Program, StepId};

/// The operations from which on an expression gets a variable, if it has a name. Without one it may grow twice as long.
const STATEMENT_SIZE: usize = 3;

/// The names in the body of a function.
pub struct Names {
    /// The variable of each step. The inputs come first.
    pub variables: Vec<Option<String>>,
    /// The name of each of [`Program::tables`].
    pub tables: Vec<String>,
    taken: Vec<String>,
}

impl Names {
    /// With `outputs`, each result leaves by a statement of its own, through one of those names or none. `is_usable` says whether the language takes a name of the user's.
    pub fn new(
        program: &Program,
        inputs: &[String],
        outputs: Option<&[String]>,
        is_usable: impl Fn(&str) -> bool,
    ) -> Self {
        let is_statement = stands_alone(program, outputs.is_some());
        let wanted = |id: StepId| match &program.steps()[id].name {
            Some(Name::Role(role)) => *role,
            Some(Name::Given(name)) if is_usable(name) => name.as_str(),
            _ => match *program.op(id) {
                Op::Cast(a) => match program.steps()[a].name {
                    Some(Name::Role(role)) => role,
                    _ => "value",
                },
                _ => "value",
            },
        };
        let statements: Vec<_> =
            StepId::up_to(is_statement.len()).filter(|id| is_statement[*id]).collect();
        let mut taken = [inputs, outputs.unwrap_or_default()].concat();
        let names = distinct(
            &statements.iter().map(|id| wanted(*id)).collect::<Vec<_>>(),
            &mut taken,
            "_value",
        );
        let mut variables: Vec<_> = inputs.iter().cloned().map(Some).collect();
        variables.resize(is_statement.len(), None);
        for (id, name) in statements.into_iter().zip(names) {
            variables[id] = Some(name);
        }
        let tables = distinct(&vec!["table"; program.tables().len()], &mut taken, "_entries");
        Self { variables, tables, taken }
    }

    /// A name for a variable that is no step's.
    pub fn fresh(&mut self, name: &str) -> String {
        let mut names =
            std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{name}_{number}")));
        let name = names.find(|name| !self.taken.contains(name)).unwrap_or_default();
        self.taken.push(name.clone());
        name
    }

    /// The table that a step looks up.
    pub fn table_of(&self, program: &Program, id: StepId) -> &str {
        let is_own = |(entries, word): &(&[_], Word)| {
            matches!(program.op(id), Op::Lookup(_, own) if **own == **entries)
                && *word == program.word(id)
        };
        &self.tables[program.tables().iter().position(is_own).unwrap_or(0)]
    }

    /// The comment beside a result, unless a variable has it.
    pub fn remark_on_result(&self, program: &Program, id: StepId) -> String {
        match *program.op(id) {
            _ if self.variables[id].is_some() => String::new(),
            Op::Cast(a) if program.steps()[id].range.is_none() => self.remark_on_result(program, a),
            _ => remark(program, id),
        }
    }
}

/// The wanted names, numbered where one is wanted twice, and with `suffix` where one is taken. They are then taken too.
pub fn distinct(wanted: &[&str], taken: &mut Vec<String>, suffix: &str) -> Vec<String> {
    let start = taken.len();
    for (place, name) in wanted.iter().enumerate() {
        let count = |names: &[&str]| names.iter().filter(|other| *other == name).count();
        let mut name = if count(wanted) > 1 {
            format!("{name}_{}", count(&wanted[..=place]))
        } else {
            (*name).to_owned()
        };
        while taken.contains(&name) {
            name.push_str(suffix);
        }
        taken.push(name);
    }
    taken[start..].to_vec()
}

/// The steps that need a variable in C, so that a loop keeps to narrow lanes. Before a narrowing cast, gcc 12 otherwise
/// misses a minimum, and clang 14 widens a 16-bit shift (`signed_saturation` and `rescale` in the benchmark `corpus_c`).
fn sets_lanes(program: &Program) -> Vec<bool> {
    let mut found = vec![false; program.steps().len()];
    for step in program.steps() {
        let Op::Cast(from) = step.op else { continue };
        match *program.op(from) {
            _ if step.word.bits() >= program.word(from).bits() => {}
            Op::Min(..) | Op::Max(..) => found[from] = true,
            Op::ShiftRight(a, _)
                if program.word(a).bits() == 16 && matches!(program.op(a), Op::Binary(..)) =>
            {
                (found[from], found[a]) = (true, true);
            }
            _ => {}
        }
    }
    found
}

/// Whether each step is a statement: what the user has named, a choice, and what is used twice or has grown long.
fn stands_alone(program: &Program, results_stand_alone: bool) -> Vec<bool> {
    let steps = program.steps();
    // LLVM 22 makes a branch of a choice that is cast anew in each arm of the next (`quantiser` in the benchmark `functions`).
    let narrows_a_choice = |id: StepId| match *program.op(id) {
        Op::Cast(a) => {
            program.word(id).bits() < program.word(a).bits()
                && matches!(program.op(a), Op::Min(..) | Op::Max(..))
        }
        _ => false,
    };
    let mut uses = vec![0; steps.len()];
    // What is only handed back, cast or not, is written where it leaves.
    let mut is_handed_back = vec![false; steps.len()];
    for id in program.results() {
        uses[id] += 1;
        is_handed_back[id] = true;
    }
    for (id, step) in program.entries().rev() {
        // A comparison prints its operands twice. The arms of a choice are computed before it, so it needs no branch.
        let times = match step.op {
            Op::Hint(..) => 0,
            Op::Min(..) | Op::Max(..) | Op::Abs(_) | Op::Select(..) | Op::Lookup(..) => 2,
            // A cast with no name is printed at each use.
            Op::Cast(_) if step.name.is_none() && !narrows_a_choice(id) => uses[id],
            _ => 1,
        };
        for (place, operand) in step.op.operands().enumerate() {
            uses[operand] +=
                if matches!(step.op, Op::Select(..)) && place == 0 { 1 } else { times };
            is_handed_back[operand] |= is_handed_back[id] && matches!(step.op, Op::Cast(_));
        }
    }
    let sets_lanes = sets_lanes(program);
    let (mut sizes, mut found) = (Vec::new(), Vec::new());
    for (id, step) in program.entries() {
        let is_free = matches!(step.op, Op::Input | Op::Constant(_) | Op::Cast(_) | Op::Hint(..));
        let size =
            usize::from(!is_free) + step.op.operands().map(|operand| sizes[operand]).sum::<usize>();
        let is_given = matches!(step.name, Some(Name::Given(_)));
        let has_name = step.name.is_some();
        let is_statement = match step.op {
            Op::Input | Op::Constant(_) | Op::Hint(..) => false,
            _ if results_stand_alone && sets_lanes[id] => true,
            _ if is_handed_back[id] && uses[id] == 1 => {
                !results_stand_alone && step.range.is_some()
            }
            _ if uses[id] > 1 && (size > 0 || has_name || narrows_a_choice(id)) => true,
            Op::Min(..) | Op::Max(..) | Op::Select(..) => {
                uses[id] > 1
                    || !program.entries().any(|(user, step)| {
                        step.op == Op::Cast(id) && uses[user] > 1 && narrows_a_choice(user)
                    })
            }
            _ => is_given || size >= STATEMENT_SIZE * if has_name { 1 } else { 2 },
        };
        sizes.push(if is_statement { 0 } else { size });
        found.push(is_statement);
    }
    found
}

/// The comment that goes beside a step.
pub fn remark(program: &Program, id: StepId) -> String {
    let range = program.steps()[id].range.as_ref().filter(|_| program.word(id) != Word::BOOL);
    range.map_or(String::new(), |range| format!(" // {range}"))
}
