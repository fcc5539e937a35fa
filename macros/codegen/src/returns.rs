//! Finding the `return`s that leave an action, without parsing it.
//!
//! A `return` in a closure, an `async` block or an inner function leaves only
//! that, so those are passed over. syn could tell them apart, but only with its
//! `full` feature, which every user would wait for.

use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};

use quote::TokenStreamExt;

use crate::tokens::{is_word, mark, regrouped, stream, trees};

/// The keywords after which an expression starts.
const BEFORE_EXPRESSION: [&str; 9] =
    ["async", "break", "if", "in", "match", "move", "mut", "return", "while"];

/// Takes a returned expression and the place of its `return`.
type Convert<'a> = &'a dyn Fn(TokenStream, Span) -> TokenStream;

/// Turns each `return x` that leaves the action into `return convert(x)`.
pub(crate) fn convert_returns(tokens: TokenStream, convert: Convert<'_>) -> TokenStream {
    let tokens = trees(tokens);
    let (mut output, mut index) = (TokenStream::new(), 0);
    while let Some(token) = tokens.get(index) {
        let mut next = index + 1;
        if let Some(end) = inner_function_end(&tokens, index) {
            output.extend(stream(&tokens[index..end]));
            next = end;
        } else if let TokenTree::Group(group) = token {
            output.append(regrouped(group, convert_returns(group.stream(), convert)));
        } else {
            output.append(token.clone());
            // In `return return x`, the inner one is the one that leaves.
            if is_word(Some(token), "return") && !is_word(tokens.get(next), "return") {
                next = expression_end(&tokens, next);
                let value = convert_returns(stream(&tokens[index + 1..next]), convert);
                if !value.is_empty() {
                    output.extend(convert(value, token.span()));
                }
            }
        }
        index = next;
    }
    output
}

/// The index past the closure, `async` block or function that starts at `start`, if one does.
fn inner_function_end(tokens: &[TokenTree], start: usize) -> Option<usize> {
    let is_function = is_word(tokens.get(start), "fn")
        && matches!(tokens.get(start + 1), Some(TokenTree::Ident(_)));
    let after_move = start + 1 + usize::from(is_word(tokens.get(start + 1), "move"));
    if is_function || (is_word(tokens.get(start), "async") && is_block(tokens.get(after_move))) {
        return Some(block_end(tokens, start));
    }
    Some(expression_end(tokens, closure_body(tokens, start)?))
}

/// Where the body starts, if a closure starts at `start`.
fn closure_body(tokens: &[TokenTree], start: usize) -> Option<usize> {
    if mark(tokens.get(start)) != Some('|') || !expects_expression(&tokens[..start]) {
        return None;
    }
    let mut close = start + 1;
    while mark(Some(tokens.get(close)?)) != Some('|') {
        if is_pair(tokens, close, "=>") {
            return None;
        }
        close += 1;
    }
    // With a return type, the body is a block.
    Some(if is_pair(tokens, close + 1, "->") { block_end(tokens, close) - 1 } else { close + 1 })
}

/// Whether a `|` or `<` after these tokens starts an expression, and so is no binary operator.
fn expects_expression(before: &[TokenTree]) -> bool {
    match before {
        [] => true,
        [.., TokenTree::Ident(word)] => BEFORE_EXPRESSION.iter().any(|keyword| word == keyword),
        // An attribute.
        [.., hash, TokenTree::Group(_)] => mark(Some(hash)) == Some('#'),
        [rest @ .., TokenTree::Punct(last)] => match last.as_char() {
            // A binder, as in `for<'a> |x: &'a str| …`, ends in a lifetime.
            '>' if rest.len() >= 2 && mark(rest.get(rest.len() - 2)) == Some('\'') => true,
            '>' => is_pair(before, rest.len().wrapping_sub(1), "=>"),
            // After the first half of `||` or `<<`, or after `x?`.
            '|' | '<' => last.spacing() == Spacing::Alone,
            '?' => false,
            _ => true,
        },
        _ => false,
    }
}

