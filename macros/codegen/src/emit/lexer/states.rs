//! The states of the DFA, as functions.
//!
//! A state is a vector scan over its self-loop and a `match` on the next byte,
//! with its successors nested in the arms. This code keeps no earlier match to
//! fall back to. Where it would need one, it gives `RETRY`.

use foretoken_core::format::{ClassId, DfaState, Id};
use foretoken_ir::lexer::{DirectDfa, pattern_code};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

use super::bytes::{byte_pattern, bytes_from, end_of_run, scan};

/// States nested in one another, and copies of those in a cycle, in one function.
const MAX_NESTING: usize = 24;
const MAX_COPIES: usize = 48;
/// The size up to which a function is inlined: a short keyword, or a run of digits.
const MAX_INLINED: usize = 6;
/// The same for a state that only others call, which then has no scan.
const MAX_INLINED_LATER: usize = SCAN_SIZE - 1;
/// The same for the digits of a fraction, with one call for what may follow them.
const MAX_INLINED_FRACTION: usize = SCAN_SIZE + 1 + MAX_INLINED;
/// How many states a scan counts for.
const SCAN_SIZE: usize = 4;

/// A state's transitions to live states.
#[derive(Default)]
pub(super) struct Edges {
    /// Each state that ASCII leads to, with the bytes that do.
    pub(super) ascii: Vec<(DfaState, Vec<u8>)>,
    /// Each state that other characters lead to, with their classes.
    pub(super) wide: Vec<(DfaState, Vec<u16>)>,
}

impl Edges {
    fn new(row: &[DfaState], ascii: &[ClassId], wide: &[ClassId]) -> Self {
        fn add<T>(edges: &mut Vec<(DfaState, Vec<T>)>, next: DfaState, label: T) {
            match edges.iter().rposition(|edge| edge.0 == next) {
                _ if next == DfaState::DEAD => {}
                Some(index) => edges[index].1.push(label),
                None => edges.push((next, vec![label])),
            }
        }
        let mut edges = Self::default();
        for byte in 0..128 {
            add(&mut edges.ascii, row[ascii[usize::from(byte)]], byte);
        }
        for &class in wide {
            add(&mut edges.wide, row[class], class.0);
        }
        edges
    }
}

pub(super) struct StateEmitter<'a> {
    dfa: &'a DirectDfa,
    edges: &'a [Edges],
    /// By state: how many arms of other states lead to it.
    predecessors: Vec<usize>,
    /// By state: whether it comes one character after a `.`, as the digits of a fraction do.
    is_after_point: Vec<bool>,
    /// The states that are functions.
    called: Vec<DfaState>,
    /// The states being coded, each with whether a later one loops back to it.
    path: Vec<(DfaState, bool)>,
    functions: TokenStream,
    copies: usize,
    /// The states in the current function, with a scan or a call counted as several.
    size: usize,
}

/// The edges of each state.
pub(super) fn edges(dfa: &DirectDfa) -> Vec<Edges> {
    dfa.states.iter().map(|state| Edges::new(&state.next, &dfa.ascii, &dfa.wide_classes)).collect()
}

impl<'a> StateEmitter<'a> {
    pub(super) fn new(dfa: &'a DirectDfa, edges: &'a [Edges]) -> Self {
        let mut predecessors = vec![0; edges.len()];
        let mut is_after_point = vec![false; edges.len()];
        for state in DfaState::up_to(edges.len()) {
            let mut count = |next: DfaState| predecessors[next] += usize::from(next != state);
            for (next, bytes) in &edges[state].ascii {
                count(*next);
                if bytes == b"." {
                    for edge in &edges[*next].ascii {
                        is_after_point[edge.0] = true;
                    }
                }
            }
            for edge in &edges[state].wide {
                count(edge.0);
            }
        }
        Self {
            dfa,
            edges,
            predecessors,
            is_after_point,
            called: Vec::new(),
            path: Vec::new(),
            functions: TokenStream::new(),
            copies: 0,
            size: 0,
        }
    }

