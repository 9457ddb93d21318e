//! What floorgen's macros and its command need. It is no part of the API, and changes without
//! notice.
//!
//! A macro hands over [`Token`]s and a [`Signature`], and gets back an [`Expansion`]. To have code
//! judged, it also hands over a [`machine::Program`].

mod arguments;
mod judging;
mod oracle;
pub mod probes;
mod statements;
mod writing;

pub use arguments::{Arguments, Cases, TypedInput};
pub use judging::{Judgement, Specification};
pub use oracle::Oracle;
pub use statements::{Confirmation, Statement};
pub use writing::{Expansion, Placeholder};

pub use crate::compiler::builder::batch::Batch;
pub use crate::compiler::builder::constant::NamedConstant;
pub use crate::compiler::builder::output::replace_file;
pub use crate::compiler::builder::{one_line, one_range};
pub use crate::compiler::driver::audit::{Audit, Findings};
pub use crate::compiler::emit::identifier::is_reserved_in_rust;
pub use crate::compiler::machine::processor::{PROCESSORS, Processor, processor_named};
pub use crate::compiler::machine::signature::{Layout, Returns, Signature};
pub use crate::compiler::semantics::TestPoint;
pub use crate::compiler::syntax::{Declaration, Token, TokenKind, lex, lex_source, span_of, split};
pub use crate::math::integer::number::plus;
pub use crate::support::budget::{attempt, request};
pub use crate::support::error::{Fix, Span};
pub use crate::support::fallback::fallbacks_in;

/// Straight-line integer code.
pub mod machine {
    pub use crate::compiler::machine::c_types::DataModel;
    pub use crate::compiler::machine::int_type::Word;
    pub use crate::compiler::machine::program::{Arithmetic, Op, Overflow, Program, StepId};
}
