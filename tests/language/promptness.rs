//! `parse_reader` gives a sentence as soon as it is certain.

use std::cell::Cell;
use std::io::Read;

use foretoken::__private::steps_of;
use foretoken::{Error, grammar};

use crate::streams::{Reads, in_pieces};

#[test]
fn a_sentence_comes_as_soon_as_it_is_certain() {
    grammar! {
        #[contextual]
        struct Requests;
        skip " ";
        token WORD = r"[a-z]+";
        pub line = WORD+ ("\n" | "\r\n");
        pub call = WORD ("(" ")")?;
        pub guarded = &(WORD+ "!") WORD+ "!" | WORD+ "?";
    }
    macro_rules! bytes_read {
        ($entry:ident, $text:expr) => {{
            let count = Cell::new(0);
            let mut inner = in_pieces($text, 1);
            let reader = Reads(|buffer: &mut [u8]| {
                inner.read(buffer).inspect(|more| count.set(count.get() + more))
            });
            Requests.$entry().parse_reader(reader).map(|_| count.get()).collect::<Vec<_>>()
        }};
    }
    assert_eq!(bytes_read!(line, "a bc\nd\r\nef\n"), [5, 8, 11]);
    assert_eq!(bytes_read!(call, "f() gh ijk()"), [3, 8, 12]);
    assert_eq!(bytes_read!(guarded, "a b!c d?e!"), [4, 8, 10]);
}

/// Checks that a sentence of any length comes with its last byte, and in linear time.
macro_rules! comes_at_once {
    ($parser:expr, $sentence:expr) => {{
        let steps = |n: usize| {
            let sentence: String = $sentence(n);
            let peer_waits = Reads(|_: &mut [u8]| panic!("it has read past {:?}", $sentence(2)));
            let reader = in_pieces(&sentence, 1).chain(peer_waits);
            steps_of(|| {
                assert_eq!($parser.max_depth(usize::MAX).parse_reader(reader).next(), Some(Ok(())))
            })
        };
        assert!(steps(20_000) < 12 * steps(2000), "{:?}", $sentence(2));
    }};
}

#[test]
fn a_long_trial_does_not_delay_its_sentence() {
    grammar! {
        struct Arrows;
        skip r"\s+";
        skip r"#[^\n]*";
        token NAME = r"[a-z]+";
        token STRING = r#""[^"]*""#;
        pub line = expr ";";
        expr = &(group "=>") group "=>" expr | &(STRING+ ":") STRING+ ":" | STRING+ | group | NAME;
        group = "(" expr* % "," ")";
    }
    let sentences: [fn(usize) -> String; 7] = [
        |n| format!("({}a) => a;", "a, ".repeat(n)),
        |n| format!("({}a);", "a, ".repeat(n)),
        |n| format!("{}a{};", "(".repeat(n), ")".repeat(n)),
        |n| format!("({}) => a;", "a".repeat(n)),
        |n| format!("(a {});", "# note\n".repeat(n)),
        |n| format!("\"{}\" {}:;", "a".repeat(n), "\"\" ".repeat(n)),
        |n| format!("{}a;", "(a) => ".repeat(n)),
    ];
    for sentence in sentences {
        comes_at_once!(Arrows.line(), sentence);
    }
}

#[test]
fn long_trivia_before_an_indented_line_does_not_delay_its_sentence() {
    grammar! {
        #[indentation]
        struct Blocks;
        skip " ";
        skip r"#[^\n]*";
        token NAME = r"[a-z]+";
        pub plain = block "end" NEWLINE;
        pub tried = &(block "end") block "end" NEWLINE | block "." NEWLINE;
        block = NAME ":" NEWLINE INDENT (NAME NEWLINE)+ DEDENT;
    }
    let sentences: [fn(usize) -> String; 3] = [
        |n| format!("a:\n b\n{}end\n", "\n".repeat(n)),
        |n| format!("a:\r\n{} b\r\nend\r\n", "  # note\r\n".repeat(n)),
        |n| format!("#{0}\na:\n b\n#{0}\nend\n", "-".repeat(n)),
    ];
    for sentence in sentences {
        comes_at_once!(Blocks.plain(), sentence);
        comes_at_once!(Blocks.tried(), sentence);
    }
}

