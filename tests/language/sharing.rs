//! `rules!` and `use`. tests/users has them across crates.

#![deny(warnings)]

use foretoken::{grammar, rules};

use crate::message;

mod common {
    foretoken::rules! {
        pub(crate) mod blanks;
        skip r"\s+";
    }

    foretoken::rules! {
        pub(crate) mod numbers;
        use crate::sharing::common::blanks;
        fragment DIGIT = r"[0-9]";
        token NUM = r"(?&DIGIT)+";
        token WORD = r"[a-z]+";

        number: u32 = digits:NUM =>? { digits.parse() };
        doubled: u32 = "double" value:number => { crate::sharing::common::double(value) };
        word: &str = WORD | "null";
    }

    foretoken::rules! {
        pub(crate) mod lists;
        use crate::sharing::common::blanks;
        list<X>: Vec<X> = "[" X* %% "," "]";
    }

    pub(crate) fn double(number: u32) -> u32 {
        2 * number
    }
}

grammar! {
    struct Sizes;
    use common::numbers;
    pub size: (u32, u32) = number "x" number;
}

grammar! {
    struct Table;
    use common::numbers;
    use common::lists;
    token NAME = r"[a-z]+";
    pub row: (&str, Vec<u32>) = NAME list<(number | doubled)>;
}

#[test]
fn two_grammars_share_tokens_and_rules() {
    assert_eq!(Sizes.size().parse("4x 3"), Ok((4, 3)));
    assert_eq!(Table.row().parse("a [1, double 2]"), Ok(("a", vec![1, 4])));
    assert_eq!(Sizes.size().tree("4x3").to_string(), r#"(size (number "4") "x" (number "3"))"#);
}

#[test]
fn what_is_not_used_takes_no_part_in_lexing() {
    assert_eq!(message(Sizes.size().parse("4xx3")), "1:3: expected NUM, found `x`");
    assert_eq!(Table.row().parse("null []"), Ok(("null", vec![])));
}

rules! {
    mod counted;
    pub counted: u32 = all:item* => { self.seen += all.len(); self.total };
}

rules! {
    mod stars;
    star: u32 = "*" => { self.seen += 10; 1 } | #[cfg(not(test))] "+" => { no_such_function() };
}

#[test]
fn shared_rules_reach_the_struct_and_the_rules_of_the_grammar() {
    grammar! {
        #[derive(Default)]
        struct Tally { seen: usize, total: u32 }
        use counted;
        use stars;
        use common::numbers;
        item: () = value:(number | star) => { self.total += value };
    }
    let mut tally = Tally::default();
    assert_eq!((tally.counted().parse("2 * 3"), tally.seen), (Ok(6), 13));
}

#[test]
fn a_mode_comes_along_with_the_token_that_enters_it() {
    rules! {
        mod strings;
        #[push(string)] token "'";
        mode string { #[pop] token "'"; token TEXT = r"[^']+"; }
        string: &str = "'" TEXT "'";
        digit = r"[0-9]";
    }
    grammar! { struct Quoted; use strings; pub text: &str = string; }
    grammar! { #[bytes] struct Digits; use strings; pub two = digit digit; }
    assert_eq!(Quoted.text().parse("'a b'"), Ok("a b"));
    assert_eq!(Digits.two().parse(b"12"), Ok(()));
}

#[test]
fn a_rule_may_be_named_use() {
    grammar! { struct Imports; pub file = use*; use = "use"; }
    assert_eq!(Imports.file().tree("use").to_string(), r#"(file (use "use"))"#);
}
