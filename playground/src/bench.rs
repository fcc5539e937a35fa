//! A grammar that has been read, with its problems and its fixes.

use std::cell::RefCell;
use std::rc::Rc;

use anyhow::{Context, Result, ensure};
use foretoken_analysis::conflict::Standard;
use foretoken_cli::{
    AnalyzedGrammar, File, GrammarFile, GrammarSource, Host, Listener, MAX_MEGABYTES, Message,
    diagnostics, fix, report, rewritten_lines,
};

use crate::offsets::Offsets;
use crate::protocol::{Check, Document, Fix, Fixes};

/// What messages call the grammar.
const NAME: &str = "grammar";
const BYTE_ORDER_MARK: char = '\u{feff}';

/// Keeps what the terminal would print.
#[derive(Default)]
struct Log {
    messages: RefCell<Vec<Message>>,
    notes: RefCell<Vec<String>>,
}

impl Listener for Log {
    fn message(&self, message: &Message, _: &[&File]) {
        self.messages.borrow_mut().push(message.clone());
    }

    fn note(&self, text: &str) {
        self.notes.borrow_mut().push(text.to_string());
    }
}

pub struct Bench {
    pub document: Document,
    pub check: Check,
    /// `None` if it has other errors than conflicts.
    grammar: Option<AnalyzedGrammar>,
    log: Rc<Log>,
}

impl Bench {
    pub fn new(document: Document) -> Self {
        let mut bench =
            Self { document, check: Check::default(), grammar: None, log: Rc::default() };
        let outcome = bench.read();
        let mut messages = bench.log.messages.take();
        match outcome {
            Ok(grammar) => bench.grammar = Some(grammar),
            // Such an error only sums up the messages before it.
            Err(_) if messages.iter().any(|message| message.is_error) => {}
            Err(error) => messages.push(without_place(&format!("{error:#}"))),
        }
        let offsets = Offsets::new(&bench.document.grammar, |index, character| {
            if index == 0 && character == BYTE_ORDER_MARK { 0 } else { character.len_utf8() }
        });
        bench.check.problems = messages.iter().map(|message| offsets.problem(message)).collect();
        bench.check.notes = bench.take_notes();
        if let Some(grammar) = &bench.grammar {
            bench.check.rules = start_rules(&grammar.source);
            bench.check.start = grammar.model().rules[grammar.source.start].name.text.clone();
            bench.check.is_rust = grammar.is_rust();
        }
        bench
    }

    pub fn grammar(&self) -> Result<&AnalyzedGrammar> {
        self.grammar.as_ref().context("the grammar has errors to mend first")
    }

    /// The notes since the last call. Any messages since then repeat those of the check.
    pub fn take_notes(&self) -> Vec<String> {
        self.log.messages.take();
        self.log.notes.take()
    }

    fn file(&self) -> File {
        let grammar = &self.document.grammar;
        let text = grammar.strip_prefix(BYTE_ORDER_MARK).unwrap_or(grammar).to_string();
        File { name: NAME.to_string(), text }
    }

    fn host(&self) -> Host {
        Host { other_files: Rc::new([]), listener: self.log.clone() }
    }

    fn arguments(&self) -> Result<GrammarFile> {
        let arguments = GrammarFile::from_flags(NAME, &self.document.flags)?;
        ensure!(
            arguments.build.with.is_empty(),
            "--with needs files, which a page does not have\nhelp: paste the `rules!` beside the grammar"
        );
        Ok(arguments)
    }

    fn read(&self) -> Result<AnalyzedGrammar> {
        let Document { grammar, start, .. } = &self.document;
        ensure!(
            grammar.len() as u64 <= MAX_MEGABYTES << 20,
            "the grammar is larger than {MAX_MEGABYTES} MB"
        );
        let mut sources = GrammarSource::all_in(self.file(), &self.arguments()?, &self.host())?;
        if sources.len() > 1 {
            self.log.note(
                "this is about the first `grammar!`\nhelp: the flag `--grammar NAME` picks another",
            );
        }
        let mut source = sources.swap_remove(0);
        // While a rule is being renamed, the page still asks for its old name.
        if !source.has_errors() && start_rules(&source).contains(start) {
            source.choose_start(Some(start))?;
        }
        source.emit(&source.diagnostics);
        let grammar = AnalyzedGrammar::new(source)?;
        grammar.source.emit(&diagnostics(&grammar));
        Ok(grammar)
    }

    /// For a `grammar!` block, the edits of `foretoken fix`. For another notation, those of `foretoken rewrite`.
    pub fn fixes(&self) -> Result<Fixes> {
        let Some(grammar) = self.grammar.as_ref().filter(|_| !self.check.problems.is_empty())
        else {
            return Ok(Fixes::default());
        };
        if !grammar.is_rust() {
            let lines =
                (!grammar.is_deterministic).then(|| rewritten_lines(grammar)).transpose()?;
            let changed = lines.filter(|rewritten| rewritten.has_changed);
            let proved = changed.map(|rewritten| Fix {
                grammar: rewritten.lines.join("\n") + "\n",
                html: Vec::new(),
            });
            return Ok(Fixes { proved, guessed: None });
        }
        let fixed = |standard| -> Result<Fix> {
            let fixed = fix(self.file(), &self.arguments()?, &self.host(), standard)?;
            let cautions =
                fixed.cautions.iter().map(|caution| report::explanation(&caution.message));
            Ok(Fix { html: cautions.collect(), grammar: fixed.text })
        };
        let proved = fixed(Standard::Proved)?;
        let guessed =
            Some(fixed(Standard::Guessed)?).filter(|guessed| guessed.grammar != proved.grammar);
        Ok(Fixes {
            proved: Some(proved).filter(|proved| proved.grammar != self.file().text),
            guessed,
        })
    }
}

fn start_rules(source: &GrammarSource) -> Vec<String> {
    let rules = source.written_model().rules.into_iter();
    rules.filter(|rule| rule.parameters.is_empty()).map(|rule| rule.name.text).collect()
}

/// An error about the whole grammar. Its first line is its title.
fn without_place(error: &str) -> Message {
    let mut lines = error.lines().map(String::from);
    let title = lines.next().unwrap_or_default();
    Message { notes: lines.collect(), ..Message::error(0..0, title) }
}
