//! JSON again, with a grammar that has other features each time. The document is the same,
//! so these races show what a grammar pays for them.

mod extended;
mod over_logos;
#[path = "../json/rules.rs"]
mod rules;

use std::process::ExitCode;

use harness::contender::{Contender, FORETOKEN};
use harness::input::json_document;
use harness::options::Options;
use harness::{Result, race};
use json_peers::value::Value;

const DOCUMENT: &str = "citm_catalog";

type Parse = fn(&str) -> Result<Value<'_>>;

/// Each is named for what it has. A decision by lookahead or by a predicate is made at each `[`.
const MIXED: [(&str, Parse); 9] = [
    ("lookahead", extended::lookahead),
    ("predicate", extended::predicate),
    ("contextual+lookahead", extended::contextual_lookahead),
    ("contextual+predicate", extended::contextual_predicate),
    ("huge", extended::huge),
    ("indentation", extended::indentation),
    ("extern+large", over_logos::large),
    ("extern+lookahead", over_logos::lookahead),
    ("extern+predicate", over_logos::predicate),
];

fn main() -> ExitCode {
    harness::main(&[
        ("contextual", |options| race_peers("one contextual token", extended::contextual, options)),
        ("mode", |options| race_peers("one mode", extended::mode, options)),
        ("keywords", |options| race_peers("80 keyword statements", extended::keywords, options)),
        ("extern", race_over_logos),
        ("mixed", race_mixed),
    ])
}

fn race_peers(feature: &str, parse: Parse, options: &Options) -> Result<()> {
    let inputs = [json_document(DOCUMENT)?];
    let contenders = [Contender::new(FORETOKEN, parse)].into_iter().chain(json_peers::all());
    race::run(&format!("json with {feature}, {DOCUMENT}"), &inputs, contenders.collect(), options)
}

fn race_over_logos(options: &Options) -> Result<()> {
    let inputs = [json_document(DOCUMENT)?];
    let contenders = vec![Contender::new(FORETOKEN, over_logos::plain), json_peers::logos()];
    race::run(&format!("json over logos tokens, {DOCUMENT}"), &inputs, contenders, options)
}

fn race_mixed(options: &Options) -> Result<()> {
    let inputs = [json_document(DOCUMENT)?];
    let ours = MIXED.map(|(name, parse)| Contender::new(name, parse));
    let contenders = [json_peers::logos()].into_iter().chain(ours).collect();
    race::run_against_base(&format!("json, {DOCUMENT}"), &inputs, contenders, options)
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [Parse; 4] =
        [extended::contextual, extended::mode, extended::keywords, over_logos::plain];

    #[test]
    fn all_read_json() {
        for text in
            [r#"{"a\n": [1.5e3, null, true, false, {}, []]}"#, "[1,]", "01", "nulll", "\"", ""]
        {
            for parse in ALL.into_iter().chain(MIXED.map(|named| named.1)) {
                assert_eq!(parse(text).ok(), json_peers::logos().parse(text).ok(), "{text}");
            }
        }
    }

    #[test]
    fn the_added_syntax_is_reachable() {
        assert_eq!(extended::mode("`a [b`"), Ok(Value::String("a [b".into())));
        assert_eq!(
            extended::keywords(r#"yield "a" = null;"#),
            Ok(Value::Object(vec![(
                "yield".into(),
                Value::Object(vec![("a".into(), Value::Null)])
            )]))
        );
    }
}
