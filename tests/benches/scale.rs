//! `Scale` beside a 128-bit division, `muldiv`, an inexact multiply-and-shift and the division
//! crates, at rates that the compiler cannot see.

use floorgen_tests::scratch::run_contests;

const MAIN: &str = r#"
    use {floorgen::Scale, muldiv::MulDiv, std::hint::black_box};
    let contest = |a: u64, d: u64| {
        let (a, d, scale) = black_box((a, d, Scale::<u64>::floor(a, d).unwrap()));
        let shifted = (((a as u128) << 32) / d as u128) as u64;
        Contest::new(0, scale.max_input())
            .enter("u128", move |n: u64| (n as u128 * a as u128 / d as u128) as u64)
            .enter("muldiv", move |n| n.mul_div_floor(a, d).unwrap())
            .enter("checked_apply", move |n| scale.checked_apply(n).unwrap())
            .enter("wrapping_apply", move |n| scale.wrapping_apply(n))
            .enter_inexact("inexact", move |n| ((n as u128 * shifted as u128) >> 32) as u64)
    };
    let rows = vec![
        ("14.31818 MHz to ns", contest(1_000_000_000, 14_318_180).run()),
        ("2.9 GHz to ns", contest(1_000_000_000, 2_899_999_123).run()),
        ("44.1 to 48 kHz", contest(48_000, 44_100).run()),
    ];
    print_table("Times faster than a u128 division", &["muldiv", "checked_apply", "wrapping_apply", "inexact"], &rows);
    print_table("Times faster than muldiv", &["checked_apply", "wrapping_apply"], &relative_to("muldiv", &rows));

    let d = black_box(14_318_180u64);
    let (scale, reduced) = black_box((Scale::<u64>::floor(1, d).unwrap(), strength_reduce::StrengthReducedU64::new(d)));
    let (quick, fast) = black_box((quickdiv::DivisorU64::new(d), fastdivide::DividerU64::divide_by(d)));
    let row = Contest::new(0, u64::MAX)
        .enter("plain", move |n: u64| n / d)
        .enter("wrapping_apply", move |n| scale.wrapping_apply(n))
        .enter("strength_reduce", move |n| n / reduced)
        .enter("quickdiv", move |n| n / quick)
        .enter("fastdivide", move |n| fast.divide(n));
    print_table("Times faster than a u64 division", &["wrapping_apply", "strength_reduce", "quickdiv", "fastdivide"], &vec![("1 / d", row.run())]);

    let (a, inputs) = black_box((1_000_000_000u64, Vec::from_iter((1..=1024u64).map(|k| (k << 46) - k))));
    let scale = Scale::<u64>::floor(a, d).unwrap();
    let mut tasks: [Box<dyn FnMut()>; 3] = [
        Box::new(|| _ = black_box(Scale::<u64>::floor(black_box(a), black_box(d)))),
        Box::new(|| inputs.iter().for_each(|n| _ = black_box((*n as u128 * a as u128 / d as u128) as u64))),
        Box::new(|| inputs.iter().for_each(|n| _ = black_box(scale.checked_apply(*n).unwrap_or(0)))),
    ];
    let times = timing::fastest(200, &mut tasks);
    println!("\nMaking one takes {:.0} ns, which {:.0} calls repay.", times[0] * 1e9, times[0] * inputs.len() as f64 / (times[1] - times[2]));
"#;

fn main() {
    run_contests("scale", &["fastdivide", "muldiv", "quickdiv", "strength_reduce"], "", MAIN);
}
