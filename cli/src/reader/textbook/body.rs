//! From words whose roles are settled to alternatives and groups.

use super::word::{FlatRule, Role, Word};
use crate::reader::messages::{self, Result};
use crate::reader::tree::{Alternative, Kind, Rule, Term, Times};
use crate::reader::{MAX_PARSER_DEPTH, charset};

foretoken::grammar! {
    struct Body;

    extern tokens Word {
        NAME: String = Word { role: Role::Bare, text, .. } => { text };
        QUOTED: String = Word { role: Role::Quoted, text, .. } => { text };
        CLASS: String = Word { role: Role::Class, text, .. } => { text };
        OPEN: Times = Word { role: Role::Open, text, .. } => { Times::of_sign(&text) };
        CLOSE = Word { role: Role::Close, .. };
        POSTFIX: Times = Word { role: Role::Postfix, text, .. } => { Times::of_sign(&text) };
        BAR = Word { role: Role::Bar, .. };
    }

    // The arrow comes first, as a bar, so that an empty first alternative has a place.
    pub body: Vec<Alternative> = BAR choice;
    choice: Vec<Alternative> = sequence+ % BAR;
    sequence: Alternative = terms:term* bytes:@span => { Alternative { bytes, terms } };
    term: Term = placed:@spanned(primary) times:POSTFIX? bytes:@span => {
        let term = Term { kind: placed.0, bytes: placed.1 };
        match times {
            Some(times) => term.repeated(times, bytes.end),
            None => term,
        }
    };
    primary: Kind =
        | name:NAME => { Kind::Name(name) }
        | text:QUOTED => { Kind::Terminal(text) }
        | text:CLASS =>? {
            let inner = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
            charset::parse(inner.unwrap_or(&text)).map(Kind::Class)
        }
        | times:OPEN inner:choice CLOSE => { Kind::Group(times, inner) };
}

pub fn parse(FlatRule { head, arrow, words }: FlatRule) -> Result<Rule> {
    let arrow = Word { text: String::new(), bytes: arrow, role: Role::Bar };
    let tokens = [arrow].into_iter().chain(words).map(|word| {
        let bytes = word.bytes.clone();
        (word, bytes)
    });
    match Body.body().max_depth(MAX_PARSER_DEPTH).parse(tokens) {
        Ok(alternatives) => Ok(Rule { name: head.text, bytes: head.bytes, alternatives }),
        Err(error) => {
            Err(messages::syntax(&error, "`--notation bnf` reads all signs as terminals"))
        }
    }
}
