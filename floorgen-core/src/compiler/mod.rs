//! The compiler, whose stages stand here in their order. Each uses only those before it.

pub mod machine;

pub mod syntax;

pub mod check;

pub mod bound;

pub mod plan;

pub mod proof;

pub mod emit;

pub mod driver;

pub mod codegen;

pub mod frontend;
