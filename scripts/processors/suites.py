"""What is measured: functions of integers that give one integer, each in several variants."""

import csv
import random
import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parents[2]
RANDOM_INPUTS: int = 30


@dataclass
class Input:
    name: str
    type: str
    first: int
    last: int


@dataclass
class Row:
    name: str
    inputs: list[Input]
    output: str
    # The Rust body of each. The first is the one that the others are compared with.
    variants: dict[str, str]
    # How far a result may be from that of the first.
    tolerance: int = 0
    # For C: the plain expression, and the formula.
    c: tuple[str, str] = ("", "")
    # For C: the options of the definition, such as "within 1 table n".
    options: str = ""
    # Whether the bytes include tables and other data.
    counts_data: bool = False

    def points(self) -> list[list[int]]:
        dice = random.Random(1)
        ends = [[one.first for one in self.inputs], [one.last for one in self.inputs]]
        return ends + [[dice.randint(one.first, one.last) for one in self.inputs] for _ in range(RANDOM_INPUTS)]


def bits(type_name: str) -> int:
    return int(type_name[1:])


def table(name: str) -> list[dict[str, str]]:
    """The rows of integers of up to 64 bits."""
    with (ROOT / "tests/data" / name).open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [row for row in rows if "f64" not in row["plain"] and "128" not in row.get("input", row.get("inputs", ""))]


def fraction(text: str) -> Fraction:
    """A sum of quotients of powers, such as 32+1/2 or 10^9/19200000."""

    def power(part: str) -> int:
        base, _, exponent = part.partition("^")
        return int(int(base) ** int(exponent or 1))

    return sum((Fraction(*map(power, term.split("/"))) for term in text.split("+")), Fraction())


def exact(inputs: list[Input], output: str, formula: str, options: str = "") -> str:
    """A call of a function under #[exact]."""
    ranges = "".join(f"{one.name} in {one.first}..={one.last}, " for one in inputs)
    parameters = ", ".join(f"{one.name}: {one.type}" for one in inputs)
    call = f"f({', '.join(one.name for one in inputs)})"
    return f"#[floorgen::exact({ranges}{options})] const fn f({parameters}) -> {output} {{ {formula} }} {call}"


def with_named_integers(formula: str) -> str:
    return re.sub(r"(?<![\w.])\d[\d_]*(?![\w.])", r"{ \g<0>u64 }", formula)


def lines() -> list[Row]:
    rows: list[Row] = []
    for row in table("workloads.tsv"):
        inputs, x, y = [Input("n", row["input"], int(row["n_min"]), int(row["n_max"]))], fraction(row["x"]), fraction(row["y"])
        formula = f"floor(n * {x.numerator} / {x.denominator} + {y})"
        variants = {"plain": row["plain"], "literal": exact(inputs, row["output"], formula), "named": exact(inputs, row["output"], with_named_integers(formula))}
        rows.append(Row(row["name"], inputs, row["output"], variants))
    return rows


def packed(output: str, code: str) -> str:
    """Code that gives any results as one integer, each in a place of its own as far as they fit."""
    if output.startswith("Option"):
        return f"({{ {code} }}).map_or(0, |value| value as u64 + 1)"
    count = int(output[-2]) if output.startswith("[") else output.count(",") + 1
    names = [f"r{place}" for place in range(count)]
    pattern = f"[{', '.join(names)}]" if output.startswith("[") else f"({', '.join(names)})"
    parts = [f"(({name} as u64) << {8 * place})" for place, name in enumerate(names)]
    return f"let {pattern}: {output} = {{ {code} }}; {' ^ '.join(parts)}"


def functions() -> list[Row]:
    rows: list[Row] = []
    for row in table("functions.tsv"):
        declared = zip(re.findall(r"(\w+): (\w+)", row["inputs"]), re.findall(r"(-?\d+)\.\.=(-?\d+)", row["ranges"]))
        inputs, output = [Input(name, ty, int(first), int(last)) for (name, ty), (first, last) in declared], row["output"]
        variants = {"plain": row["plain"], "literal": exact(inputs, output, row["body"]), "named": exact(inputs, output, with_named_integers(row["body"]))}
        if not output.isalnum():
            output, variants = "u64", {name: packed(output, code) for name, code in variants.items()}
        rows.append(Row(row["name"], inputs, output, variants))
    return rows


