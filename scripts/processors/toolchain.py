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


def build_c(rows: list[Row]) -> Path:
    definitions, plain = "", "#include <stdint.h>\n"
    for row in rows:
        n = row.inputs[0]
        definitions += f"fn {row.name}_literal(n: {n.type} in {n.first}..={n.last}) -> {row.output} {{ {row.c[1]} }}\n"
        plain += f"{c_type(row.output)} {row.name}_plain({c_type(n.type)} n) {{ return {row.c[0]}; }}\n"
    (WORK / "rows.floorgen").write_text(definitions)
    generated = run("cargo", "run", "--quiet", "--package=floorgen-cli", "generate", WORK / "rows.floorgen", "--target=avr", "--format=c", cwd=ROOT)
    (WORK / "rows.c").write_text(plain + generated)
    run("avr-gcc", f"-mmcu={AVR_CHIP}", "-std=c99", "-Os", "-ffunction-sections", "-c", "rows.c", cwd=WORK)
    return WORK / "rows.o"


def build_corpus(processor: str) -> Path:
    """The corpus for an Arm core, with the compiler's routines that it calls."""
    flags = f"-mcpu={processor} -mthumb -O2 -DNDEBUG -ffunction-sections -nostdlib -r"
    run("arm-none-eabi-gcc", *flags.split(), CORPUS / f"{processor}.c", "-lgcc", "-o", WORK / "corpus.o")
    return WORK / "corpus.o"


def host_library(rows: list[Row], is_corpus: bool) -> Path:
    if is_corpus:
        WORK.mkdir(parents=True, exist_ok=True)
        run("gcc", "-shared", "-fPIC", CORPUS / "cortex-m4.c", "-o", WORK / "corpus.so")
        return WORK / "corpus.so"
    source = "".join(exported(row, next(iter(row.variants)), in_loop=False) for row in rows)
    return cargo_build(source, "cdylib", None) / "librows.so"


def answers(rows: list[Row], is_corpus: bool) -> dict[str, list[int]]:
    """The bits of what each row's first variant gives at its points on the host."""
    library = ctypes.CDLL(str(host_library(rows, is_corpus)))
    found: dict[str, list[int]] = {}
    for row in rows:
        function = library[f"{row.name}_{next(iter(row.variants))}"]
        function.restype = ctypes.c_uint64
        found[row.name] = [function(*map(ctypes.c_uint64, point)) % 2 ** bits(row.output) for point in row.points()]
    return found
