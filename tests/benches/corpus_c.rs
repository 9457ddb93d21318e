//! The corpus as C, beside plain C.
//!
//! `cargo bench --bench corpus_c [-- tuning]` times it under `gcc -O3` and `clang -O3`, as the
//! benchmarks of Rust do: over a slice of 1,024 inputs, and in a chain. With `export` it only writes the C that
//! `scripts/processors corpus` emulates.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use floorgen_tests::contest::{Results, print_held_out, print_table};
use floorgen_tests::corpus::{C_PRELUDE, Case, Half, c_type, cases, held_out_names};
use floorgen_tests::scratch::{directory, has_argument, succeed};

const HARNESS: &str = include_str!("../data/contest.h");

/// The arrays of a case, the loops of both its forms, and a function `run_NAME`.
fn contest(case: &Case) -> String {
    let (whole, name) = (&case.whole, &case.whole.name);
    let mut text = whole
        .function(&format!("{name}_own"))
        .target("x86-64")
        .solve()
        .unwrap()
        .c_header()
        .unwrap();
    write!(text, "static inline {}", case.plain_c(&format!("{name}_plain"))).unwrap();
    let each_input = |form: &dyn Fn(&str, String) -> String| {
        Vec::from_iter(whole.inputs.iter().map(|(input, ty, _)| form(input, c_type(*ty)))).concat()
    };
    let each_output = |form: &dyn Fn(usize, String) -> String| {
        Vec::from_iter(case.outputs.iter().enumerate().map(|(place, ty)| form(place, c_type(*ty))))
            .concat()
    };
    text += &each_input(&|input, ty| {
        format!("{ty} {name}_{input}[LINKS + 1], {name}_key_{input}[LINKS];\n")
    });
    text += &each_output(&|place, ty| format!("{ty} {name}_out{place}[COUNT];\n"));
    let call = |form: &str| {
        let (locals, inputs) = (
            each_output(&|place, ty| format!("{ty} r{place};")),
            whole.each(|input, _, _| input.to_owned()),
        );
        let call = match case.outputs.len() {
            1 => format!("r0 = {name}_{form}({inputs});"),
            _ => format!(
                "{name}_{form}({inputs}{});",
                each_output(&|place, _| format!(", &r{place}"))
            ),
        };
        format!(
            "{locals} {call} uint64_t bits = 0{};",
            each_output(&|place, _| format!(" ^ (uint64_t)r{place}"))
        )
    };
    let load =
        |index: &str| each_input(&|input, ty| format!("{ty} {input} = {name}_{input}[{index}];"));
    let store = each_output(&|place, _| format!("{name}_out{place}[i] = r{place};"));
    let step = each_input(&|input, ty| format!("{input} = {name}_key_{input}[i] ^ ({ty})bits;"));
    for form in ["plain", "own"] {
        let (call, first, each) = (call(form), load("0"), load("i"));
        writeln!(text, "TASK {name}_map_{form}(void) {{ EACH {{ {each} {call} {store} }} }}")
            .unwrap();
        let keep = each_input(&|input, _| format!("sink ^= {input};"));
        writeln!(
            text,
            "TASK {name}_chain_{form}(void) {{ {first} EACH_LINK {{ {call} {step} }} {keep} }}"
        )
        .unwrap();
    }
    let draws = whole.inputs.iter().map(|(input, _, range)| {
        format!(
            "{name}_{input}[i] = draw({}, {}ULL);",
            range.first(),
            range.last() - range.first() + 1
        )
    });
    let keys =
        each_input(&|input, _| format!("{name}_key_{input}[i] = {name}_{input}[i + 1] ^ bits;"));
    let agree = each_output(&|place, _| {
        format!("if (i < COUNT && r{place} != {name}_out{place}[i]) abort();")
    });
    writeln!(
        text,
        "SETUP run_{name}(void) {{ for (int i = 0; i <= LINKS; i++) {{ {} }} {name}_map_own(); EACH_LINK {{ {} {} {agree} {keys} }}
            race(\"{name}\", (Task[]){{{name}_map_plain, {name}_map_own, {name}_chain_plain, {name}_chain_own}}); }}",
        Vec::from_iter(draws).concat(), load("i"), call("plain")
    )
    .unwrap();
    text
}

/// Both forms of a case for a processor, each as a function that packs its results into one integer.
fn for_emulation(case: &Case, processor: &str) -> String {
    let (whole, name) = (&case.whole, &case.whole.name);
    let own = whole.function(&format!("{name}_literal_")).target(processor).solve().unwrap();
    let mut text = format!(
        "{}static inline {}",
        own.c_header().unwrap(),
        case.plain_c(&format!("{name}_plain_"))
    );
    let inputs = whole.each(|input, ty, _| format!("{} {input}", c_type(ty)));
    let arguments = whole.each(|input, _, _| input.to_owned());
    for form in ["plain", "literal"] {
        let each = |part: &dyn Fn(usize) -> String| {
            Vec::from_iter((0..case.outputs.len()).map(part)).concat()
        };
        if let [only] = case.outputs[..] {
            writeln!(
                text,
                "{} {name}_{form}({inputs}) {{ return {name}_{form}_({arguments}); }}",
                c_type(only)
            )
            .unwrap();
            continue;
        }
        writeln!(
            text,
            "uint32_t {name}_{form}({inputs}) {{ {} {name}_{form}_({arguments}{}); return 0{}; }}",
            each(&|place| format!("{} r{place};", c_type(case.outputs[place]))),
            each(&|place| format!(", &r{place}")),
            each(&|place| format!(" ^ (uint32_t)r{place} << {}", 8 * place)),
        )
        .unwrap();
    }
    text
}

/// Writes the C for the Cortex-M0 and M4, and prints the name, the result's type and the inputs of each case.
fn export(cases: &[Case]) {
    for processor in ["cortex-m0", "cortex-m4"] {
        let functions: String = cases.iter().map(|case| for_emulation(case, processor)).collect();
        fs::write(
            directory("corpus_c").join(format!("{processor}.c")),
            format!("{C_PRELUDE}{functions}"),
        )
        .unwrap();
    }
    for Case { whole, outputs, .. } in cases {
        let output = if let [only] = outputs[..] { only.to_string() } else { "u32".to_owned() };
        let inputs =
            whole.each(|name, ty, range| format!("{name} {ty} {} {}", range.first(), range.last()));
        println!("{}, {output}, {inputs}", whole.name);
    }
}

fn main() {
    let cases = cases(if has_argument("tuning") { Half::Tuning } else { Half::Reporting });
    if has_argument("export") {
        return export(&cases);
    }
    let calls =
        Vec::from_iter(cases.iter().map(|case| format!("run_{}();", case.whole.name))).concat();
    let contests: String = cases.iter().map(contest).collect();
    let folder = directory("corpus_c");
    fs::write(
        folder.join("main.c"),
        format!("{HARNESS}{C_PRELUDE}{contests}int main(void) {{ {calls} }}\n"),
    )
    .unwrap();
    let mut rows: Results =
        cases.iter().map(|case| (&*case.whole.name.clone().leak(), Vec::new())).collect();
    for compiler in ["gcc", "clang"] {
        let flags = ["-O3", "-DNDEBUG", "-falign-loops=64", "-w", "main.c", "-o", compiler];
        succeed(Command::new(compiler).args(flags).current_dir(&folder));
        for ((_, row), line) in
            rows.iter_mut().zip(succeed(&mut Command::new(folder.join(compiler))).lines())
        {
            let ratios: Vec<f64> =
                line.split(' ').skip(1).map(|ratio| ratio.parse().unwrap()).collect();
            row.push((compiler, [ratios[0], ratios[1]]));
        }
    }
    print_table("Times faster than plain C", &["gcc", "clang"], &rows);
    print_held_out(&held_out_names(&cases), &["gcc", "clang"], &rows);
}