    /// The code that goes on in a state after a character of this length.
    pub(super) fn call(&mut self, state: DfaState, length: &TokenStream) -> TokenStream {
        if !self.called.contains(&state) {
            self.called.push(state);
        }
        self.size += MAX_INLINED;
        let name = function_name(state);
        quote!(#name(__bytes, __offset + #length))
    }

    pub(super) fn add(&mut self, function: TokenStream) {
        self.functions.extend(function);
    }

    /// The functions that were added, and those of all the states that are called.
    pub(super) fn functions(mut self) -> TokenStream {
        let mut done = 0;
        let firsts = self.called.len();
        while let Some(&state) = self.called.get(done) {
            let function = self.function(state, done < firsts);
            self.add(function);
            done += 1;
        }
        self.functions
    }

    /// `is_first` says whether one character of a token leads to the state.
    fn function(&mut self, state: DfaState, is_first: bool) -> TokenStream {
        self.copies = 0;
        self.size = 0;
        let name = function_name(state);
        let body = self.state(state);
        // Each row that can take the token would hold a copy. Within a token, a call is only a jump.
        let limit = match (is_first, self.fraction(state)) {
            (true, _) => MAX_INLINED,
            (false, Some(_)) => MAX_INLINED_FRACTION,
            (false, None) => MAX_INLINED_LATER,
        };
        let inline = if self.size <= limit {
            quote!(#[cfg_attr(not(debug_assertions), inline(always))])
        } else {
            quote!(#[inline(never)])
        };
        quote! {
            #inline
            fn #name(__bytes: &[__rt::u8], mut __offset: __rt::usize) -> __rt::Found {
                #body
            }
        }
    }

    /// The code for having just entered a state. Its value is the lexeme.
    fn state(&mut self, state: DfaState) -> TokenStream {
        let (text, last) = self.only_way(state);
        if text.len() > 1 {
            self.size += 1;
            let length = text.len();
            let text = Literal::byte_string(&text);
            let code = self.go(state, last, &quote!(#length));
            return quote!(if __rt::has_at(__bytes, __offset, #text) { #code } else { (__rt::RETRY, __offset) });
        }
        let Some((next, digits)) = self.fraction(state) else { return self.choice(state, false) };
        self.size += SCAN_SIZE;
        let end = end_of_run(digits, 0);
        let code = self.choice(next, true);
        quote!(match #end {
            (__end, _) if __end == __offset => (__rt::RETRY, __offset),
            (__end, __next) => { __offset = __end; #code }
        })
    }

    /// The state within a fraction and its digits, if one must come next. One scan then reads the first digit too.
    fn fraction(&self, state: DfaState) -> Option<(DfaState, &'a [u8])> {
        let edges = self.edges;
        let ([first @ (next, digits)], []) = (&edges[state].ascii[..], &edges[state].wide[..])
        else {
            return None;
        };
        let is_run = edges[*next].ascii.contains(first) && edges[*next].wide.is_empty();
        let is_only_way = self.dfa.states[state].matches.is_empty()
            && self.predecessors[*next] == 1
            && self.dfa.states[*next].component != self.dfa.states[state].component;
        (self.is_after_point[*next] && is_run && is_only_way).then_some((*next, digits))
    }

    /// The code that passes a state's self-loop, unless that is done, and then picks an edge.
    fn choice(&mut self, state: DfaState, is_past_loop: bool) -> TokenStream {
        let Edges { ascii, wide } = &self.edges[state];
        let mut looping =
            ascii.iter().find(|edge| edge.0 == state).map_or_else(Vec::new, |edge| edge.1.clone());
        let loops_on_all_wide = matches!(&wide[..], [(next, classes)] if *next == state && classes.len() == self.dfa.wide_classes.len());
        if loops_on_all_wide {
            looping.append(&mut bytes_from(128));
        }
        let scan = (!is_past_loop && !looping.is_empty()).then(|| {
            let stop = scan(&looping, self.is_after_point[state]);
            quote!(let __next; (__offset, __next) = #stop;)
        });
        // A scan has read the byte that stopped it.
        let next_byte = if is_past_loop || scan.is_some() {
            quote!(__next)
        } else {
            quote!(__rt::byte_at(__bytes, __offset))
        };
        let lexeme = if let [best, rivals @ ..] = &self.dfa.states[state].matches[..] {
            let code = pattern_code(&self.dfa.patterns, *best, !rivals.is_empty());
            quote!((#code, __offset))
        } else {
            quote!((__rt::RETRY, __offset))
        };

        self.size += if scan.is_some() { SCAN_SIZE } else { 1 };
        self.path.push((state, false));
        let mut arms = TokenStream::new();
        let retry = quote!((__rt::RETRY, __offset));
        let (failures, fails_on_wide) = self.failures(state);
        for (next, bytes) in ascii {
            if *next == state {
                continue;
            }
            let pattern = byte_pattern(bytes);
            let code = self.go(state, *next, &quote!(1usize));
            arms.extend(quote!(__rt::Some(#pattern) => #code,));
        }
        if !wide.is_empty() && !loops_on_all_wide {
            let otherwise = if fails_on_wide { &retry } else { &lexeme };
            let code =
                wide_match(wide, &mut |next, length| self.go(state, next, length), otherwise);
            arms.extend(quote!(__rt::Some(128..) => #code,));
        }
        for next in &failures {
            arms.extend(quote!(#next => #retry,));
        }
        let is_loop = self.path.pop().is_some_and(|entry| entry.1);
        let choice =
            if arms.is_empty() { lexeme } else { quote!(match #next_byte { #arms _ => #lexeme }) };
        let label = label(state);
        if is_loop { quote!(#label: loop { #scan break #choice; }) } else { quote!(#scan #choice) }
    }

    /// The bytes that must follow in a state before anything matches, as `alse` must
    /// follow the `f` of JSON's `false`, and the state after them.
    fn only_way(&self, first: DfaState) -> (Vec<u8>, DfaState) {
        let mut text = Vec::new();
        let mut state = first;
        while let ([(next, bytes)], []) =
            (&self.edges[state].ascii[..], &self.edges[state].wide[..])
            && let [byte] = bytes[..]
            && self.dfa.states[state].matches.is_empty()
            && (state == first || self.predecessors[state] == 1)
            && self.dfa.states[*next].component != self.dfa.states[state].component
        {
            text.push(byte);
            state = *next;
        }
        (text, state)
    }

    /// The patterns of a next byte that may fail the test of a state's match, and whether
    /// they include the bytes beyond ASCII.
    fn failures(&self, state: DfaState) -> (Vec<TokenStream>, bool) {
        let DirectDfa { patterns, tests, ascii, wide_classes, states, .. } = self.dfa;
        let Some(passes) = states[state]
            .matches
            .first()
            .and_then(|&best| patterns[best].test)
            .map(|test| &tests[test])
        else {
            return (Vec::new(), false);
        };
        let fails_on_wide = wide_classes.iter().any(|&class| !passes[class]);
        let fails = |&byte: &u8| {
            ascii.get(usize::from(byte)).map_or(fails_on_wide, |&class| !passes[class])
        };
        let mut bytes = bytes_from(0);
        let mut failures = Vec::new();
        bytes.retain(fails);
        if !bytes.is_empty() {
            let bytes = byte_pattern(&bytes);
            failures.push(quote!(__rt::Some(#bytes)));
        }
        if passes.last() == Some(&false) {
            failures.push(quote!(__rt::None));
        }
        (failures, fails_on_wide)
    }

    /// The code that takes a character of this length, from one state to the next.
    fn go(&mut self, state: DfaState, next: DfaState, length: &TokenStream) -> TokenStream {
        let has_room = self.path.len() < MAX_NESTING && self.copies < MAX_COPIES;
        // A call within a cycle would be recursion, as deep as the token is long.
        let is_in_cycle = self.dfa.states[state].component == self.dfa.states[next].component;
        if let Some(entry) = self.path.iter_mut().find(|entry| entry.0 == next) {
            entry.1 = true;
            let label = label(next);
            quote!({ __offset += #length; continue #label })
        } else if has_room && (self.predecessors[next] == 1 || is_in_cycle) {
            self.copies += usize::from(is_in_cycle);
            let code = self.state(next);
            quote!({ __offset += #length; #code })
        } else if is_in_cycle {
            quote!((__rt::RETRY, __offset))
        } else {
            self.call(next, length)
        }
    }
}

/// The code for a character beyond ASCII. `go` gives that for a state and the character's length.
pub(super) fn wide_match(
    edges: &[(DfaState, Vec<u16>)],
    go: &mut dyn FnMut(DfaState, &TokenStream) -> TokenStream,
    otherwise: &TokenStream,
) -> TokenStream {
    let arms = edges.iter().map(|(next, classes)| {
        let code = go(*next, &quote!(__length));
        quote!((__rt::ClassId(#(#classes)|*), __length) => #code,)
    });
    quote!(match __TABLES.lexer.wide_class_at(__bytes, __offset) { #(#arms)* _ => #otherwise })
}

fn function_name(state: DfaState) -> Ident {
    format_ident!("__lex_{}", state.0)
}

fn label(state: DfaState) -> Lifetime {
    Lifetime::new(&format!("'state_{}", state.0), Span::call_site())
}
