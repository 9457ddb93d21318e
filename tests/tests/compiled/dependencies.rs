//! What a user's build has to compile, and what can be compiled side by side.

use std::collections::BTreeSet;

use floorgen::{BigInt, BigRational};
use floorgen_tests::scratch::{Crate, succeed, workspace};
use num_traits::ToPrimitive;

/// The different lines in which `cargo tree` shows a package and all that it needs.
fn tree(user: &Crate, arguments: &str) -> BTreeSet<String> {
    let output = succeed(&mut user.cargo(&format!("tree --prefix none --no-dedupe {arguments}")));
    output.lines().map(str::to_owned).collect()
}

fn needed_by(user: &Crate, package: &str) -> Vec<String> {
    let name = |line: &String| line.split(' ').next().unwrap().to_owned();
    tree(user, &format!("--package {package}")).iter().map(name).collect()
}

#[test]
fn the_macros_need_only_the_num_crates_and_little_waits_for_those() {
    let user = Crate::new("macros-alone");
    user.write("src/lib.rs", "");
    let mut others = needed_by(&user, "floorgen");
    others.retain(|name| !name.starts_with("floorgen"));
    assert_eq!(others, ["autocfg", "num-bigint", "num-integer", "num-rational", "num-traits"]);
    assert_eq!(needed_by(&user, "floorgen-tokens"), ["floorgen-tokens"]);
    assert!(!needed_by(&user, "num-rational").contains(&"num-bigint".to_owned()));
}

#[test]
fn the_macros_and_the_library_ask_for_the_same_core() {
    let tables = "[dependencies]\nfloorgen = { FLOORGEN, features = [\"library\"] }";
    let user = Crate::with_manifest("with-library", "2024", tables);
    user.write("src/lib.rs", "");
    let lines = tree(&user, "--format {lib}:{f}");
    let cores = Vec::from_iter(lines.iter().filter(|line| line.starts_with("floorgen_core:")));
    assert_eq!(cores, ["floorgen_core:library,macros"]);
}

#[test]
fn the_core_is_whole_without_its_default_features() {
    let path = workspace().join("floorgen-core");
    let tables =
        format!("[dependencies]\nfloorgen-core = {{ path = {path:?}, default-features = false }}");
    let user = Crate::with_manifest("bare-core", "2024", &tables);
    user.write("src/lib.rs", "pub use floorgen_core::{algebraic::EventQueue, codegen, fraction, lattice::first_in_band};");
    succeed(&mut user.cargo("check"));
}

#[test]
fn the_library_has_all_of_the_big_numbers() -> Result<(), Box<dyn std::error::Error>> {
    let half = BigRational::new("1".parse::<BigInt>()?, 2.into());
    assert_eq!("1/2".parse::<BigRational>()?, half);
    assert_eq!(BigRational::from_float(0.5).as_ref(), Some(&half));
    assert_eq!(half.to_u8(), Some(0));
    Ok(())
}
