//! Finding the `grammar!` blocks of a Rust file.

use std::ops::Range;
use std::rc::Rc;

use anyhow::{Result, bail, ensure};
use foretoken_analysis::model::Span;
use proc_macro2::{Group, TokenStream, TokenTree};

use super::GrammarSource;
use crate::files::File;
use crate::snippet::Message;

/// A call of the macro.
pub struct Block {
    /// From its opening bracket to its closing one.
    pub bytes: Range<usize>,
    pub syntax: foretoken_syntax::Source,
}

impl Block {
    pub fn bytes_at(&self, span: Span) -> Range<usize> {
        let (first, last) = self.syntax.spans(span);
        let (start, end) = (first.byte_range().start, last.byte_range().end);
        // The reader blames the call site for what is missing at the end.
        if start < self.bytes.start || end < start {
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

pub fn read(file: &Rc<File>) -> Result<Vec<GrammarSource>> {
    let tokens: TokenStream = match file.text.parse() {
        Ok(tokens) => tokens,
        Err(error) => {
            let title = "an unmatched bracket, an unclosed string or comment, or no Rust token";
            Message::error(error.span().byte_range(), title.to_string()).emit(file);
            bail!("cannot read {} as Rust", file.name);
        }
    };
    let source = |group: Group| {
        let mut syntax = foretoken_syntax::Source::read(group.stream());
        GrammarSource {
            file: file.clone(),
            model: std::mem::take(&mut syntax.grammar),
            diagnostics: std::mem::take(&mut syntax.errors),
            block: Some(Block { bytes: group.span().byte_range(), syntax }),
            with_groups: None,
            yacc: None,
            start: 0,
        }
    };
    let blocks = blocks(tokens);
    let sources: Vec<GrammarSource> = blocks.into_iter().map(source).collect();
    ensure!(!sources.is_empty(), "{} has no `grammar!` block", file.name);
    Ok(sources)
}

/// The bodies of the calls, at any depth, in written order.
fn blocks(tokens: TokenStream) -> Vec<Group> {
    let (mut blocks, mut pending) = (Vec::new(), vec![tokens]);
    while let Some(tokens) = pending.pop() {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for (index, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else { continue };
            match &tokens[..index] {
                [.., TokenTree::Ident(name), TokenTree::Punct(bang)]
                    if name == "grammar" && bang.as_char() == '!' =>
                {
                    blocks.push(group.clone())
                }
                _ => pending.push(group.stream()),
            }
        }
    }
    blocks.sort_by_key(|group| group.span().byte_range().start);
    blocks
}
