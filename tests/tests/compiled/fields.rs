//! Fields, patterns and `compute!`.

use std::cell::Cell;
use std::ops::Deref;

use floorgen::{compute, exact, prove};
use floorgen_tests::scratch::{Crate, Mode};

#[derive(Clone, Copy)]
struct Pixel {
    red: u8,
    rest: (u8, u8),
}

impl Pixel {
    #[exact(self.red: u8, self.rest.1: u8 in 0..=99)]
    const fn mixed(&self, _label: &str, (weight, _): (u8, char)) -> u16 {
        round(self.red * weight / 255) + self.rest.1
    }

    #[prove(floor(self.red / 10) + other.rest.0 % 2, self.red: u8, other.rest.0: u8)]
    const fn proved(self, other: &Self) -> u16 {
        debug_assert!(other.red <= self.red);
        ((self.red as u16 * 205) >> 11) + (other.rest.0 & 1) as u16
    }
}

trait Half {
    fn half(&self) -> u32;
}

impl Half for u32 {
    #[prove(floor(self / 2), self: u32)]
    fn half(&self) -> u32 {
        *self >> 1
    }
}

#[test]
fn fields_and_patterns_are_inputs() {
    #[exact(red: u8)]
    fn from_pattern(Pixel { red, .. }: Pixel) -> bool {
        red % 3 == 0
    }
    let pixel = Pixel { red: 201, rest: (7, 99) };
    assert_eq!(
        (pixel.mixed("", (128, 'a')), pixel.proved(&pixel), 9.half(), from_pattern(pixel)),
        (200, 21, 4, true)
    );
}

#[test]
fn compute_works_in_constants_and_beside_generics() {
    const fn split<const D: u32>(n: u32) -> (u32, u32) {
        compute!({ let q = floor(n / D); (q, n - q * D) }, n: u32)
    }
    const SPLIT: (u32, u32) = split::<60>(754);
    let (n, up) = (300u16, true);
    let checked = compute!(if up { n + 1 } else { n }, n: u16, up: bool, output = Option<u8>);
    assert_eq!(
        (SPLIT, checked, compute!([n >> 8, n & 255], n: u16, output = [u8; 2])),
        ((12, 34), None, [1, 44])
    );
}

#[test]
fn each_field_is_read_once() {
    struct Counting(Cell<u32>, Pixel);
    impl Deref for Counting {
        type Target = Pixel;
        fn deref(&self) -> &Pixel {
            self.0.set(self.0.get() + 1);
            &self.1
        }
    }
    #[prove(2 * p.red, p.red: u8)]
    fn doubled(p: &Counting) -> u16 {
        u16::from(p.red) + u16::from(p.red)
    }
    let p = Counting(Cell::new(0), Pixel { red: 9, rest: (0, 0) });
    assert_eq!(
        (doubled(&p), compute!(p.red * p.red, p.red: u8, output = u16), p.0.get()),
        (18, 81, 2)
    );
}

#[test]
fn no_wrong_code_passes_through_a_field() {
    let prelude = "#[derive(Clone, Copy)] struct T(u32, u32); impl T { fn reset(&mut self) -> bool { self.0 = 0; true } }";
    let tenth = |name: &str, ty: &str, body: &str| {
        format!(
            "impl T {{ #[prove(floor(self.0 / 10), self.0: {ty})] fn {name}(&mut self, other: T) -> u32 {{ {body} }} }}"
        )
    };
    Crate::new("wrong-fields").assert_errors(
        Mode::Check,
        prelude,
        &[
            (&tenth("a", "u32", "self.0 / 10"), ""),
            (&tenth("b", "u8", "self.0 as u32 * 205 >> 11"), "mismatched types"),
            (&tenth("c", "u32", "self.1 / 10"), "as in `self.1: u32`"),
            (&tenth("d", "u32", "other.0 / 10"), "as in `other.0: u32`"),
            (&tenth("e", "u32", "self.0 = 5; self.0 / 10"), "this assignment"),
            (&tenth("f", "u32", "assert!(self.reset()); self.0 / 10"), "error[E0"),
            (&tenth("g", "u32", "self.0 * 205 >> 11"), "at self.0 = 1029"),
            ("#[prove(p.0, p.0: u32)] fn h(p: T) -> u32 { let p = (7, 0); p.0 }", "at p.0 = 0"),
            ("#[prove(a)] fn i((b, a): (u8, u8)) -> u8 { b }", "wrong value"),
            ("fn j(t: T) -> u8 { compute!(t.0, t.0: u8) }", "mismatched types"),
            (
                "impl T { #[exact(self.0: u32)] fn k(&self) -> u32 { min(self.0, self.1) } }",
                "as in `self.1: u32`",
            ),
        ],
    );
}

#[test]
fn a_test_is_offered_only_where_it_would_run() {
    let user = Crate::new("offers");
    let offers = |function: &str| {
        user.write("src/lib.rs", &format!("pub struct T(pub u8); {function}"));
        let message = user.messages(Mode::Check);
        assert!(message.contains("cannot decide"), "{message}");
        message.contains("exhaustive")
    };
    assert!(offers("#[floorgen::prove(n)] pub fn f(n: u32) -> u32 { n ^ 0 }"));
    assert!(!offers("#[floorgen::prove(n)] pub fn f(n: u64) -> u64 { n ^ 0 }"));
    assert!(!offers(
        "impl T { #[floorgen::prove(self.0, self.0: u8)] pub fn f(&self) -> u8 { self.0 ^ 0 } }"
    ));
}

#[test]
fn a_method_of_a_reference_must_be_the_integers_own() {
    let own = |receiver: &str, ty: &str| {
        format!(
            "trait Own: Sized {{ fn div_ceil({receiver}, _: u32) -> u32 {{ 3 }} }} impl Own for {ty} {{}}"
        )
    };
    let half = |name: &str, items: &str, receiver: &str, body: &str| {
        format!(
            "mod {name} {{ {items} trait Half {{ fn half({receiver}) -> u32; }} impl Half for u32 {{ \
             #[floorgen::prove(ceil(self / 2), self: u32)] fn half({receiver}) -> u32 {{ {body} }} }} }}"
        )
    };
    let (shared, plain, refused) = (own("&self", "u32"), "self.div_ceil(2)", "DereferenceSelf");
    Crate::new("references").assert_errors(
        Mode::Check,
        "",
        &[
            (&half("a", &shared, "&self", plain), refused),
            (&half("b", &shared, "&self", "let n = self; n.div_ceil(2)"), refused),
            (&half("c", &own("&mut self", "u32"), "&mut self", plain), refused),
            (&half("d", &own("&self", "&u32"), "&self", plain), refused),
            (&half("e", &shared, "&self", "(*self).div_ceil(2)"), ""),
            (&half("f", "", "&self", plain), ""),
            (&half("g", "", "&mut self", plain), ""),
        ],
    );
}

#[test]
fn an_assertion_may_change_what_holds_no_input() {
    struct Calls(u32);
    impl Calls {
        fn ok(&mut self) -> bool {
            self.0 += 1;
            true
        }

        #[prove(floor(n / 2))]
        fn half(&mut self, n: u32) -> u32 {
            assert!(self.ok());
            n >> 1
        }
    }
    let mut calls = Calls(0);
    assert_eq!((calls.half(9), calls.0), (4, 1));
}
