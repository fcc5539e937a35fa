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
mod small;
mod tokens;

use flow::{Flow, Point};
use foretoken_core::format::{CellId, Engine, Frame, Next, Op, Power, RowId, Tables, TerminalId};
use foretoken_ir::values::ValueOp;
pub(super) use helper::Helper;
use layout::Layout;
use leaves::Leaf;
pub(super) use lexing::can_read_prefix;
use lexing::changes_mode;
use operators::Operators;
use proc_macro2::TokenStream;
use quote::quote;

use super::glue::{Glue, Host};
use super::lexer::DirectLexer;
use super::methods::Method;
use super::{Emitter, number};

/// The code of the rows, by where it stands.
#[derive(Default)]
pub(super) struct Rows {
    /// For a small table: the struct's method that parses.
    pub(super) in_struct: Option<Method>,
    /// For a large one: the method of `Values` that does.
    pub(super) in_values: Option<TokenStream>,
    pub(super) in_language: Option<TokenStream>,
    pub(super) functions: TokenStream,
}

impl Emitter<'_> {
    /// The compiled rows, if the grammar's engine has any.
    pub(super) fn rows(&self, lexer: Option<&DirectLexer>) -> Rows {
        let tables = &self.parts.tables.tables;
        let is_small = self.engine == Engine::SmallRows;
        let (Engine::SmallRows | Engine::LargeRows, Some(helper)) =
            (self.engine, Helper::of(tables))
        else {
            return Rows::default();
        };
        let (flow, layout) = self.flow_and_layout(lexer, is_small);
        let unit = quote!(());
        let writer = RowEmitter {
            emitter: self,
            tables,
            lexer,
            helper,
            flow: &flow,
            layout: &layout,
            is_small,
            has_prefix: is_small && lexer.is_some() && can_read_prefix(tables),
            accepted: Some(&unit),
        };
        match lexer {
            None => writer.over_tokens(),
            Some(_) if is_small => writer.small(),
            Some(_) => writer.large(),
        }
    }

    fn flow_and_layout(&self, lexer: Option<&DirectLexer>, is_small: bool) -> (Flow, Layout) {
        let tables = &self.parts.tables.tables;
        let mut flow = Flow::new(tables);
        // With `extern` tokens an error is worded from the row that stops, so each needs its own number.
        if let Some(DirectLexer { dfa, .. }) = lexer {
            let modes = 0..tables.lexer.starts.len();
            flow.merge_twins(tables, &|a, b| {
                modes.clone().all(|mode| dfa.start(mode, a) == dfa.start(mode, b))
            });
        }
        let successors = |point: &Point| -> Vec<_> {
            match point {
                &Point::Row(row) => {
                    let cells = flow::cells_of(tables, row).into_iter();
                    cells.filter_map(|cell| flow.after(tables, row, cell)).collect()
                }
                Point::Return(frames) => {
                    let groups =
                        self.groups(frames, is_small).into_iter().flat_map(|(_, groups)| groups);
                    groups.map(|group| flow.point(group.next())).collect()
                }
                Point::Start => tables.entries.iter().map(|&row| flow.point(row)).collect(),
            }
        };
        let edges = flow.points.iter().map(successors).collect();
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
            &Point::Row(row) => self.row(row),
            Point::Return(frames) => self.return_to(point, frames),
            Point::Start => {
                let arms = self.tables.entries.iter().enumerate();
                let arms = arms.map(|(entry, &row)| {
                    (quote!(#entry), self.layout.jump(point, self.flow.point(row)))
                });
                returns::choose(&quote!(__entry), arms.collect::<Vec<_>>())
            }
        });
        // Some rows never refuse, and rustc would then call the last lines unreachable.
        quote! {
            let mut __head = 0;
            'refused: { if false { break 'refused } #code }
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

    /// Leaves a row that has no cell for its token.
    fn stop(&self, RowId(row): RowId) -> TokenStream {
        match self.lexer {
            None => quote!(__state = #row; break 'stopped false),
            Some(_) => refusal(),
        }
    }

    fn row(&self, id: RowId) -> TokenStream {
        let row = self.tables.rows[id];
        if row.eager {
            return self.cell(id, row.default, &[]);
        }
        let Some(lexer) = self.lexer else { return self.token_row(id) };
        let end_of_prefix = (self.has_prefix && row.is_last).then(|| {
            let accept = self.accept();
            quote!(if __PREFIX { #accept })
        });
        let lexeme = self.lexeme(lexer, id);
        let note_reach = self.has_prefix.then(|| {
            quote!(if __PREFIX {
                __place.reach = __end;
            })
        });
        let trivia = self.rows_loop().then(|| {
            let first = number(self.tables.first_trivia);
            let after = number(self.tables.terminals.len());
            let again = layout::again(id.into());
            quote!(#first..#after => { __place.offset = __end; #again })
        });
        let cells = self.cells(id, id);
        quote!(#end_of_prefix #lexeme #note_reach match __terminal { #trivia #cells })
    }

    /// The statements that end a parse, unless a mode is still open.
    fn accept(&self) -> TokenStream {
        let results = self.accepted.cloned().unwrap_or_else(|| quote!(()));
        let refuse = refusal();
        let unclosed =
            self.tables.lexer.has_modes().then(|| quote!(if __helper.is_nested() { #refuse }));
        let finish = self.has_prefix.then(|| quote!(__place.finish(__prefix, &__helper);));
        quote!(#unclosed #finish return __rt::Ok(#results))
    }

    /// The statement that takes any of these operators, if one is next.
    fn operators(&self, row: RowId, operators: &Operators) -> TokenStream {
        let test = operators.test();
        let ops = self.ops(operators.cell, &operators.ops, &[]);
        let jump = self.layout.jump(row.into(), self.flow.point(operators.next));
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
        let mut arms = TokenStream::new();
        let mut groups = Vec::<Vec<(Arm, Leaf)>>::new();
        by_cell.retain(|&(cell, _)| cell != default);
        for arm in by_cell {
            let Some(leaf) = self.leaf(&arm) else {
                let pattern = pattern(&arm.1);
                let code = self.cell(state, arm.0, &arm.1);
                arms.extend(quote!(#pattern => #code,));
                continue;
            };
            match groups.iter_mut().find(|group| group[0].1.rest == leaf.rest) {
                Some(group) => group.push((arm, leaf)),
                None => groups.push(vec![(arm, leaf)]),
            }
        }
        for group in &groups {
            let patterns = group.iter().map(|((_, terminals), _)| pattern(terminals));
            let code = self.leaves(state, group);
            arms.extend(quote!(#(#patterns)|* => #code,));
        }
        let default = self.cell(state, default, &[]);
        quote!(#arms _ => #default)
    }

    /// `lookaheads` are the terminals that the cell may shift.
    fn cell(&self, state: RowId, cell: CellId, lookaheads: &[TerminalId]) -> TokenStream {
        let ops: Vec<Op> = self.tables.ops_of(self.tables.cell(cell)).collect();
        let check = self.token_check(state, self.tables.cell(cell));
        let ops = self.ops(cell, &ops, lookaheads);
        let next = self.after_cell(state, cell, lookaheads);
        quote!({ #check #ops #next })
    }

    /// Where a cell goes on, once its ops are done.
    fn after_cell(&self, state: RowId, cell: CellId, lookaheads: &[TerminalId]) -> TokenStream {
        let done = self.tables.cell(cell);
        match done.next() {
            Next::Refuse => self.stop(state),
            Next::Trial { trial, matched, unmatched } => {
                let matched = self.cell(state, matched, lookaheads);
                let unmatched = self.cell(state, unmatched, lookaheads);
                let answer = self.answer(state, trial);
                quote!(if #answer #matched else #unmatched)
            }
            Next::Goto(_) | Next::Return => {
                let pop =
                    (done.next() == Next::Return && done.calls() > 0).then(|| self.pop_frame());
                let next = self.flow.after(self.tables, state, cell);
                let jump = next.map(|next| self.layout.jump(state.into(), next));
                let space = match done.next() {
                    Next::Goto(next) if done.shifts() => self.optional_space(next, false),
                    _ => None,
                };
                quote!(#pop; #space #jump)
            }
            Next::Accept => self.accept(),
            Next::Guard { power: Power(power), cell } => {
                self.guard(state, &quote!(#power), &self.cell(state, cell, lookaheads))
            }
            Next::Peek { distance, row } => {
                let terminal = self.peeked(state, distance.into(), row);
                let cells = self.cells(state, row);
                quote!(match #terminal { #cells })
            }
        }
    }

    fn guard(&self, state: RowId, power: &TokenStream, taken: &TokenStream) -> TokenStream {
        let refuse = self.stop(state);
        let left = self.cell(state, self.tables.rows[state].default, &[]);
        quote!(match __frames.top().binding(__rt::Power(#power)) {
            __rt::Binding::Inside => #taken
            __rt::Binding::Outside => #left
            __rt::Binding::Chained => { #refuse }
        })
    }

    /// `ops` are those of the cell, or all but its last call.
    fn ops(&self, cell: CellId, ops: &[Op], lookaheads: &[TerminalId]) -> TokenStream {
        // A pinning lexer changes the mode as it lexes.
        let changes_mode = self.helper == Helper::Relexer
            && ops.contains(&Op::Shift)
            && lookaheads.iter().any(|&terminal| changes_mode(self.tables, terminal));
        let change = changes_mode.then(|| quote!(__helper.change_mode(__offset)?;));
        let ops = self.ops_after(Glue::new(self.emitter, Host::Rows), cell, ops);
        quote!(#change #ops)
    }

    /// The same, after the statements that the glue has so far.
    fn ops_after(&self, mut glue: Glue<'_>, cell: CellId, ops: &[Op]) -> TokenStream {
        let has_values = self.accepted.is_some();
        if has_values && !self.is_small {
            glue.add(self.emitter.routine_call(self.tables.cell(cell)));
        }
        let mut frames = Vec::new();
        for &op in ops {
            match op {
                Op::Push(frame) => frames.push(frame),
                Op::Open(TerminalId(closer)) if self.lexer.is_none() => {
                    glue.add(quote!(__place.open(#closer);))
                }
                Op::Close if self.lexer.is_none() => glue.add(quote!(__place.close();)),
                Op::Shift if self.lexer.is_none() => glue.add(quote!(__place.shift();)),
                Op::Shift => glue.op(ValueOp::Shift),
                _ if has_values && self.is_small => glue.ops(ValueOp::of(op).as_slice()),
                _ => {}
            }
        }
        let values = glue.finish_in_own_frame();
        let calls = self.calls(&frames);
        let drop_token = (self.lexer.is_none() && ops.contains(&Op::Shift))
            .then(|| quote!(__rt::discard(__place.take_token());));
        quote!(#values #calls #drop_token)
    }

    /// The statements that push these frames.
    fn calls(&self, frames: &[Frame]) -> TokenStream {
        let too_deep = if self.lexer.is_some() { refusal() } else { quote!(break 'stopped true) };
        if !self.is_small && !frames.is_empty() {
            let frames = frames
                .iter()
                .map(|frame| u32::from(frame.min_power.0) << 16 | u32::from(frame.state.0));
            return quote!(if !__frames.push_all([#(#frames),*]) { #too_deep });
        }
        let push = |&Frame { state: RowId(state), min_power: Power(min_power) }| quote!(if !__frames.push(#state, #min_power) { #too_deep });
        frames.iter().map(push).collect()
    }
}

fn refusal() -> TokenStream {
    quote!(break 'refused)
}

fn pattern(terminals: &[TerminalId]) -> TokenStream {
    let numbers = terminals.iter().map(|terminal| terminal.0);
    quote!(#(#numbers)|*)
}
