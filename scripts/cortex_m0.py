#!/usr/bin/env python3
"""Counts the instructions and the code size of each workload on an emulated Cortex-M0.

Needs `pip install unicorn pyelftools`. Uses rustup's thumbv6m-none-eabi target if it can be added,
and otherwise builds `core` with Debian's rustc-web.
"""

import csv
import os
import random
import shutil
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from math import floor
from pathlib import Path
from statistics import geometric_mean, mean

from elftools.elf.elffile import ELFFile
from unicorn import UC_ARCH_ARM, UC_HOOK_CODE, UC_MODE_MCLASS, UC_MODE_THUMB, Uc, arm_const  # type: ignore[attr-defined]

TARGET = "thumbv6m-none-eabi"
DEBIAN_RELEASE = "1.96"
ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "target" / "cortex-m0"
MEMORY, STACK_TOP, RETURN, ARGUMENT, RESULT = 1 << 20, 0xF0000, 0xF1000, 0xF2000, 0xF3000
VARIANTS = ["plain", "literal", "named"]
REGISTERS = [arm_const.UC_ARM_REG_R0, arm_const.UC_ARM_REG_R1]

Row = dict[str, str]

POINTER_ROW: Row = {"name": "usize_by_7", "input": "usize", "output": "u32", "x": "1/7", "y": "0", "plain": "(n / 7) as u32"}
POINTER_ROW |= {"n_min": "0", "n_max": str(2**32 - 1), "range": ".."}


def run(*command: str | Path, env: dict[str, str] | None = None) -> str:
    return subprocess.run(command, env=os.environ | (env or {}), check=True, stdout=subprocess.PIPE, text=True).stdout


def toolchain() -> dict[str, str]:
    """The environment in which cargo can build for the target."""
    if shutil.which("rustup") and subprocess.run(["rustup", "target", "add", TARGET], capture_output=True).returncode == 0:
        return {}
    prefix = Path(run(ROOT / "scripts" / "debian-rustc", DEBIAN_RELEASE).strip())
    rustc, libraries = prefix / "bin" / "rustc", prefix / "lib" / "rustlib" / TARGET / "lib"
    env = {"RUSTC": str(rustc), "LD_LIBRARY_PATH": os.pathsep.join(map(str, [prefix / "lib", *prefix.glob("lib/*-linux-gnu")]))}
    if not (libraries / "libcompiler_builtins.rlib").exists():
        source = next(prefix.glob("src/rustc-*/library"))
        build = [str(rustc), "--edition=2024", "--crate-type=rlib", "-Copt-level=3", "-Cpanic=abort", "--cap-lints=allow"]
        build += ["-Zforce-unstable-if-unmarked", f"--target={TARGET}", f"--out-dir={libraries}"]
        options = [f"--cfg={name}" for name in ["thumb", "thumb_1", "intrinsics_enabled"]]
        options += [f'--cfg=feature="{name}"' for name in ["compiler-builtins", "mem", "unstable-intrinsics"]]
        unstable = env | {"RUSTC_BOOTSTRAP": "1"}
        run(*build, "--crate-name=core", source / "core/src/lib.rs", env=unstable)
        builtins = source / "compiler-builtins/compiler-builtins/src/lib.rs"
        run(*build, "--crate-name=compiler_builtins", *options, builtins, env=unstable)
    return env


def exact(text: str) -> Fraction:
    """The value of a sum of quotients of powers, or of `log10(2)` to far more digits than matter."""
    if text == "log10(2)":
        return Fraction(Decimal(2).log10())
    for mark in "+/^":
        if mark in text:
            left, right = map(exact, text.split(mark))
            return left + right if mark == "+" else left / right if mark == "/" else left ** int(right)
    return Fraction(text)


def variants_of(row: Row) -> list[str]:
    if "f64" in row["plain"]:
        return ["literal"]
    return VARIANTS[:2] if row["input"] == "u128" else VARIANTS


def functions(row: Row) -> str:
    """Exported functions that take and return registers, or pointers for 128 bits."""
    name, x = row["name"], exact(row["x"])
    inputs = row.get("range", f"{row['n_min']}..={row['n_max']}")
    linear = f"floorgen::floor_linear!(SLOPE, {row['y']}, {inputs}, input = {row['input']}, output = {row['output']})(n)"
    bodies = {"plain": row["plain"], "literal": linear.replace("SLOPE", row["x"])}
    bodies["named"] = linear.replace("SLOPE", f"{x.numerator} / {{ {x.denominator}u64 }}")
    shape = "(n: &u128, result: &mut u128) { let n = *n; *result = BODY; }"
    if row["input"] != "u128":
        shape = f"(n: {row['input']}) -> {row['output']} {{ BODY }}"
    return "".join(f'#[unsafe(no_mangle)] pub extern "C" fn {name}_{v}{shape.replace("BODY", bodies[v])}\n' for v in variants_of(row))


