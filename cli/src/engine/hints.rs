//! Help for a text that is refused.

use crate::analyzed::AnalyzedGrammar;
use crate::snippet::Message;

/// Adds what a newcomer is likely to have missed.
pub fn with_hints(mut message: Message, grammar: &AnalyzedGrammar, text: &str) -> Message {
    let rest = &text[message.span.start..];
    let is_terminal = |literal: &str| !literal.is_empty() && rest.starts_with(literal);
    let mut literals =
        grammar.plain.terminals.all.iter().filter_map(|terminal| terminal.literal.as_deref());
    let hint = if matches!(rest, "\n" | "\r\n") {
        "the text ends with a line break, which the grammar does not skip"
    } else if grammar.model().is_bytes && !text.is_ascii() {
        "the grammar reads bytes, so each is shown as the character with its number"
    } else if !grammar.is_rust()
        && grammar.model().tokens.is_empty()
        && rest.starts_with(char::is_whitespace)
    {
        "a set of characters in the grammar holds blanks, so blanks are not skipped"
    } else if grammar.is_rust() || rest.is_empty() || literals.any(is_terminal) {
        return message;
    } else if rest.trim_end() == "$" {
        "leave out the `$`; the end of input is implied"
    } else if grammar.source.yacc.is_some() {
        "yacc's lexer does not run here, so write a token as its alias, or else as its name"
    } else {
        "a terminal stands for itself here, so write `id`, not a name"
    };
    message.notes.push(format!("help: {hint}"));
    message
}
