//! How long `#[exhaustive]` takes, with cargo's default profiles.

use std::time::Instant;

use floorgen_tests::scratch::{Package, succeed};

fn main() {
    for (bits, command) in [(24, "test --lib"), (32, "test --lib --release")] {
        for (divisor, kind) in [("3329", "a literal"), ("Q", "a named constant")] {
            let user = Package::for_benchmark("exhaustive-time", Package::MACROS_ONLY);
            user.write(
                "src/lib.rs",
                &format!(
                    "pub const Q: u32 = 3329;
                 #[floorgen::exhaustive(floor(n / {divisor}), n in 0..1 << {bits})]
                 fn wraps(n: u32) -> u32 {{ std::hint::black_box(n) / Q }}"
                ),
            );
            succeed(&mut user.cargo(&format!("{command} --no-run")));
            let start = Instant::now();
            succeed(&mut user.cargo(command));
            println!(
                "2^{bits} inputs with {kind}, under `cargo {command}`: {:.1} s",
                start.elapsed().as_secs_f64()
            );
        }
    }
}
