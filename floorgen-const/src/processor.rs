//! The processors that code is planned for, a row each. It is no part of the API.

/// What a processor's multiplier gives for two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Multiplier {
    /// There is none.
    Absent,
    /// The low half of the product.
    Short,
    /// Both halves.
    Long,
}

/// What planning needs to know of a processor. Costs are in simple instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(clippy::struct_excessive_bools, reason = "each is a fact of its own")]
pub struct Processor {
    /// Its short name.
    pub name: &'static str,
    /// How the names of its Rust targets start, and its other short names.
    pub targets: &'static [&'static str],
    /// The width of a register.
    pub register_bits: u32,
    /// Its multiplier.
    pub multiplier: Multiplier,
    /// The widest type whose product compilers write without calling a routine.
    pub inline_bits: u32,
    /// The cost of a product of two registers.
    pub product_cost: u32,
    /// The cost of the routine for a type twice as wide as `inline_bits`.
    pub routine_cost: u32,
    /// Whether one instruction shifts by any count.
    pub has_barrel_shifter: bool,
    /// Whether an addition sets a carry for the next.
    pub has_carry: bool,
    /// Whether one instruction adds a product, or a shifted register.
    pub has_fused_add: bool,
    /// The bits of a constant that one instruction loads.
    pub immediate_bits: u32,
    /// Whether loops are vectorised. Then times are weighed, and otherwise instructions.
    pub has_vectors: bool,
}

const X86_64: Processor = Processor {
    name: "x86-64",
    targets: &["x86_64"],
    register_bits: 64,
    multiplier: Multiplier::Long,
    inline_bits: 128,
    product_cost: 3,
    routine_cost: 0,
    has_barrel_shifter: true,
    has_carry: true,
    has_fused_add: false,
    immediate_bits: 64,
    has_vectors: true,
};

const CORTEX_M4: Processor = Processor {
    name: "cortex-m4",
    targets: &["thumb", "arm", "cortex-m3", "cortex-m7", "cortex-m33"],
    register_bits: 32,
    product_cost: 1,
    has_fused_add: true,
    immediate_bits: 16,
    has_vectors: false,
    ..X86_64
};

const RV32IM: Processor = Processor {
    name: "rv32im",
    targets: &["riscv32im", "riscv32em", "riscv32g", "riscv32-", "rv32imc", "rv32imac"],
    has_carry: false,
    has_fused_add: false,
    immediate_bits: 11,
    ..CORTEX_M4
};

const AVR: Processor = Processor {
    name: "avr",
    targets: &["avr"],
    register_bits: 8,
    multiplier: Multiplier::Long,
    inline_bits: 16,
    product_cost: 11,
    routine_cost: 80,
    has_barrel_shifter: false,
    has_carry: true,
    has_fused_add: false,
    immediate_bits: 8,
    has_vectors: false,
};

/// A target has the processor with the longest of the `targets` that its name starts with.
pub const PROCESSORS: [Processor; 10] = [
    X86_64,
    Processor {
        name: "cortex-m0",
        targets: &["thumbv4t", "thumbv5", "thumbv6", "thumbv8m.base", "cortex-m23"],
        multiplier: Multiplier::Short,
        inline_bits: 32,
        routine_cost: 45,
        has_fused_add: false,
        immediate_bits: 32,
        ..CORTEX_M4
    },
    CORTEX_M4,
    Processor { name: "aarch64", targets: &["aarch64", "arm64"], immediate_bits: 16, ..X86_64 },
    Processor {
        name: "x86",
        targets: &["i386", "i586", "i686"],
        product_cost: 2,
        has_fused_add: false,
        immediate_bits: 32,
        ..CORTEX_M4
    },
    Processor {
        name: "wasm32",
        targets: &["wasm"],
        multiplier: Multiplier::Short,
        inline_bits: 64,
        product_cost: 3,
        routine_cost: 60,
        has_carry: false,
        has_vectors: false,
        ..X86_64
    },
    RV32IM,
    Processor {
        name: "rv32i",
        targets: &["riscv32i", "riscv32e"],
        multiplier: Multiplier::Absent,
        inline_bits: 32,
        product_cost: 150,
        routine_cost: 500,
        ..RV32IM
    },
    AVR,
    Processor {
        name: "msp430",
        targets: &["msp430"],
        register_bits: 16,
        multiplier: Multiplier::Absent,
        product_cost: 100,
        routine_cost: 300,
        immediate_bits: 16,
        ..AVR
    },
];

impl Processor {
    /// For 64-bit targets that have no row, and where the target is not known.
    pub const DEFAULT: Self = X86_64;
    /// It gives only the low 32 bits of a product.
    pub const SHORT_MULTIPLY: Self = PROCESSORS[1];

    /// The processor of a short name or of a Rust target, if it has a row.
    pub fn named(name: &str) -> Option<Self> {
        let fit = |row: &Self| {
            row.targets
                .iter()
                .chain([&row.name])
                .filter(|start| name.starts_with(**start))
                .map(|start| start.len())
                .max()
        };
        PROCESSORS.into_iter().filter(|row| fit(row).is_some()).max_by_key(fit)
    }

    /// The processor of any Rust target, given its features with commas between.
    pub fn of_target(target: &str, features: &str, pointer_bits: u64) -> Self {
        match Self::named(target) {
            _ if target.starts_with("riscv32")
                && features.split(',').any(|name| name == "m" || name == "zmmul") =>
            {
                RV32IM
            }
            Some(found) => found,
            None if pointer_bits < 64 => RV32IM,
            None => Self::DEFAULT,
        }
    }

    /// Its place in [`PROCESSORS`].
    pub fn number(self) -> usize {
        PROCESSORS.iter().position(|row| row.name == self.name).unwrap_or(0)
    }

    /// The widest limb whose full product needs no routine.
    pub const fn limb_bits(self) -> u32 {
        if matches!(self.multiplier, Multiplier::Long) {
            self.register_bits
        } else {
            self.register_bits / 2
        }
    }

    /// The processor itself if it multiplies 32 by 32 bits into 64 or not as said, and else one that does.
    pub const fn with_long_multiply(self, is_present: bool) -> Self {
        match (self.limb_bits() >= 32, is_present) {
            (true, false) => Self::SHORT_MULTIPLY,
            (false, true) => CORTEX_M4,
            _ => self,
        }
    }
}

#[test]
fn targets_find_their_rows() {
    let rows = [
        ("thumbv6m-nuttx-eabi", "cortex-m0"),
        ("thumbv8m.base-none-eabi", "cortex-m0"),
        ("thumbv8m.main-none-eabi", "cortex-m4"),
        ("armv7-unknown-linux-gnueabihf", "cortex-m4"),
        ("arm64e-apple-darwin", "aarch64"),
        ("riscv32imac-unknown-none-elf", "rv32im"),
        ("riscv32i-unknown-none-elf", "rv32i"),
        ("x86_64-pc-windows-msvc", "x86-64"),
        ("i686-linux-android", "x86"),
        ("avr-none", "avr"),
    ];
    for (target, name) in rows.into_iter().chain(PROCESSORS.map(|row| (row.name, row.name))) {
        assert_eq!(Processor::of_target(target, "", 32).name, name);
    }
    assert_eq!(Processor::of_target("riscv32i-unknown-none-elf", "c,m", 32), RV32IM);
    assert_eq!(Processor::of_target("s390x-unknown-linux-gnu", "", 64), Processor::DEFAULT);
}
