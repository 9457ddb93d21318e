//! The processors that code is planned for, a row each.

/// What the planner needs to know of a processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Processor {
    /// The width of a register.
    pub(crate) register_bits: u64,
    /// The widest type that the code may use beyond those of its signature.
    pub(crate) widest_word: u64,
    /// The widths of the limbs that are worth trying.
    pub(crate) limb_bits: &'static [u64],
    /// Whether loops may be vectorised. Then time is weighed, and otherwise instructions.
    pub(crate) has_vectors: bool,
}

impl Processor {
    /// It gives the high half of a product cheaply, and has vector units.
    pub const DEFAULT: Self =
        Self { register_bits: 64, widest_word: 128, limb_bits: &[32, 64], has_vectors: true };

    /// It gives only the low 32 bits of a product, like the Cortex-M0.
    pub(crate) const SHORT_MULTIPLY: Self =
        Self { register_bits: 32, widest_word: 128, limb_bits: &[16, 64], has_vectors: false };

    /// The narrowest word that pays: vectors have lanes of it, or registers are no wider.
    pub(crate) fn least_word(self) -> u64 {
        if self.has_vectors { 16 } else { self.register_bits.min(32) }
    }

    pub(crate) fn named(_name: &str) -> crate::support::error::Result<Self> {
        Ok(Self::DEFAULT)
    }

    /// The processor itself if it has or lacks a long multiply as said, and else one that does.
    pub(crate) fn with_long_multiply(self, is_present: bool) -> Self {
        if is_present { Self::DEFAULT } else { Self::SHORT_MULTIPLY }
    }

    /// The same processor, in a language with no 128-bit type.
    pub(crate) fn without_128_bits(self) -> Self {
        Self { widest_word: 64, ..if self.has_vectors { self } else { Self::DEFAULT } }
    }
}
