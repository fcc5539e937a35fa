//! The cures for conflicts between tokens, as edits to the declarations of a block.

use std::ops::Range;

use foretoken_analysis::model::{Grammar, ItemKind, Pattern, Token, visit_items};
use foretoken_analysis::token_conflicts::{Change, TokenEdit, guards};
use foretoken_core::format::Id;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::patch::{self, Order, Patch, Splice};
use crate::source::GrammarSource;

/// `cured` is the grammar with the edits. Returns `None` unless they are all for the block's own text.
pub fn splices(
    source: &GrammarSource,
    edits: &[TokenEdit],
    cured: &Grammar,
) -> Option<Vec<Splice>> {
    let block = source.block.as_ref()?;
    let mut splices = patch::splices(source, &guards(edits), cured);
    let mut editor = Editor {
        source,
        patch: Patch::new(source, None, &mut splices),
        statements: statements(block.tokens.clone(), "main"),
    };
    for edit in edits {
        match edit {
            TokenEdit::ContextualStruct => {
                editor.patch.attribute(source.bytes(block.syntax.item_start).start, "#[contextual]")
            }
            TokenEdit::Token(token, change) => editor.change(token, change)?,
            TokenEdit::Guard(_) => {}
        }
    }
    splices.iter().all(|splice| block.bytes.contains(&splice.start())).then_some(splices)
}

/// The struct, a declaration or a rule, whether or not a `#[cfg]` leaves it out.
struct Statement {
    mode: String,
    /// The name and the bytes of each. A doc comment is named `doc`.
    attributes: Vec<(String, Range<usize>)>,
    /// All after the attributes. There is at least one.
    tokens: Vec<TokenTree>,
}

/// Those in the braces of a mode stand in place of the mode.
fn statements(tokens: TokenStream, mode: &str) -> Vec<Statement> {
    let mut all = Vec::new();
    let mut attributes = Vec::new();
    let mut open: Vec<TokenTree> = Vec::new();
    for token in tokens {
        open.push(token);
        match &open[..] {
            [hash, TokenTree::Group(inside)] if is_sign(hash, '#') => {
                let name = inside.stream().into_iter().next().map(|name| name.to_string());
                let bytes = hash.span().byte_range().start..inside.span().byte_range().end;
                attributes.push((name.unwrap_or_default(), bytes));
                open.clear();
            }
            [TokenTree::Ident(word), name, TokenTree::Group(inside)] if word == "mode" => {
                all.extend(statements(inside.stream(), &name.to_string()));
                attributes.clear();
                open.clear();
            }
            [.., last]
                if is_sign(last, ';') || (mode == "main" && all.is_empty() && is_braced(last)) =>
            {
                all.push(Statement {
                    mode: mode.to_string(),
                    attributes: std::mem::take(&mut attributes),
                    tokens: std::mem::take(&mut open),
                });
            }
            _ => {}
        }
    }
    all
}

fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

fn is_braced(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

impl Statement {
    /// Without its attributes.
    fn bytes(&self) -> Range<usize> {
        let last = &self.tokens[self.tokens.len() - 1];
        self.tokens[0].span().byte_range().start..last.span().byte_range().end
    }

    fn start_with_attributes(&self) -> usize {
        self.attributes.first().map_or(self.bytes().start, |(_, bytes)| bytes.start)
    }

    /// A rule may be named `token` too.
    fn is_declaration(&self) -> bool {
        matches!(&self.tokens[..], [TokenTree::Ident(word), TokenTree::Ident(_) | TokenTree::Literal(_), ..]
            if word == "token" || word == "skip")
    }

    /// If it lists several strings: the bytes of the one at `start` and of a bar beside it, in order.
    fn member_and_bar(&self, start: usize) -> Option<[Range<usize>; 2]> {
        let index =
            self.tokens.iter().position(|token| token.span().byte_range().start == start)?;
        let pairs = [self.tokens.get(index - 1..=index)?, self.tokens.get(index..=index + 1)?];
        let pair = pairs.into_iter().find(|pair| pair.iter().any(|token| is_sign(token, '|')))?;
        Some([pair[0].span().byte_range(), pair[1].span().byte_range()])
    }
}

struct Editor<'a> {
    source: &'a GrammarSource,
    patch: Patch<'a>,
    statements: Vec<Statement>,
}

