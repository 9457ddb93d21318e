//! Plans the routine of a curve.
//!
//! With a tolerance, that is one polynomial, or one for each of some equal or unequal `pieces`. `fit` finds each
//! polynomial, `horner` its fixed-point form, and `write` the steps. Exact code is a table of all values, a search among
//! the inputs at which the value changes, or an estimate of a root.

mod fit;
mod horner;
mod pieces;
mod write;

use num_traits::ToPrimitive;

use super::cost::Cost;
use crate::compiler::machine::processor::Platform;
use crate::compiler::machine::program::{Program, Routine};
use crate::math::curve::Chart;
use crate::math::integer::range::InputRange;
use crate::support::error::{Error, ErrorKind, Fix, Result};
use crate::support::limits::MAX_TABLE_ENTRIES;
use crate::support::order;
use fit::{Goal, Piece};
use horner::Horner;
use pieces::Choice;
use write::CurveWriter;

/// The highest degree of a lone polynomial, and of one among pieces.
const MAX_DEGREE: [usize; 2] = [12, 5];

/// The bytes of tables that are worth one instruction.
const BYTES_PER_INSTRUCTION: u64 = 32;

/// The most entries of a table of all values, where `table_bytes` allows as many.
const MAX_LONG_TABLE: i128 = 1 << 17;

/// No error of a curve can be larger.
const FAR: i128 = 1 << 33;

/// What a curve's code may use.
#[derive(Clone, Copy)]
pub struct CurvePlanner<'a> {
    pub chart: &'a Chart,
    pub platform: Platform,
    pub may_look_up: bool,
    pub table_bytes: Option<u64>,
}

fn routine(program: Program, method: String) -> Routine {
    Routine { program, method, is_estimate: false }
}

