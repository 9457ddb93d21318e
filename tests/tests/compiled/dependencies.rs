//! What the crates offer, whichever features a user picks.

use floorgen::{BigInt, BigRational};
use floorgen_tests::scratch::{Package, succeed, workspace};
use num_traits::ToPrimitive;

#[test]
fn the_core_builds_as_a_build_dependency_beside_the_macros() {
    let path = workspace().join("floorgen-core");
    let tables = format!(
        "[dependencies]\nfloorgen = {{ FLOORGEN }}\n[build-dependencies]\nnum-traits = \"0.2\"\n\
         floorgen-core = {{ path = {path:?}, default-features = false, features = [\"macros\"] }}"
    );
    let user = Package::new("core-beside-macros", "2024", &tables);
    user.write(
        "build.rs",
        "use floorgen_core::{BigInt, codegen::Builder}; use num_traits::{FromPrimitive, ToPrimitive};
        fn main() { let _ = Builder::new(); assert_eq!(BigInt::from_f64(1e30).unwrap().to_f64(), Some(1e30)); }",
    );
    succeed(&mut user.write("src/lib.rs", "pub use floorgen::exact;").cargo("check"));
}

#[test]
fn the_core_is_whole_without_its_default_features() {
    let path = workspace().join("floorgen-core");
    let tables =
        format!("[dependencies]\nfloorgen-core = {{ path = {path:?}, default-features = false }}");
    let user = Package::new("bare-core", "2024", &tables);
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
