//! What compiled rows call for a token that their own code does not settle, for a peek and for a trial.

use foretoken_core::format::{CellId, Id, Next, RowId, Tables, TerminalId, TrialId};
use proc_macro2::TokenStream;
use quote::quote;

use super::RowEmitter;
use crate::emit::number;

/// Each is named for its type in `core`. In the code, it is `__helper`.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::emit) enum Helper {
    /// Each row may lex the lookahead anew, and will find the same token.
    Relexer,
    /// A token may depend on the row that has lexed it, and must then be kept.
    PinningLexer,
}

impl Helper {
    /// There is none if the rows could not tell when to ask it.
    pub(in crate::emit) fn of(tables: &Tables) -> Option<Self> {
        let mut has_nonassoc = false;
        for pattern in tables.lexer.patterns.iter().filter(|pattern| pattern.contextual) {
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
    /// A relexer runs no trials.
    pub(super) fn has_row_trials(&self) -> bool {
        self.helper == Helper::Relexer && self.tables.has_trials()
    }

    pub(super) fn helper_type(&self) -> TokenStream {
        match self.helper {
            Helper::Relexer => quote!(__rt::Relexer<'input>),
            Helper::PinningLexer => quote!(__rt::PinningLexer<'input, __Compiled>),
        }
    }

    /// The statements that set it up.
    pub(super) fn helper_locals(&self) -> TokenStream {
        if self.helper == Helper::PinningLexer {
            return quote!(let mut __helper = __rt::PinningLexer::<__Compiled>::new(__text););
        }
        let trials = self
            .has_row_trials()
            .then(|| quote!(let mut __trials = __rt::RowTrials::<__Compiled>::new(__text);));
        let prefix = self.prefix();
        quote!(#trials let mut __helper = __rt::Relexer::new(__RUNTIME, __text, #prefix);)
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

    /// What a row finds at the end of the text. Inside a mode that is an error, which `EOF` must not match.
    pub(super) fn at_end(&self) -> TokenStream {
        let end = number(TerminalId::END);
        if self.tables.lexer.has_modes() {
            quote!(if __helper.is_nested() { __rt::RETRY } else { #end })
        } else {
            quote!(#end)
        }
    }

    /// The statement that settles `__lexeme`.
    pub(super) fn relex(&self, RowId(row): RowId) -> TokenStream {
        let token = match self.helper {
            Helper::PinningLexer => {
                let place = row_place(RowId(row));
                quote!(token(#place, __offset, __lexeme)?)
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
        patterns.any(|pattern| pattern.scanner.is_some() && self.tables.is_trivia(pattern.terminal))
    }

    /// The terminal that a state peeks at, to look it up in `row`.
    pub(super) fn peeked(&self, state: RowId, distance: usize, RowId(row): RowId) -> TokenStream {
        let distance = number(distance);
        let place = row_place(state);
        match self.helper {
            Helper::Relexer => quote!(__helper.peek(__end, #distance)),
            Helper::PinningLexer => {
                quote!(__helper.peek(#place, __terminal, __offset..__end, #distance, #row)?)
            }
        }
    }

    /// Whether a trial matches.
    pub(super) fn answer(&self, state: RowId, TrialId(trial): TrialId) -> TokenStream {
        let place = row_place(state);
        match self.helper {
            Helper::Relexer => quote! {
                __trials.matches(#trial, __terminal, __offset..__end, __frames.depth())?
            },
            Helper::PinningLexer => {
                quote!(__helper.matches(#place, __terminal, __offset..__end, #trial)?)
            }
        }
    }
}

/// The argument that tells a pinning lexer where the rows are.
fn row_place(RowId(state): RowId) -> TokenStream {
    quote!(__rt::RowPlace { state: #state, consumed: __place.consumed(), frames: &mut __frames })
}
