"""Measures floorgen beside plain code on other processors, and checks every answer.

Usage: python3 scripts/processors SUITE [PROCESSOR...]

Suites:     lines, functions, scale (the tables of tests/data, and Scale); tolerance; c (avr only);
            corpus, corpus-tuning (each half of the corpus, as C on cortex-m0 and cortex-m4);
            curves (as C beside float code on cortex-m0, cortex-m4 with its FPU, and avr)
Processors: cortex-m0, cortex-m4, rv32im, rv32i, aarch64 (instructions, under Unicorn),
            avr (cycles, under simavr), wasm32 (nanoseconds, under node); by default all

A cell is the mean cost of a call, and in brackets the bytes of the function and all that it calls.
For curves the bytes include tables. FLOORGEN_COMMAND may name a prebuilt floorgen for c and curves.
"""

import sys
from statistics import geometric_mean

import machines
import suites
import toolchain
from suites import Row


def report(processor: str, rows: list[Row], found: list[dict[str, machines.Cost]]) -> None:
    variants = list(rows[0].variants)
    print(f"\n{processor:24}" + "".join(f"{variant:>18}" for variant in variants))
    for row, costs in zip(rows, found):
        print(f"{row.name:24}" + "".join(f"{f'{cost.mean:.1f} ({cost.size})':>18}" for cost in costs.values()))
    for variant in variants[1:]:
        gains = {row.name: costs[variants[0]].mean / costs[variant].mean for row, costs in zip(rows, found)}
        size = geometric_mean(costs[variant].size / costs[variants[0]].size for costs in found)
        worst = min(gains, key=lambda name: gains[name])
        print(f"{variant}: mean {geometric_mean(gains.values()):.2f}x, least {gains[worst]:.2f}x ({worst}), size {size:.2f}")


def main(arguments: list[str]) -> None:
    if not arguments or arguments[0] not in suites.SUITES or not set(arguments[1:]) <= set(toolchain.TARGETS):
        sys.exit(__doc__)
    suite, rows = arguments[0], suites.SUITES[arguments[0]]()
    is_corpus = suite.startswith("corpus")
    usual = ["cortex-m0", "cortex-m4"] if is_corpus else list(toolchain.CURVE_COMPILERS if suite == "curves" else toolchain.TARGETS)
    if suite == "curves" and not set(arguments[1:]) <= set(usual):
        sys.exit(f"Curves are measured only on {', '.join(usual)}")
    expected = toolchain.answers(rows, suite)
    for processor in ["avr"] if suite == "c" else arguments[1:] or usual:
        if is_corpus:
            library = toolchain.build_corpus(processor)
        elif suite == "curves":
            library = toolchain.build_curves(processor, rows)
        else:
            library = toolchain.build_c(rows) if suite == "c" else toolchain.build(processor, rows)
        report(processor, rows, [machines.measure(processor, library, row, expected[row.name]) for row in rows])


main(sys.argv[1:])
