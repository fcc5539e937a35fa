//! A table, specialised into code.
//!
//! Each row becomes a `match` on the next byte that lexes only the tokens the
//! row can take, with its cells inline. So each row has branches of its own for
//! the processor to predict, and an action is a direct call. The frames and
//! values stay on the same heap stacks as in the driver.

mod flow;
mod helper;
mod large;
mod layout;
mod leaves;
mod lexing;
mod operators;
mod returns;
mod size;
mod small;
mod tokens;

use flow::{Flow, Point};
use foretoken_core::format::{CellId, Next, Op, Power, RowId, Tables, TerminalId};
use foretoken_ir::values::ValueOp;
use helper::Helper;
use layout::Layout;
use leaves::Leaf;
pub(super) use lexing::can_read_prefix;
use lexing::changes_mode;
use operators::Operators;
use proc_macro2::TokenStream;
use quote::quote;
use size::Size;

use super::glue::{Glue, Host};
use super::lexer::DirectLexer;
use super::{Emitter, IS_DEBUG, number};

/// The code of the rows, by where it stands.
#[derive(Default)]
pub(super) struct Rows {
    /// For a small table: the struct's method that parses.
    pub(super) in_struct: Option<TokenStream>,
    /// For a large one: the method of `Values` that does.
    pub(super) in_values: Option<TokenStream>,
    pub(super) in_language: Option<TokenStream>,
    pub(super) functions: TokenStream,
}

impl Emitter<'_> {
    /// The code that parses and validates, if the grammar can have it.
    pub(super) fn compiled_rows(&self, lexer: &DirectLexer) -> Option<Rows> {
        let tables = &self.parts.tables.tables;
        // Rows that track a mode are much more code, as are large ones.
        let is_small = match Size::of(tables) {
            Size::Small if !IS_DEBUG || !tables.lexer.has_modes() => true,
            Size::Large if !IS_DEBUG => false,
            _ => return None,
        };
        let helper = Helper::of(tables)?;
        let (flow, layout) = self.flow_and_layout(Some(lexer), is_small);
        let unit = quote!(());
        let writer = RowEmitter {
            emitter: self,
            tables,
            lexer: Some(lexer),
            helper,
            flow: &flow,
            layout: &layout,
            is_small,
            has_prefix: false,
            accepted: Some(&unit),
        };
        let mut rows = if is_small { writer.small() } else { writer.large() };
        rows.functions.extend(writer.helper_items());
        Some(rows)
    }

    fn flow_and_layout(&self, lexer: Option<&DirectLexer>, is_small: bool) -> (Flow, Layout) {
        let tables = &self.parts.tables.tables;
        let (mut flow, mut edges) = (Flow::new(tables), Vec::new());
        // With `extern` tokens an error is worded from the row that stops, so each needs its own number.
        if let Some(DirectLexer { dfa, .. }) = lexer {
            let modes = 0..tables.lexer.starts.len();
            flow.merge_twins(tables, &|a, b| {
                modes.clone().all(|mode| dfa.start(mode, a) == dfa.start(mode, b))
            });
        }
        for point in &flow.points {
            let mut own = Vec::new();
            match point {
                &Point::Row(row) => {
                    for &cell in &flow::cells_of(tables, row) {
                        own.extend(flow.after(tables, row, cell));
                    }
                }
                Point::Return(frames) => {
                    for (_, groups) in &self.groups(frames, is_small) {
                        for group in groups {
                            own.push(flow.point(group.next()));
                        }
                    }
                }
                Point::Start => {
                    for &row in tables.entries.iter() {
                        own.push(flow.point(row));
                    }
                }
            }
            edges.push(own);
        }
        let layout = Layout::new(edges, flow.start());
        (flow, layout)
    }
}

/// A cell of some row, with the terminals that lead to it.
type Arm = (CellId, Vec<TerminalId>);

struct RowEmitter<'a> {
    emitter: &'a Emitter<'a>,
    tables: &'a Tables,
    /// With none, the tokens are `extern`.
    lexer: Option<&'a DirectLexer<'a>>,
    helper: Helper,
    flow: &'a Flow,
    layout: &'a Layout,
    /// Whether it has its actions and its lexer inline.
    is_small: bool,
    /// Whether the code also serves for a prefix, if its `__PREFIX` is true.
    has_prefix: bool,
    /// The result of a parse. With none, the code only validates.
    accepted: Option<&'a TokenStream>,
}

