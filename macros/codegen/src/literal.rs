//! The tables as Rust expressions, in which every list is borrowed.
//!
//! They are written as text, since rustc's lexer reads a large table much faster
//! than an unoptimised macro can build its tokens. The text expects the names of
//! `foretoken::__private` in scope.

use std::fmt::Write;

use foretoken_core::format::*;
use proc_macro2::TokenStream;

pub(crate) trait Literal {
    fn write(&self, out: &mut String);

    /// Writes a [`List`] of these.
    fn write_list(items: &[Self], out: &mut String)
    where
        Self: Sized,
    {
        out.push_str("List::Borrowed(&[");
        for item in items {
            item.write(out);
            out.push(',');
        }
        out.push_str("])");
    }

    fn to_tokens(&self) -> TokenStream {
        const VALID: &str = "a literal is valid tokens";
        let mut text = String::new();
        self.write(&mut text);
        // proc-macro2 would first check the text with its own, unoptimised, lexer.
        if proc_macro::is_available() {
            text.parse::<proc_macro::TokenStream>().expect(VALID).into()
        } else {
            text.parse().expect(VALID)
        }
    }
}

/// Writes `start`, then each part with its label and a comma, then `end`.
fn write_parts(out: &mut String, start: &str, parts: &[(&str, &dyn Literal)], end: &str) {
    out.push_str(start);
    for (label, part) in parts {
        out.push_str(label);
        part.write(out);
        out.push(',');
    }
    out.push_str(end);
}

/// Writes a struct or a variant. The patterns name every field, so none can be forgotten.
macro_rules! write_value {
    ($out:ident, $path:expr,) => { $out.push_str($path) };
    ($out:ident, $path:expr, ($($field:ident),*)) => {
        write_parts($out, concat!($path, "("), &[$(("", $field)),*], ")")
    };
    ($out:ident, $path:expr, {$($field:ident),*}) => {
        write_parts($out, concat!($path, "{"), &[$((concat!(stringify!($field), ":"), $field)),*], "}")
    };
}

macro_rules! structs {
    ($($name:ident $fields:tt)*) => {$(
        impl Literal for $name {
            fn write(&self, out: &mut String) {
                let $name $fields = self;
                write_value!(out, stringify!($name), $fields);
            }
        }
    )*};
}

macro_rules! enums {
    ($($name:ident { $([$variant:ident $($fields:tt)?])* })*) => {$(
        impl Literal for $name {
            fn write(&self, out: &mut String) {
                match self {$(
                    Self::$variant $($fields)? => {
                        write_value!(out, concat!(stringify!($name), "::", stringify!($variant)), $($fields)?)
                    }
                )*}
            }
        }
    )*};
}

structs! {
    Tables { terminals, first_trivia, labels, closing_tags, entries, trials, rows, slots, cells, ops, tested_at_end, lexer }
    TerminalData { name, label, spelling }
    Trial { start, is_negative }
    Label { text, first }
    ClosingTag { first, text }
    Row { start, first, len, default, eager, is_last, is_peek }
    LexerTable {
        patterns, starts, ascii, wide, pages, paged, class_count, transitions, narrowed,
        candidate_starts, candidates, inside, ahead, possible, tests, starts_skip, naming_byte_order_mark, is_bytes,
        is_contextual, is_stateless, overshoots, layout
    }
    Layout { newline, indent, dedent, blank, opened }
    Pattern { terminal, contextual, is_preferred, mode_change, scanner, test, carrier }
    KeywordTable { lengths, slots, bits, keywords }
    Keyword { text, any_case, len, code }
    Structure { rule_names, entry_kinds, shapes, tree_ops, tree_op_starts, closers, distances, samples, untils, binding_names, bindings, wrappers }
    Bound { operand, binding }
    Shape { arity, kind, discard, recovery, is_fallible, is_one_token }
    Sample { terminal, text }
    StandIn { action, until }
    Until { stops, first_count, last }
    TerminalBits(bytes)
    TerminalMask(bits)
    Extent(start, end)
    GrammarData { names, sets, symbols, rules, productions, entries, decision_starts, decisions }
    RuleData { name, nullable, first, follow, first_production, production_count }
    ProductionData { head, body, predict }

    TerminalId(n) RowId(n) CellId(n) ActionId(n) KindId(n) BindingId(n)
    GrammarRuleId(n) ProductionId(n) DfaState(n) ModeId(n) ScannerId(n) TestId(n) PatternId(n) UntilId(n)
}

enums! {
    Spelling { [Literal(text)] [Pattern] [Marker] [End] }
    ModeChange { [Stay] [Push(mode)] [Pop] }
    Recovery { [Plain] [StandIn(stand_in)] [OrEmpty(action)] [Append(action)] [Separator] [AtLeast(least)] }
}

macro_rules! scalars {
    ($($name:ident)*) => {$(
        impl Literal for $name {
            fn write(&self, out: &mut String) {
                // Writing to a `String` cannot fail.
                let _ = write!(out, "{self}");
            }
        }
    )*};
}

scalars!(bool u16 u32 u128);

impl Literal for u8 {
    fn write(&self, out: &mut String) {
        u16::from(*self).write(out);
    }

    fn write_list(bytes: &[Self], out: &mut String) {
        let _ = write!(out, "Bytes::Borrowed({})", proc_macro2::Literal::byte_string(bytes));
    }
}

impl<T: Literal> Literal for Option<T> {
    fn write(&self, out: &mut String) {
        match self {
            Some(inner) => write_parts(out, "Some(", &[("", inner)], ")"),
            None => out.push_str("None"),
        }
    }
}

impl<T: Literal + Clone> Literal for List<T> {
    fn write(&self, out: &mut String) {
        T::write_list(self, out);
    }
}

impl Literal for Text {
    fn write(&self, out: &mut String) {
        let _ = write!(out, "Text::Borrowed(\"{}\")", self.escape_default());
    }
}

impl<T> Literal for Packed<T> {
    fn write(&self, out: &mut String) {
        write_parts(out, "Packed(", &[("", &self.0)], "PhantomData)");
    }
}
