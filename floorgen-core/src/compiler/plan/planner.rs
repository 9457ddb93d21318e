//! Chooses the recipe of one line.

use num_bigint::BigInt;

use super::forced::Demands;
use super::shape::{Method, Recipe, Shape};
use super::staircase::{Correction, Staircase};
use super::writer::Writer;
use super::{candidates, instructions, narrow, vector_cost};
use crate::compiler::machine::int_type::Word;
use crate::compiler::machine::processor::{Multiplier, Platform, Processor};
use crate::compiler::machine::program::Program;
use crate::math::integer::number::last_passing;
use crate::support::error::{Error, Result};

/// The most recipes that are written out to count their instructions.
const MAX_COUNTED: usize = 64;

/// The rough cost from which on fewer are, as each takes long to write.
const LONG_RECIPE: u64 = 32;

/// The ratio of two vector costs that are about equal. A cost is a product of three times.
const ABOUT_AS_FAST: u64 = 2;

/// How hard to try.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Each line as it is written, in one shape.
    Plain,
    /// The best of all recipes and styles.
    Full,
}

/// A program that is yet to be proved, and what it does in words.
pub struct Plan {
    pub program: Program,
    /// The computation in one line, and its word.
    pub summary: [String; 2],
}

#[derive(Clone, Copy)]
pub struct Planner<'a> {
    pub staircase: &'a Staircase,
    pub input: Word,
    pub output: Word,
    /// The greatest input that a compiler must reckon with, if it is not that of the type.
    pub known_most: Option<&'a BigInt>,
    pub platform: Platform,
    pub effort: Effort,
}

