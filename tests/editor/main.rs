//! What rust-analyzer does inside a grammar, as an editor sees it over LSP.
//!
//! In each program, `‸` is the cursor and `→` stands before the definition that it should lead to.
//! One server answers all the questions, since it takes far longer to start than to answer.

mod server;

use serde_json::{Value, json};
use server::Server;

/// A grammar with a set of shared rules. Each case marks or changes a part of it.
const PROGRAM: &str = r#"
pub struct Pair<'a> { pub key: &'a str, pub size: u8 }

foretoken::rules! {
    mod words;
    /// Some letters.
    token WORD = r"[a-z]+";
    length: usize = word:WORD => { word.len() };
    counted<X>: usize = items:X* => { 0 };
}

foretoken::grammar! {
    pub struct Sums { pub seen: usize }
    use words;

    /// Some digits.
    token NUM = r"[0-9]+";

    /// Adds up atoms.
    pub sum: u8 = atoms:atom+ % "+" => { atoms.iter().sum() };
    /// A number, or a sum in brackets.
    atom: u8 =
        | "(" sum ")"
        | "-" size:length => { self.seen += size; 0 }
        | "=" pair:pair => { pair.size }
        | digits:NUM =>? { digits.parse() };
    pair: Pair<'input> = key:WORD size:atom => { Pair { key, size } };
}

pub fn run(mut sums: Sums) {
    let _ = sums.sum().parse("1");
}
"#;

#[test]
#[ignore = "needs rust-analyzer and the source of the standard library"]
fn a_grammar_is_rust_to_the_editor() {
    let mut editor = Editor { server: Server::start(), failures: Vec::new() };
    names_lead_to_their_definitions(&mut editor);
    names_show_their_docs(&mut editor);
    a_name_can_be_renamed(&mut editor);
    actions_have_completion(&mut editor);
    completion_outlives_a_mistake(&mut editor);
    completion_lists_nothing_internal(&mut editor);
    valid_code_is_not_marked(&mut editor);
    assert!(editor.failures.is_empty(), "{}", editor.failures.join("\n\n"));
}

