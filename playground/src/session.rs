//! Answering the page's requests.

use anyhow::{Context, Result};
use foretoken_cli::Sentences;
use serde_json::{Value, json, to_value};

use crate::bench::Bench;
use crate::protocol::{Question, Reading, Request, View};
use crate::{texts, views};

/// It keeps the last grammar, so that an edit to the text does not analyse that again.
#[derive(Default)]
pub struct Session {
    bench: Option<Bench>,
}

impl Session {
    /// Takes a [`Request`], and gives `{"answer": …}` or `{"error": "…"}`.
    pub fn respond(&mut self, request: &[u8]) -> String {
        let response = match self.answer(request) {
            Ok(answer) => json!({ "answer": answer }),
            Err(error) => json!({ "error": format!("{error:#}") }),
        };
        response.to_string()
    }

    fn answer(&mut self, request: &[u8]) -> Result<Value> {
        let Request { document, question } = serde_json::from_slice(request)?;
        self.bench.take_if(|bench| bench.document != document);
        let bench = self.bench.get_or_insert_with(|| Bench::new(document));
        bench.take_notes();
        Ok(match question {
            Question::Check => to_value(&bench.check),
            Question::Fixes => to_value(bench.fixes()?),
            Question::Read { text } => {
                let reading = texts::read(bench.grammar()?, &text)?;
                to_value(Reading { notes: bench.take_notes(), ..reading })
            }
            Question::View { tab, text } => {
                to_value(View { html: views::html(bench.grammar()?, tab, &text)? })
            }
            Question::Generate { seed } => to_value(generate(bench, seed)?),
        }?)
    }
}

/// A sentence that the page's editor can hold: UTF-8 whose lines end in LF. The seeds after `seed` are tried too.
fn generate(bench: &Bench, seed: u64) -> Result<String> {
    const ATTEMPTS: u64 = 50;
    let sentences = Sentences::new(bench.grammar()?)?;
    let mut all = (0..ATTEMPTS).map(|attempt| sentences.bytes(seed.wrapping_add(attempt)));
    let shown = all.find_map(|bytes| match bytes {
        Ok(bytes) => String::from_utf8(bytes)
            .ok()
            .filter(|text| !text.is_empty() && !text.contains('\r'))
            .map(Ok),
        Err(error) => Some(Err(error)),
    });
    shown.context("each sentence that was tried is empty, has a CR or is not UTF-8")?
}

#[cfg(test)]
mod tests {
    use super::*;

    const WORDS: &str =
        "grammar! {\n struct G; skip \" \"; skip r\"#.*\"; token WORD = r\"\\p{L}+|😀\";
        pub list = \"(\" WORD* % \",\" \")\"; word = WORD; }";

    fn ask_with(grammar: &str, start: &str, flags: &str, question: Value) -> Value {
        let document = json!({ "grammar": grammar, "start": start, "flags": flags });
        let request = json!({ "document": document, "question": question }).to_string();
        serde_json::from_str(&Session::default().respond(request.as_bytes())).unwrap()
    }

    fn ask(grammar: &str, question: Value) -> Value {
        ask_with(grammar, "", "", question)["answer"].take()
    }

    /// The part of a text that JavaScript would find at each item's place.
    fn marked(text: &str, items: &Value) -> Vec<String> {
        let units: Vec<u16> = text.encode_utf16().collect();
        let part = |item: &Value| {
            let at = |end| serde_json::from_value::<usize>(item["place"][end].clone()).unwrap();
            String::from_utf16(&units[at("from")..at("to")]).unwrap()
        };
        items.as_array().unwrap().iter().map(part).collect()
    }

    #[test]
    fn places_count_as_javascript_does() {
        let text = "(😀, größe ?, a) # ü";
        let reading = ask(WORDS, json!({ "ask": "read", "text": text }));
        assert_eq!(marked(text, &reading["problems"]), ["?"]);
        assert_eq!(marked(text, &reading["tokens"])[..4], ["(", "😀", ",", "größe"]);
        assert_eq!(marked(text, &reading["tokens"]).last().unwrap(), "# ü");

        let grammar = "\u{feff}// 😀\ngrammar! { struct G; pub s = \"é\" missing; }";
        assert_eq!(
            marked(grammar, &ask(grammar, json!({ "ask": "check" }))["problems"]),
            ["missing"]
        );

        let bytes = r#"grammar! { #[bytes] struct G; pub s = r"(?-u:[^;!])+" ";"; }"#;
        let reading = ask(bytes, json!({ "ask": "read", "text": "é😀;!" }));
        assert_eq!(marked("é😀;!", &reading["tokens"]), ["é😀", ";"]);
        assert_eq!(marked("é😀;!", &reading["problems"]), ["!"]);
    }

    #[test]
    fn what_cannot_be_read_is_a_problem_with_its_cause() {
        for (grammar, flags, cause) in [
            (" ", "", "grammar is empty"),
            ("grammar! { struct G; pub s = (\"a\"; }", "", "an unmatched bracket"),
            ("grammar! { struct G; pub s = ; }", "", "an alternative is missing"),
            ("S -> a", "--notation", "--notation"),
            ("S -> a", "--start T", "has no rule `T`"),
            (WORDS, "--with more.rs", "--with needs files"),
        ] {
            let check = &ask_with(grammar, "", flags, json!({ "ask": "check" }))["answer"];
            assert!(check["problems"][0]["title"].as_str().unwrap().contains(cause), "{check}");
            let reading = ask_with(grammar, "", flags, json!({ "ask": "read", "text": "" }));
            assert_eq!(reading["error"], "the grammar has errors to mend first");
        }
    }

    #[test]
    fn the_start_and_the_flags_choose_the_reading() {
        let verdict = |grammar, start, flags, text| {
            ask_with(grammar, start, flags, json!({ "ask": "read", "text": text }))["answer"]["verdict"].take()
        };
        assert_eq!(verdict(WORDS, "word", "", "a"), "accepted");
        assert_eq!(verdict(WORDS, "gone", "", "(a)"), "accepted");
        assert_eq!(verdict("S -> ab", "", "--notation compact", "a b"), "accepted");
        assert_eq!(verdict("S -> ab", "", "--notation spaced", "a b"), "refused");
    }

    #[test]
    fn a_grammar_with_no_parser_still_has_tokens_and_sentences() {
        let ambiguous = "E -> E + E | id";
        let reading = ask(ambiguous, json!({ "ask": "read", "text": "id + id" }));
        assert_eq!(reading["verdict"], "unknown");
        assert_eq!(marked("id + id", &reading["tokens"]), ["id", "+", "id"]);
        let sentence = ask(ambiguous, json!({ "ask": "generate", "seed": 1 }));
        assert!(sentence.as_str().unwrap().split(" + ").all(|word| word == "id"), "{sentence}");
    }
}