/// The index of the `,`, `;` or `=>` that ends the expression at `start`.
fn expression_end(tokens: &[TokenTree], start: usize) -> usize {
    let (mut index, mut open_angles, mut is_in_cast) = (start, 0, false);
    while let Some(token) = tokens.get(index) {
        if let Some(body) = closure_body(tokens, index) {
            index = body;
            continue;
        }
        match mark(Some(token)) {
            Some(';') => break,
            Some(',') if open_angles == 0 => break,
            Some('=') if is_pair(tokens, index, "=>") => break,
            Some('-') if is_pair(tokens, index, "->") => index += 1,
            Some('<') if is_pair(tokens, index, "<=") => is_in_cast = false,
            Some('<') if open_angles > 0 || is_in_cast || expects_expression(&tokens[..index]) => {
                open_angles += 1;
            }
            Some('>') if open_angles > 0 => open_angles -= 1,
            Some(other) => is_in_cast &= other == ':',
            None => is_in_cast |= is_word(Some(token), "as"),
        }
        index += 1;
    }
    index
}

/// The index past the next `{ … }`, or past a `;` that comes first.
fn block_end(tokens: &[TokenTree], start: usize) -> usize {
    let is_end = |token: &TokenTree| is_block(Some(token)) || mark(Some(token)) == Some(';');
    tokens[start..].iter().position(is_end).map_or(tokens.len(), |length| start + length + 1)
}

fn is_block(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace)
}

/// Whether an operator of two characters starts at `index`.
fn is_pair(tokens: &[TokenTree], index: usize, pair: &str) -> bool {
    matches!(tokens.get(index), Some(TokenTree::Punct(first)) if first.spacing() == Spacing::Joint)
        && mark(tokens.get(index)) == pair.chars().next()
        && mark(tokens.get(index + 1)) == pair.chars().next_back()
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::*;

    /// In each case, `own(…)` marks a value that the action itself returns.
    #[test]
    fn only_the_returns_of_the_action_itself_are_converted() {
        let cases = [
            "if a { return own(Err(1)); } return own(u8::from_str_radix(a, 16))",
            "match a { | A | B => return own(f::<A, B>(x)), | C => return own(<A as B<C, D>>::f()), }",
            "match a { A => return own(a < b), B => return own(a << b), C => return own(c > d), }",
            "match a { A => return own(a as P<A, B>), B => return own(a as u8 <= b), C => 1 }",
            "f(|a, b| { return 1 }, move || return 2, &mut |a| -> R<A, B> { return 3 }, return own(4))",
            "let f = |a| if a { return 1 } else { 2 }; return own(f(|| return 3))",
            "let f = for<'a> |a: &'a u8| -> u8 { return 1 }; let g = #[inline] || return 2; return own(3)",
            "match a { A => |a| |b| return 1, B => return own(|a, b| return 2), }",
            "if a | b || c? | d { return own(1) } if let A | B | C = a { return own(2) }",
            "fn f<A, B>() -> R<A, B> { return 1 } let g: fn(u8) = h; if a { return own(2) }",
            "let f = async { return 1 }; let g = async move { return 2 }; return own(3)",
            "let Some(a) = b else { return own(g(return own(1))) }; assert!(a, return own(2)); return;",
        ];
        for wanted in cases {
            let wanted: TokenStream = wanted.parse().unwrap();
            let converted =
                convert_returns(unmarked(wanted.clone()), &|value, _| quote!(own(#value)));
            let squeezed = |tokens: TokenStream| tokens.to_string().replace(' ', "");
            assert_eq!(squeezed(converted), squeezed(wanted));
        }
    }

    fn unmarked(tokens: TokenStream) -> TokenStream {
        let (mut output, mut is_marked) = (TokenStream::new(), false);
        for token in tokens {
            let follows_mark = std::mem::replace(&mut is_marked, is_word(Some(&token), "own"));
            match token {
                TokenTree::Group(group) if follows_mark => output.extend(unmarked(group.stream())),
                TokenTree::Group(group) => {
                    output.extend([regrouped(&group, unmarked(group.stream()))])
                }
                other => output.extend((!is_marked).then_some(other)),
            }
        }
        output
    }
}
