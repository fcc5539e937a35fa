//! Noticing the syntax of other tools, and a `;` that was left out.

use proc_macro2::{Delimiter, Ident, Spacing, TokenTree};
use syn::buffer::Cursor;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Token, token};

use crate::mistake::{Foreign, Mistake, SyntaxError};
use crate::reader::{Reader, Result, peek_punct, peek_word};

impl Reader {
    /// Where a declaration should start.
    pub(crate) fn refuse_foreign_declaration(&mut self, input: ParseStream<'_>) -> Result<()> {
        let syntax = match () {
            () if peek_punct(input, '%') => Foreign::Directive,
            () if peek_word(input, "rule") && input.peek2(Ident::peek_any) => Foreign::RuleKeyword,
            () if ["fn", "enum", "struct", "impl", "const"]
                .iter()
                .any(|word| peek_word(input, word))
                && input.peek2(Ident::peek_any) =>
            {
                Foreign::RustItem
            }
            () => return Ok(()),
        };
        Err(Mistake::Foreign(syntax).at(self.take(input, 1)))
    }

    /// Where a rule's `=` or type should be.
    pub(crate) fn refuse_foreign_definition(
        &mut self,
        input: ParseStream<'_>,
        rule: &str,
    ) -> Result<()> {
        let length = match () {
            () if input.peek(Token![::]) => 3,
            () if input.peek(Token![->]) || input.peek(Token![<-]) || input.peek(Token![=>]) => 2,
            () if is_joint(input, ':') && input.peek2(Token![=]) => 2,
            () if peek_punct(input, ':') && !has_equals_sign(input.cursor()) => 1,
            () => return Ok(()),
        };
        Err(Mistake::ForeignDefinition(rule.to_string()).at(self.take(input, length)))
    }

    /// Where a rule's first alternative should be.
    pub(crate) fn refuse_foreign_body(&mut self, input: ParseStream<'_>) -> Result<()> {
        let has_modifier = peek_word(input, "_")
            || ['@', '$', '!'].into_iter().any(|modifier| peek_punct(input, modifier));
        if input.peek(token::Brace) || (has_modifier && input.peek2(token::Brace)) {
            return Err(Mistake::Foreign(Foreign::Braces)
                .at(self.take(input, 1 + usize::from(has_modifier))));
        }
        Ok(())
    }

    /// Where an item should be.
    pub(crate) fn foreign_token(&mut self, input: ParseStream<'_>) -> Option<SyntaxError> {
        let (syntax, length) = match input.cursor().token_tree()?.0 {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
                (Foreign::Brackets, 1)
            }
            _ if input.peek(Token![->]) => (Foreign::ThinArrow, 2),
            _ if input.peek(Token![..]) => (Foreign::Range, 2),
            TokenTree::Punct(punct) => match punct.as_char() {
                '~' | ',' => (Foreign::Joiner, 1),
                '/' => (Foreign::OrderedChoice, 1),
                '$' => (Foreign::Slice, 1),
                '%' => (Foreign::Percent, 1),
                '^' => (Foreign::Caret, 1),
                _ => return None,
            },
            _ => return None,
        };
        Some(Mistake::Foreign(syntax).at(self.take(input, length)))
    }
}

/// Whether what comes next can only be the start of a declaration.
pub(crate) fn starts_declaration(input: ParseStream<'_>) -> bool {
    let mut cursor = input.cursor();
    while let Some((_, after)) = cursor.punct().filter(|(punct, _)| punct.as_char() == '#')
        && let Some((.., after)) = after.group(Delimiter::Bracket)
    {
        cursor = after;
    }
    let Some((word, after)) = cursor.ident() else { return false };
    let is_keyword = ["token", "skip", "fragment", "type", "mode", "extern"]
        .iter()
        .any(|keyword| word == keyword);
    match (after.ident(), after.punct()) {
        _ if word == "pub" => true,
        (Some((name, rest)), _) if is_keyword => {
            is_definition(rest)
                || (word == "extern" && name == "tokens" && has_block(rest))
                || (word == "mode" && rest.group(Delimiter::Brace).is_some())
        }
        (_, Some((punct, _))) => matches!(punct.as_char(), '=' | ':' | '<') && is_definition(after),
        _ => false,
    }
}

/// Whether a `{ … }` that is no action comes before the end of the alternative.
fn has_block(mut cursor: Cursor<'_>) -> bool {
    while let Some((token, next)) = cursor.token_tree() {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => return true,
            TokenTree::Punct(punct) if matches!(punct.as_char(), ';' | '|' | '=') => return false,
            _ => cursor = next,
        }
    }
    false
}

/// Whether parameters, a type and `=` come next, as after a rule's name.
fn is_definition(mut cursor: Cursor<'_>) -> bool {
    let mut has_colon = false;
    let mut was_word = true;
    while let Some((token, next)) = cursor.token_tree() {
        match &token {
            TokenTree::Punct(punct) if punct.as_char() == '=' => return !is_arrow(cursor),
            TokenTree::Punct(punct)
                if punct.as_char() == ':'
                    && punct.spacing() == Spacing::Joint
                    && next.punct().is_some_and(|(next, _)| next.as_char() == ':') =>
            {
                (cursor, was_word) = (next.token_tree().map_or(next, |(_, after)| after), false);
                continue;
            }
            TokenTree::Punct(punct)
                if punct.as_char() == ':' && std::mem::replace(&mut has_colon, true) =>
            {
                return false;
            }
            TokenTree::Punct(punct)
                if matches!(punct.as_char(), ';' | '|' | '?' | '*' | '%' | '@') =>
            {
                return false;
            }
            // Two names in a row are items, not a type.
            TokenTree::Ident(_) if was_word => return false,
            TokenTree::Literal(_) => return false,
            _ => {}
        }
        let is_lifetime = cursor.lifetime().is_some();
        was_word = matches!(&token, TokenTree::Ident(word) if word != "mut" && word != "dyn")
            || matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '>');
        cursor =
            if is_lifetime { next.token_tree().map_or(next, |(_, after)| after) } else { next };
    }
    false
}

fn is_arrow(cursor: Cursor<'_>) -> bool {
    cursor.punct().is_some_and(|(equals, next)| {
        equals.spacing() == Spacing::Joint
            && next.punct().is_some_and(|(next, _)| next.as_char() == '>')
    })
}

/// Whether a `=` comes before the end of the declaration.
fn has_equals_sign(mut cursor: Cursor<'_>) -> bool {
    while let Some((token, next)) = cursor.token_tree() {
        match token {
            TokenTree::Punct(punct) if punct.as_char() == '=' => return !is_arrow(cursor),
            TokenTree::Punct(punct) if matches!(punct.as_char(), ';' | '|') => return false,
            _ => cursor = next,
        }
    }
    false
}

/// Whether this sign comes next, with another right after it.
fn is_joint(input: ParseStream<'_>, sign: char) -> bool {
    let next = input.cursor().punct();
    next.is_some_and(|(next, _)| next.as_char() == sign && next.spacing() == Spacing::Joint)
}