thread_local! {
    /// The bytes that the callbacks here have looked at.
    static SCANNED: Cell<usize> = const { Cell::new(0) };
}

type Length = Result<usize, &'static str>;

fn braces(text: &str, (offset, depth): &mut (usize, usize)) -> Length {
    loop {
        SCANNED.set(SCANNED.get() + 1);
        match text.as_bytes().get(*offset).ok_or("this brace is not closed")? {
            b'}' if *depth == 1 => return Ok(*offset + 1),
            b'}' => *depth -= 1,
            b'{' => *depth += 1,
            _ => {}
        }
        *offset += 1;
    }
}

/// Unlike `braces`, it succeeds on a text that is cut short.
fn to_blank(text: &str, offset: &mut usize) -> Length {
    let length = text[*offset..].find(' ').unwrap_or(text.len() - *offset);
    SCANNED.set(SCANNED.get() + length + 1);
    *offset += length;
    Ok(*offset)
}

foretoken::rules! {
    mod scanned;
    skip " ";
    #[scan(to_blank)] #[resumable] skip "#";
    #[scan(braces)] #[resumable] token CODE = "{";
    // Its DFA runs on beside the callback of CODE.
    token HOLE = r"\{a*\?";
    token NAME = r"[a-z]+";
    token STRING = r#""[^"]*""#;
    item = NAME | CODE | HOLE | STRING;
}

grammar! {
    #[allow(stolen_text)]
    struct Actions;
    use scanned;
    pub line = item* "\n";
    pub rule = NAME CODE;
    pub tried = &(item* "!") item* "!" | item* "\n";
    pub call = NAME ("(" ")")?;
    // The predicate matters only where a sentence may be followed by another.
    #[allow(unused)]
    pub fields = "[" (&(NAME* ":") NAME* ":")*;
}

grammar! {
    #[indentation]
    struct IndentedActions;
    use scanned;
    #[scan(|text, state| braces(&text[1..], state).map(|length| length + 1))] #[resumable] skip "%{";
    pub block = NAME ":" NEWLINE INDENT (item NEWLINE)+ DEDENT "." NEWLINE;
}

#[test]
fn a_long_token_with_a_resumable_callback_does_not_delay_its_sentence() {
    macro_rules! check {
        ($parser:expr, $sentence:expr) => {
            SCANNED.set(0);
            comes_at_once!($parser, $sentence);
            assert!(SCANNED.get() < 30 * $sentence(22_000).len(), "{:?}", $sentence(2));
        };
    }
    let lines: [fn(usize) -> String; 4] = [
        |n| format!("a {}{} b\n", "{".repeat(n), "}".repeat(n)),
        |n| format!("{{{}}}\n", "a".repeat(n)),
        |n| format!("{{{}?\n", "a".repeat(n)),
        |n| format!("a #{} \n", "é".repeat(n)),
    ];
    for line in lines {
        check!(Actions.line(), line);
        check!(Actions.tried(), line);
    }
    check!(Actions.rule(), |n| format!("a {{{}}}", "-".repeat(n)));
    check!(IndentedActions.block(), |n| format!(
        "a:\n#{0} \n {{{0}}}\n%{{{0}}}\n.\n",
        "-".repeat(n)
    ));
}

#[test]
fn a_sentence_does_not_wait_for_the_end_of_a_token_that_it_cannot_take() {
    for start in ["{", "\""] {
        comes_at_once!(Actions.call(), |n| format!("{} {start}", "a".repeat(n)));
        comes_at_once!(Actions.fields(), |n| format!("[a: {}{start}", "b ".repeat(n)));
    }
}

