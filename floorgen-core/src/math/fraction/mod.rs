//! Continued fractions, best approximations and exact rotations.

mod best;
mod rotation;
mod terms;

pub use best::{best_approximations, nearest, simplest};
pub use rotation::{Rotation, rotation, rotations};
pub use terms::{convergents, semiconvergents, terms};
