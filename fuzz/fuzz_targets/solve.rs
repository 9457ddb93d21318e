//! Feeds `formula@ranges@options` to the parser and the solver. Any panic is a finding, and so is
//! any disagreement between the solver and the proof. With the options `x`, the formula is pasted code.

#![no_main]

use floorgen_cli::respond;
use floorgen_core::codegen::Function;
use floorgen_core::frontend::{PROCESSORS, fallbacks_in, request};
use floorgen_core::proof::{Constants, check};
use floorgen_core::region::Region;
use floorgen_core::{ErrorKind, Formula, InputRange, IntType, Result};
use serde_json::Value;

const TYPES: [&str; 12] =
    ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];

/// Each option is a letter, and a byte that gives its value.
fn with_option(function: Function, option: &[u8]) -> Function {
    let ty = |byte: &u8| TYPES[usize::from(*byte) % TYPES.len()].parse::<IntType>().unwrap();
    match option {
        [b'i', byte] => function.input(ty(byte)),
        [b'o', byte] => function.output(ty(byte)),
        [b'w', byte] => function.word(ty(byte)),
        [b's', byte] => function.shift((*byte).into()),
        [b'a', _] => function.no_addend(),
        [b'c', _] => function.checked(),
        [b'T', byte] => function.table(char::from(*byte).to_string()),
        [b'b', byte] => function.table_bytes(u64::from(*byte) * 16),
        [b'e', byte] => function.within(byte % 4),
        [b't', byte] => function.target(PROCESSORS[usize::from(*byte) % PROCESSORS.len()].name),
        _ => function,
    }
}

fn generate(formula: &str, range: &str, options: &str) -> Result<()> {
    let function =
        options.as_bytes().chunks(2).fold(Function::new("f", formula, range), with_option);
    let solution = function.solve()?;
    assert!(solution.valid_range().contains(solution.range().last()));
    assert!(solution.rust().contains("fn f(") && solution.c_header()?.contains(" f("));
    Ok(())
}

/// The proof accepts the least and the greatest addend of the region, and rejects their neighbours.
fn cross_check(formula: &str, range: &str) -> Result<()> {
    let (formula, range): (Formula, InputRange) = (formula.parse()?, range.parse()?);
    let Some(found) = Region::new(&formula, std::slice::from_ref(&range))?.smallest() else {
        return Ok(());
    };
    let (least, greatest) = (found.addend_min, found.addend_max);
    for (addend, holds) in
        [(&least - 1, false), (&greatest + 1, false), (least, true), (greatest, true)]
    {
        let constants = Constants::new(found.multiplier.clone(), addend, found.shift);
        assert_eq!(check(&formula, &range, &constants)?.holds(), holds, "{constants}");
    }
    Ok(())
}

/// Whatever `explain` says of pasted code, `check --code` confirms.
fn explain(code: &str, range: &str) {
    let run = |arguments: &[&str]| {
        let response = respond([&["floorgen"], arguments, &["--format", "json"]].concat());
        assert!(!response.messages.contains("its own check"), "{}", response.messages);
        serde_json::from_str::<Value>(&response.output).unwrap_or_default()
    };
    let found = run(&["explain", code, range]);
    for (formula, holds) in [(&found["formula"], true), (&found["nearly"]["formula"], false)] {
        if let Some(formula) = formula.as_str() {
            let report = run(&["check", formula, range, "--code", code]);
            // Where the two take the result's sign differently, they speak of different code.
            assert!(report["read_as"] != found["read_as"] || report["holds"] == holds, "{formula}");
        }
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut parts = text.splitn(3, '@');
    let [formula, range, options] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let (outcomes, survived) = fallbacks_in(|| {
        if options == "x" {
            explain(formula, range);
            Vec::new()
        } else {
            vec![generate(formula, range, options), request(|| cross_check(formula, range))]
        }
    });
    for error in outcomes.into_iter().filter_map(Result::err).chain(survived) {
        assert_ne!(error.kind(), ErrorKind::Internal, "{error}");
    }
});
