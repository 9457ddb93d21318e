//! Verifies a program against a whole function, by running both on symbols.
//!
//! # The values
//!
//! An *atom* is an integer that depends on the inputs: an input, a product, a maximum or a floor. Each
//! has a range that holds it for all inputs. Every value of the function and of the program is a
//! `combination`: a sum of integer multiples of atoms, and a constant. Two values that are the same
//! combination are equal for all inputs. So the claim holds if each result of the program less that of
//! the function has its range within the tolerance, and no step that can panic leaves its type.
//!
//! # The rules
//!
//! | rule | why it is sound |
//! | --- | --- |
//! | Sums and products are multiplied out (`algebra`). | These are the laws of a ring. |
//! | A step wraps only when a later one needs more than its low bits (`simulate`). | Sums and products respect congruence modulo `2^w`. |
//! | A wrapped value is any combination that is congruent to it and fits its type. | A type holds one member of each class. |
//! | One operation on the same operands is the same atom (`algebra`, `floors`). | It is a function of them. The normal form of a floor uses only the identities of `verify::line`. |
//! | A floor is its line less an unknown in `[0, 1)` (`relax`). | That only adds possible values, so a range of the relaxed sum holds the true one. |
//! | A floor times a value is its line times that value, less the unknown times that value (`relax`). | It is the rule above, multiplied by the value. The last product lies in the product of the two ranges. |
//! | `floor(v / d)` is a known floor `q` if `0 <= v - d q < d` (`matching`). | That is the definition of a floor. |
//! | A comparison is a floor, by a divisor longer than the range of its operand. | Such a floor is -1 for a negative operand, and else 0. |
//! | A choice is `b + c (a - b)`, and a mask is a sum of floors (`logic`). | Both are identities, for a `c` of 0 or 1. |
//! | Two maxima with one constant differ by no more than their other operands (`algebra`). | A maximum never moves further than its operand. |
//! | A fact from `verify::bounds` narrows the range of one of the function's values. | It is proved for all inputs. |
//! | Steps that a lemma calls one line, or a test of divisibility, are that (`search`). | The lemma is first proved as a claim of its own, on the range derived for its operand. If it is not, the step is any value of its word. |
//! | A claim holds if it holds in each case of a comparison, for each remainder of the input, or on each half of a range (`search`). | The cases cover the inputs. |
//!
//! Every range is true of all inputs of the case at hand. If two ranges of one value do not meet, then
//! no input is in the case, and whatever is concluded of it is true.
//!
//! # An example
//!
//! The function is `n % 10` on `0..=999`, and the program is `q = (n * 205) >> 11; n - 10 * q`. The
//! function makes the atom `f = floor(n / 10)`, and its result is `n - 10 f`. At the shift, `matching`
//! finds the extremes of `205 n - 2048 f`, which are 0 and 2043. They lie in `0..2048`, so `q` is `f`.
//! Then the program's result is `n - 10 f` too.

mod algebra;
mod combination;
mod equivalence;
mod floors;
mod logic;
mod matching;
mod relax;
mod search;
mod simulate;

pub use equivalence::is_replaced_by;
pub use search::{Claim, Verdict};
