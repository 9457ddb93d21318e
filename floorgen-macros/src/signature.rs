//! What a signature says of a function's integers.

use floorgen_core::IntType;

use crate::error::Result;
use crate::rust::{Function, Name, Type, TypeKind};

impl Function {
    /// The primitive that a type in the signature spells.
    pub fn integer_type(&self, ty: &Type) -> Result<IntType> {
        let cause = match &ty.kind {
            TypeKind::Integer(found) => return Ok(*found),
            TypeKind::Inferred => {
                "the closure takes one integer with its type, as in `|n: u32| ..`"
            }
            _ => {
                "expected a primitive integer type, such as `u32`; a macro cannot see through an alias"
            }
        };
        Err(self.code.error(ty.extent, cause))
    }

    /// The name and the type of the one parameter besides any `self`.
    pub fn input(&self) -> Result<(&Name, IntType)> {
        let message = "the function takes exactly one integer; make the others constants";
        match self.parameters.as_slice() {
            [only] => {
                let unnamed = || self.code.error(only.extent, "expected a plain name, such as `n`");
                Ok((only.name.as_ref().ok_or_else(unnamed)?, self.integer_type(&only.ty)?))
            }
            [_, second, ..] => Err(self.code.error(second.extent, message)),
            [] => Err(self.error(message)),
        }
    }

    pub fn return_type(&self) -> Result<&Type> {
        let missing = || self.error("the function needs a return type, such as `-> u32`");
        self.output.as_ref().ok_or_else(missing)
    }
}
