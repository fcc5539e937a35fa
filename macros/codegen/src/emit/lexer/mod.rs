//! The lexer, as code.
//!
//! A token's first byte picks a *first step*, which calls the function of a
//! state. The driver's lexer and the compiled rows each have their own `match` on
//! that byte, and share the rest.

mod bytes;
mod states;

use std::collections::{BTreeMap, BTreeSet};

pub(super) use bytes::{byte_pattern, is_next};
use foretoken_core::format::{DfaState, Id, Keyword, KeywordTable, Packed, PatternId, TerminalId};
use foretoken_ir::lexer::{DirectDfa, Outlook, State, pattern_code};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use states::{StateEmitter, wide_match};

use super::tables::constant;
use super::{Emitter, number};

pub(super) struct DirectLexer<'a> {
    pub(super) dfa: &'a DirectDfa,
    pub(super) steps: Vec<FirstStep>,
    /// By state, if it is a start: each of its steps, with the bytes that take it.
    starts: Vec<Vec<(StepId, Vec<u8>)>>,
    functions: TokenStream,
}

foretoken_core::index_types! {
    /// An index into [`DirectLexer::steps`].
    pub(super) struct StepId(u16);
}

/// What the lexer does after some first bytes.
pub(super) struct FirstStep {
    /// It gives a `Found`, from `__bytes`, `__offset` and `__barrier`.
    pub(super) code: TokenStream,
    /// If that has a loop: a call that does the same, for rows that are too many to each hold a copy.
    pub(super) call: Option<TokenStream>,
    /// If it reads a run of blanks, quicker code for that call. Those rows have passed a lone space already, so the run is seldom short.
    long_run: Option<TokenStream>,
    /// The terminals that it can give, and whether each can then be of any length.
    pub(super) terminals: Vec<(TerminalId, bool)>,
    /// Those of them that are found by a table of keywords, each with a byte that it can start with.
    pub(super) keywords: Vec<(TerminalId, u8)>,
    /// Whether the parser or a test may refuse one of those, so that a terminal that is not listed takes its place.
    pub(super) has_rivals: bool,
    /// The terminal that it always gives, if that is one byte long or a run of its first bytes.
    pub(super) simple: Option<Simple>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Simple {
    Byte(TerminalId),
    Run(TerminalId),
}

impl Emitter<'_> {
    pub(super) fn direct_lexer(&self) -> Option<DirectLexer<'_>> {
        let dfa = self.parts.lexer.as_ref()?;
        let edges = states::edges(dfa);
        let mut writer = StateEmitter::new(dfa, &edges);
        let distinct_starts: BTreeSet<DfaState> = dfa.starts.iter().copied().collect();
        let firsts =
            distinct_starts.iter().flat_map(|&start| &edges[start].ascii).map(|&(next, _)| next);
        let firsts = Vec::from_iter(firsts.collect::<BTreeSet<_>>());
        let mut steps = Vec::new();
        for &state in &firsts {
            let State { matches, outlook, .. } = &dfa.states[state];
            let only = matches.first().filter(|&&only| {
                pattern_code(&dfa.patterns, only, outlook.may_give_another)
                    == dfa.patterns[only].terminal.0
            });
            let simple =
                only.map(|&only| dfa.patterns[only].terminal).and_then(|terminal| {
                    match (&edges[state].ascii[..], &edges[state].wide[..]) {
                        ([], []) => Some(Simple::Byte(terminal)),
                        ([(next, _)], wide)
                            if *next == state && wide.iter().all(|edge| edge.0 == state) =>
                        {
                            Some(Simple::Run(terminal))
                        }
                        _ => None,
                    }
                });
            let mut step = first_step(dfa, writer.call(state, &quote!(1)), outlook, simple);
            if let (Some(Simple::Run(TerminalId(terminal))), [(_, members)], []) =
                (step.simple, &edges[state].ascii[..], &edges[state].wide[..])
                && members.contains(&b' ')
            {
                let end = bytes::end_of_run(members, 0);
                step.long_run = Some(quote!(let __offset = __offset + 1; (#terminal, #end.0)));
            }
            steps.push(step);
        }
        let mut starts = vec![Vec::new(); edges.len()];
        for &start in &distinct_starts {
            for (state, bytes) in &edges[start].ascii {
                starts[start].push((
                    StepId::new(firsts.partition_point(|first| first < state)),
                    bytes.clone(),
                ));
            }
            let wide = &edges[start].wide;
            if !wide.is_empty() {
                let code = wide_match(
                    wide,
                    &mut |next, length| writer.call(next, length),
                    &quote!((__rt::RETRY, __offset)),
                );
                let mut all = Outlook::default();
                for (state, _) in wide {
                    let outlook = &dfa.states[*state].outlook;
                    all.patterns.extend_from_slice(&outlook.patterns);
                    all.has_rivals |= outlook.has_rivals;
                    all.overshoots |= outlook.overshoots;
                }
                let name = format_ident!("__lex_wide_{}", start.0);
                writer.add(quote! {
                    #[inline(never)]
                    fn #name(__bytes: &[__rt::u8], __offset: __rt::usize) -> __rt::Found { #code }
                });
                starts[start].push((StepId::new(steps.len()), bytes::bytes_from(128)));
                steps.push(first_step(dfa, quote!(#name(__bytes, __offset)), &all, None));
            }
        }
        for (id, step) in steps.iter_mut().enumerate() {
            let name = step_name(StepId::new(id));
            let is_long = step.terminals.iter().any(|&(_, is_long)| is_long);
            step.call = is_long.then(|| quote!(#name(__bytes, __offset, __barrier)));
        }
        let mut functions = writer.functions();
        functions.extend(keyword_tables(dfa));
        Some(DirectLexer { dfa, steps, starts, functions })
    }
}

/// Wraps the call of a state in the look-up of keywords and the test of the barrier, if it needs them.
fn first_step(
    dfa: &DirectDfa,
    mut code: TokenStream,
    outlook: &Outlook,
    mut simple: Option<Simple>,
) -> FirstStep {
    let patterns = outlook.patterns.iter();
    let mut terminals: Vec<_> =
        patterns.clone().map(|&(id, is_long)| (dfa.patterns[id].terminal, is_long)).collect();
    let carriers: BTreeSet<PatternId> = patterns.map(|&(id, _)| id).collect();
    let mut has_rivals = outlook.has_rivals;
    let mut initials = Vec::new();
    for &carrier in &carriers {
        let known = terminals.len();
        for &(id, Keyword { text, any_case, .. }) in &dfa.keywords {
            let keyword = dfa.patterns[id];
            let [first, ..] = text.to_le_bytes();
            let [case, ..] = any_case.to_le_bytes();
            if keyword.carrier == Some(carrier) {
                has_rivals |= keyword.contextual || keyword.test.is_some();
                terminals.push((keyword.terminal, false));
                initials.push((keyword.terminal, first));
                initials.push((keyword.terminal, first ^ case));
            }
        }
        if terminals.len() > known {
            let name = format_ident!("__keywords_{}", carrier.0);
            code = quote!(#name(__bytes, __offset, #code));
            simple = None;
        }
    }
    if outlook.overshoots {
        code = quote!(if __offset < __barrier { (__rt::RETRY, __offset) } else { #code });
    }
    FirstStep {
        code,
        call: None,
        long_run: None,
        terminals,
        keywords: initials,
        has_rivals,
        simple,
    }
}

/// For each carrier, a function that turns what was found into a keyword if it is one.
fn keyword_tables(dfa: &DirectDfa) -> TokenStream {
    let mut by_carrier: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for &(id, keyword) in &dfa.keywords {
        if let Some(carrier) = dfa.patterns[id].carrier {
            by_carrier.entry(carrier).or_default().push(keyword);
        }
    }
    let function = |(&carrier, keywords): (&PatternId, &Vec<Keyword>)| {
        let table = constant(&KeywordTable::new(keywords.clone()));
        let name = format_ident!("__keywords_{}", carrier.0);
        let codes = [
            pattern_code(&dfa.patterns, carrier, false),
            pattern_code(&dfa.patterns, carrier, true),
        ];
        quote! {
            #[inline]
            fn #name(__bytes: &[__rt::u8], __start: __rt::usize, (__code, __end): __rt::Found) -> __rt::Found {
                const __KEYWORDS: &__rt::KeywordTable = &#table;
                match __code {
                    #(#codes)|* => (__KEYWORDS.find(__bytes, __start, __end).unwrap_or(__code), __end),
                    _ => (__code, __end),
                }
            }
        }
    };
    let functions = by_carrier.iter().map(function);
    quote!(#(#functions)*)
}

impl DirectLexer<'_> {
    /// The steps from a start state, each with the bytes that take it.
    pub(super) fn steps_from(&self, start: DfaState) -> Vec<(&FirstStep, &[u8])> {
        self.starts[start].iter().map(|(step, bytes)| (&self.steps[*step], &bytes[..])).collect()
    }

    /// The terminal that a space starts, if the rest of its text would be that terminal too.
    pub(super) fn run_after_space(&self, start: DfaState) -> Option<TerminalId> {
        let dfa = self.dfa;
        let (step, _) = self.starts[start].iter().find(|(_, bytes)| bytes.contains(&b' '))?;
        let Some(Simple::Run(terminal)) = self.steps[*step].simple else { return None };
        let within = dfa.states[start].next[dfa.ascii[usize::from(b' ')]];
        let mut edges = dfa.states[within].next.iter().zip(&dfa.states[start].next);
        edges.all(|(&next, &first)| next == DfaState::DEAD || first == within).then_some(terminal)
    }

    /// The functions behind each [`FirstStep::call`].
    pub(super) fn step_functions(&self) -> TokenStream {
        let mut functions = TokenStream::new();
        for (id, step) in StepId::enumerate(&self.steps) {
            if step.call.is_none() {
                continue;
            }
            let name = step_name(id);
            let code = step.long_run.as_ref().unwrap_or(&step.code);
            functions.extend(quote! {
                #[inline(never)]
                fn #name(__bytes: &[__rt::u8], __offset: __rt::usize, __barrier: __rt::usize) -> __rt::Found { #code }
            });
        }
        functions
    }

    /// The function `__lex`, and all that it calls.
    pub(super) fn code(&self) -> TokenStream {
        let starts = &self.dfa.starts;
        let functions = &self.functions;
        let dispatch = if starts.iter().all(|&start| start == starts[0]) {
            let mut blanks = None;
            let mut arms = Vec::new();
            for (FirstStep { code, .. }, bytes) in self.steps_from(starts[0]) {
                // Blanks get a plain branch of their own, which is cheaper to mispredict than a jump table.
                if bytes.contains(&b' ') {
                    let is_blank = is_next(bytes, &quote!(__offset));
                    blanks = Some(quote!(if #is_blank { return #code; }));
                } else {
                    let pattern = byte_pattern(bytes);
                    arms.push(quote!(#pattern => #code,));
                }
            }
            quote!(#blanks match __byte { #(#arms)* _ => (__rt::RETRY, __offset) })
        } else {
            self.dispatch_by_table()
        };
        quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn __lex(__row: __rt::RowId, __mode: __rt::ModeId, __bytes: &[__rt::u8], __offset: __rt::usize, __barrier: __rt::usize) -> __rt::Found {
                let __rt::Some(__byte) = __rt::byte_at(__bytes, __offset) else { return (__rt::RETRY, __offset) };
                #dispatch
            }
            #functions
        }
    }

    /// With several start states, a table gives the step, so that there is still only one jump.
    fn dispatch_by_table(&self) -> TokenStream {
        /// Every byte beyond ASCII takes the same step.
        const COLUMNS: usize = 129;
        let DirectDfa { starts, contexts, context_count, .. } = self.dfa;
        let mut table = vec![u16::MAX; starts.len() * COLUMNS];
        for (row, &start) in starts.iter().enumerate() {
            for (step, bytes) in &self.starts[start] {
                for &byte in bytes {
                    table[row * COLUMNS + usize::from(byte.min(128))] = step.0;
                }
            }
        }
        let context = if *context_count == 1 {
            quote!(0)
        } else {
            let contexts = words(&contexts.iter().map(|context| context.0).collect::<Vec<_>>());
            quote!(__rt::usize::from(__rt::word(#contexts, __row.0.into())))
        };
        let arms = StepId::enumerate(&self.steps).map(|(id, FirstStep { code, .. })| {
            let id = number(id);
            quote!(#id => #code,)
        });
        let table = words(&table);
        quote! {
            let __start = __rt::usize::from(__mode.0) * #context_count + #context;
            match __rt::word(#table, __start * #COLUMNS + __rt::usize::from(if __byte < 128 { __byte } else { 128 })) {
                #(#arms)*
                _ => (__rt::RETRY, __offset),
            }
        }
    }
}

fn step_name(step: StepId) -> Ident {
    format_ident!("__step_{}", step.0)
}

fn words(words: &[u16]) -> Literal {
    Literal::byte_string(&Packed::new(words).0)
}
