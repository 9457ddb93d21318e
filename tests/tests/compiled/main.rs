//! Generated code and the macros, through the real compilers.

mod accepted;
mod assembly;
mod assertions;
mod build_script;
mod c_output;
mod constructors;
mod curves;
mod dependencies;
mod differential;
mod false_proofs;
mod fields;
mod generated;
mod habits;
mod hygiene;
mod judging;
mod macros;
mod messages;
mod names;
mod pasted;
mod plain_output;
mod stated;
mod whole;
