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

/// A set of vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vectors {
    /// The 128-bit ones of every x86-64.
    Sse2,
    /// The 256-bit ones of x86-64-v3.
    Avx2,
    /// Those of 64-bit Arm.
    Neon,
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
    /// Whether it reads its flash with instructions of their own, so that constants are copied to RAM by default.
    pub has_separate_flash: bool,
    /// The instructions that loops are vectorised with, if they are.
    pub vectors: Option<Vectors>,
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
    has_separate_flash: false,
    vectors: Some(Vectors::Sse2),
};

const CORTEX_M4: Processor = Processor {
    name: "cortex-m4",
    targets: &["thumb", "arm", "cortex-m3", "cortex-m5", "cortex-m7", "cortex-m85"],
    register_bits: 32,
    product_cost: 1,
    has_fused_add: true,
    immediate_bits: 16,
    vectors: None,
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
    targets: &["avr", "atmega", "atxmega", "at90can", "at90pwm", "at90usb"],
    register_bits: 8,
    multiplier: Multiplier::Long,
    inline_bits: 16,
    product_cost: 11,
    routine_cost: 80,
    has_barrel_shifter: false,
    has_carry: true,
    has_fused_add: false,
    immediate_bits: 8,
    has_separate_flash: true,
    vectors: None,
};

const CORTEX_M0: Processor = Processor {
    name: "cortex-m0",
    targets: &[
        "thumbv4t",
        "thumbv5",
        "thumbv6",
        "thumbv8m.base",
        "armv6m",
        "armv6-m",
        "armv8m.base",
        "armv8-m.base",
        "cortex-m1",
        "cortex-m23",
    ],
    multiplier: Multiplier::Short,
    inline_bits: 32,
    routine_cost: 45,
    has_fused_add: false,
    immediate_bits: 32,
    ..CORTEX_M4
};

const RV32I: Processor = Processor {
    name: "rv32i",
    targets: &["riscv32i", "riscv32e"],
    multiplier: Multiplier::Absent,
    inline_bits: 32,
    product_cost: 150,
    routine_cost: 500,
    ..RV32IM
};

const X86_64_V3: Processor = Processor {
    name: "x86-64-v3",
    targets: &["x86_64h", "x86-64-v4"],
    vectors: Some(Vectors::Avx2),
    ..X86_64
};

/// A target has the processor with the longest of the `targets` that its name starts with.
pub const PROCESSORS: [Processor; 12] = [
    X86_64,
    CORTEX_M0,
    CORTEX_M4,
    Processor {
        name: "aarch64",
        targets: &["aarch64", "arm64"],
        immediate_bits: 16,
        vectors: Some(Vectors::Neon),
        ..X86_64
    },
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
        vectors: None,
        ..X86_64
    },
    RV32IM,
    RV32I,
    AVR,
    Processor {
        name: "msp430",
        targets: &["msp430"],
        register_bits: 16,
        multiplier: Multiplier::Absent,
        product_cost: 100,
        routine_cost: 300,
        immediate_bits: 16,
        has_separate_flash: false,
        ..AVR
    },
    Processor {
        name: "attiny",
        targets: &[
            "avr2",
            "avr31",
            "avr35",
            "avrtiny",
            "at90s",
            "at90usb162",
            "at90usb82",
            "atmega8u2",
            "atmega16u2",
            "atmega32u2",
        ],
        multiplier: Multiplier::Absent,
        product_cost: 100,
        routine_cost: 300,
        ..AVR
    },
    X86_64_V3,
];

/// Whether a name is that of a tinyAVR of the series 0, 1 or 2, which have a multiplier. Its number is
/// the kilobytes of flash, the series, and a digit for the pins.
fn is_modern_tiny(name: &str) -> bool {
    let number = name.strip_prefix("attiny").and_then(|number| number.parse::<u32>().ok());
    number.is_some_and(|number| {
        matches!(
            (number / 100, number / 10 % 10, number % 10),
            (2 | 4 | 8 | 16 | 32, 0..=2, 2 | 4 | 6 | 7)
        )
    })
}

