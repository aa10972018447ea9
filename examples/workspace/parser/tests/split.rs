//! Tests of `split`.

#[test]
fn splits_at_the_first_sign() {
    // The workspace warns of `unwrap`, except in its `for.test` scope.
    assert_eq!(parser::split("a=b=c").unwrap(), ("a", "b=c"));
}
