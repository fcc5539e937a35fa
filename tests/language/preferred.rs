//! `#[prefer]` on a token, which lets it win over longer ones.

use foretoken::grammar;

#[test]
fn it_wins_over_a_longer_token_only_where_it_can_stand() {
    grammar! {
        #[contextual]
        struct Directives;
        #[prefer] skip " ";
        #[prefer] token "set";
        token REST = r"[^\n]+";
        pub line: (bool, &str) = "#" "set" rest:REST => { (true, rest) } | "!" rest:REST => { (false, rest) };
        pub either: (bool, &str) = "set" rest:REST => { (true, rest) } | rest:REST => { (false, rest) };
    }

    assert_eq!(Directives.either().parse("set=1"), Ok((true, "=1")));
    assert_eq!(Directives.either().parse("  set  x y"), Ok((true, "x y")));
    assert_eq!(Directives.either().parse("settle"), Ok((false, "settle")));
    assert_eq!(Directives.line().parse("!set=1"), Ok((false, "set=1")));
}

#[test]
fn it_asks_the_parser_where_that_depends_on_the_stack() {
    grammar! {
        struct Angles;
        skip " ";
        skip r">>>.*";
        #[prefer] token ">";
        token NAME = r"[a-z]+";
        pub shift: (usize, Option<usize>) = ty (">>" ty)?;
        ty: usize = NAME inner:("<" ty ">")? => { inner.map_or(0, |depth| depth + 1) };
    }

    let texts =
        [("a<b<c>>", (2, None)), ("a >> b<c>", (0, Some(1))), ("a<b> >> c >>> note", (1, Some(0)))];
    for (text, value) in texts {
        assert_eq!(Angles.shift().parse(text), Ok(value), "{text}");
        assert_eq!(Angles.shift().recover(text), (Some(value), vec![]), "{text}");
    }
}

#[test]
fn preferred_tokens_compete_by_length_and_the_rest_is_not_read_again() {
    grammar! {
        #[contextual]
        #[allow(stolen_text)]
        struct Dashes;
        #[prefer] token "-" | "--";
        pub all: Vec<&str> = ("-" | "--" | r".+")*;
    }

    assert_eq!(Dashes.all().parse("---a-"), Ok(vec!["--", "-", "a-"]));
    assert_eq!(Dashes.all().parse(&"-".repeat(1_000_000)).unwrap().len(), 500_000);
}

#[test]
fn on_a_skip_it_keeps_blanks_off_the_start_of_a_token() {
    grammar! {
        struct Cells;
        #[prefer] skip " ";
        pub cells: Vec<&str> = r"[^,]+"+ % ",";
    }

    assert_eq!(Cells.cells().parse(" a b,  c "), Ok(vec!["a b", "c "]));
}

#[test]
fn a_leading_predicate_of_one_token_decides_the_token_too() {
    grammar! {
        #[contextual]
        struct Cell;
        skip " ";
        token NUM = r"[0-9]+";
        token TEXT = r"[^ ].*";
        pub is_number: bool = &NUM NUM => { true } | TEXT => { false };
    }

    assert_eq!(Cell.is_number().parse("12  "), Ok(true));
    assert_eq!(Cell.is_number().parse("x 12"), Ok(false));
    assert!(Cell.is_number().parse("12 x").is_err());
}
