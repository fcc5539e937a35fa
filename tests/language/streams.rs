//! `parse_reader`.

use std::error::Error as _;
use std::io::{self, Read};
use std::ops::Range;

use foretoken::__private::steps_of;
use foretoken::{ErrorKind, grammar};

use crate::message;

pub struct Reads<F>(pub F);

impl<F: FnMut(&mut [u8]) -> io::Result<usize>> Read for Reads<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0(buffer)
    }
}

/// A reader that gives at most `size` bytes at a time, and is interrupted before each read.
pub fn in_pieces(text: &(impl AsRef<[u8]> + ?Sized), size: usize) -> impl Read {
    let mut rest = text.as_ref();
    let mut is_interrupted = false;
    Reads(move |buffer: &mut [u8]| {
        is_interrupted = !is_interrupted;
        if is_interrupted {
            Err(io::ErrorKind::Interrupted.into())
        } else {
            (&mut rest).take(size as u64).read(buffer)
        }
    })
}

fn nested_comment(text: &str) -> Result<usize, &'static str> {
    let mut depth = 0;
    let is_last = |sentence| {
        depth += i32::from(sentence == '{') - i32::from(sentence == '}');
        depth == 0
    };
    text.find(is_last).map(|at| at + 1).ok_or("this comment is not closed")
}

grammar! {
    #[derive(Default)]
    struct Values { actions: usize }
    skip r"\s+";
    skip r"//[^\n]*";
    #[scan(nested_comment)] #[sample("{}")] skip "{";
    token NUM = r"[0-9]+(\.[0-9]+)?";
    token NAME = r"\p{L}+";
    token STRING = r#""[^"]*""#;

    pub value: (String, Range<usize>) = text:@text(sum) span:@span => { (text.to_string(), span) };
    pub start: usize = "[" "]" span:@span => { span.start };
    pub borrowed: Vec<&str> = "(" NAME* ")";
    sum: () = #[left(1)] sum "+" sum => { self.actions += 1 } | atom => { self.actions += 1 };
    atom = NUM | NAME | STRING | "[" sum* % "," "]" | "nil";
}

#[test]
fn reads_of_every_size_give_what_the_whole_text_gives() {
    let start = "\u{feff}12.5 + größe // é\r\n[nil, nile, \"a\n€\"] {a{b}}+ 1 [] 𝒳\n";
    for end in [
        "",
        "7",
        "7.",
        "// end",
        "{ open",
        "\"open",
        "[1 22] 3",
        "[1,",
        "\u{feff}",
        "[1 größer]",
        "€",
    ] {
        let text = format!("{start}{end}");
        let mut whole = Values::default();
        let wanted: Vec<_> = whole.value().parse_each(&text).collect();
        assert!(wanted.len() > 3, "{wanted:?}");
        for size in 1..=text.len() {
            let mut parser = Values::default();
            let read: Vec<_> = parser.value().parse_reader(in_pieces(&text, size)).collect();
            assert_eq!((&read, parser.actions), (&wanted, whole.actions), "{end:?} by {size}");
        }
    }
}

#[test]
fn values_may_borrow_one_at_a_time() {
    for size in 1..20 {
        let mut parser = Values::default();
        let mut seen = Vec::new();
        let mut sentences =
            parser.borrowed().parse_reader_borrowed(in_pieces("(a bé) () (cde f)", size));
        while let Some(names) = sentences.next_sentence() {
            seen.push(names.unwrap().join("-"));
        }
        assert_eq!(seen, ["a-bé", "", "cde-f"]);
    }
}

#[test]
fn one_byte_at_a_time_takes_linear_time() {
    let shapes: [fn(usize) -> String; 6] = [
        |n| "[1] ".repeat(n),
        |n| format!("[{}1]", "1,".repeat(n)),
        |n| format!("\"{}\"", "a".repeat(n)),
        |n| format!("1{}2", " ".repeat(n)),
        |n| format!("1 {}2", "//\n".repeat(n)),
        |n| format!("1 {{{}}} 2", "a".repeat(n)),
    ];
    for shape in shapes {
        let steps = |n| {
            steps_of(|| {
                assert!(
                    Values::default()
                        .value()
                        .parse_reader(in_pieces(&shape(n), 1))
                        .all(|sentence| sentence.is_ok())
                )
            })
        };
        assert!(steps(50_000) < 16 * steps(5000), "{}", shape(2));
    }
}

