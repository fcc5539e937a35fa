//! Finding the `grammar!` blocks of a Rust file.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Result, anyhow, bail, ensure};
use foretoken_analysis::model::Span;
use foretoken_syntax::{Answers, Block as Macro, Source};
use proc_macro2::{Group, TokenStream, TokenTree};

use super::answers::{Answerer, Set};
use super::{GrammarSource, Host};
use crate::files::File;
use crate::snippet::Message;

/// Each group gets a copy of the names around it, so those must stay few.
const MAX_MODULES: usize = 16;

/// A call of `grammar!`.
pub struct Block {
    /// From its opening bracket to its closing one.
    pub bytes: Range<usize>,
    pub syntax: Source,
    /// What is between the brackets.
    pub tokens: TokenStream,
    /// The options that its `#[cfg]`s have asked for.
    pub options: Vec<String>,
}

impl Block {
    pub fn bytes_at(&self, span: Span) -> Range<usize> {
        let (first, last) = self.syntax.spans(span);
        let start = first.byte_range().start;
        let end = last.byte_range().end;
        // A mistake at the very end has no token, so it is shown at the closing bracket.
        if end == 0 || end < start {
            return self.bytes.end - 1..self.bytes.end;
        }
        start..end
    }
}

/// Whether a file that is not named like Rust is Rust all the same.
pub fn seems_to_hold_a_block(text: &str) -> bool {
    text.lines().any(|line| {
        let line = line.trim_start().trim_start_matches("::");
        line.trim_start_matches("foretoken::").starts_with("grammar!")
    })
}

/// The grammars of `file`. The other files only lend their `rules!`.
pub fn read(file: &Rc<File>, host: &Host, options: &[String]) -> Result<Vec<GrammarSource>> {
    let files: Vec<&File> = [&**file].into_iter().chain(&*host.other_files).collect();
    let mut grammars = Vec::new();
    let mut sets = Vec::new();
    for (index, (current, start)) in files.iter().zip(File::starts(&files)).enumerate() {
        // Messages count offsets through all the files, so blanks shift each file to its start.
        let tokens: TokenStream = match (" ".repeat(start) + &current.text).parse() {
            Ok(tokens) => tokens,
            Err(error) => {
                let title = "an unmatched bracket, an unclosed string or comment, or no Rust token";
                let message = Message::error(error.span().byte_range(), title.to_string());
                host.listener.message(&message, &files);
                bail!("cannot read {} as Rust", current.name);
            }
        };
        for Call { kind, body, modules } in calls(tokens, module_of(current)) {
            match kind {
                Macro::Grammar => grammars.extend((index == 0).then_some(body)),
                Macro::Rules => {
                    let header = Source::read_block(kind, body.stream(), Answers::default()).header;
                    sets.extend(header.map(|header| Set {
                        name: header.ident.to_string(),
                        modules,
                        body: body.stream(),
                    }));
                }
            }
        }
    }
    ensure!(!grammars.is_empty(), "{} has no `grammar!` block", file.name);
    let mut answerer = Answerer::new(&sets, options);
    let source = |body: Group| {
        let (mut syntax, _) = answerer.read(Macro::Grammar, &body.stream()).map_err(|message| {
            host.listener.message(&message, &files);
            anyhow!("cannot read the grammars of {}", file.name)
        })?;
        Ok(GrammarSource {
            file: file.clone(),
            host: host.clone(),
            model: std::mem::take(&mut syntax.grammar),
            diagnostics: std::mem::take(&mut syntax.errors),
            block: Some(Block {
                bytes: body.span().byte_range(),
                syntax,
                tokens: body.stream(),
                options: std::mem::take(&mut answerer.asked),
            }),
            with_groups: None,
            yacc: None,
            start: 0,
        })
    };
    grammars.into_iter().map(source).collect()
}

/// The name that a file has as a module.
fn module_of(file: &File) -> String {
    let path = Path::new(&file.name);
    let name = if path.ends_with("mod.rs") {
        path.parent().and_then(Path::file_name)
    } else {
        path.file_stem()
    };
    name.unwrap_or_default().to_string_lossy().into_owned()
}

struct Call {
    kind: Macro,
    body: Group,
    /// Those around it, outermost first.
    modules: Vec<String>,
}

/// The calls of either macro, at any depth, in written order.
fn calls(tokens: TokenStream, module: String) -> Vec<Call> {
    let mut calls = Vec::new();
    let mut pending = vec![(tokens, vec![module])];
    while let Some((tokens, modules)) = pending.pop() {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for (index, token) in tokens.iter().enumerate() {
            let (TokenTree::Group(body), mut modules) = (token, Cow::from(&modules)) else {
                continue;
            };
            match &tokens[..index] {
                [.., TokenTree::Ident(name), TokenTree::Punct(bang)]
                    if (name == "grammar" || name == "rules") && bang.as_char() == '!' =>
                {
                    let kind = if name == "rules" { Macro::Rules } else { Macro::Grammar };
                    calls.push(Call { kind, body: body.clone(), modules: modules.into_owned() });
                    continue;
                }
                [.., TokenTree::Ident(word), TokenTree::Ident(name)]
                    if word == "mod" && modules.len() < MAX_MODULES =>
                {
                    modules.to_mut().push(name.to_string())
                }
                _ => {}
            }
            pending.push((body.stream(), modules.into_owned()));
        }
    }
    calls.sort_by_key(|call| call.body.span().byte_range().start);
    calls
}