impl Processor {
    /// For 64-bit targets that have no row, and where the target is not known.
    pub const DEFAULT: Self = X86_64;
    /// It gives only the low 32 bits of a product.
    pub const SHORT_MULTIPLY: Self = CORTEX_M0;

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
        let row = PROCESSORS.into_iter().filter(|row| fit(row).is_some()).max_by_key(fit);
        if is_modern_tiny(name) { Some(AVR) } else { row }
    }

    /// The processor for an architecture that has no row.
    pub const fn with_pointers_of(bits: u64) -> Self {
        if bits < 64 { RV32IM } else { Self::DEFAULT }
    }

    /// The processor that cargo builds for, from the variables that it sets for a build script.
    ///
    /// A custom target may have any name, so the architecture decides. The name only tells Arm cores apart.
    pub fn of_build<Text: AsRef<str>>(variable: impl Fn(&str) -> Text) -> Self {
        let lists =
            |name: &str, item: &str| variable(name).as_ref().split(',').any(|own| own == item);
        let has_feature = |feature: &str| lists("CARGO_CFG_TARGET_FEATURE", feature);
        let flags = variable("CARGO_ENCODED_RUSTFLAGS");
        let cpu = flags.as_ref().rsplit('\x1F').find_map(|flag| flag.split_once("target-cpu="));
        let by_cpu = cpu.and_then(|(_, cpu)| Self::named(cpu));
        let by_name = Self::named(variable("TARGET").as_ref());
        match variable("CARGO_CFG_TARGET_ARCH").as_ref() {
            "x86_64" if has_feature("avx2") => X86_64_V3,
            "riscv32" if has_feature("m") || has_feature("zmmul") => RV32IM,
            "riscv32" => RV32I,
            "avr" => by_cpu.or(by_name).filter(|row| row.register_bits == 8).unwrap_or(AVR),
            "arm" => {
                // Cores without compare-and-swap are, but for the Cortex-M23, those without a long multiply.
                let guess =
                    if lists("CARGO_CFG_TARGET_HAS_ATOMIC", "32") { CORTEX_M4 } else { CORTEX_M0 };
                [by_name, by_cpu]
                    .into_iter()
                    .flatten()
                    .find(|row| [CORTEX_M0, CORTEX_M4].contains(row))
                    .unwrap_or(guess)
            }
            architecture => Self::named(architecture).unwrap_or_else(|| {
                let bits = variable("CARGO_CFG_TARGET_POINTER_WIDTH").as_ref().parse();
                Self::with_pointers_of(bits.unwrap_or(64))
            }),
        }
    }

    /// Whether loops are vectorised. Then times are weighed, and otherwise instructions.
    pub const fn has_vectors(self) -> bool {
        self.vectors.is_some()
    }

    /// Its place in [`PROCESSORS`].
    pub fn number(self) -> usize {
        PROCESSORS.iter().position(|row| row.name == self.name).unwrap_or(0)
    }

    /// The widest limb whose full product needs no routine. No type is narrower than a byte.
    pub const fn limb_bits(self) -> u32 {
        if matches!(self.multiplier, Multiplier::Long) || self.register_bits == 8 {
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
        ("armv6m", "cortex-m0"),
        ("cortex-m55", "cortex-m4"),
        ("atmega328p", "avr"),
        ("attiny85", "attiny"),
        ("attiny1634", "attiny"),
        ("attiny1614", "avr"),
    ];
    for (target, name) in rows.into_iter().chain(PROCESSORS.map(|row| (row.name, row.name))) {
        assert_eq!(Processor::named(target).unwrap().name, name);
    }
}

#[test]
fn under_cargo_the_architecture_decides() {
    let builds = [
        ("board", "arm", "8,16,32", "cortex-m4"),
        ("board", "arm", "", "cortex-m0"),
        ("thumbv8m.base-none-eabi", "arm", "8,16,32", "cortex-m0"),
        ("armada", "riscv32", "c,m", "rv32im"),
        ("riscv32i-unknown-none-elf", "riscv32", "", "rv32i"),
        ("board", "avr", "", "avr"),
        ("avr-none", "avr", "-C\x1Ftarget-cpu=attiny85", "attiny"),
        ("kernel", "x86_64", "sse2", "x86-64"),
        ("kernel", "x86_64", "avx,avx2", "x86-64-v3"),
        ("kernel", "x86", "", "x86"),
        ("s390x-unknown-linux-gnu", "s390x", "", "x86-64"),
    ];
    for (target, architecture, details, name) in builds {
        let variable = |name: &str| match name {
            "TARGET" => target,
            "CARGO_CFG_TARGET_ARCH" => architecture,
            _ => details,
        };
        assert_eq!(Processor::of_build(variable).name, name, "{target} {architecture}");
    }
}