def scale() -> list[Row]:
    rows: list[Row] = []
    for ty, wide, numerator, denominator, last in [("u32", "u64", 48_000, 44_100, 2**31), ("u64", "u128", 10**9, 14_318_180, 2**56)]:
        hide, ratio = "core::hint::black_box", f"{numerator}, {denominator}"
        made = f"floorgen::Scale::<{ty}>::floor"
        variants = {
            "division": f"let (a, d): &({ty}, {ty}) = {hide}(&({ratio})); (n as {wide} * *a as {wide} / *d as {wide}) as {ty}",
            "checked_apply": f"{hide}(&const {{ {made}({ratio}).unwrap() }}).checked_apply(n).unwrap_or(0)",
            "make_and_apply": f"let (a, d) = *{hide}(&({ratio})); {hide}({made}(a, d)).map_or(0, |scale| scale.wrapping_apply(n))",
        }
        rows.append(Row(ty, [Input("n", ty, 0, last)], ty, variants))
    return rows


def tolerance() -> list[Row]:
    rows: list[Row] = []
    for name, ty, last, formula in [("gain", "u16", 2**16 - 1, "floor(n * 0.9216)"), ("millivolts", "u16", 4095, "round(n * 3300 / 4095)"), ("by_3329", "u32", 3329**2, "floor(n / 3329)")]:
        inputs = [Input("n", ty, 0, last)]
        rows.append(Row(name, inputs, ty, {"exact": exact(inputs, ty, formula), "within_1": exact(inputs, ty, formula, "within = 1")}, tolerance=1))
    return rows


def c_type(type_name: str) -> str:
    return f"{'u' * type_name.startswith('u')}int{bits(type_name)}_t"


def c() -> list[Row]:
    """The lines whose plain form needs no 128 bits, with that form in the narrowest type that serves."""
    rows: list[Row] = []
    for row, line in zip(table("workloads.tsv"), lines()):
        x, y, n = fraction(row["x"]), fraction(row["y"]), line.inputs[0]
        a, b, d = x.numerator, int(y * x.denominator), x.denominator
        # C's quotients round towards zero, so the numerator is lifted above it.
        lift = max(0, -((n.first * a + b) // d))
        width = next((width for width in (16, 32, 64) if n.last * a + b + lift * d < 2**width), None)
        if width is not None:
            ty = f"(uint{width}_t)"
            line.c = (f"{ty}({ty}n * {ty}{a}ull + {ty}{b + lift * d}ull) / {ty}{d}ull - {lift}", f"floor(n * {x} + {y})")
            line.variants = {"plain": line.variants["plain"], "literal": line.variants["literal"]}
            rows.append(line)
    return rows


def curves() -> list[Row]:
    """The curves, beside the C that firmware has for them."""
    rows: list[Row] = []
    for row in table("curves.tsv"):
        (name, ty), (span, *parts) = row["inputs"].split(": "), row["ranges"].split(", ")
        first, last = map(int, span.removeprefix(f"{name} in ").split("..="))
        options = dict(part.split(" = ") for part in parts)
        # No result has more than 22 bits, so a float's own error moves it by at most 1.
        float_error = int("lroundf" in row["plain"] or "sqrt" in row["plain"])
        curve = Row(row["name"], [Input(name, ty, first, last)], row["output"], {"plain": "", "literal": ""}, counts_data=True)
        curve.tolerance = int(options.get("within", 0)) + float_error
        curve.c, curve.options = (row["plain"], row["body"]), " ".join(f"{option} {value}" for option, value in options.items())
        rows.append(curve)
    return rows


def corpus(*half: str) -> list[Row]:
    """The corpus as C. Its benchmark writes the code, and lists the cases."""
    command = ["cargo", "bench", "--quiet", "--bench=corpus_c", "--", "export", *half]
    rows: list[Row] = []
    for line in subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines():
        name, output, *declared = line.split(", ")
        inputs = [Input(own, ty, int(first), int(last)) for own, ty, first, last in map(str.split, declared)]
        rows.append(Row(name, inputs, output, {"plain": "", "literal": ""}))
    return rows


SUITES: dict[str, Callable[[], list[Row]]] = {"corpus": corpus, "corpus-tuning": lambda: corpus("tuning"), "lines": lines, "functions": functions, "scale": scale, "tolerance": tolerance, "c": c, "curves": curves}
