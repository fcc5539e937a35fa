//! What compiled rows call for a token that their own code does not settle, for a peek and for a trial.

use foretoken_core::format::{CellId, Id, Next, RowId, Tables, TrialId};
use proc_macro2::TokenStream;
use quote::quote;

use super::RowEmitter;
use crate::emit::number;

/// Each is named for its type in `core`. In the code, it is `__helper`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Helper {
    /// Each row may lex the lookahead anew, and will find the same token.
    Relexer,
    /// A token may depend on the row that has lexed it, and must then be kept.
    PinningLexer,
}

impl Helper {
    /// There is none if the rows could not tell when to ask it.
    pub(super) fn of(tables: &Tables) -> Option<Self> {
        let mut has_nonassoc = false;
        for pattern in tables.lexer.patterns.iter().filter(|own| own.contextual) {
            for row in RowId::up_to(tables.rows.len()) {
                match tables.cell(tables.lookup(row, pattern.terminal)).next() {
                    Next::Guard { power, .. } => has_nonassoc |= power.is_nonassoc(),
                    // This row would not lex the token, and the one that it returns to might.
                    Next::Refuse if tables.rows[row].default != CellId::REFUSE => return None,
                    _ => {}
                }
            }
        }
        let is_delicate = !tables.lexer.is_stateless && (has_nonassoc || tables.has_forks());
        let helper = if is_delicate { Self::PinningLexer } else { Self::Relexer };
        tables.lexer.layout.is_none().then_some(helper)
    }
}

impl RowEmitter<'_> {
    /// The items that the helper needs beside the rows.
    pub(super) fn helper_items(&self) -> TokenStream {
        let lexer = quote! {
            #[allow(dead_code)]
            struct __Lexer;
            impl __rt::DirectLexer for __Lexer {
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn lex(__row: __rt::RowId, __mode: __rt::ModeId, __bytes: &[__rt::u8], __offset: __rt::usize, __barrier: __rt::usize) -> __rt::Found {
                    __lex(__row, __mode, __bytes, __offset, __barrier)
                }
            }
        };
        match self.helper {
            Helper::PinningLexer => quote! {
                #lexer
                impl __rt::CompiledLexer for __Lexer {
                    const TABLES: &'static __rt::Tables = __TABLES;
                }
            },
            // The trials are run through a function, so that their code exists once.
            Helper::Relexer if self.has_tester() => quote! {
                #lexer
                #[inline(never)]
                #[allow(unused, clippy::all, clippy::pedantic)]
                fn __matches(__tester: &mut __rt::Tester<'_>, __trial: __rt::u16, __first: (__rt::u16, __rt::Range<__rt::usize>), __limits: (__rt::usize, __rt::usize)) -> __rt::Result<__rt::bool, __rt::Failure> {
                    __tester.matches::<__Lexer>(__TABLES, __trial, __first, __limits)
                }
            },
            Helper::Relexer => TokenStream::new(),
        }
    }

    /// A relexer runs no trials.
    pub(super) fn has_tester(&self) -> bool {
        self.helper == Helper::Relexer && !self.tables.trials.is_empty()
    }

    pub(super) fn helper_type(&self) -> TokenStream {
        match self.helper {
            Helper::Relexer => quote!(__rt::Relexer<'input>),
            Helper::PinningLexer => quote!(__rt::PinningLexer<'input, __Lexer>),
        }
    }

    /// The statements that set it up.
    pub(super) fn helper_locals(&self) -> TokenStream {
        if self.helper == Helper::PinningLexer {
            return quote!(let mut __helper = __rt::PinningLexer::<__Lexer>::new(__text););
        }
        let tester = self
            .has_tester()
            .then(|| quote!(let mut __tester = __rt::Tester::new(__TABLES, __text);));
        let prefix = self.prefix();
        quote!(#tester let mut __helper = __rt::Relexer::new(__TABLES, __text, #prefix);)
    }

    /// When a row may use its own code for a mode, unless it always may.
    pub(super) fn can_lex_alone(&self, mode: usize) -> Option<TokenStream> {
        let mode = number(mode);
        let is_in_mode =
            (self.tables.lexer.starts.len() > 1).then(|| quote!(__helper.mode() == #mode));
        match self.helper {
            Helper::Relexer => is_in_mode,
            Helper::PinningLexer => {
                let and_mode = is_in_mode.map(|test| quote!(&& #test));
                Some(quote!(__helper.is_idle(__place.consumed()) #and_mode))
            }
        }
    }

    /// The statement that settles `__lexeme`.
    pub(super) fn relex(&self, RowId(row): RowId) -> TokenStream {
        let token = match self.helper {
            Helper::PinningLexer => {
                quote!(token((#row, __place.consumed()), (__offset, __lexeme), &mut __frames)?)
            }
            _ if !self.rows_loop() => quote!(token_in(__offset, __lexeme, #row, &mut __frames)),
            _ if self.tables.lexer.is_contextual => {
                return quote!(__lexeme = __helper.lexeme_in(__offset, __lexeme, #row, &mut __frames));
            }
            _ if self.has_scanned_skip() => {
                return quote!(__lexeme = __helper.lexeme_or_comment(__offset, __lexeme));
            }
            _ => return quote!(__lexeme = __helper.lexeme(__offset, __lexeme)),
        };
        quote!((__offset, __lexeme) = __helper.#token; __place.offset = __offset)
    }

    fn has_scanned_skip(&self) -> bool {
        let mut patterns = self.tables.lexer.patterns.iter();
        patterns.any(|own| own.scanner.is_some() && self.tables.is_trivia(own.terminal))
    }

    /// The terminal that a state peeks at, to look it up in `row`.
    pub(super) fn peeked(&self, state: RowId, distance: usize, RowId(row): RowId) -> TokenStream {
        let (distance, snapshot) = (number(distance), snapshot(state));
        match self.helper {
            Helper::Relexer => quote!(__helper.peek(__end, #distance)),
            Helper::PinningLexer => quote!(__helper.peek(#snapshot, (#distance, #row))?),
        }
    }

    /// Whether a trial matches.
    pub(super) fn answer(&self, state: RowId, TrialId(trial): TrialId) -> TokenStream {
        let snapshot = snapshot(state);
        match self.helper {
            Helper::Relexer => quote! {
                __matches(&mut __tester, #trial, (__terminal, __offset..__end), __frames.limits())?
            },
            Helper::PinningLexer => quote!(__helper.matches(#snapshot, #trial)?),
        }
    }
}

/// The arguments that tell a pinning lexer where the rows are.
fn snapshot(RowId(state): RowId) -> TokenStream {
    quote!((#state, __place.consumed()), (__terminal, __offset..__end), &mut __frames)
}