def build_library(rows: list[Row]) -> Path:
    (WORK / "src").mkdir(parents=True, exist_ok=True)
    (WORK / "Cargo.toml").write_text(
        '[package]\nname = "workloads"\nedition = "2024"\n[workspace]\n[lib]\ncrate-type = ["staticlib"]\n'
        f'[dependencies]\nfloorgen = {{ path = "{ROOT / "floorgen"}", default-features = false }}\n'
    )
    shutil.copy(ROOT / "Cargo.lock", WORK)
    header = "#![no_std]\n#[panic_handler] fn panic(_: &core::panic::PanicInfo) -> ! { loop {} }\n"
    (WORK / "src" / "lib.rs").write_text(header + "".join(map(functions, rows)))
    flags = {"CARGO_TARGET_DIR": str(WORK / "target"), "CARGO_PROFILE_RELEASE_CODEGEN_UNITS": "1"}
    run("cargo", "build", "--quiet", "--release", f"--target={TARGET}", f"--manifest-path={WORK}/Cargo.toml", env=toolchain() | flags)
    return WORK / "target" / TARGET / "release" / "libworkloads.a"


def measure(library: Path, row: Row, variant: str) -> tuple[float, int]:
    """The mean instructions of a call, and the bytes of the function with all that it calls."""
    linker = next(Path(run("rustc", "--print", "sysroot").strip()).glob("lib/rustlib/*/bin/rust-lld"))
    symbol, image = f"{row['name']}_{variant}", WORK / "image.elf"
    run(linker, "-flavor", "gnu", "--gc-sections", f"--entry={symbol}", f"--undefined={symbol}", library, "-o", image)
    cpu = Uc(UC_ARCH_ARM, UC_MODE_THUMB | UC_MODE_MCLASS)
    cpu.ctl_set_cpu_model(arm_const.UC_CPU_ARM_CORTEX_M0)
    cpu.mem_map(0, MEMORY)
    with image.open("rb") as file:
        elf = ELFFile(file)
        sections = [section for section in elf.iter_sections() if section.name in (".text", ".rodata")]
        for section in sections:
            cpu.mem_write(section["sh_addr"], section.data())
        entry, size = elf["e_entry"], sum(section["sh_size"] for section in sections)
    executed: list[int] = []
    cpu.hook_add(UC_HOOK_CODE, lambda _cpu, address, _size, _data: executed.append(address))

    first, last, bits = int(row["n_min"]), int(row["n_max"]), int(row["output"][1:])
    generator, counts = random.Random(1), []
    for n in [first, last, *(generator.randint(first, last) for _ in range(200))]:
        words = [ARGUMENT, RESULT] if bits == 128 else [n % 2**32, (n >> 32) % 2**32]
        for register, word in zip([*REGISTERS, arm_const.UC_ARM_REG_SP, arm_const.UC_ARM_REG_LR], [*words, STACK_TOP, RETURN | 1]):
            cpu.reg_write(register, word)
        cpu.mem_write(ARGUMENT, (n % 2**128).to_bytes(16, "little"))
        executed.clear()
        cpu.emu_start(entry, RETURN, count=100_000)
        low, high = map(cpu.reg_read, REGISTERS)
        got = int.from_bytes(cpu.mem_read(RESULT, 16), "little") if bits == 128 else low + (high << 32)
        if (got - floor(n * exact(row["x"]) + exact(row["y"]))) % 2**bits:
            sys.exit(f"{symbol} is wrong at n = {n}")
        counts.append(len(executed))
    return mean(counts), size


def main() -> None:
    with (ROOT / "tests" / "data" / "workloads.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    library = build_library([*rows, POINTER_ROW])
    for variant in VARIANTS:
        measure(library, POINTER_ROW, variant)
    print("usize functions are right on this 32-bit target")
    print(f"{'instructions (bytes)':24}" + "".join(f"{variant:>16}" for variant in VARIANTS) + f"{'plain / literal':>17}")
    gains: dict[str, list[float]] = {"literal": [], "named": []}
    for row in rows:
        found = {variant: measure(library, row, variant) for variant in variants_of(row)}
        cells = [f"{found[v][0]:.0f} ({found[v][1]})" if v in found else "-" for v in VARIANTS]
        ratio = f"{found['plain'][0] / found['literal'][0]:.1f}" if "plain" in found else "-"
        print(f"{row['name']:24}" + "".join(f"{cell:>16}" for cell in cells) + f"{ratio:>17}")
        if "named" in found:
            for variant, ratios in gains.items():
                ratios.append(found["plain"][0] / found[variant][0])
    for variant, ratios in gains.items():
        print(f"integer rows up to 64 bits, {variant}: geometric mean {geometric_mean(ratios):.1f}x, least {min(ratios):.2f}x")


if __name__ == "__main__":
    main()
