"""Builds the rows for each processor, and for the host, which gives the right answers."""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

from suites import ROOT, Row, bits, c_type

WORK: Path = ROOT / "target/processors"
CORPUS: Path = ROOT / "target/scratch/corpus_c"
TARGETS: dict[str, str] = {
    "cortex-m0": "thumbv6m-none-eabi",
    "cortex-m4": "thumbv7em-none-eabi",
    "rv32im": "riscv32imc-unknown-none-elf",
    "rv32i": "riscv32i-unknown-none-elf",
    "aarch64": "aarch64-unknown-none",
    "avr": "avr-none",
    "wasm32": "wasm32-unknown-unknown",
}
# Debian's packages hold the source of `core`, which no other stable toolchain has for AVR.
RUST_RELEASE: str = os.environ.get("FLOORGEN_DEBIAN_RUST", "1.96")
AVR_CHIP: str = "atmega328p"
AVR_PACKAGES: str = "apt-get install gcc-avr avr-libc libsimavr-dev libelf-dev"
# The compiler and its flags for each processor on which curves are measured.
CURVE_COMPILERS: dict[str, str] = {
    "cortex-m0": "arm-none-eabi-gcc -mcpu=cortex-m0 -mthumb -O2",
    "cortex-m4": "arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard -O2",
    "avr": f"avr-gcc -mmcu={AVR_CHIP} -Os",
}


