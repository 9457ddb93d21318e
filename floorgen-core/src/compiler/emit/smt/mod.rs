//! Prints an SMT-LIB query that is `unsat` exactly if a program equals its formula, so that a solver
//! can check the verifier's answer.
//!
//! Both sides are integers, since solvers prove far more in integer arithmetic than in bit-vectors.
//! For `floor(n / 3)` on a `u8`, the formula is the `q` with `0 <= n - 3 q <= 2`, and the code is the
//! `r` with `0 <= 171 n - 512 r <= 511`.
//! The query asks for an `n` at which they differ, or at which `171 n` leaves its `u16`.

mod code;
mod formula;
mod term;

use self::term::{Script, Term, joined};
use super::{Version, identifier};
use crate::compiler::machine::program::Program;
use crate::compiler::machine::signature::Signature;
use crate::compiler::semantics::Graph;
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, ErrorKind, Result};

/// The names that SMT-LIB, its integers or z3 have taken.
const RESERVED: &str = "_ as exists forall let match par and distinct false ite not or true xor abs div \
    mod rem divisible to_int to_real is_int implies iff if equals equiv assert echo exit pop push \
    reset lambda BINARY DECIMAL HEXADECIMAL NUMERAL STRING";

/// z3's older arithmetic, without the tactics that it would choose for the logic, confirms far more
/// in `cargo bench --bench smt`.
const PREAMBLE: &str = "(set-option :produce-models true)
; The next two options make z3 faster. Other solvers do without them.
(set-option :smt.arith.solver 2)
(set-option :tactic.default_tactic smt)
(set-logic QF_NIA)";

/// The claim that a version's code is its function.
pub struct Query<'a> {
    /// The function as the user wrote it, on the ranges that were declared.
    pub function: &'a Graph,
    pub signature: &'a Signature,
    pub version: &'a Version,
    /// Bounds on each result less the exact one.
    pub tolerance: &'a InputRange,
}

fn symbol(name: &str) -> String {
    match name {
        _ if identifier::is_listed(RESERVED, name) => format!("{name}!"),
        _ if identifier::is_word(name) => name.to_owned(),
        _ => format!("|{name}|"),
    }
}

impl Query<'_> {
    /// The query for the version's program, or for one that stands in for it.
    pub fn text(&self, program: &Program) -> Result<String> {
        if self.function.has_irrational_entries || self.function.curves().next().is_some() {
            let message = "a curve or a table of irrational values has no SMT-LIB query, since a solver would \
                take every value on trust; leave this function out of the query, and test it on every input, as `#[exhaustive]` does";
            return Err(Error::new(ErrorKind::Domain, message));
        }
        let mut script = Script::default();
        let names: Vec<_> = self.signature.names().map(symbol).collect();
        let terms = |ranges: &[InputRange]| -> Vec<Term> {
            let input =
                |(name, range): (&String, &InputRange)| Term::named(name.clone(), range.clone());
            names.iter().zip(ranges).map(input).collect()
        };
        let (declared, accepted) = (terms(&self.function.ranges()?), terms(&self.version.ranges));
        script.line(PREAMBLE);
        for input in &declared {
            script.line(format_args!(
                "(declare-const {input} Int)\n(assert {})",
                input.is_in(&input.range)
            ));
        }

        script.line("\n; The formula.");
        script.prefix = "formula";
        let exact = formula::results(&mut script, self.function, &declared)?;
        let mut claims = std::mem::take(&mut script.obligations);

        script.line("\n; The code. A step that cannot wrap around is written plainly, and the claim says so.");
        script.prefix = "code";
        let results = code::results(&mut script, program, &accepted)?;
        let (results, misfits) = results.split_at(exact.len());
        let errors: Vec<_> = results
            .iter()
            .zip(&exact)
            .map(|(result, exact)| script.plus(result, -1, exact))
            .collect();
        let all = |conditions: &[String]| joined("and", "true", conditions);
        let is_right =
            all(&errors.iter().map(|error| error.is_in(self.tolerance)).collect::<Vec<_>>());

        let obligations = std::mem::take(&mut script.obligations);
        if self.signature.returns.optional {
            let fit = |values: &[Term]| -> Vec<String> {
                values
                    .iter()
                    .zip(&self.version.outputs)
                    .map(|(value, word)| value.is_in(&word.range()))
                    .collect()
            };
            let runs =
                all(&accepted.iter().map(|input| input.is_in(&input.range)).collect::<Vec<_>>());
            let passed = misfits.iter().map(|misfit| format!("(= {misfit} 0)")).collect();
            let is_some = all(&[vec![runs.clone()], fit(results), passed].concat());
            script.line(format_args!("(define-fun code.some () Bool {is_some})"));
            claims.push(format!("(=> {runs} {})", all(&obligations)));
            claims.push(format!("(= code.some {})", all(&fit(&exact))));
            claims.push(format!("(=> code.some {is_right})"));
        } else {
            claims.extend(obligations);
            claims.push(is_right);
        }
        script.line("\n; Is there an input at which the claim fails?");
        script.line(format_args!("(assert (not (and true\n  {})))", claims.join("\n  ")));
        script.line(format_args!(
            "(check-sat)\n; `unsat` confirms the code. After `sat`, this gives the input: (get-value ({}))",
            names.join(" ")
        ));
        Ok(script.finish())
    }
}