impl RowEmitter<'_> {
    fn rows(&self) -> TokenStream {
        let code = self.layout.code(&|point| match &self.flow.points[point] {
            &Point::Row(row) => self.retried(self.row(row)),
            Point::Return(frames) => self.return_to(point, frames),
            Point::Start => {
                let arms = self.tables.entries.iter().enumerate();
                let arms = arms.map(|(entry, &row)| {
                    (quote!(#entry), self.layout.jump(point, self.flow.point(row)))
                });
                returns::choose(&quote!(__entry), arms.collect::<Vec<_>>())
            }
        });
        quote! {
            let mut __head = 0;
            'refused: { #code }
            __rt::cold_exit();
            return __rt::Err(__rt::Failure::Input);
        }
    }

    /// The statements that set up the parts of the machine.
    fn locals(&self) -> TokenStream {
        let helper = self.helper_locals();
        quote! {
            #helper
            let mut __buffer = __rt::InlineBuffer::EMPTY;
            let mut __frames = __rt::Frames::new(&mut __buffer, __max_depth);
        }
    }

    fn prefix(&self) -> TokenStream {
        if self.has_prefix { quote!(__prefix.as_deref()) } else { quote!(__rt::None) }
    }

    /// For a prefix, a row that stops tries again, with a shorter text or a longer one.
    fn retried(&self, row: TokenStream) -> TokenStream {
        if !self.has_prefix {
            return row;
        }
        let refuse = refusal();
        quote! {
            let __is_starved = 'stopped: { #row };
            if !__PREFIX { #refuse }
            let __rt::Some(__other) = __place.go_on(__is_starved, __prefix.as_deref_mut(), &mut __helper) else { #refuse };
            (__bytes, __place) = (__other.all(), __other);
        }
    }

    /// Leaves a row that has no cell for its token, or that is starved of text.
    fn stop(&self, RowId(row): RowId, is_starved: bool) -> TokenStream {
        match self.lexer {
            None => quote!(__state = #row; break 'stopped #is_starved),
            Some(_) if self.has_prefix => quote!(break 'stopped #is_starved),
            Some(_) => refusal(),
        }
    }

    fn row(&self, row: RowId) -> TokenStream {
        let own = self.tables.rows[row];
        if own.eager {
            return self.cell(row, own.default, &[]);
        }
        let Some(lexer) = self.lexer else { return self.token_row(row) };
        let (again, lexeme, cells) =
            (layout::again(row.into()), self.lexeme(lexer, row), self.cells(row, row));
        let (first_trivia, after_trivia) =
            (number(self.tables.first_trivia), number(self.tables.terminals.len()));
        let (cut, starved) = (self.stop(row, false), self.stop(row, true));
        let before = (self.has_prefix && own.is_last)
            .then(|| quote!(if __PREFIX && __place.can_cut() { #cut }));
        let after =
            self.has_prefix.then(|| quote!(if __PREFIX && __end >= __place.horizon { #starved }));
        let trivia = self
            .rows_loop()
            .then(|| quote!(#first_trivia..#after_trivia => { __place.offset = __end; #again }));
        quote!(#before #lexeme #after match __terminal { #trivia #cells })
    }

    /// The statement that takes any of these operators, if one is next.
    fn operators(&self, row: RowId, operators: &Operators) -> TokenStream {
        let (test, ops, jump) = (
            operators.test(),
            self.ops(operators.cell, &operators.ops, &[]),
            self.layout.jump(row.into(), self.flow.point(operators.next)),
        );
        let space = self.optional_space(operators.next, true);
        let guarded = self.guard(
            row,
            &quote!(__power),
            &quote!({ #ops if !__frames.push(__resume, __min_power) { break 'refused } #space #jump }),
        );
        quote!(if #test { let __end = __offset + 1; #guarded })
    }

    /// The arms of a `match` on the terminal, for a state's own row or one that it peeks with.
    fn cells(&self, state: RowId, row: RowId) -> TokenStream {
        let default = self.tables.rows[row].default;
        let mut by_cell: Vec<Arm> = Vec::new();
        for terminal in self.tables.significant() {
            let cell = self.tables.lookup(row, terminal);
            match by_cell.iter_mut().find(|known| known.0 == cell) {
                Some((_, terminals)) => terminals.push(terminal),
                None => by_cell.push((cell, vec![terminal])),
            }
        }
        let (mut arms, mut groups) = (TokenStream::new(), Vec::<Vec<(Arm, Leaf)>>::new());
        by_cell.retain(|own| own.0 != default);
        for arm in by_cell {
            let Some(leaf) = self.leaf(&arm) else {
                let (pattern, code) = (pattern(&arm.1), self.cell(state, arm.0, &arm.1));
                arms.extend(quote!(#pattern => #code,));
                continue;
            };
            match groups.iter_mut().find(|group| group[0].1.rest == leaf.rest) {
                Some(group) => group.push((arm, leaf)),
                None => groups.push(vec![(arm, leaf)]),
            }
        }
        for group in &groups {
            let (patterns, code) =
                (group.iter().map(|own| pattern(&own.0.1)), self.leaves(state, group));
            arms.extend(quote!(#(#patterns)|* => #code,));
        }
        let default = self.cell(state, default, &[]);
        quote!(#arms _ => #default)
    }

    /// `lookaheads` are the terminals that the cell may shift.
    fn cell(&self, state: RowId, cell: CellId, lookaheads: &[TerminalId]) -> TokenStream {
        let own = self.tables.cell(cell);
        let ops = self.ops(cell, &self.tables.ops_of(own).collect::<Vec<_>>(), lookaheads);
        let (check, next) =
            (self.token_check(state, own), self.after_cell(state, cell, lookaheads));
        quote!({ #check #ops #next })
    }

    /// Where a cell goes on, once its ops are done.
    fn after_cell(&self, state: RowId, cell: CellId, lookaheads: &[TerminalId]) -> TokenStream {
        match self.tables.cell(cell).next() {
            Next::Refuse => self.stop(state, false),
            Next::Trial { trial, matched, unmatched } => {
                let (matched, unmatched) = (
                    self.cell(state, matched, lookaheads),
                    self.cell(state, unmatched, lookaheads),
                );
                let answer = self.answer(state, trial);
                quote!(if #answer #matched else #unmatched)
            }
            Next::Goto(_) | Next::Return => {
                let own = self.tables.cell(cell);
                let pop = (own.next() == Next::Return && own.calls() > 0).then(|| self.pop_frame());
                let next = self.flow.after(self.tables, state, cell);
                let jump = next.map(|next| self.layout.jump(state.into(), next));
                let space = match own.next() {
                    Next::Goto(next) if own.shifts() => self.optional_space(next, false),
                    _ => None,
                };
                quote!(#pop; #space #jump)
            }
            Next::Accept => {
                let results = self.accepted.cloned().unwrap_or_else(|| quote!(()));
                let unclosed = self
                    .tables
                    .lexer
                    .has_modes()
                    .then(refusal)
                    .map(|refuse| quote!(if __helper.is_nested() { #refuse }));
                let finish = self.has_prefix.then(|| quote!(__place.finish(__prefix, &__helper);));
                quote!(#unclosed #finish return __rt::Ok(#results))
            }
            Next::Guard { power: Power(power), cell } => {
                self.guard(state, &quote!(#power), &self.cell(state, cell, lookaheads))
            }
            Next::Peek { distance, row } => {
                let (terminal, cells) =
                    (self.peeked(state, distance.into(), row), self.cells(state, row));
                quote!(match #terminal { #cells })
            }
        }
    }

    fn guard(&self, state: RowId, power: &TokenStream, taken: &TokenStream) -> TokenStream {
        let (refuse, left) =
            (self.stop(state, false), self.cell(state, self.tables.rows[state].default, &[]));
        quote!(match __frames.top().binding(__rt::Power(#power)) {
            __rt::Binding::Inside => #taken
            __rt::Binding::Outside => #left
            __rt::Binding::Chained => { #refuse }
        })
    }

    /// `ops` are those of the cell, or all but its last call.
    fn ops(&self, cell: CellId, ops: &[Op], lookaheads: &[TerminalId]) -> TokenStream {
        let mut glue = Glue::new(self.emitter, Host::Rows);
        // A pinning lexer changes the mode as it lexes.
        if self.helper == Helper::Relexer
            && ops.contains(&Op::Shift)
            && lookaheads.iter().any(|&own| changes_mode(self.tables, own))
        {
            glue.add(quote!(__helper.change_mode(__offset)?;));
        }
        self.ops_after(glue, cell, ops)
    }

    fn ops_after(&self, mut glue: Glue<'_>, cell: CellId, ops: &[Op]) -> TokenStream {
        let has_values = self.accepted.is_some();
        if has_values && !self.is_small {
            glue.add(self.emitter.routine_call(self.tables.cell(cell)));
        }
        let mut frames = Vec::new();
        for op in ops {
            match *op {
                Op::Push(frame) if !self.is_small => {
                    frames.push(u32::from(frame.min_power.0) << 16 | u32::from(frame.state.0));
                }
                Op::Push(frame) => {
                    let (state, min_power) = (frame.state.0, frame.min_power.0);
                    // A value that an early return might drop cannot stay in registers.
                    glue.flush_all();
                    let push = quote!(__frames.push(#state, #min_power));
                    glue.add(match self.lexer {
                        Some(_) => quote!(if !#push { break 'refused }),
                        None => quote!(if !#push { break 'stopped true; }),
                    });
                }
                Op::Open(TerminalId(closer)) if self.lexer.is_none() => {
                    glue.add(quote!(__place.open(#closer);))
                }
                Op::Close if self.lexer.is_none() => glue.add(quote!(__place.close();)),
                Op::Shift if self.lexer.is_none() => glue.add(quote!(__place.shift();)),
                Op::Shift => glue.op(ValueOp::Shift),
                op => {
                    if has_values
                        && self.is_small
                        && let Some(op) = ValueOp::of(op)
                    {
                        glue.op(op);
                    }
                }
            }
        }
        if !frames.is_empty() {
            glue.add(quote!(if !__frames.push_all([#(#frames),*]) { break 'refused }));
        }
        if self.lexer.is_none() && ops.contains(&Op::Shift) {
            glue.flush_all();
            glue.add(quote!(__rt::discard(__place.take_token());));
        }
        glue.finish()
    }
}

fn refusal() -> TokenStream {
    quote!(break 'refused)
}

fn pattern(terminals: &[TerminalId]) -> TokenStream {
    let numbers = terminals.iter().map(|own| own.0);
    quote!(#(#numbers)|*)
}