def run(*command: object, env: dict[str, str] | None = None, cwd: Path | None = None) -> str:
    program = str(command[0])
    if shutil.which(program) is None:
        sys.exit(f"{program} is missing; {AVR_PACKAGES if 'avr' in program else 'install it'}")
    done = subprocess.run([str(part) for part in command], env=os.environ | (env or {}), cwd=cwd, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{program} failed:\n{done.stderr[-3000:]}" + f"\nIt needs: {AVR_PACKAGES}" * ("simavr" in done.stderr))
    return done.stdout


def linker() -> Path:
    return next(Path(run("rustc", "--print", "sysroot").strip()).glob("lib/rustlib/*/bin/rust-lld"))


def cross_compiler(target: str) -> dict[str, str]:
    """The environment of a compiler that has `core` for the target."""
    prefix = Path(run(ROOT / "scripts/debian-rustc", RUST_RELEASE).strip())
    flags = [f"-Ctarget-cpu={AVR_CHIP}"] * target.startswith("avr") + [f"-Clinker={linker()}"] * target.startswith("wasm")
    libraries = ":".join(str(path) for path in [prefix / "lib", *prefix.glob("lib/*-linux-gnu")])
    env = {"RUSTC": str(prefix / "bin/rustc"), "LD_LIBRARY_PATH": libraries, "RUSTFLAGS": " ".join(flags)}
    source, out = next(prefix.glob("src/rustc-*/library")), prefix / "lib/rustlib" / target / "lib"
    settings = ["intrinsics_enabled", 'feature="compiler-builtins"', 'feature="mem"', 'feature="unstable-intrinsics"']
    settings += [name for name, start in [("thumb", "thumb"), ("thumb_1", "thumbv6")] if target.startswith(start)]
    crates: list[tuple[str, str, list[str]]] = [("core", "core", []), ("compiler_builtins", "compiler-builtins/compiler-builtins", [f"--cfg={name}" for name in settings])]
    for name, folder, own_flags in crates:
        if not (out / f"lib{name}.rlib").exists():
            common = f"--crate-name={name} --crate-type=rlib --edition=2024 --target={target} -O -Cpanic=abort --cap-lints=allow -Zforce-unstable-if-unmarked"
            run(env["RUSTC"], *common.split(), *flags, *own_flags, "--out-dir", out, source / folder / "src/lib.rs", env=env | {"RUSTC_BOOTSTRAP": "1"})
    return env


def exported(row: Row, variant: str, in_loop: bool) -> str:
    """The variant as a function of C's. In a loop it sums the results of inputs in 8-byte slots."""
    head, body = f'#[no_mangle] pub extern "C" fn {row.name}_{variant}', row.variants[variant]
    if not in_loop:
        return f"{head}({', '.join(f'{one.name}: {one.type}' for one in row.inputs)}) -> {row.output} {{ {body} }}\n"
    reads = "".join(f"let {one.name} = unsafe {{ slot.cast::<{one.type}>().read_volatile() }}; slot = slot.wrapping_add(1); " for one in row.inputs)
    turn = f"{reads}let result: {row.output} = {{ {body} }}; total = total.wrapping_add(result as u64);"
    return f"{head}(mut slot: *const u64, count: usize) -> u64 {{ let mut total = 0u64; for _ in 0..count {{ {turn} }} total }}\n"


def cargo_build(source: str, kind: str, target: str | None) -> Path:
    """The directory with the library."""
    crate = WORK / "crate"
    (crate / "src").mkdir(parents=True, exist_ok=True)
    (crate / "src/lib.rs").write_text(source)
    (crate / "Cargo.toml").write_text(
        f'[package]\nname = "rows"\nedition = "2021"\n[lib]\ncrate-type = ["{kind}"]\n[workspace]\n[profile.release]\npanic = "abort"\ncodegen-units = 1\n'
        f'[dependencies.floorgen]\npath = "{ROOT / "floorgen"}"\ndefault-features = false\n'
    )
    out = WORK / ("cross" if target else "host")
    env = (cross_compiler(target) if target else {}) | {"CARGO_TARGET_DIR": str(out)}
    run("cargo", "build", "--quiet", "--release", *[f"--target={target}"] * bool(target), env=env, cwd=crate)
    return out / (target or "") / "release"


def build(processor: str, rows: list[Row]) -> Path:
    is_wasm = processor == "wasm32"
    source = "#![no_std]\n#[panic_handler] fn halt(_: &core::panic::PanicInfo) -> ! { loop {} }\n"
    source += "".join(exported(row, variant, is_wasm) for row in rows for variant in row.variants)
    return cargo_build(source, "cdylib" if is_wasm else "staticlib", TARGETS[processor]) / ("rows.wasm" if is_wasm else "librows.a")


def generated_c(processor: str, rows: list[Row]) -> str:
    """floorgen's C for the rows, from the command that FLOORGEN_COMMAND names or else from cargo."""
    definitions = ""
    for row in rows:
        n = row.inputs[0]
        definitions += f"fn {row.name}_literal({n.name}: {n.type} in {n.first}..={n.last}) -> {row.output} {row.options} {{ {row.c[1]} }}\n"
    (WORK / "rows.floorgen").write_text(definitions)
    prebuilt = os.environ.get("FLOORGEN_COMMAND")
    command = [prebuilt] if prebuilt else ["cargo", "run", "--quiet", "--package=floorgen-cli"]
    return run(*command, "generate", WORK / "rows.floorgen", f"--target={processor}", "--format=c", cwd=None if prebuilt else ROOT)


def build_c(rows: list[Row]) -> Path:
    plain = "#include <stdint.h>\n"
    for row in rows:
        n = row.inputs[0]
        plain += f"{c_type(row.output)} {row.name}_plain({c_type(n.type)} n) {{ return {row.c[0]}; }}\n"
    (WORK / "rows.c").write_text(plain + generated_c("avr", rows))
    run("avr-gcc", f"-mmcu={AVR_CHIP}", "-std=c99", "-Os", "-ffunction-sections", "-c", "rows.c", cwd=WORK)
    return WORK / "rows.o"


def plain_curves(rows: list[Row]) -> str:
    # Older releases of avr-libc have no log2f.
    source = "#include <math.h>\n#include <stdint.h>\n#if defined __AVR__ && !defined log2f\n#define log2f(x) (logf(x) * 1.442695f)\n#endif\n"
    for row in rows:
        n = row.inputs[0]
        # The expressions expect a short input to be promoted to 32 bits, which an AVR does not do.
        promoted = c_type("i32" if bits(n.type) < 32 else n.type)
        source += f"{c_type(row.output)} {row.name}_plain({c_type(n.type)} input) {{ {promoted} {n.name} = input; return {row.c[0]}; }}\n"
    return source


def build_curves(processor: str, rows: list[Row]) -> Path:
    """The curves, with the mathematical library that their float code calls."""
    compiler = CURVE_COMPILERS[processor].split()
    (WORK / "curves.c").write_text(plain_curves(rows) + generated_c(processor, rows))
    run(*compiler, *"-std=gnu99 -DNDEBUG -fno-math-errno -ffunction-sections -fdata-sections -c curves.c".split(), cwd=WORK)
    if processor == "avr":
        return WORK / "curves.o"
    # A linker script keeps the archives apart, so that a function is charged only for the members that it needs.
    archives = [run(*compiler, f"-print-file-name=lib{name}.a").strip() for name in ("m", "c_nano", "gcc")]
    (WORK / "curves.ld").write_text("GROUP(" + " ".join(f'"{path}"' for path in [WORK / "curves.o", *archives]) + ")\n")
    return WORK / "curves.ld"


def build_corpus(processor: str) -> Path:
    """The corpus for an Arm core, with the compiler's routines that it calls."""
    flags = f"-mcpu={processor} -mthumb -O2 -DNDEBUG -ffunction-sections -nostdlib -r"
    run("arm-none-eabi-gcc", *flags.split(), CORPUS / f"{processor}.c", "-lgcc", "-o", WORK / "corpus.o")
    return WORK / "corpus.o"


def host_library(rows: list[Row], suite: str) -> Path:
    WORK.mkdir(parents=True, exist_ok=True)
    if suite == "curves":
        (WORK / "curves.c").write_text(plain_curves(rows))
        run("gcc", "-shared", "-fPIC", "curves.c", "-lm", "-o", "curves.so", cwd=WORK)
        return WORK / "curves.so"
    if suite.startswith("corpus"):
        run("gcc", "-shared", "-fPIC", CORPUS / "cortex-m4.c", "-o", WORK / "corpus.so")
        return WORK / "corpus.so"
    source = "".join(exported(row, next(iter(row.variants)), in_loop=False) for row in rows)
    return cargo_build(source, "cdylib", None) / "librows.so"


def answers(rows: list[Row], suite: str) -> dict[str, list[int]]:
    """The bits of what each row's first variant gives at its points on the host."""
    library = ctypes.CDLL(str(host_library(rows, suite)))
    found: dict[str, list[int]] = {}
    for row in rows:
        function = library[f"{row.name}_{next(iter(row.variants))}"]
        function.restype = ctypes.c_uint64
        found[row.name] = [function(*map(ctypes.c_uint64, point)) % 2 ** bits(row.output) for point in row.points()]
    return found
