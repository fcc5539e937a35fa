//! `#[lines]`, which reads a file however it was saved.

use std::io::Read;

use foretoken::grammar;

use crate::message;

grammar! {
    #[lines]
    #[contextual]
    struct Table;
    skip r"\s+";
    skip r"#.*";
    token KEY = r"[a-z]+";
    token VALUE = r"[^\s#][^\n]*";

    pub rows: Vec<String> = row*;
    pub row: String = key:KEY "=" value:VALUE NEWLINE => { format!("{key}:{value}") };
    pub blocks: Vec<Vec<String>> = (row+)* % (NEWLINE+);
    pub shape: String = parts:part* => { parts.concat() };
    part: &str = KEY | NEWLINE => { ";" };
}

/// A text with each line end, with and without a byte-order mark, and with several endings.
fn as_saved(text: &str) -> impl Iterator<Item = String> {
    let endings = ["", "\n", "\n\n", "\n \t\n# the end"];
    let texts = endings
        .into_iter()
        .flat_map(move |ending| ["", "\u{feff}"].map(|mark| format!("{mark}{text}{ending}")));
    texts.flat_map(|text| ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end)))
}

/// Hands over one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

#[test]
fn rows_are_the_same_however_the_file_was_saved() {
    for text in as_saved("a = 1\n  b = two words") {
        assert_eq!(Table.rows().parse(&text).unwrap(), ["a:1", "b:two words"], "{text:?}");
        assert_eq!(Table.rows().tree(&text).root().text(), text);
    }
    assert_eq!(Table.rows().parse("\n# nothing\n"), Ok(vec![]));
}

#[test]
fn a_blank_line_is_one_more_newline_unless_nothing_comes_after_it() {
    for text in as_saved("\na\n\n  # note\n \nb c") {
        assert_eq!(Table.shape().parse(&text).unwrap(), ";a;;;;bc;", "{text:?}");
    }
    for text in as_saved("a=1\nb=2\n\n \nc=3") {
        assert_eq!(Table.blocks().parse(&text).unwrap(), [vec!["a:1", "b:2"], vec!["c:3"]]);
    }
    assert_eq!(
        message(Table.rows().parse("a=1\n\nb=2")),
        "2:1: expected KEY or end of input, found the end of the line"
    );
}

#[test]
fn a_line_of_skipped_blanks_is_blank_though_a_token_matches_it() {
    grammar! {
        #[lines]
        #[contextual]
        #[allow(stolen_text)]
        struct Prose;
        skip " ";
        pub paragraphs: Vec<Vec<&str>> = ((r".+" NEWLINE)+)* % (NEWLINE+);
    }
    assert_eq!(Prose.paragraphs().parse("a\n b\n  \nc\n "), Ok(vec![vec!["a", " b"], vec!["c"]]));
}

#[test]
fn a_token_may_hold_line_ends_and_crlf_is_one_of_them() {
    grammar! {
        #[lines]
        struct Notes;
        pub note: &str = r"<[^>\n]*\n\n[^>\n]*>" NEWLINE;
    }
    assert_eq!(Notes.note().parse("<a\r\n\rb>"), Ok("<a\r\n\rb>"));
    assert!(Notes.note().parse("<a\r\nb>").is_err());
}

#[test]
fn it_works_in_streams_and_on_bytes() {
    for text in as_saved("a = 1\nb = 2") {
        let rows: Result<Vec<_>, _> = Table.row().parse_reader(Trickle(text.as_bytes())).collect();
        assert_eq!(rows.unwrap(), ["a:1", "b:2"], "{text:?}");
        let rows: Result<Vec<_>, _> = Table.row().parse_each(&text).collect();
        assert_eq!(rows.unwrap(), ["a:1", "b:2"], "{text:?}");
    }
    for text in as_saved("a=1\n\n\nc=3") {
        let all: Vec<_> = Table.blocks().parse_reader(Trickle(text.as_bytes())).collect();
        assert_eq!(all, [Table.blocks().parse(&text)], "{text:?}");
    }

    grammar! {
        #[lines]
        #[bytes]
        struct Raw;
        pub lines: Vec<&[u8]> = (r".+" NEWLINE)*;
    }
    assert_eq!(Raw.lines().parse(b"\xFF\r\nb\rc"), Ok(vec![&b"\xFF"[..], b"b", b"c"]));
}

#[test]
fn generated_texts_have_their_blank_lines() {
    let texts: Vec<_> = (0..40).map(|seed| Table.blocks().generate(seed)).collect();
    let counts = texts.iter().map(|text| Table.blocks().parse(text).unwrap().len());
    assert!(counts.max() > Some(1));
}

#[test]
fn many_blank_lines_take_linear_time() {
    let text = format!("a{}b", "\n \n# c".repeat(200_000) + "\n");
    assert_eq!(Table.shape().parse(&text).unwrap().len(), 400_004);
}