#[test]
fn a_token_that_a_trial_has_not_waited_for_is_whole_for_the_next_trial_and_the_error() {
    grammar! {
        struct Rivals;
        use scanned;
        pub line = &(names ":") names ":" | &(names last "!") names last "!" | NAME "?";
        pub short = &(names ":") names ":" | NAME "?";
        names = NAME+;
        last = STRING | CODE;
    }
    for end in ["\"a b\" !", "{a {b}} !", "\"a b\" :", "{a b"] {
        let text = format!("{}{end}", "a ".repeat(100));
        let line = Rivals.line().parse_reader(in_pieces(&text, 1)).next().unwrap();
        assert_eq!(line.is_ok(), end.ends_with('!'));
        assert_eq!(line, Rivals.line().parse(&text));
        let short = Rivals.short().parse_reader(in_pieces(&text, 1)).next().unwrap();
        assert_eq!(short, Rivals.short().parse(&text));
    }
}

/// The rule could end before the `[`, but the parser has taken its way by the time that the predicate fails.
#[test]
fn an_error_quotes_a_whole_token_where_the_sentence_seemed_to_have_ended() {
    grammar! {
        #[allow(unused)]
        struct Committed;
        use scanned;
        #[rewrite]
        pub all = "(" tail? | "(" tail? ")";
        tail = &("[" "[" NAME) "[" "[" NAME | STRING;
    }
    let text = "([[\"a b\"";
    let error = Committed.all().parse_reader(in_pieces(text, 1)).next().unwrap().unwrap_err();
    assert_eq!((error.span(), &error), (3..8, &Committed.all().parse(text).unwrap_err()));
}

/// The judge is `parse_each`, on what has been read and every short text after it.
#[test]
fn a_random_sentence_comes_neither_early_nor_late() {
    const PIECES: [&str; 13] = ["a", " ", "\n", "{", "}", "?", "\"", "#", "!", ":", "[", "(", ")"];
    let pairs = PIECES.iter().flat_map(|first| PIECES.map(|second| format!("{first}{second}")));
    let closers = ["}", "}}", "}}}", "}}}}", "\""].map(|closer| format!("{closer}\n"));
    let endings: Vec<String> =
        pairs.chain(PIECES.map(String::from)).chain(closers).chain([String::new()]).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut sentences = 0;
    macro_rules! check {
        ($entry:ident, $start:literal) => {
            for _ in 0..400 {
                let pieces = (0..random.usize(..8)).map(|_| random.choice(PIECES).unwrap());
                let text: String = [$start].into_iter().chain(pieces).collect();
                let first = |text: &str| -> Result<usize, Error> {
                    Actions.$entry().parse_prefix(text).map(|prefix| text.len() - prefix.1.len())
                };
                let count = Cell::new(0);
                let mut inner = in_pieces(&text, 1);
                let reader = Reads(|buffer: &mut [u8]| {
                    // The end of the input counts as one more byte.
                    inner.read(buffer).inspect(|_| count.set(count.get() + 1))
                });
                let sentence = Actions.$entry().parse_reader(reader).next();
                assert_eq!(sentence, Actions.$entry().parse_each(&text).next(), "{text:?}");
                if sentence != Some(Ok(())) {
                    continue;
                }
                let is_certain = |length: usize| {
                    endings.iter().all(|ending| {
                        first(&format!("{}{ending}", &text[..length])) == first(&text)
                    })
                };
                assert!(count.get() > text.len() || is_certain(count.get()), "{text:?} is early");
                assert!(!is_certain(count.get() - 1), "{text:?} is late");
                sentences += 1;
            }
        };
    }
    check!(line, "");
    check!(rule, "a{");
    check!(tried, "");
    check!(call, "a");
    check!(fields, "[");
    assert!(sentences > 500, "{sentences}");
}
