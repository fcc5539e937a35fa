//! TOML's grammar.
//!
//! `1234`, `true` and `1979-05-27` are keys before an `=` and values after one,
//! and `[[` opens a header or two arrays. `#[contextual]` sorts all that out.

use super::document::{Document, Key, Table, Value};
use super::scalar;

/// With the limit on dotted keys, this bounds how deep tables nest.
const MAX_DEPTH: usize = 128;

pub fn parse(text: &str) -> Result<Table, foretoken::Error> {
    let mut toml = Toml::default();
    toml.file().max_depth(MAX_DEPTH).parse(text)?;
    Ok(toml.document.root)
}

foretoken::grammar! {
    /// TOML 1.0. The actions fill in the document line by line.
    #[derive(Default)]
    pub struct Toml {
        document: Document,
    }

    type Error = String;

    skip r"[ \t]+";
    skip COMMENT = r"#[^\x00-\x08\x0A-\x1F\x7F]*";
    #[label("a line end")]
    token NEWLINE = r"\r?\n";

    #[contextual] token "[[";
    #[contextual] token "]]";
    #[contextual] token BARE_KEY = r"[A-Za-z0-9_-]+";
    #[contextual] token BOOL = r"true|false";
    #[contextual] token INTEGER = r"(?x) [+-]? (0 | [1-9] (_? [0-9])*)
        | 0x [[:xdigit:]] (_? [[:xdigit:]])* | 0o [0-7] (_? [0-7])* | 0b [01] (_? [01])*";
    #[contextual] token FLOAT = r"(?x) [+-]? (inf | nan | (0 | [1-9] (_? [0-9])*)
        (\. [0-9] (_? [0-9])* | (\. [0-9] (_? [0-9])*)? [eE] [+-]? [0-9] (_? [0-9])*))";
    #[contextual] token DATETIME = r"(?x-u) \d{2} : \d{2} : \d{2} (\. \d+)?
        | \d{4} - \d{2} - \d{2} ([Tt\ ] \d{2} : \d{2} : \d{2} (\. \d+)? ([Zz] | [+-] \d{2} : \d{2})?)?";

    #[label("a string")]
    token BASIC = r#""([^"\\\x00-\x08\x0A-\x1F\x7F]|\\[!-~])*""#;
    #[label("a string")]
    token LITERAL = r"'[^'\x00-\x08\x0A-\x1F\x7F]*'";
    #[label("a string")]
    token LONG_BASIC = r#"(?x) """ ("{0,2} ([^"\\\x00-\x08\x0B-\x1F\x7F] | \r\n | \\ [!-~] | \\ [\ \t]* \r?\n))* "{3,5}"#;
    #[label("a string")]
    token LONG_LITERAL = r"(?x) ''' ('{0,2} ([^'\x00-\x08\x0B-\x1F\x7F] | \r\n))* '{3,5}";

    pub file = line+ % NEWLINE;

    line =
        | pair:pair         =>? { self.document.assign(pair.0, pair.1) }
        | "[" key:key "]"   =>? { self.document.open_table(key) }
        | "[[" key:key "]]" =>? { self.document.append_table(key) }
        | ();

    pair: (Key, Value) = key "=" value;

    #[label("a key")]
    key: Key = parts:key_part+ % "." =>? { Key::new(parts) };

    key_part: String = bare:BARE_KEY => { bare.to_string() } | short_string;

    #[label("a value")]
    value: Value =
        | text:(short_string | long_string) => { Value::Scalar("string", text) }
        | text:BOOL                         => { Value::Scalar("bool", text.to_string()) }
        | text:INTEGER                      =>? { scalar::integer(text) }
        | text:FLOAT                        =>? { scalar::float(text) }
        | text:DATETIME                     =>? { scalar::datetime(text) }
        | "{" pairs:pair* % "," "}"         =>? { Table::inline(pairs) }
        | "[" gap items:(value gap)* %% ("," gap) "]" => { Value::Array(items) };

    gap = NEWLINE*;

    short_string: String =
        | quoted:BASIC   =>? { scalar::unescape(&quoted[1..quoted.len() - 1]) }
        | quoted:LITERAL => { quoted[1..quoted.len() - 1].to_string() };

    long_string: String =
        | quoted:LONG_BASIC   =>? { scalar::unescape(&scalar::lines(quoted)) }
        | quoted:LONG_LITERAL => { scalar::lines(quoted) };
}
