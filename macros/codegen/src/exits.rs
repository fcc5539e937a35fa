//! The places where an action gives its value: its last expression, each `return` and each `?`.
//!
//! A `return` or a `?` in a closure, an `async` block or an inner item leaves only that, so
//! those are passed over.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt, quote};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Item, Macro, Stmt, Token};

use crate::tokens::{is_word, mark, regrouped, trees};

/// syn recurses on brackets, with large frames. An action that nests deeper is not parsed.
const MAX_DEPTH: usize = 64;

/// Stands for the name that is not yet typed after a `.` or a `::`.
const HOLE: &str = "__foretoken_hole";

/// Gives what is to replace an expression, if anything is.
pub(crate) type Convert<'a> = &'a dyn Fn(&Expr) -> Option<TokenStream>;

/// An action's block, whose exits can be changed.
///
/// A block that does not parse has none. It stays as it is, and rustc reports the mistake.
pub(crate) struct Exits {
    written: TokenStream,
    parsed: Option<Expr>,
    is_changed: bool,
}

impl Exits {
    pub(crate) fn of(block: TokenStream) -> Self {
        let is_shallow = depth(block.clone()) <= MAX_DEPTH;
        let parsed = is_shallow.then(|| syn::parse2(with_holes(block.clone())).ok()).flatten();
        Self { written: block, parsed, is_changed: false }
    }

    pub(crate) fn has_question_mark(&mut self) -> bool {
        self.walk(&|_| None).has_question_mark
    }

    /// Whether the last expression passes a test, or that of some branch does.
    pub(crate) fn has_tail(&self, test: fn(&Expr) -> bool) -> bool {
        let mark = |value: &Expr| test(value).then(TokenStream::new);
        let mut walker = Walker::new(&mark);
        self.parsed.clone().iter_mut().for_each(|block| walker.tail(block));
        walker.changes > 0
    }

    /// Converts the value of each `return`.
    pub(crate) fn convert_returns(&mut self, convert: Convert<'_>) {
        self.is_changed |= self.walk(convert).changes > 0;
    }

    /// Converts the last expression, or that of each branch if it is an `if` or a `match`.
    pub(crate) fn convert_tails(&mut self, convert: Convert<'_>) {
        let mut walker = Walker::new(convert);
        self.parsed.iter_mut().for_each(|block| walker.tail(block));
        self.is_changed |= walker.changes > 0;
    }

    pub(crate) fn into_block(self) -> TokenStream {
        match self.parsed {
            Some(parsed) if self.is_changed => without_holes(parsed.into_token_stream()),
            _ => self.written,
        }
    }

    fn walk<'a>(&mut self, convert: Convert<'a>) -> Walker<'a> {
        let mut walker = Walker::new(convert);
        self.parsed.iter_mut().for_each(|block| walker.visit_expr_mut(block));
        walker
    }
}

/// Lets `text.` parse. To complete it, rust-analyzer expands the macro with and without a name
/// at the cursor, and needs the same code before the cursor in both.
fn with_holes(tokens: TokenStream) -> TokenStream {
    let tokens = trees(tokens);
    let mut filled = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        filled.append(match token {
            TokenTree::Group(group) => regrouped(group, with_holes(group.stream())),
            other => other.clone(),
        });
        let wants_name = match (mark(tokens[..index].last()), mark(Some(token))) {
            (Some(':'), Some(':')) => true,
            (before, sign) => sign == Some('.') && before != Some('.'),
        };
        let next = tokens.get(index + 1);
        if wants_name && (next.is_none() || matches!(mark(next), Some(',' | ';'))) {
            filled.append(Ident::new(HOLE, Span::call_site()));
        }
    }
    filled
}

fn without_holes(tokens: TokenStream) -> TokenStream {
    let kept = tokens.into_iter().filter(|token| !is_word(Some(token), HOLE));
    kept.map(|token| match token {
        TokenTree::Group(group) => regrouped(&group, without_holes(group.stream())),
        other => other,
    })
    .collect()
}

fn depth(tokens: TokenStream) -> usize {
    let depths = tokens.into_iter().map(|token| match token {
        TokenTree::Group(group) => depth(group.stream()) + 1,
        _ => 0,
    });
    depths.max().unwrap_or(0)
}

struct Walker<'a> {
    convert: Convert<'a>,
    changes: usize,
    has_question_mark: bool,
}

impl<'a> Walker<'a> {
    fn new(convert: Convert<'a>) -> Self {
        Self { convert, changes: 0, has_question_mark: false }
    }

    fn replace(&mut self, value: &mut Expr) {
        if let Some(converted) = (self.convert)(value) {
            *value = Expr::Verbatim(converted);
            self.changes += 1;
        }
    }

    fn tail(&mut self, expression: &mut Expr) {
        match expression {
            Expr::Block(inner) => self.tail_of_block(&mut inner.block),
            Expr::Unsafe(inner) => self.tail_of_block(&mut inner.block),
            Expr::Match(choice) => choice.arms.iter_mut().for_each(|arm| self.tail(&mut arm.body)),
            Expr::If(choice) => {
                if let Some((_, otherwise)) = &mut choice.else_branch {
                    self.tail_of_block(&mut choice.then_branch);
                    self.tail(otherwise);
                }
            }
            _ => self.replace(expression),
        }
    }

