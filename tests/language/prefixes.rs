//! `parse_prefix` and `parse_each`.

use std::ops::Range;

use foretoken::__private::steps_of;
use foretoken::{ErrorKind, grammar};

use crate::message;

grammar! {
    struct Lists;
    skip r"\s+";
    skip r"#[^\n]*";
    token NUM = r"[0-9]+";

    pub list: Vec<u8> = "[" number* % "," "]";
    pub sum: u8 = #[left(1)] a:sum "+" b:sum => { a + b } | number;
    pub place: Range<usize> = list span:@span => { span };
    pub numbers: Vec<u8> = number*;
    #[lookahead(2)]
    pub range: (u8, Option<u8>) = number ("." "." number)? _:("." "!")?;
    number: u8 = digits:NUM =>? { digits.parse() };
}

#[test]
fn the_rest_is_what_follows_the_last_token() {
    for rest in ["", "rest", "  ", " # comment", "€", "]", " [1]", "\"open"] {
        assert_eq!(Lists.list().parse_prefix(&format!(" [4, 2]{rest}")), Ok((vec![4, 2], rest)));
        assert_eq!(Lists.sum().parse_prefix(&format!("1 + 2{rest}")), Ok((3, rest)));
    }
    assert_eq!(Lists.numbers().parse_prefix("  x"), Ok((vec![], "  x")));
    assert_eq!(Lists.list().parse_prefix("\u{feff}[1]\u{feff}"), Ok((vec![1], "\u{feff}")));
}

#[test]
fn a_sentence_that_cannot_end_has_the_error_of_parse() {
    for text in ["1 + )", "1 +", "", "€", "1 + 300"] {
        assert_eq!(
            Lists.sum().parse_prefix(text).unwrap_err(),
            Lists.sum().parse(text).unwrap_err()
        );
    }
    assert_eq!(Lists.sum().parse_prefix("300 €").unwrap_err().kind(), ErrorKind::Action);
}

#[test]
fn tokens_that_were_only_looked_at_belong_to_the_rest() {
    assert_eq!(Lists.range().parse_prefix("1..2?"), Ok(((1, Some(2)), "?")));
    assert_eq!(Lists.range().parse_prefix("1. Next"), Ok(((1, None), ". Next")));
}

#[test]
fn nothing_is_read_after_a_last_token() {
    use std::sync::atomic::AtomicUsize;
    use std::sync::atomic::Ordering::Relaxed;
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    fn quoted(text: &str) -> Result<usize, &'static str> {
        CALLS.fetch_add(1, Relaxed);
        text[1..].find('\'').map(|length| length + 2).ok_or("this is not closed")
    }
    grammar! {
        struct Quotes;
        #[scan(quoted)] token QUOTED = "'";
        pub group = "(" QUOTED* ")";
    }
    assert_eq!((Quotes.group().parse_prefix("()'a'"), CALLS.load(Relaxed)), (Ok(((), "'a'")), 0));
    assert_eq!((Quotes.group().parse_prefix("('a')"), CALLS.load(Relaxed)), (Ok(((), "")), 1));
}