#[test]
fn a_failed_read_is_an_error_with_its_place() {
    let reader = in_pieces("[1]\n[2,\n 3", 4)
        .chain(Reads(|_: &mut [u8]| Err(io::Error::new(io::ErrorKind::BrokenPipe, "gone"))));
    let mut all: Vec<_> = Values::default().value().parse_reader(reader).collect();
    let error = all.pop().unwrap().unwrap_err();
    assert_eq!((all.len(), error.kind(), error.span()), (1, ErrorKind::Io, 10..10));
    assert_eq!(error.to_string(), "3:3: cannot read the input: gone");
    assert_eq!(
        error.source().and_then(|source| source.downcast_ref()).map(io::Error::kind),
        Some(io::ErrorKind::BrokenPipe)
    );
}

#[test]
fn a_reader_that_has_nothing_yet_is_asked_again() {
    for kind in [io::ErrorKind::WouldBlock, io::ErrorKind::TimedOut] {
        let mut pieces = ["[1]\r", "", "\n[2", "", "", "é", "", "3] [4]"].into_iter();
        let reader = Reads(|buffer: &mut [u8]| match pieces.next() {
            Some("") => Err(kind.into()),
            piece => piece.unwrap_or_default().replace('é', ",é,").as_bytes().read(buffer),
        });
        let describe = |item: Result<(String, _), foretoken::Error>| match item {
            Ok((text, _)) => text,
            Err(error) => format!("{:?} at {}:{}", error.kind(), error.line(), error.column()),
        };
        let seen: Vec<_> = Values::default().value().parse_reader(reader).map(describe).collect();
        let waits = ["Io at 2:1", "[1]", "Io at 2:3", "Io at 2:3", "Io at 2:6"];
        assert_eq!(seen, [&waits[..], &["[2,é,3]", "[4]"]].concat());
    }
}

#[test]
fn what_follows_a_header_is_not_lost() {
    for size in 1..12 {
        let mut reader = in_pieces(b"(a b)\n\xFF\x00 body", size);
        let mut parser = Values::default();
        let mut sentences = parser.borrowed().parse_reader_borrowed(&mut reader);
        assert_eq!(sentences.next_sentence(), Some(Ok(vec!["a", "b"])));
        let mut body = sentences.rest().to_vec();
        reader.read_to_end(&mut body).unwrap();
        assert_eq!(body, b"\n\xFF\x00 body");
    }
}

#[test]
fn bytes_that_are_not_utf8_are_an_error_with_their_place() {
    for (text, byte) in [
        (&b"[1]\n[\xC3\xA9,\xFF]"[..], "FF"),
        (b"[1]\n[\xC3\xA9,\xE2\x82", "E2"),
        (b"[1]\n[\xC3\xA9,\xE2]", "E2"),
    ] {
        for size in 1..=text.len() {
            let mut all: Vec<_> =
                Values::default().value().parse_reader(in_pieces(text, size)).collect();
            let error = all.pop().unwrap().unwrap_err();
            assert_eq!((all.len(), error.kind(), error.span().start), (1, ErrorKind::Encoding, 8));
            assert_eq!(
                error.to_string(),
                format!("2:4: the byte 0x{byte} starts no UTF-8 character here")
            );
        }
    }
}

#[test]
fn a_sentence_without_end_meets_the_limit() {
    for (start, filler) in [("[]\n\"", b'a'), ("[]\n1", b'1'), ("[]\n[", b' ')] {
        let reader = start.as_bytes().chain(io::repeat(filler));
        let error = Values::default()
            .value()
            .parse_reader(reader)
            .max_length(1000)
            .nth(1)
            .unwrap()
            .unwrap_err();
        assert_eq!((error.kind(), error.line(), error.column()), (ErrorKind::TooLong, 2, 1));
    }
    for size in [1, 100] {
        let first = |limit| {
            Values::default()
                .value()
                .parse_reader(in_pieces("[1, 2]", size))
                .max_length(limit)
                .next()
                .unwrap()
        };
        assert!(first(6).is_ok());
        assert_eq!(
            message(first(5)),
            "1:1: the sentence that starts here is longer than the limit of 5 bytes"
        );
    }
}

#[test]
fn trivia_between_sentences_is_not_kept() {
    let text = format!("{}[]{0}[]{0}", "// comment\n".repeat(20_000));
    let spans: Vec<_> =
        Values::default().start().parse_reader(text.as_bytes()).max_length(100).collect();
    assert_eq!(spans, [Ok(220_000), Ok(440_002)]);
}
