//! `Scale` against 128-bit arithmetic.

use floorgen::Scale;
use floorgen_tests::random::{for_all, magnitude};
use proptest::prelude::*;

macro_rules! agrees {
    ($test:ident, $ty:ty) => {
        #[test]
        fn $test() {
            let term = || prop_oneof![3 => magnitude(<$ty>::BITS), 1 => (0..9u128).prop_map(|less| u128::from(<$ty>::MAX) - less)];
            for_all(20_000, (term(), term(), term(), 0usize..3), |(a, d, n, way)| {
                let (d, most) = (d.max(1), u128::from(<$ty>::MAX));
                let make = [Scale::<$ty>::floor, Scale::<$ty>::ceil, Scale::<$ty>::round][way];
                let scale = make(a as $ty, d as $ty).unwrap();
                let exact = |n: u128| n * a / d + u128::from([false, n * a % d > 0, n * a % d >= d - n * a % d][way]);
                // The inputs at which the result steps next, and at which the remainder repeats.
                let steps = [0, d / 2, d].map(|part| (n * a / d * d).saturating_add(part) / a.max(1));
                let centres = [0, n, n / d * d, most / d * d, most, scale.max_input().into()].into_iter().chain(steps);
                for n in centres.flat_map(|centre| centre.saturating_sub(1)..=centre.saturating_add(1)).filter(|n| *n <= most) {
                    let (expected, n) = (exact(n), n as $ty);
                    assert_eq!(scale.checked_apply(n), expected.try_into().ok());
                    assert_eq!((scale.wrapping_apply(n), scale.saturating_apply(n)), (expected as $ty, expected.min(most) as $ty));
                    assert_eq!(n <= scale.max_input(), expected <= most);
                }
                assert_eq!(u128::from(scale.numerator()) * d, u128::from(scale.denominator()) * a);
            });
        }
    };
}

agrees!(in_32_bits_it_is_exact, u32);
agrees!(in_64_bits_it_is_exact, u64);

#[test]
fn it_is_a_plain_constant_value() {
    const HALF: Scale<u32> = Scale::<u32>::round(2, 4).unwrap();
    const THREE: Option<u32> = HALF.checked_apply(5);
    assert_eq!(
        (THREE, Some(HALF), Scale::<u64>::ceil(1, 0)),
        (Some(3), Scale::<u32>::round(1, 2), None)
    );
    assert_ne!(Some(HALF), Scale::<u32>::floor(1, 2));
    assert_eq!(format!("{HALF:?}"), "Scale { numerator: 1, denominator: 2, rounding: Round, .. }");
}