impl Editor<'_> {
    fn change(&mut self, token: &Token, change: &Change) -> Option<()> {
        match change {
            // That a word is reserved is its author's decision.
            Change::Contextual | Change::Prefer if token.reserved => None,
            Change::Contextual => self.add_attribute(token, "#[contextual]", &[]),
            Change::Prefer => self.add_attribute(token, "#[prefer]", &[]),
            Change::Priority(level) => {
                self.add_attribute(token, &format!("#[priority({level})]"), &["priority"])
            }
            Change::Soft(name) => {
                self.add_attribute(token, &format!("#[soft({name})]"), &["contextual"])
            }
            Change::Pattern(pattern) => self.replace_pattern(token, pattern),
            Change::DeclareIn(mode) => {
                let copy = self.declaration(token, None, &["push", "pop"])?;
                self.append_to_mode(mode.index(), &copy)
            }
        }
    }

    /// The index of the statement that declares a token, if one of this block does.
    fn find(&self, token: &Token) -> Option<usize> {
        let start = self.source.bytes(token.span).start;
        let declares = |found: &Statement| found.is_declaration() && found.bytes().contains(&start);
        self.statements.iter().position(declares)
    }

    /// The attributes named in `outdated` go.
    fn add_attribute(&mut self, token: &Token, attribute: &str, outdated: &[&str]) -> Option<()> {
        let alone = self.declaration(token, Some(attribute), outdated)?;
        let Some(index) = self.find(token) else { return self.append_to_mode(token.mode, &alone) };
        let statement = &self.statements[index];
        // The others of a list stay as they are, so the token moves out of it.
        if let Some([first, second]) = statement.member_and_bar(self.source.bytes(token.span).start)
        {
            self.remove(first);
            self.remove(second);
            self.append_after(index, &alone);
            return Some(());
        }
        let mut attributes = statement.attributes.iter();
        match attributes.find(|(name, _)| outdated.contains(&name.as_str())) {
            Some((_, old)) => self.patch.replace(old.clone(), Order::Attribute, attribute.into()),
            None => self.patch.attribute(statement.bytes().start, attribute),
        }
        Some(())
    }

    fn replace_pattern(&mut self, token: &Token, new: &Pattern) -> Option<()> {
        let old = token.pattern.as_ref()?;
        let mut places = vec![old.span];
        for rule in &self.source.model.rules {
            visit_items(&rule.alternatives, &mut |item| match &item.kind {
                ItemKind::Pattern(used) if used.to_string() == old.to_string() => {
                    places.push(used.span)
                }
                _ => {}
            });
        }
        for place in places {
            self.patch.replace(self.source.bytes(place), Order::Declaration, new.to_string());
        }
        Some(())
    }

    /// A declaration of just this token, with the attributes that it has but for its docs and those `left_out`.
    fn declaration(&self, token: &Token, added: Option<&str>, left_out: &[&str]) -> Option<String> {
        let attributes =
            self.find(token).into_iter().flat_map(|index| &self.statements[index].attributes);
        let kept =
            attributes.filter(|(name, _)| name != "doc" && !left_out.contains(&name.as_str()));
        let mut words: Vec<&str> =
            kept.map(|(_, bytes)| &self.source.file.text[bytes.clone()]).collect();
        words.extend(added);
        words.push(if token.is_skip { "skip" } else { "token" });
        words.extend(token.name.iter().flat_map(|name| [name.text.as_str(), "="]));
        Some(format!("{} {};", words.join(" "), token.pattern.as_ref()?))
    }

    /// After the last declaration of a mode. If `main` has none, that is after the struct.
    fn append_to_mode(&mut self, mode: usize, declaration: &str) -> Option<()> {
        let name = mode.checked_sub(1).map_or("main", |index| &self.source.model.modes[index].text);
        let last =
            self.statements.iter().rposition(|found| found.mode == name && found.is_declaration());
        self.append_after(last.or((mode == 0).then_some(0))?, declaration);
        Some(())
    }

    fn append_after(&mut self, index: usize, declaration: &str) {
        let statement = &self.statements[index];
        let gap = self.patch.gap_before(statement.start_with_attributes());
        let mut at = statement.bytes().end;
        // A comment at the end of the line stays with what it is about.
        let rest = self.source.file.text[at..].split('\n').next().unwrap_or_default();
        if gap != " " && rest.trim_start().starts_with("//") {
            at += rest.len();
        }
        self.patch.insert(at, Order::Declaration, format!("{gap}{declaration}"));
    }

    /// Also removes the blanks before it.
    fn remove(&mut self, bytes: Range<usize>) {
        let start = self.source.file.text[..bytes.start].trim_end_matches(' ').len();
        self.patch.replace(start..bytes.end, Order::Declaration, String::new());
    }
}
