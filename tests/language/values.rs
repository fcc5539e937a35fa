//! The value of each item, default values, and actions.

use std::ops::Range;

use foretoken::{ErrorKind, grammar};

use crate::message;

grammar! {
    struct Items;
    skip r"\s+";
    token NAME = r"[a-z]+";
    token BANG = "!";

    pub text: (&str, &str, &str, &str) = a:"if" b:NAME c:r"[0-9]+" d:'#' => { (a, b, c, d) };
    pub empty: u8 = nothing:() => { let () = nothing; 7 };
    pub optional: Option<&str> = NAME?;
    pub lists: (Vec<&str>, Vec<&str>) = NAME* ";" NAME+;
    pub separated: (Vec<&str>, Vec<&str>) = NAME* % "," ";" NAME+ % ",";
    pub trailing: (Vec<&str>, Vec<&str>) = NAME* %% "," ";" NAME+ %% ",";
    pub nested: Vec<Vec<(&str, Option<&str>)>> = ("[" (NAME ("=" NAME)?)* "]")*;
    pub group: &str = ("(" NAME ")" | BANG);
    pub covered: &str = "<" @text(NAME ("." NAME)*) ">";
    pub spanned: (Vec<&str>, Range<usize>) = "<" @spanned(NAME*) ">";
    pub span: Range<usize> = span:@span "<" NAME? ">" => { span };
    pub units: usize = all:untyped* => { all.len() };
    pub defaults: (&str, &str) = "(" untyped NAME BANG ")";
    pub single: &str = "if";
    pub none: () = "(" untyped ")";
    pub changed: Vec<&str> = mut names:NAME* => { names.reverse(); names };
    pub unused_group = ("(" ")" | NAME) @text(NAME | "(" ")");
    pub dropped: Vec<&str> = _:"if"? (NAME _:("," | ";")?)* _:@span;
    pub closure: Box<dyn Fn(&str) -> usize + '_> = name:NAME => { Box::new(move |other| name.len() + other.len()) };
    untyped = "~";
}

#[test]
fn a_token_gives_its_text() {
    assert_eq!(Items.text().parse("if iffy 42 #"), Ok(("if", "iffy", "42", "#")));
    assert_eq!(Items.empty().parse(" "), Ok(7));
}

#[test]
fn repetitions_give_options_and_lists() {
    assert_eq!(
        (Items.optional().parse("a"), Items.optional().parse("")),
        (Ok(Some("a")), Ok(None))
    );
    assert_eq!(Items.lists().parse("; a b"), Ok((vec![], vec!["a", "b"])));
    assert_eq!(Items.separated().parse("a, b; c"), Ok((vec!["a", "b"], vec!["c"])));
    assert_eq!(Items.trailing().parse("a, b,; c,"), Ok((vec!["a", "b"], vec!["c"])));
    assert_eq!(
        Items.nested().parse("[a=b c] []"),
        Ok(vec![vec![("a", Some("b")), ("c", None)], vec![]])
    );
    assert_eq!(Items.units().parse("~ ~ ~"), Ok(3));
    assert_eq!(Items.changed().parse("a b"), Ok(vec!["b", "a"]));
    assert!(Items.lists().parse("a;").is_err() && Items.separated().parse("a,; b").is_err());
    assert!(Items.trailing().parse(",; a").is_err() && Items.trailing().parse("a,,; a").is_err());
}

#[test]
fn a_list_has_the_exact_size() {
    assert_eq!(Items.lists().parse("; a b c d e").unwrap().1.capacity(), 5);
}

#[test]
fn spans_leave_out_the_outer_trivia() {
    assert_eq!(Items.covered().parse("< a . b >"), Ok("a . b"));
    assert_eq!(Items.spanned().parse("< a  b >"), Ok((vec!["a", "b"], 2..6)));
    assert_eq!(Items.spanned().parse("<  >"), Ok((vec![], 1..1)));
    assert_eq!(Items.span().parse("  < a >  "), Ok(2..7));
}

#[test]
fn a_default_value_drops_bare_literals_and_untyped_rules() {
    assert_eq!(Items.defaults().parse("(~ a !)"), Ok(("a", "!")));
    assert_eq!((Items.single().parse("if"), Items.none().parse("(~)")), (Ok("if"), Ok(())));
    assert_eq!((Items.group().parse("(a)"), Items.group().parse("!")), (Ok("a"), Ok("!")));
    assert_eq!(Items.dropped().parse("if a, b c;"), Ok(vec!["a", "b", "c"]));
    assert_eq!(Items.closure().parse("ab").unwrap()("c"), 3);
    assert_eq!(Items.unused_group().parse("() a"), Ok(()));
}

#[test]
fn a_fallible_action_takes_any_display_error() {
    grammar! {
        struct Checked;
        token NUM = r"[0-9]+";

        pub tail: u8 = digits:NUM =>? { digits.parse() };
        pub only_ok: usize = digits:NUM =>? { Ok(digits.len()) };
        pub branches: u8 = digits:NUM =>? { if digits == "0" { Err("zero") } else { Ok(1) } };
        pub all_ok: u8 = digits:NUM =>? { match digits { "0" => Ok(0), _ => Ok(digits.parse()?) } };
        pub converted: u8 = digits:NUM =>? { if digits.parse::<u8>()? == 0 { Err("zero".into()) } else { Ok(1) } };
        pub mixed: u8 = "+" digits:NUM =>? {
            let value: u8 = digits.parse()?;
            if value == 0 {
                return Err("zero");
            }
            if value == 1 {
                return Err(format!("just {value}"));
            }
            value.checked_mul(2).ok_or(std::fmt::Error)
        };
    }

    assert_eq!(message(Checked.tail().parse("256")), "1:1: number too large to fit in target type");
    assert_eq!((Checked.only_ok().parse("256"), Checked.all_ok().parse("5")), (Ok(3), Ok(5)));
    assert_eq!(
        [Checked.branches().parse("0"), Checked.converted().parse("0")].map(message),
        ["1:1: zero"; 2]
    );
    assert_eq!(Checked.mixed().parse("+4"), Ok(8));
    let errors = ["+999", "+0", "+1", "+200"].map(|text| Checked.mixed().parse(text).unwrap_err());
    assert_eq!(
        errors.each_ref().map(|error| &error.message()[..4]),
        ["numb", "zero", "just", "an e"]
    );
    assert_eq!((errors[0].kind(), errors[0].span()), (ErrorKind::Action, 0..4));
    assert_eq!(Checked.mixed().validate("+999"), Ok(()));
}

#[test]
fn type_error_keeps_its_type() {
    #[derive(Debug, PartialEq)]
    struct TooLong(usize);
    impl std::fmt::Display for TooLong {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            write!(f, "{} is too long", self.0)
        }
    }
    grammar! {
        struct Short;
        type Error = TooLong;
        pub word: &str = word:r"[a-z]+" =>? { if word.len() < 3 { Ok(word) } else { Err(TooLong(word.len())) } };
    }

    let error = Short.word().parse("abcd").unwrap_err();
    assert_eq!((error.downcast_ref(), error.message()), (Some(&TooLong(4)), "4 is too long"));
    assert_eq!(Short.word().recover("abcd").1[0].downcast_ref(), Some(&TooLong(4)));
    assert_eq!(Short.word().parse("1").unwrap_err().downcast_ref::<TooLong>(), None);
}
