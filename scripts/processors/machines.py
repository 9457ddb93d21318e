"""Runs one function at a time: under Unicorn, simavr or node."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

from suites import Row, bits
from toolchain import AVR_CHIP, WORK, linker, run

try:
    import unicorn
    from elftools.elf.elffile import ELFFile
    from unicorn import arm64_const, arm_const, riscv_const
except ImportError:
    sys.exit("Two Python packages are missing; run: pip install unicorn pyelftools")

HERE: Path = Path(__file__).resolve().parent
MEMORY: int = 1 << 23
STACK: int = MEMORY - 0x2000
RETURN_ADDRESS: int = MEMORY - 0x1000
MAX_INSTRUCTIONS: int = 1_000_000
# A call's result, and its cost.
Call = tuple[int, float]


@dataclass
class Cost:
    mean: float
    size: int


def words(row: Row, point: list[int], width: int, aligns_pairs: bool) -> list[int]:
    """The arguments, a register each."""
    found: list[int] = []
    for one, value in zip(row.inputs, point):
        count = max(1, bits(one.type) // width)
        found += [0] * (len(found) % count if aligns_pairs else 0)
        found += [(value >> (width * place)) % 2**width for place in range(count)]
    return found


def emulate(processor: str, library: Path, symbol: str, row: Row) -> tuple[list[Call], int]:
    image, is_arm = WORK / "image.elf", processor.startswith("cortex")
    run(linker(), "-flavor", "gnu", "--gc-sections", "--entry", symbol, "--undefined", symbol, "-o", image, library)
    table: Any = arm_const
    names, kind = "UC_ARM_REG_", (unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS)
    if processor == "aarch64":
        table, names, kind = arm64_const, "UC_ARM64_REG_", (unicorn.UC_ARCH_ARM64, unicorn.UC_MODE_ARM)
    elif not is_arm:
        table, names, kind = riscv_const, "UC_RISCV_REG_", (unicorn.UC_ARCH_RISCV, unicorn.UC_MODE_RISCV32)
    letter, link, width = ("R", "LR", 32) if is_arm else ("X", "LR", 64) if processor == "aarch64" else ("A", "RA", 32)
    *arguments, stack, back = (getattr(table, names + name) for name in [*(f"{letter}{place}" for place in range(4)), "SP", link])
    cpu: Any = unicorn.Uc(*kind)
    cpu.mem_map(0, MEMORY)
    with image.open("rb") as file:
        elf = ELFFile(file)
        for segment in elf.iter_segments("PT_LOAD"):
            cpu.mem_write(segment["p_vaddr"], segment.data())
        counted = (".text", ".rodata", ".data") if row.counts_data else (".text",)
        entry, size = elf["e_entry"], sum(section["sh_size"] for section in elf.iter_sections() if section.name in counted)
    executed: list[int] = []
    cpu.hook_add(unicorn.UC_HOOK_CODE, lambda _cpu, address, _size, _data: executed.append(address))
    calls: list[Call] = []
    for point in row.points():
        for register, value in [*zip(arguments, words(row, point, width, is_arm)), (stack, STACK), (back, RETURN_ADDRESS + is_arm)]:
            cpu.reg_write(register, value)
        executed.clear()
        cpu.emu_start(entry, RETURN_ADDRESS, count=MAX_INSTRUCTIONS)
        calls.append((cpu.reg_read(arguments[0]) + (cpu.reg_read(arguments[1]) << width), len(executed)))
    return calls, size


def simulate_avr(library: Path, symbol: str, row: Row) -> tuple[list[Call], int]:
    runner, image, flash = WORK / "avr_call", WORK / "avr.elf", WORK / "avr.bin"
    if not runner.exists():
        run("gcc", "-O1", "-o", runner, HERE / "avr_call.c", "-lsimavr", "-lelf")
    run("avr-gcc", f"-mmcu={AVR_CHIP}", "-nostartfiles", f"-Wl,--gc-sections,--entry={symbol},--undefined={symbol}", "-o", image, library)
    with image.open("rb") as file:
        elf = ELFFile(file)
        code, data = (b"".join(section.data() for section in elf.iter_sections() if section.name == name) for name in (".text", ".data"))
        entry = elf["e_entry"]
    flash.write_bytes(code)
    calls: list[Call] = []
    for point in row.points():
        # Arguments fill the registers from r25 down, each from an even one on. So does the result.
        registers, top = bytearray(32), 26
        for one, value in zip(row.inputs, point):
            size = bits(one.type) // 8
            top -= max(2, size)
            registers[top : top + size] = (value % 2 ** bits(one.type)).to_bytes(size, "little")
        cycles, after = run(runner, AVR_CHIP, flash, entry, registers.hex(), data.hex()).splitlines()[-1].split()
        calls.append((int.from_bytes(bytes.fromhex(after)[26 - max(2, bits(row.output) // 8) : 26], "little"), int(cycles)))
    return calls, len(code) + len(data) * row.counts_data


def time_wasm(module: Path, row: Row) -> list[tuple[list[Call], int]]:
    """The variants take turns, so they are timed together."""
    job = {"module": str(module), "symbols": [f"{row.name}_{variant}" for variant in row.variants], "points": [[str(value) for value in point] for point in row.points()]}
    timed = json.loads(run("node", "--no-liftoff", HERE / "time_wasm.js", json.dumps(job)))
    return [([(int(result), own["nanoseconds"]) for result in own["results"]], own["size"]) for own in timed]


def measure(processor: str, library: Path, row: Row, expected: list[int]) -> dict[str, Cost]:
    symbols = [f"{row.name}_{variant}" for variant in row.variants]
    if processor == "wasm32":
        runs = time_wasm(library, row)
    else:
        runs = [simulate_avr(library, symbol, row) if processor == "avr" else emulate(processor, library, symbol, row) for symbol in symbols]
    for symbol, (calls, _) in zip(symbols, runs):
        for point, (result, _), right in zip(row.points(), calls, expected, strict=True):
            if (result - right + row.tolerance) % 2 ** bits(row.output) > 2 * row.tolerance:
                sys.exit(f"{symbol} is wrong on {processor} at {point}")
    return {variant: Cost(mean(cost for _, cost in calls), size) for variant, (calls, size) in zip(row.variants, runs)}
