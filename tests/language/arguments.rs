//! Rules with arguments.

use foretoken::grammar;

#[derive(Debug, PartialEq)]
enum Rose<T> {
    Leaf(T),
    Branch(Vec<Rose<T>>),
}

grammar! {
    struct Generic;
    skip " ";
    token NAME = r"[a-z]+";

    parens<X>: X = "(" X ")";
    list<X, SEP>: Vec<X> = X* % SEP;
    rose<X>: Rose<X> = leaf:X => { Rose::Leaf(leaf) } | "[" inner:list<rose<X>, ","> "]" => { Rose::Branch(inner) };
    number: u8 = digits:r"[0-9]+" =>? { digits.parse() };

    pub rows: Vec<Vec<u8>> = list<parens<list<number, ",">>, ";">;
    pub pair: (&str, u8) = parens<NAME "=" number>;
    pub either: Option<&str> = parens<("+" | "-")?>;
    pub roses: (Rose<u8>, Rose<&str>) = rose<number> rose<NAME>;
}

#[test]
fn arguments_nest_and_bring_their_types() {
    assert_eq!(Generic.rows().parse("(1, 2); (); (3)"), Ok(vec![vec![1, 2], vec![], vec![3]]));
    assert_eq!(
        (Generic.pair().parse("(a = 1)"), Generic.either().parse("(-)")),
        (Ok(("a", 1)), Ok(Some("-")))
    );
    assert_eq!(
        Generic.pair().tree("(a = 1)").to_string(),
        r#"(pair (parens "(" "a" "=" (number "1") ")"))"#
    );
}

#[test]
fn a_rule_with_arguments_may_recurse() {
    let numbers = Rose::Branch(vec![Rose::Leaf(1), Rose::Branch(vec![])]);
    assert_eq!(Generic.roses().parse("[1, []] a"), Ok((numbers, Rose::Leaf("a"))));
}