impl Planner<'_> {
    /// The cheapest code for a function that is one line, whose input is called `name`.
    pub fn plan(&self, demands: Demands, name: &str) -> Result<Plan> {
        let recipes = if demands == Demands::default() {
            self.recipes()
        } else {
            demands
                .shapes(self.staircase, self.input)?
                .into_iter()
                .map(Recipe::Direct)
                .collect::<Vec<_>>()
        };
        let recipe = self.cheapest(recipes)?;
        Ok(Plan {
            program: self.program(&recipe),
            summary: [recipe.describe(name), recipe.main().method.to_string()],
        })
    }

    fn program(&self, recipe: &Recipe) -> Program {
        let mut writer = Writer::new(&[self.input], self.platform.processor);
        let result = writer.recipe(recipe, Program::INPUT, self.output);
        writer.program.returning(&[result])
    }

    pub(super) fn processor(&self) -> Processor {
        self.platform.processor
    }

    pub(super) fn recipes(&self) -> Vec<Recipe> {
        let mut recipes: Vec<_> = self.shapes().into_iter().map(Recipe::Direct).collect();
        if self.effort == Effort::Full {
            recipes.extend(self.in_stages());
        }
        recipes
    }

    pub(super) fn shapes(&self) -> Vec<Shape> {
        let [first, last] = self.staircase.end_values();
        if first == last {
            return Vec::from_iter(self.constant(first));
        }
        let (lines, processor) = (self.lines(), self.processor());
        let mut shapes: Vec<_> = lines.iter().flat_map(candidates::in_one_word).collect();
        let own = u64::from(processor.limb_bits());
        let widths = match processor.multiplier {
            _ if processor.has_vectors => vec![own / 2, own],
            Multiplier::Absent if self.staircase.range.width().bits() <= 64 => vec![32],
            _ => vec![own, 32],
        };
        for bits in widths {
            shapes.extend(lines.iter().filter_map(|line| candidates::in_limbs(line, bits)));
        }
        if processor.has_vectors {
            let short: Vec<_> = shapes.iter().filter_map(candidates::with_short_factors).collect();
            shapes.extend(short);
            shapes.extend(candidates::high_halves(self.staircase, self.input));
        } else {
            shapes.extend(lines.iter().filter_map(|line| candidates::averaged(line, own)));
            for staircase in self.reduced().iter().chain([self.staircase]) {
                let may_drop = self.effort == Effort::Full && staircase.dropped_bits == 0;
                shapes.extend(narrow::shapes(staircase, self.input, processor, may_drop));
            }
        }
        shapes
    }

    fn reduced(&self) -> Option<Staircase> {
        self.staircase.without_low_bits().filter(|reduced| reduced.dropped_bits < self.input.bits)
    }

    fn lines(&self) -> Vec<Shape> {
        let reduced = self.reduced();
        let staircases = reduced.iter().chain([self.staircase]);
        staircases.flat_map(|staircase| candidates::lines(staircase, self.input)).collect()
    }

    fn constant(&self, value: BigInt) -> Option<Shape> {
        let flat =
            candidates::line(self.staircase, self.input, BigInt::ZERO, &BigInt::ZERO, value, 0)?;
        Some(Shape { method: Method::Multiply(self.output), correction: None, ..flat })
    }

    /// One comparison, if the line takes just one step.
    pub(super) fn threshold(&self) -> Option<Recipe> {
        let (range, [first, last]) = (&self.staircase.range, self.staircase.end_values());
        let amount =
            i8::try_from(&first - &last).ok().filter(|amount| amount.unsigned_abs() == 1)?;
        let stays = |n: &BigInt| Ok::<_, ()>(self.staircase.value(n) == first);
        let boundary = last_passing(&range.first, &range.last, stays).ok()? + 1u8;
        Some(Recipe::Direct(Shape {
            correction: Some(Correction { boundary, amount }),
            ..self.constant(last)?
        }))
    }

    /// Of equals, the first listed.
    pub(super) fn cheapest(&self, mut recipes: Vec<Recipe>) -> Result<Recipe> {
        let (processor, widest) = (
            self.processor(),
            self.platform.widest_word.max(self.input.bits).max(self.output.bits),
        );
        recipes.retain(|recipe| recipe.widest_word() <= widest && !recipe.main().is_too_long());
        let best = if processor.has_vectors {
            self.best_for_vectors(recipes)
        } else {
            let fitted =
                promising(recipes, processor).map(|recipe| recipe.in_full_registers(processor));
            fitted.min_by_key(|recipe| {
                (
                    instructions::count(&self.program(recipe), processor),
                    !matches!(recipe, Recipe::Direct(_)),
                )
            })
        };
        best.ok_or_else(|| Error::internal("no shape computes the formula"))
    }

    /// Where a long constant takes several instructions to load, the shortest code wins among
    /// recipes that are about as fast.
    fn best_for_vectors(&self, recipes: Vec<Recipe>) -> Option<Recipe> {
        let most =
            self.known_most.cloned().unwrap_or_else(|| Word::unsigned(self.input.bits).max());
        let cost = |recipe: &Recipe| vector_cost::cost(recipe, [self.input, self.output], &most);
        let (costs, processor): (Vec<_>, _) =
            (recipes.iter().map(cost).collect::<Vec<_>>(), self.processor());
        let (least, mut costed) = (*costs.iter().min()?, costs.into_iter().zip(recipes));
        let best = if processor.immediate_bits >= processor.register_bits {
            costed.find(|(cost, _)| *cost == least)
        } else {
            costed.filter(|(cost, _)| *cost <= ABOUT_AS_FAST * least).min_by_key(
                |(cost, recipe)| (instructions::count(&self.program(recipe), processor), *cost),
            )
        };
        best.map(|(_, recipe)| recipe)
    }
}

/// The recipes that are roughly the cheapest. Those of two stages are few, and were chosen already.
fn promising(recipes: Vec<Recipe>, processor: Processor) -> impl Iterator<Item = Recipe> {
    let rough = |recipe: &Recipe| instructions::of_products(recipe.main(), processor);
    let (mut direct, staged): (Vec<_>, Vec<_>) =
        recipes.into_iter().partition(|recipe| matches!(recipe, Recipe::Direct(_)));
    direct.sort_by_cached_key(rough);
    let length = direct.first().map_or(0, rough) / LONG_RECIPE;
    direct.truncate(MAX_COUNTED >> length.min(4));
    direct.into_iter().chain(staged)
}
