//! `#[prove]` on results in constructors.

use floorgen_tests::scratch::{Crate, Mode};

const TYPES: &str = "#[derive(Debug, PartialEq)] pub struct Q(u16);
    #[derive(Debug, PartialEq)] pub struct Time { secs: u64, nanos: u32 }";

#[test]
fn the_fields_of_a_constructor_are_the_results() {
    let program = "
        #[prove(floor(n / 7))]
        const fn seventh(n: u16) -> Q { Q(n / 7) }
        impl Time {
            #[prove((floor(ms / 1000), ms % 1000 * 1000000))]
            fn from_millis(ms: u64) -> Self {
                let (secs, nanos) = (ms / 1000, (ms % 1000) as u32 * 1_000_000);
                Self { secs, nanos }
            }
        }
        #[prove(floor(n / 7))]
        const fn narrow(n: u16) -> Option<u8> { if n < 1792 { Some((n / 7) as u8) } else { None } }
        #[prove(let q = floor(n / 7); q, n in 0..=9999)]
        fn nested(n: u32) -> Option<Q> { if n > 9999 { return None; } Some(Q((n / 7) as u16)) }
        #[prove([floor(n / 10), n % 10])]
        fn digits(n: u16) -> Option<[u8; 2]> { if n < 2560 { Some([(n / 10) as u8, (n % 10) as u8]) } else { None } }
        fn main() {
            assert_eq!((seventh(50), Time::from_millis(2500)), (Q(7), Time { secs: 2, nanos: 500_000_000 }));
            assert_eq!((narrow(1791), narrow(1792), nested(70), digits(42)), (Some(255), None, Some(Q(10)), Some([4, 2])));
        }";
    let source = format!("#![deny(warnings)] use floorgen::prove; {TYPES} {program}");
    Crate::new("constructors").write("src/main.rs", &source).run(Mode::Build);
}

#[test]
fn wrong_code_in_a_constructor_is_refused() {
    Crate::new("wrong-constructors").assert_errors(Mode::Check, &format!("{TYPES} enum E {{ A(u16), B(u16) }}"), &[
        ("#[prove(floor(n / 7))] fn a(n: u16) -> Q { Q(n / 8) }", "at n = 7"),
        ("#[prove((n, 2 * n))] fn b(n: u8) -> Time { Time { nanos: n as u32 * 2, secs: n as u64 } }", "at n = 1"),
        ("#[prove(n)] fn c(n: u16) -> E { if n < 5 { E::A(n) } else { E::B(n) } }", "different constructors"),
        ("#[prove(floor(n / 7))] fn d(n: u16) -> Option<u8> { if n < 1791 { Some((n / 7) as u8) } else { None } }", "at n = 1791"),
        ("#[prove(floor(n / 7))] fn e(n: u16) -> Option<u8> { Some((n / 7) as u8) }", "at n = 1792"),
        ("#[prove(n)] fn f(n: u8) -> Option<u8> { if n == 0 { None } else { Some(n) } }", "at n = 0"),
        ("#[prove(n / 7)] fn unrounded(n: u8) -> Option<u8> { Some(n / 7) }", "(n / 7)`"),
        ("#[prove(n, within = 1)] fn g(n: u8) -> Option<u8> { Some(n) }", "drop `within`"),
        ("#[prove(n)] fn h(n: u32, t: Time) -> Time { Time { nanos: n, ..t } }", "write each field"),
        ("impl Q { fn new(n: u16) -> Q { Q(n) } } #[prove(n)] fn i(n: u16) -> Q { Q::new(n) }", "a call of `new`"),
        ("type Word = u16; #[prove(n)] fn j(n: u16) -> Word { n }", "`output = u32`"),
    ]);
}

#[test]
fn rustc_confirms_that_it_is_a_constructor() {
    let user = Crate::new("false-constructors");
    for (code, words) in [
        ("fn Make(n: u16) -> Q { Q(0) } #[prove(n)] fn f(n: u16) -> Q { Make(n) }", "tuple struct"),
        (
            "impl Q { fn Make(n: u16) -> Q { Q(0) } #[prove(n)] fn f(n: u16) -> Q { Self::Make(n) } }",
            "tuple struct",
        ),
        (
            "fn Some(n: u8) -> Option<u8> { None } #[prove(n)] fn f(n: u8) -> Option<u8> { Some(n) }",
            "tuple struct",
        ),
        (
            "const None: Option<u8> = Some(1); #[prove(n)] fn f(n: u16) -> Option<u8> { if n < 256 { Some(n as u8) } else { None } }",
            "non-exhaustive",
        ),
        ("#[prove(128 + 0 * n)] fn f(n: u16) -> Q { Q((1 << 16) >> 9) }", "u16: "),
    ] {
        user.assert_errors(Mode::Check, TYPES, &[(code, words)]);
    }
}