    fn tail_of_block(&mut self, block: &mut Block) {
        if let Some(Stmt::Expr(last, None)) = block.stmts.last_mut() {
            self.tail(last);
        }
    }
}

impl VisitMut for Walker<'_> {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        if matches!(expression, Expr::Closure(_) | Expr::Async(_)) {
            return;
        }
        self.has_question_mark |= matches!(expression, Expr::Try(_));
        visit_mut::visit_expr_mut(self, expression);
        // In `return return x`, the inner one is the one that leaves.
        if let Expr::Return(syn::ExprReturn { expr: Some(value), .. }) = expression
            && !matches!(**value, Expr::Return(_))
        {
            self.replace(value);
        }
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}

    /// Looks into a macro whose arguments are expressions or statements, as most are.
    fn visit_macro_mut(&mut self, call: &mut Macro) {
        let mut inner = Walker::new(self.convert);
        let mut converted = TokenStream::new();
        let arguments = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(call.tokens.clone());
        if let Ok(mut arguments) = arguments {
            arguments.iter_mut().for_each(|argument| inner.visit_expr_mut(argument));
            converted = arguments.into_token_stream();
        } else if let Ok(mut statements) = Block::parse_within.parse2(call.tokens.clone()) {
            statements.iter_mut().for_each(|statement| inner.visit_stmt_mut(statement));
            converted = quote!(#(#statements)*);
        }
        if inner.changes > 0 {
            call.tokens = converted;
            self.changes += inner.changes;
        }
        // To another macro, a `?` may mean anything.
        let runs_arguments = call.path.is_ident("vec") || call.path.is_ident("format");
        self.has_question_mark |= inner.has_question_mark && runs_arguments;
    }
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::*;

    /// In each case, `converted(…)` marks a value that the action itself returns.
    #[test]
    fn only_the_returns_of_the_action_itself_are_converted() {
        let cases = [
            "if a { return converted(Err(1)); } return converted(u8::from_str_radix(a, 16))",
            "match a { | A | B => return converted(f::<A, B>(x)), | C => return converted(<A as B<C, D>>::f()), }",
            "match a { A => return converted(a < b), B => return converted(a << b), C => return converted(c > d), }",
            "match a { A => return converted(a as P<A, B>), B => return converted((a as u8) <= b), C => 1 }",
            "f(|a, b| { return 1 }, move || return 2, &mut |a| -> R<A, B> { return 3 }, return converted(4))",
            "let f = |a| if a { return 1 } else { 2 }; return converted(f(|| return 3))",
            "let f = for<'a> |a: &'a u8| -> u8 { return 1 }; let g = #[inline] || return 2; return converted(3)",
            "match a { A => |a| |b| return 1, B => return converted(|a, b| return 2), }",
            "if a | b || c? | d { return converted(1) } if let A | B | C = a { return converted(2) }",
            "fn f<A, B>() -> R<A, B> { return 1 } let g: fn(u8) = h; if a { return converted(2) }",
            "let f = async { return 1 }; let g = async move { return 2 }; return converted(3)",
            "let Some(a) = b else { return converted(g(return converted(1))) }; assert!(a, return converted(2)); return;",
        ];
        for wanted in cases {
            let wanted: TokenStream = format!("{{ {wanted} }}").parse().unwrap();
            let mut action = Exits::of(unmarked(wanted.clone()));
            action.convert_returns(&|value| Some(quote!(converted(#value))));
            assert_eq!(squeezed(action.into_block()), squeezed(wanted));
        }
    }

    #[test]
    fn the_last_expression_is_converted_in_each_branch() {
        let cases = [
            "a(); converted(b())",
            "a();",
            "if a() { converted(b) } else if c { d(); converted(e) } else { { converted(f) } }",
            "match a() { A => converted(b), B => { c(); } C => unsafe { converted(d) } }",
            "if a { b() }",
            // What is half typed is converted as it will be once it is complete.
            "converted(f(a.))",
            "let a = B::; converted(1. + a..)",
        ];
        for wanted in cases {
            let wanted: TokenStream = format!("{{ {wanted} }}").parse().unwrap();
            let mut action = Exits::of(unmarked(wanted.clone()));
            action.convert_tails(&|value| Some(quote!(converted(#value))));
            assert_eq!(squeezed(action.into_block()), squeezed(wanted));
        }
    }

    #[test]
    fn a_question_mark_counts_only_if_it_leaves_the_action() {
        let has_one = |block| Exits::of(block).has_question_mark();
        assert!(has_one(quote!({ f(a?) })));
        assert!(has_one(quote!({ vec![a?] })));
        assert!(!has_one(quote!({ f(|| a?, async { b? }) })));
        assert!(!has_one(quote!({ stringify!(a?) })));
    }

    #[test]
    fn an_action_that_does_not_parse_is_passed_on_as_it_is() {
        let block = quote!({ if a { return b. } let });
        let mut action = Exits::of(block.clone());
        action.convert_returns(&|_| Some(quote!(changed)));
        assert_eq!(action.into_block().to_string(), block.to_string());
    }

    fn squeezed(tokens: TokenStream) -> String {
        tokens.to_string().replace(' ', "")
    }

    fn unmarked(tokens: TokenStream) -> TokenStream {
        let mut output = TokenStream::new();
        let mut is_marked = false;
        for token in tokens {
            let follows_mark =
                std::mem::replace(&mut is_marked, is_word(Some(&token), "converted"));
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
