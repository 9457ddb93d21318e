//! Curves beside `f32` code, a division, `isqrt` and `ilog10`.
//!
//! `cargo bench --bench curves [-- v3]` writes a crate from the table, and builds and runs it for
//! the default CPU or for `x86-64-v3`.

use floorgen_tests::cases::{self, Row};
use floorgen_tests::functions::Whole;
use floorgen_tests::scratch::run_contests;

/// The row's plain C as Rust, in which `x` is the input as an `f32`.
fn plain(name: &str, output: &str) -> String {
    let real = match name {
        "sine" => "32767.0 * (x * 9.587380e-5).sin()",
        "thermistor" => {
            "100.0 * (1.0 / (1.0 / 298.15 + (x / (4095.0 - x)).ln() / 3950.0) - 273.15)"
        }
        "altitude" => "4433000.0 * (1.0 - (x / 101325.0).powf(0.1903))",
        "gain" => "65535.0 * ((x - 9600.0) * 0.001151293).exp()",
        "gamma" => "65535.0 * (x / 65535.0).powf(2.2)",
        "arctangent" => "(x / 32768.0).atan() * 10430.378",
        "platinum" => {
            "((1.527481e-5 + 2.31e-6 * (1.0 - x * 1.312256e-4)).sqrt() - 0.0039083) * -8.658009e7"
        }
        "quintic_sine" => {
            "let x = x / 16384.0; let y = x * x; x * (51453.73 + y * (-21072.19 + y * 2381.986))"
        }
        "small_sine" => "65536.0 * (x * 0.001533981).sin()",
        "to_srgb" | "to_srgb_nearly" => {
            "if n <= 205 { x * 0.05027237 } else { 269.025 * (x / 65535.0).powf(1.0 / 2.4) - 14.025 }"
        }
        "log_2" => "65536.0 * x.log2()",
        "step_interval" => return "((2_000_000 + n as u32 / 2) / n as u32) as u16".into(),
        "square_root" => return "n.isqrt() as u16".into(),
        "digits" => return "n.ilog10() as u8 + 1".into(),
        _ => panic!("{name} has no plain Rust"),
    };
    format!("let x = n as f32; let real: f32 = {{ {real} }}; real.round() as {output}")
}

fn module(row: &Row) -> String {
    let whole = Whole::of_row(row);
    let (name, input, output) = (&whole.name, whole.inputs[0].1, &whole.returns);
    format!(
        "mod {name} {{ #[inline] pub fn plain(n: {input}) -> {output} {{ {} }} {} }}\n",
        plain(name, output),
        whole.literal()
    )
}

fn contest(row: &Row) -> String {
    let whole = Whole::of_row(row);
    let name = &whole.name;
    let range =
        whole.each(|_, ty, range| format!("Between({}{ty}, {})", range.first(), range.last()));
    let within = whole.options.iter().find(|(option, _)| option == "within");
    let within = within.map_or("0", |(_, value)| value);
    // A float's own error moves a result by at most 1.
    let float_error = u8::from(row["plain"].contains("lroundf"));
    format!(
        r#"({name:?}, Contest::over({range}).enter("plain", {name}::plain)
        .enter_near("literal", {name}::literal, |a, b| a.abs_diff(b) <= {within} + {float_error}).run()),"#
    )
}

fn main() {
    let rows = cases::curves();
    let [modules, contests] =
        [module, contest].map(|part| rows.iter().map(part).collect::<String>());
    let main =
        format!(r#"print_table("Times faster than plain Rust", &["literal"], &vec![{contests}]);"#);
    run_contests("curves", &[], &modules, &main);
}