#[test]
fn a_sentence_does_not_end_within_a_mode() {
    grammar! {
        struct Strings;
        #[push(text)] token "<";
        mode text { #[pop] token ">"; token TEXT = r"[a-z]+"; }
        pub open = "<" TEXT ">"?;
    }
    assert_eq!(Strings.open().parse_prefix("<a>b"), Ok(((), "b")));
    assert_eq!(
        Strings.open().parse_prefix("<a!").unwrap_err(),
        Strings.open().parse("<a!").unwrap_err()
    );
}

#[test]
fn places_are_those_of_the_whole_text() {
    let text = "[1] # é\n  [2]\n[3 4] [5]";
    let mut parser = Lists;
    let mut sentences = parser.place().parse_each(text);
    assert_eq!([sentences.next(), sentences.next()], [Some(Ok(0..3)), Some(Ok(11..14))]);
    assert_eq!(message(sentences.next().unwrap()), "3:4: expected `,` or `]`, found `4`");
    assert_eq!([sentences.next(), sentences.next()], [None, None]);
}

#[test]
fn trivia_alone_is_no_sentence_and_an_empty_one_does_not_loop() {
    assert_eq!(Lists.list().parse_each("").count(), 0);
    assert_eq!(Lists.numbers().parse_each(" # none\n").count(), 0);
    let all: Vec<_> = Lists.numbers().parse_each("1 2 ]").collect();
    assert_eq!((all.len(), &all[0]), (2, &Ok(vec![1, 2])));
    assert_eq!(all[1].as_ref().unwrap_err().span(), 4..5);
}

#[test]
fn no_action_runs_for_a_sentence_that_is_not_there() {
    grammar! {
        struct Counter { starts: usize }
        skip " ";
        pub item = start "x";
        start: () = () => { self.starts += 1 };
    }
    let mut counter = Counter { starts: 0 };
    assert_eq!((counter.item().parse_each("x x ").count(), counter.starts), (2, 2));
}

#[test]
fn statements_with_blocks_come_one_by_one() {
    grammar! {
        #[indentation]
        struct Blocks;
        token NAME = r"[a-z]+";
        pub statement: usize = NAME NEWLINE => { 1 } | "if" NEWLINE INDENT all:statement+ DEDENT => { all.iter().sum() };
    }
    let text = "a\nif\n  b\n\n  if\n    c\nd\nif\n e";
    assert_eq!(
        Blocks.statement().parse_each(text).collect::<Vec<_>>(),
        [Ok(1), Ok(2), Ok(1), Ok(1)]
    );
    let read: Vec<_> =
        Blocks.statement().parse_reader(crate::streams::in_pieces(text, 1)).collect();
    assert_eq!(read, [Ok(1), Ok(2), Ok(1), Ok(1)]);
    assert!(Blocks.statement().parse_each("a\n  b\n").nth(1).unwrap().is_err());
}

#[test]
fn what_looks_far_ahead_is_not_repeated_for_each_sentence() {
    grammar! {
        struct Far;
        pub token_one = "a" | r"a+!";
        pub trial = &(run "?") run "?" | "b";
        run = "b" run | ();
    }
    let steps = |count: usize| {
        steps_of(|| {
            assert_eq!(Far.token_one().parse_each(&"a".repeat(count)).count(), count);
            assert_eq!(
                Far.trial().max_depth(usize::MAX).parse_each(&"b".repeat(count)).count(),
                count
            );
        })
    };
    assert!(steps(10_000) < 16 * steps(1000), "{} and {}", steps(1000), steps(10_000));
}

#[test]
fn a_predicate_at_the_end_sees_the_rest() {
    grammar! {
        struct Keys;
        token NAME = r"[a-z]+";
        pub key: &str = NAME !(":" ":");
        pub variable: &str = NAME !"(";
        pub callee: &str = NAME &"(";
        pub line = key ":" ":"? NAME | "=" variable ("(" | ")") | "@" callee ("(" | ")");
    }
    assert_eq!(Keys.key().parse_prefix("f:x"), Ok(("f", ":x")));
    assert_eq!(Keys.key().parse_prefix("f"), Ok(("f", "")));
    assert!(Keys.key().parse_prefix("f::x").is_err());
    assert_eq!(Keys.variable().parse_prefix("f)"), Ok(("f", ")")));
    assert!(Keys.variable().parse_prefix("f(").is_err());
    assert_eq!(Keys.callee().parse_prefix("f("), Ok(("f", "(")));
    assert!(Keys.callee().parse_prefix("f)").is_err());

    let mut keys = Keys;
    let mut feed = keys.key().feed();
    feed.push(b"f:");
    assert_eq!(feed.next_sentence(), None);
    feed.push(b":");
    assert!(feed.next_sentence().unwrap().is_err());
}