fn names_lead_to_their_definitions(editor: &mut Editor) {
    editor.leads(&["atoms:‸atom", "→atom: u8"]);
    editor.leads(&["digits:‸NUM", "token →NUM"]);
    editor.leads(&[r#""(" ‸sum"#, "pub →sum"]);
    editor.leads(&["sums.‸sum()", "pub →sum"]);
    editor.leads(&["word:‸WORD", "token →WORD"]);
    editor.leads_first(&["size:‸length", "→length: usize"], 2);
    editor.leads(&["{ ‸digits.parse()", "→digits:NUM"]);
    editor.leads(&["{ ‸atoms.iter()", "→atoms:atom"]);
    editor.leads(&["pair: ‸Pair", "struct →Pair"]);
}

fn names_show_their_docs(editor: &mut Editor) {
    editor.hovers("atoms:‸atom", "A number, or a sum in brackets.");
    editor.hovers("‸atom: u8", "A number, or a sum in brackets.");
    editor.hovers("digits:‸NUM", "Some digits.");
    editor.hovers("digits:‸NUM", r#"token NUM = r"[0-9]+";"#);
    editor.hovers(r#""(" ‸sum"#, "Adds up atoms.");
    editor.hovers("key:‸WORD", "Some letters.");
    editor.hovers("{ ‸digits.parse()", "digits: &'input str");
}

fn a_name_can_be_renamed(editor: &mut Editor) {
    let text = marked(&["‸atom: u8"]);
    let changes = editor.ask("rename", &text, json!({ "newName": "term" }));
    let edits = changes["documentChanges"][0]["edits"].as_array().map_or(0, Vec::len);
    editor.check(edits == 3, "renaming `atom` in its three places", &changes);
}

fn actions_have_completion(editor: &mut Editor) {
    editor.offers(&[("{ digits.parse() }", "{ digits.‸ }")], "trim");
    editor.offers(&[("{ digits.parse() }", "{ if true { return Ok(1); } digits.‸ }")], "trim");
    editor.offers(&[("atoms.iter().sum()", "atoms.‸")], "iter");
    editor.offers(&[("atoms.iter().sum()", "u8::max(atoms.‸, 1)")], "iter");
    editor.offers(&[("self.seen += size", "self.‸")], "seen");
    editor.offers(&[("word.len()", "word.‸len()")], "trim");
    editor.offers(&[("word.len()", "word.‸")], "trim");
    editor.offers(&[("X* => { 0 }", "X* => { it‸ }")], "items");
}

fn completion_outlives_a_mistake(editor: &mut Editor) {
    let mistakes = [
        (r#"| "(" sum ")""#, r#"| "(" inner:"#),
        (r#"| "(" sum ")""#, r#"| "(" su"#),
        (r#"| "(" sum ")""#, r#"| "(" sum ")" =>"#),
        (r#"| "(" sum ")""#, "|"),
        ("atom: u8 =", "atom: ="),
        ("atom: u8 =", "atom: Vec< ="),
        ("atom: u8 =", "atom: Vec<Pai ="),
        ("atom: u8 =", "atom: std:: ="),
        ("| digits:NUM", "| other:unknown digits:NUM"),
    ];
    for mistake in mistakes {
        editor.offers(&[mistake, ("{ digits.parse() }", "{ digits.‸ }")], "trim");
    }
}

fn completion_lists_nothing_internal(editor: &mut Editor) {
    let places = [
        ("sums.sum()", "sums.‸sum()", "sum"),
        ("sums.sum()", "Sums::‸", "GRAMMAR"),
        ("self.seen += size", "self.‸", "sum"),
    ];
    for (old, new, wanted) in places {
        let labels = editor.completions(&[(old, new)]);
        let is_internal = |label: &String| label.starts_with("__") || label.contains("evaluate");
        let is_clean =
            labels.iter().any(|label| label == wanted) && !labels.iter().any(is_internal);
        editor.check(is_clean, new, &json!(labels));
    }
}

fn valid_code_is_not_marked(editor: &mut Editor) {
    let report = editor.ask("diagnostic", &format!("‸{PROGRAM}"), json!({}));
    editor.check(report["items"] == json!([]), "the diagnostics of a valid program", &report);
    let broken = PROGRAM.replace("{ pair.size }", "{ pair.key }");
    let report = editor.ask("diagnostic", &format!("‸{broken}"), json!({}));
    editor.check(report["items"][0]["code"] == "E0308", "a value of the wrong type", &report);
}

struct Editor {
    server: Server,
    failures: Vec<String>,
}

impl Editor {
    /// Go-to-definition has one target, which is the marked one.
    fn leads(&mut self, marks: &[&str]) {
        self.leads_first(marks, 1);
    }

    /// For an item out of a `macro_rules!`, as a shared rule is, the macro's call is a second target.
    fn leads_first(&mut self, marks: &[&str], most: usize) {
        let text = marked(marks);
        let targets = self.ask("definition", &text, json!({}));
        let is_right = targets.get(most).is_none()
            && targets[0]["uri"] == self.server.file
            && targets[0]["range"]["start"] == position(&text, '→');
        self.check(is_right, &format!("the definition of {}", marks[0]), &targets);
    }

    fn hovers(&mut self, mark: &str, wanted: &str) {
        let hover = self.ask("hover", &marked(&[mark]), json!({}));
        let is_shown =
            hover["contents"]["value"].as_str().is_some_and(|text| text.contains(wanted));
        self.check(is_shown, &format!("{wanted:?} on {mark}"), &hover);
    }

    fn offers(&mut self, edits: &[(&str, &str)], wanted: &str) {
        let labels = self.completions(edits);
        let is_offered = labels.iter().any(|label| label == wanted);
        self.check(is_offered, &format!("`{wanted}` after {edits:?}"), &json!(labels.len()));
    }

    fn completions(&mut self, edits: &[(&str, &str)]) -> Vec<String> {
        let list = self.ask("completion", &edited(edits), json!({}));
        let items = list["items"].as_array().into_iter().flatten();
        items.map(|item| item["filterText"].as_str().unwrap().to_string()).collect()
    }

    fn ask(&mut self, method: &str, text: &str, mut parameters: Value) -> Value {
        self.server.edit(&text.replace(['‸', '→'], ""));
        parameters["textDocument"] = json!({ "uri": self.server.file });
        parameters["position"] = position(text, '‸');
        self.server.request(&format!("textDocument/{method}"), parameters)
    }

    fn check(&mut self, holds: bool, what: &str, answer: &Value) {
        if !holds {
            self.failures.push(format!("{what}: {answer}"));
        }
    }
}

fn edited(edits: &[(&str, &str)]) -> String {
    edits.iter().fold(PROGRAM.to_string(), |text, (old, new)| {
        assert!(text.contains(old), "the program has no {old}");
        text.replacen(old, new, 1)
    })
}

/// The program, with the marks that these parts of it have.
fn marked(parts: &[&str]) -> String {
    let plain: Vec<_> = parts.iter().map(|part| part.replace(['‸', '→'], "")).collect();
    edited(&plain.iter().map(String::as_str).zip(parts.iter().copied()).collect::<Vec<_>>())
}

fn position(text: &str, mark: char) -> Value {
    let before = text[..text.find(mark).unwrap()].replace(['‸', '→'], "");
    json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().len() })
}
