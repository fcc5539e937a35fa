//! What the compiler says of each mistake in a grammar. After changing a
//! message, run with `TRYBUILD=overwrite` and read the difference.

#[test]
fn each_mistake_has_its_message() {
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}
