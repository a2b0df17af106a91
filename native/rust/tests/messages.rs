//! Checks the compiler's messages for misused macros. `TRYBUILD=overwrite cargo test` rewrites the expected messages.

#[test]
fn mistakes_do_not_compile() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
