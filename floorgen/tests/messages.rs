//! Compile errors. `TRYBUILD=overwrite cargo test --test messages` records new ones.

#[test]
fn each_mistake_is_one_error_on_the_guilty_token() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
