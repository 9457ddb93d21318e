//! The families that the planner is never tuned on.

use super::{Case, Dice, case};

/// Code that is already shifts and small products.
pub(super) fn shifts(dice: &mut Dice) -> Case {
    let (most, shift) = (dice.pick(&[255, 1023, 65_535]), dice.between(2, 8));
    let unit = 1 << shift;
    let (half, weight) = (unit / 2, dice.between(1, unit - 1));
    let (inputs, sum): (&[&str], _) = match dice.between(0, 3) {
        0 => (&["a"], format!("{weight} * a + {half}")),
        1 => (&["a", "b"], format!("{weight} * a + {} * b + {half}", unit - weight)),
        2 => (&["a", "b", "c"], format!("a + {} * b + c + {half}", unit - 2)),
        _ => (&["a", "b"], format!("((a * {weight}) >> 1) + b")),
    };
    let inputs = Vec::from_iter(inputs.iter().map(|name| (*name, 0, most)));
    let text = format!("({sum}) >> {shift}");
    case(&inputs, (0, (most + 1) * unit), vec![(text.clone(), text, 0, most)])
}

/// One channel of RGB from studio-range YCbCr, in fixed point.
pub(super) fn video_colour(dice: &mut Dice) -> Case {
    // In ten-thousandths, for BT.601, BT.709 and BT.2020: red from v, green from both, blue from u.
    let [red, green_u, green_v, blue] = match dice.between(0, 2) {
        0 => [15_960, 3918, 8130, 20_172],
        1 => [17_927, 2132, 5329, 21_124],
        _ => [16_787, 1873, 6504, 21_418],
    };
    let (scale, shift) = (dice.pick(&[1, 1, 4]), dice.pick(&[6, 8, 10, 13, 16]));
    let (top, black, grey) = (256 * scale - 1, 16 * scale, 128 * scale);
    let fixed = |weight: i128| ((weight << shift) + 5000) / 10_000;
    let term = |weight: i128, name: &str| format!("{} * ({name} - {grey})", fixed(weight));
    let (inputs, chroma): (&[&str], _) = match dice.between(0, 2) {
        0 => (&["y", "v"], format!("+ {}", term(red, "v"))),
        1 => (&["y", "u", "v"], format!("- {} - {}", term(green_u, "u"), term(green_v, "v"))),
        _ => (&["y", "u"], format!("+ {}", term(blue, "u"))),
    };
    let inputs = Vec::from_iter(inputs.iter().map(|name| (*name, 0, top)));
    let value =
        format!("({} * (y - {black}) {chroma} + {}) >> {shift}", fixed(11_644), 1 << (shift - 1));
    let part =
        (format!("clamp({value}, 0, {top})"), format!("min(max({value}, 0), {top})"), 0, top);
    let extent = (4 * top) << shift;
    case(&inputs, (-extent, extent), vec![part])
}

/// Conditions whose arms mirror each other: a dead zone, an overlay and a triangle wave.
pub(super) fn two_sided(dice: &mut Dice) -> Case {
    let most = dice.pick(&[127, 255, 1023, 4095, 32_767]);
    let (middle, half, top) = (most / 2 + 1, most / 2, dice.pick(&[100, 255, 1000]));
    let mirrored = |low: String, high: String, most_out: i128| {
        (
            format!(
                "if n < {middle} {{ round({low} / {most}) }} else {{ round({high} / {most}) }}"
            ),
            format!("pick(n < {middle}, ({low} + {half}) / {most}, ({high} + {half}) / {most})"),
            0,
            most_out,
        )
    };
    match dice.between(0, 2) {
        0 => {
            let dead = dice.between(most / 32, most / 8);
            let span = most - dead;
            let [up, down] = ['-', '+'].map(|sign| format!("(n {sign} {dead}) * {top} / {span}"));
            let exact = format!(
                "if n > {dead} {{ trunc({up}) }} else if n < -{dead} {{ trunc({down}) }} else {{ 0 }}"
            );
            let plain = format!("pick(n > {dead}, {up}, pick(n < -{dead}, {down}, 0))");
            let extent = 2 * most * top;
            case(&[("n", -most, most)], (-extent, extent), vec![(exact, plain, -top, top)])
        }
        1 => {
            let part = mirrored("2 * n * s".into(), format!("2 * ({most} - n) * s"), most);
            case(&[("n", 0, most), ("s", 0, most)], (0, 2 * most * most + half), vec![part])
        }
        _ => {
            let gain = 2 * top;
            let part = mirrored(format!("n * {gain}"), format!("({most} - n) * {gain}"), top);
            case(&[("n", 0, most)], (0, most * gain + half), vec![part])
        }
    }
}

/// Results that are held to the limits of `u32` or `i32`.
pub(super) fn saturation_32(dice: &mut Dice) -> Case {
    let per = dice.pick(&[3, 5, 10, 100, 256, 1000]);
    let gain = per * dice.between(1, 20) + dice.between(1, per - 1);
    let (least, most) = (i128::from(i32::MIN), i128::from(i32::MAX));
    let signed = |inputs: &[(&str, i128, i128)], exact: &str, plain: &str| {
        let exact = format!("clamp({exact}, {least}, {most})");
        let plain = format!("min(max({plain}, {least}), {most})");
        case(inputs, (least * (gain + 1), most * (gain + 1)), vec![(exact, plain, least, most)])
    };
    let scaled = format!("n * {gain} / {per}");
    match dice.between(0, 2) {
        0 => {
            let top = i128::from(u32::MAX);
            let part =
                (format!("min(floor({scaled}), {top})"), format!("min({scaled}, {top})"), 0, top);
            case(&[("n", 0, top)], (0, top * gain), vec![part])
        }
        1 => signed(&[("n", least, most)], &format!("trunc({scaled})"), &scaled),
        _ => {
            let sum = format!("a + n * {gain}");
            signed(&[("a", least, most), ("n", -32_768, 32_767)], &sum, &sum)
        }
    }
}
