//! The library against brute force and against known answers.

mod advice;
mod algebraic;
mod bad_input;
mod conditions;
mod const_solver;
mod continued;
mod curves;
mod fractions;
mod grammar;
mod irrationals;
mod lattice;
mod layout;
mod planner;
mod processors;
mod proof;
mod reals;
mod regions;
mod scale;
mod smt;
mod snapshots;
mod strategies;
mod tolerance;
mod valid_input;
mod whole_proof;
