use std::fs;

use floorgen::ErrorKind;
use floorgen::codegen::{Builder, Function};
use floorgen_tests::scratch::{Crate, Mode, Package, directory, succeed, workspace};

#[test]
fn the_timer_crate_follows_its_environment() {
    let user = Package::new(
        "timer",
        "2024",
        "[build-dependencies]\nfloorgen = { FLOORGEN, features = [\"library\"] }",
    );
    for file in ["build.rs", "src/lib.rs"] {
        user.write(file, &fs::read_to_string(workspace().join("tests/timer").join(file)).unwrap());
    }
    user.write("src/main.rs", "fn main() { print!(\"{}\", timer::nanos(3)); }");
    assert_eq!(succeed(user.cargo("run").env_remove("TIMER_HZ")), "91552");
    assert_eq!(succeed(user.cargo("run").env("TIMER_HZ", "19.2e6")), "156");
    let refused = user.cargo("run").env("TIMER_HZ", "0").output().unwrap();
    let message = String::from_utf8_lossy(&refused.stderr);
    assert!(
        message.contains("in function `nanos`: the divisor is exactly zero")
            && message.contains(" ^^^^^^^^\n"),
        "{message}"
    );
}

#[test]
fn a_file_is_rewritten_only_when_it_changes_and_never_in_part() {
    fs::remove_dir_all(directory("written")).unwrap();
    let path = directory("written").join("out.rs");
    let builder = |divisor: u32| {
        Builder::new().value("D", divisor).function(Function::new("f", "floor(n / D)", "0..D * 9"))
    };
    builder(7).write(&path).unwrap();
    let past = std::time::SystemTime::UNIX_EPOCH;
    fs::File::options().write(true).open(&path).unwrap().set_modified(past).unwrap();
    let is_untouched = || fs::metadata(&path).unwrap().modified().unwrap() == past;

    builder(7).write(&path).unwrap();
    assert!(
        builder(9).function(Function::new("g", "floor(", "0..9")).write(&path).is_err()
            && is_untouched()
    );
    builder(9).write(&path).unwrap();
    assert!(!is_untouched() && fs::read_to_string(&path).unwrap().contains("`D = 9`"));
    assert_eq!(builder(9).write(path.join("below-a-file.rs")).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(fs::read_dir(directory("written")).unwrap().count(), 1);
}

#[test]
fn names_and_docs_cannot_break_out() {
    let function = |name: &str| Function::new(name, "floor(type / 7)", "0..99");
    for name in ["", "fn", "a b", "f() {} fn g", "9lives", "é", "f\n"] {
        assert_eq!(function(name).solve().unwrap_err().kind(), ErrorKind::Syntax, "{name}");
    }
    assert!(["int", "round"].iter().all(|name| function(name).solve().unwrap().c().is_err()));
    assert!(Builder::new().env("A\ncargo:warning=x").generate().is_err());
    assert!(
        Builder::new().env("FLOORGEN_NOT_SET").generate().unwrap_err().message().contains("env_or")
    );
    assert!(Builder::new().function(function("f")).function(function("f")).generate().is_err());

    let docs = "*/ one\ncompile_error!(\"two\");\rcompile_error!(\"three\");\u{202E}\n/ four \\\n#error five ??/";
    let solution = function("f").docs(docs).solve().unwrap();
    succeed(
        &mut Crate::standalone("escapes")
            .write("src/lib.rs", &solution.rust())
            .compile(Mode::Check),
    );
    let source = directory("escapes").join("f.c");
    fs::write(&source, solution.c().unwrap()).unwrap();
    succeed(
        std::process::Command::new("gcc")
            .args(["-std=c99", "-Wall", "-Werror", "-fsyntax-only"])
            .arg(source),
    );
}

#[test]
fn names_may_be_those_of_the_generated_variables() {
    let names = ["value", "result", "product", "sum", "operand", "whole", "total", "limb_1", "n"];
    let function = |name: &str| {
        Function::new(name, format!("trunc({name} * 13 / 7 + pi)"), "-(1 << 100)..1 << 100")
    };
    let source =
        names.map(function).into_iter().fold(Builder::new(), Builder::function).generate().unwrap();
    succeed(&mut Crate::standalone("namesakes").write("src/lib.rs", &source).compile(Mode::Check));
}
