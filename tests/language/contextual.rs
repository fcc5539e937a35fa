//! Tokens that are candidates only where the parser accepts them.

use foretoken::grammar;

use crate::message;

grammar! {
    struct Code;
    skip " ";
    token NAME = r"[A-Za-z]+";
    #[contextual]
    token "type";
    #[contextual]
    token ">>";
    #[contextual]
    token REGEX = r"/[^/]+/";

    pub declaration: (&str, Vec<(&str, &str)>) = "type" NAME "{" (NAME ":" NAME)* "}";
    pub assignment: (&str, Vec<&str>) = @text(ty) "=" expr;
    ty = NAME ("<" ty ">")?;
    expr: Vec<&str> = (NAME | REGEX | r"[0-9]")+ % ("/" | ">>");
}

#[test]
fn a_soft_keyword_is_a_name_elsewhere() {
    assert_eq!(
        Code.declaration().parse("type type { type: type }"),
        Ok(("type", vec![("type", "type")]))
    );
}

#[test]
fn a_longer_token_splits_where_it_cannot_stand() {
    assert_eq!(Code.assignment().parse("A<B<C>> = 1 >> 2"), Ok(("A<B<C>>", vec!["1", "2"])));
}

#[test]
fn a_regex_literal_stands_only_where_an_operand_can() {
    assert_eq!(Code.assignment().parse("x = a / b / c"), Ok(("x", vec!["a", "b", "c"])));
    assert_eq!(Code.assignment().parse("x = /b/ / c"), Ok(("x", vec!["/b/", "c"])));
}

#[test]
fn acceptance_is_exact_and_not_a_follow_set() {
    grammar! {
        struct Exact;
        skip " ";
        token NAME = r"[a-z]+";
        #[contextual]
        token "end";
        #[contextual]
        token COLOUR = r"#[0-9]+";
        pub start: &str = "1" gap "end" => { "keyword" } | "2" gap NAME | "3" COLOUR;
        gap = "_"?;
    }

    assert_eq!(
        (Exact.start().parse("1 end"), Exact.start().parse("2 end")),
        (Ok("keyword"), Ok("end"))
    );
    assert_eq!(message(Exact.start().parse("2 #12")), "1:3: expected `_` or NAME, found `#12`");
}

#[test]
fn in_an_open_decision_it_is_a_candidate_if_either_side_accepts_it() {
    grammar! {
        #[allow(stolen_text)]
        struct Imports;
        skip " ";
        token NAME = r"[a-z]+";
        #[contextual]
        token "as";
        #[lookahead(2)]
        pub item: &str = NAME "as" name:NAME => { name } | NAME name:NAME "!" => { name } | NAME;
    }

    assert_eq!(
        ["as as as", "a b!", "as"].map(|text| Imports.item().parse(text).unwrap()),
        ["as", "b", "as"]
    );
    assert_eq!(message(Imports.item().parse("a as!")), "1:5: expected NAME, found `!`");
}

/// Each `to` asks whether it fits, above all the rules that could end there.
#[test]
fn asking_stays_linear_on_a_deep_stack() {
    grammar! {
        struct Deep;
        token NAME = r"[a-z][a-z]";
        #[contextual]
        token "to";
        pub names: usize = NAME rest:names => { rest + 1 } | () => { 0 };
        pub other = "to";
    }

    assert_eq!(Deep.names().max_depth(usize::MAX).parse(&"to".repeat(200_000)), Ok(200_000));
    assert_eq!(Deep.other().parse("to"), Ok(()));
}
