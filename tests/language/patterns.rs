//! Fragments, lazy repetitions, and tests of the next character.

use foretoken::grammar;

use crate::message;

#[test]
fn a_fragment_is_a_group_of_its_own_and_no_token() {
    grammar! {
        struct Sizes;
        token SIZE = r"(?x) (?&NUMBER) (?&SIGN) (?&NUMBER)";
        fragment NUMBER = r"(?&DIGIT)+|none";
        fragment DIGIT = r"[0-9]";
        fragment SIGN = " * ";
        #[ignore_case] token UNIT = r"/(?&NUMBER)";

        pub fragment: (&str, Option<&str>) = SIZE UNIT?;
    }

    assert_eq!(Sizes.fragment().parse("12 * none/NONE"), Ok(("12 * none", Some("/NONE"))));
    assert_eq!(message(Sizes.fragment().parse("12")), "1:1: unclosed SIZE");
    assert!(Sizes.fragment().parse("12*3").is_err());
}

#[test]
fn a_lazy_pattern_stops_at_its_first_match_and_then_competes() {
    grammar! {
        struct Code;
        skip " ";
        skip r"(?s)/\*.*?\*/";
        token TEXT = r"(?U)'.*'";
        pub all: Vec<&str> = (TEXT | "*" | "/" | "''!" | r"[a-z]")*;
    }

    let all = Code.all().parse("a /* b *\n/ */ c */ 'd' 'e' ''!");
    assert_eq!(all, Ok(vec!["a", "c", "*", "/", "'d'", "'e'", "''!"]));
}

#[test]
fn a_test_refuses_what_follows_and_the_error_shows_the_whole_word() {
    grammar! {
        struct Numbers;
        skip " ";
        token NUM = r"(0|[1-9][0-9]*)(?![0-9a-z])";
        pub list: Vec<&str> = "[" (NUM | r"[a-z]+")* "]";
    }

    assert_eq!(Numbers.list().parse("[0 10 a]"), Ok(vec!["0", "10", "a"]));
    assert_eq!(
        message(Numbers.list().parse("[01]")),
        "1:2: expected `]`, NUM or [a-z]+, found `01`"
    );
    assert_eq!(
        message(Numbers.list().parse("[123abc]")),
        "1:2: expected `]`, NUM or [a-z]+, found `123abc`"
    );
}

#[test]
fn tests_settle_which_of_two_tokens_a_text_is() {
    grammar! {
        struct Words;
        skip r"[ (:]";
        token CALL = r"[a-z]+(?=\()";
        token KEY = r"[a-z]+(?=:)";
        token NAME = r"[a-z]+";
        token ON = r"ON\b";
        token CAPITAL = r"[A-ZÉ]";
        pub all: String = words:word* => { words.concat() };
        word: &str = CALL => { "c" } | KEY => { "k" } | NAME => { "n" } | "if" => { "i" } | ON => { "o" } | CAPITAL => { "-" };
    }

    assert_eq!(Words.all().parse("f( a: if( x ON ONE ONÉ ON").unwrap(), "ckino------o");
}

#[test]
fn generated_texts_pass_the_tests() {
    grammar! {
        struct Numbers;
        skip " ";
        pub list = (r"[0-9]+(?![0-9a-z])" | r"[a-z]+?\.")+;
    }

    for seed in 0..100 {
        let text = Numbers.list().generate(seed);
        assert_eq!(Numbers.list().validate(&text), Ok(()), "{text:?}");
    }
}

#[test]
fn a_fragment_in_a_class_stands_for_its_characters() {
    grammar! {
        struct Cells;
        fragment GAP = r"(?&BLANK)";
        fragment BLANK = r"[ \t]";
        fragment BAR = "|";
        fragment DIGIT = r"\d";
        token CELL = r"[^(?&GAP)(?&BAR)(?&DIGIT)]+";
        token EVEN = r"[[(?&DIGIT)]&&[^13579]]";
        pub row: Vec<&str> = (CELL | EVEN)+ % "|";
    }

    assert_eq!(Cells.row().parse("GAP|(?&)|4"), Ok(vec!["GAP", "(?&)", "4"]));
    assert!(["a b", "a\tb", "a1", "3"].iter().all(|text| Cells.row().parse(text).is_err()));
}

#[test]
fn every_flag_reaches_into_a_fragment() {
    grammar! {
        #[ignore_case]
        struct Flags;
        fragment PAIR = r"a b";
        fragment WORD = "on";
        pub verbose = r"1(?x:(?&PAIR))(?&PAIR)";
        pub word = r"2(?&WORD)x";
    }

    assert!(Flags.verbose().parse("1aba b").is_ok() && Flags.verbose().parse("1abab").is_err());
    assert!(Flags.word().parse("2oNx").is_ok() && Flags.word().parse("2onX").is_err());
}

#[test]
fn bytes_ignore_case_as_text_does() {
    grammar! {
        #[bytes]
        struct Menu;
        #[ignore_case] token "thé";
        #[ignore_case] token b"k\xE9";
        #[ignore_case] token ORDER = r"ü+[a-c]\xE9";
        pub item = "thé" | b"k\xE9" | _:ORDER;
    }

    let reads = |bytes: &[u8]| Menu.item().parse(bytes).is_ok();
    assert!(reads("THÉ".as_bytes()) && reads(b"K\xE9") && reads(b"\xC3\x9C\xC3\xBCB\xE9"));
    assert!(!reads(b"k\xC9") && !reads(b"\xC3\xBCb\xC9"));
}
