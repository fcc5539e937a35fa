//! Refusing tokens that nest deep enough to overflow a stack, before syn sees them.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

/// Brackets of any kind, in actions too. Every pass over tokens recurses on them.
const MAX_BRACKETS: usize = 200;
/// Levels of a type or of an attribute's value. Each takes syn tens of kilobytes.
const MAX_LEVELS: usize = 64;

/// A run of tokens between two brackets.
struct Run {
    tokens: proc_macro2::token_stream::IntoIter,
    /// The reader does not parse actions, so only their brackets count.
    is_action: bool,
    outer_level: usize,
    level: usize,
    /// The level inside each open `<`, which a comma returns to.
    angles: Vec<usize>,
    /// The last two tokens, as punctuation or a space.
    previous: [char; 2],
}

/// The first token past a limit, and that limit. Levels are estimated from above.
pub(crate) fn too_deep(tokens: &TokenStream) -> Option<(Span, usize)> {
    let mut open = vec![Run::new(tokens.clone(), false, 0)];
    while let Some(run) = open.last_mut() {
        let Some(token) = run.tokens.next() else {
            open.pop();
            continue;
        };
        let follows_arrow = matches!(run.previous, ['=', '>'] | ['>', '?']);
        run.count(&token);
        if run.level > MAX_LEVELS && !run.is_action {
            return Some((token.span(), MAX_LEVELS));
        }
        if let TokenTree::Group(group) = token {
            let is_action =
                run.is_action || (follows_arrow && group.delimiter() == Delimiter::Brace);
            let inner = Run::new(group.stream(), is_action, run.level + 1);
            if open.len() > MAX_BRACKETS {
                return Some((group.span_open(), MAX_BRACKETS));
            }
            open.push(inner);
        }
    }
    None
}

impl Run {
    fn new(tokens: TokenStream, is_action: bool, level: usize) -> Self {
        Self {
            tokens: tokens.into_iter(),
            is_action,
            outer_level: level,
            level,
            angles: Vec::new(),
            previous: [' '; 2],
        }
    }

    fn count(&mut self, token: &TokenTree) {
        let mark = if let TokenTree::Punct(punct) = token { punct.as_char() } else { ' ' };
        match (self.previous[1], mark) {
            (_, '&' | '-' | '!') | ('*', '*') => self.level += 1,
            // A pointer. Any other `*` is likely a repetition.
            ('*', _) if matches!(token, TokenTree::Ident(word) if word == "const" || word == "mut") => {
                self.level += 1
            }
            (_, '<') => {
                self.level += 1;
                self.angles.push(self.level);
            }
            ('-' | '=', '>') => {}
            (_, '>') => self.level = self.angles.pop().map_or(self.level, |inside| inside - 1),
            (_, ',') => self.level = self.angles.last().copied().unwrap_or(self.outer_level),
            // No type has a `|`, so the predicates of one alternative do not add to those of the next.
            (_, '|') if self.angles.is_empty() => self.level = self.outer_level,
            (_, ';') => (self.level, self.angles) = (self.outer_level, Vec::new()),
            _ => {}
        }
        self.previous = [self.previous[1], mark];
    }
}
