//! What rustc shows for a bad spec. After a change of wording, `TRYBUILD=overwrite` writes the `.stderr` files again.

#[test]
fn errors_point_at_the_spec() {
    trybuild::TestCases::new().compile_fail("tests/errors/*.rs");
}