impl CurvePlanner<'_> {
    /// The routines that seem to keep to the tolerance, from the best on. If there is none, the error says what would do.
    pub fn routines(&self, tolerance: &InputRange) -> Result<Vec<Routine>> {
        let ends = [(&tolerance.first, -FAR), (&tolerance.last, FAR)];
        let tolerance = ends.map(|(end, far)| end.to_i128().unwrap_or(far).clamp(-FAR, FAR));
        let mut found = self.ranked(tolerance)?;
        let least = found.iter().map(|routine| routine.program.table_bytes()).min();
        found.retain(|routine| self.fits(routine));
        if found.is_empty() { Err(self.advice(tolerance, least)?) } else { Ok(found) }
    }

    fn fits(&self, routine: &Routine) -> bool {
        self.table_bytes.is_none_or(|most| routine.program.table_bytes() <= most)
    }

    fn advice(&self, tolerance: [i128; 2], least_bytes: Option<u64>) -> Result<Error> {
        let Chart { name, first, last, values, .. } = self.chart;
        let error = |message: String| Error::new(ErrorKind::Limit, message);
        if let Some(bytes) = least_bytes {
            let message = format!(
                "the tables of this curve take at least {bytes} bytes; allow that with `table_bytes = {bytes}`, or allow a larger error"
            );
            return Ok(error(message).offering(Fix::Set("table_bytes", bytes.to_string())));
        }
        let free = Self { may_look_up: true, table_bytes: None, ..*self };
        let price = |tolerance| {
            Ok::<_, Error>(
                free.ranked(tolerance)?.first().map(|routine| routine.program.table_bytes()),
            )
        };
        let (is_exact, table) = (tolerance == [0, 0], Fix::Set("table", name.clone()));
        if let Some(bytes) = (!self.may_look_up).then(|| price(tolerance)).transpose()?.flatten() {
            let cause = if is_exact {
                "exact code for this curve needs a table"
            } else {
                "no one polynomial is near enough to this curve"
            };
            return Ok(error(format!("{cause}; add `table = {name}`, which takes {bytes} bytes"))
                .offering(table));
        }
        let entry_bytes = (u64::from(pieces::bit_length(values[1] - values[0].min(0))).div_ceil(8))
            .next_power_of_two();
        let cause = if is_exact {
            format!(
                "exact code for this curve needs a table of {} bytes",
                (last - first + 1) * i128::from(entry_bytes)
            )
        } else {
            "no code is near enough to this curve".to_owned()
        };
        let errors = std::iter::successors(Some(tolerance[1].max(-tolerance[0]) + 1), |most| {
            (*most < FAR).then_some(most * 16)
        });
        for most in errors {
            if let Some(bytes) = price([-most, most])? {
                let needs_table = bytes > 0 && !self.may_look_up;
                let options = if needs_table {
                    format!("within = {most}, table = {name}")
                } else {
                    format!("within = {most}")
                };
                let message = format!("{cause}; with `{options}` its tables take {bytes} bytes");
                let error = error(message).offering(Fix::Set("within", most.to_string()));
                return Ok(if needs_table { error.offering(table) } else { error });
            }
        }
        Ok(error(format!("{cause}; use a shorter range")))
    }

    fn ranked(&self, tolerance: [i128; 2]) -> Result<Vec<Routine>> {
        let goal = Goal { chart: self.chart, tolerance, pins_ends: true, is_clamped: false };
        let mut found = if tolerance == [0, 0] { Vec::new() } else { self.polynomials(goal)? };
        if self.may_look_up
            && (!found.iter().any(|routine| self.fits(routine))
                || self.chart.values[1] - self.chart.values[0] < 64)
        {
            found.extend(self.exact()?);
        }
        order::sort_by_key(&mut found, |Routine { program, .. }| {
            let instructions = Cost::of(program, self.platform).instructions;
            let weight = if self.table_bytes.is_some() {
                u64::from(u32::MAX)
            } else {
                BYTES_PER_INSTRUCTION
            };
            instructions * weight + program.table_bytes()
        });
        Ok(found)
    }

    fn writer(&self) -> CurveWriter {
        CurveWriter::new(self.chart, self.platform)
    }

    fn exact(&self) -> Result<Vec<Routine>> {
        let chart = self.chart;
        let mut found = Vec::new();
        if chart.root_threshold().is_some() {
            let estimates = self.polynomials(Goal {
                chart,
                tolerance: [-1, 0],
                pins_ends: false,
                is_clamped: false,
            })?;
            let corrected = |own: Routine| Routine {
                method: own.method + ", and one correction",
                is_estimate: true,
                ..own
            };
            found.extend(estimates.into_iter().map(corrected));
        }
        if let Some(runs) = pieces::runs(chart)? {
            found.push(routine(
                self.writer().runs(&runs, chart),
                format!("a binary search among {} thresholds", runs.len() - 1),
            ));
        }
        // A short table is written even where it is over the limit, since the error names the least that would do.
        let most = i128::from(self.table_bytes.unwrap_or(0))
            .clamp(MAX_TABLE_ENTRIES as i128, MAX_LONG_TABLE);
        if chart.last - chart.first < most {
            let values =
                (chart.first..=chart.last).map(|n| chart.value(n)).collect::<Result<Vec<_>>>()?;
            found.push(routine(
                self.writer().table(&values, chart),
                "a table of all its values".to_owned(),
            ));
        }
        Ok(found)
    }

    /// The routines in the words that the processor multiplies well, or failing that in 64 bits.
    fn polynomials(&self, goal: Goal) -> Result<Vec<Routine>> {
        let mut lone = Vec::new();
        for goal in [goal, Goal { is_clamped: true, ..goal }] {
            let mut highest = MAX_DEGREE[0];
            for degree in 1..=MAX_DEGREE[0] {
                let pieces = if degree <= highest { goal.whole(degree)? } else { break };
                // A higher degree leaves more room for what a narrow word drops.
                highest = highest.min(if pieces.is_empty() { highest } else { degree + 2 });
                lone.extend(pieces.into_iter().map(|piece| (goal, piece)));
            }
        }
        let mut found = Vec::new();
        for bits in [16, 32, 64] {
            if (bits == 16 && self.platform.processor.register_bits > 16)
                || (bits == 64 && found.iter().filter(|routine| self.fits(routine)).count() > 2)
            {
                continue;
            }
            for (goal, piece) in &lone {
                found.extend(self.written(*goal, Choice::None, std::slice::from_ref(piece), bits));
            }
            for degree in (1..=MAX_DEGREE[1]).filter(|_| self.may_look_up) {
                found.extend(self.in_pieces(goal, degree, bits)?);
            }
        }
        Ok(found)
    }

    fn in_pieces(&self, goal: Goal, degree: usize, bits: u32) -> Result<Vec<Routine>> {
        const FEW_PIECES: usize = 32;
        let mut found = Vec::new();
        let fewest = goal.equal_pieces(degree, bits, u32::MAX)?;
        if let Some(pieces) = &fewest {
            found = self.written(goal, Choice::TopBits, pieces, bits);
            if found.is_empty() {
                let finer = goal.equal_pieces(degree, bits, pieces[0].scale)?;
                found.extend(
                    finer
                        .iter()
                        .flat_map(|pieces| self.written(goal, Choice::TopBits, pieces, bits)),
                );
            }
        }
        if found.is_empty() || fewest.is_none_or(|pieces| pieces.len() > FEW_PIECES) {
            let unequal = goal.unequal_pieces(degree, bits)?.filter(|pieces| pieces.len() > 1);
            found.extend(
                unequal.iter().flat_map(|pieces| self.written(goal, Choice::Search, pieces, bits)),
            );
        }
        Ok(found)
    }

    /// The routine with the narrowest tables that will do, and the one with the most precise.
    fn written(&self, goal: Goal, choice: Choice, pieces: &[Piece], bits: u32) -> Vec<Routine> {
        let mut narrow = [0, 2, 4]
            .into_iter()
            .filter(|_| choice != Choice::None)
            .filter_map(|point| Horner::new(pieces, bits, Some(point)));
        let degree = pieces[0].terms.len() - 1;
        let method = match choice {
            Choice::None => format!("one polynomial of degree {degree}"),
            Choice::TopBits => format!("{} equal pieces of degree {degree}", pieces.len()),
            Choice::Search => format!("{} unequal pieces of degree {degree}", pieces.len()),
        };
        let forms = narrow.next().into_iter().chain(Horner::new(pieces, bits, None));
        forms
            .map(|horner| {
                routine(
                    self.writer().polynomials(
                        choice,
                        pieces,
                        &horner,
                        goal.is_clamped.then_some(self.chart.values),
                    ),
                    format!("{method}, in i{bits}"),
                )
            })
            .collect()
    }
}
