//! The repair of a text's only error makes it valid, whatever else the lexer has to heed.

use fastrand::Rng;

use super::judge::Judge;
use super::judge::agreement::repaired;
use super::judge::grammar::Grammar;
use super::source::{in_bytes, source};
use super::{for_each_grammar, loaded};

const DEPTH: usize = 4096;

/// Checks each mixed grammar in another form. `lay_out` makes a text for that from two of the plain grammar's.
fn check(form: impl Fn(&Grammar) -> String, lay_out: impl Fn(&str, &str, &mut Rng) -> String) {
    let mut single = 0;
    let mut mended = 0;
    for_each_grammar(32, |seed, grammar| {
        let parser = loaded(&form(grammar));
        let mut random = Rng::with_seed(seed);
        let texts = Judge::new(grammar).texts(&mut random, 24);
        for pair in texts.windows(2) {
            let text = lay_out(&pair[0], &pair[1], &mut random);
            let (_, errors) = (parser.recover)(&text, DEPTH);
            let bytes = repaired(&text, &errors);
            let [error] = &errors[..] else { continue };
            single += usize::from(!grammar.has_until());
            // With `#[bytes]` a repair may cut a character, and the parser here takes only a `str`.
            if let (Some(repair), Ok(after)) = (error.repair(), String::from_utf8(bytes)) {
                assert_eq!((parser.validate)(&after, DEPTH), Ok(()), "{text:?}: {repair:?}");
                mended += usize::from(!grammar.has_until());
            }
        }
    });
    // The rest are mostly of grammars whose tokens cannot be written as the rules ask.
    assert!(single > 100 && 10 * mended > 9 * single, "{mended} of {single}");
}

/// The grammar under another entry rule.
fn with_entry(attribute: &str, entry: &str, grammar: &Grammar) -> String {
    format!("{attribute} {}", source(grammar).replace("struct G;", &format!("struct G; {entry}")))
}

#[test]
fn with_comments() {
    let form =
        |grammar: &Grammar| source(grammar) + r##"skip r"#.*"; skip "\n"; skip r"%[^%]*%";"##;
    check(form, |text, _, random| {
        let blank = random.choice([" # a\n", "%b%", "\n", " "]).unwrap();
        text.replacen(' ', blank, 2) + random.choice(["# last", "", "\n# last"]).unwrap()
    });
}

#[test]
fn with_indentation() {
    let entry = r#"pub file = line*; line = "@" r0 NEWLINE | ":" NEWLINE INDENT line+ DEDENT;"#;
    check(
        |grammar| with_entry("#[indentation]", entry, grammar),
        |first, second, random| match random.u8(..6) {
            0 => format!("{first}\n"),
            1 => format!(":\n@{first}\n"),
            2 => format!("@{first}\n:"),
            3 => format!(":\r\n  @{first} @{second}\r\n"),
            4 => format!(":\n  ( @{first}\n"),
            _ => format!(":\n\t@{first}\n@{second}"),
        },
    );
}

#[test]
fn with_lines() {
    let entry = r#"pub file = ("@" r0 NEWLINE)*;"#;
    check(
        |grammar| with_entry("#[lines]", entry, grammar),
        |first, second, random| {
            format!(
                "@{first}{}@{second}",
                random.choice(["\n", "\n", "\r\n", "\n\n", " "]).unwrap()
            )
        },
    );
}

#[test]
fn with_bytes() {
    check(in_bytes, |text, _, _| text.to_string());
}
