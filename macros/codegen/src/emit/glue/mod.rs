//! The code between the value stacks and the actions.

mod compute;
mod depths;

use foretoken_core::format::{ActionId, TerminalId};
use foretoken_ir::values::{Action, StackId, ValueOp};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::external::extractor_name;

/// Where the glue stands, and so how it reaches the stacks, learns of spans and reports a fault.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Host {
    /// A method of `__Values`, whose fields the stacks are.
    Values,
    /// The compiled rows, whose locals they are.
    Rows,
}

/// Statements that run some actions. A value that one gives and another takes
/// stays in a local, and never reaches its stack.
pub(super) struct Glue<'a> {
    emitter: &'a Emitter<'a>,
    host: Host,
    statements: TokenStream,
    /// The values that belong on top of their stacks, oldest first.
    held: Vec<(StackId, Ident)>,
    locals: usize,
    /// The stacks that have been pushed or popped, or that have room made for them in `opening`.
    touched: Vec<StackId>,
    /// What comes before the statements. If a stack grew between an action and the push of its
    /// value, the value would have to wait in memory.
    opening: TokenStream,
    /// Whether the statements may return an error.
    can_fail: bool,
}

/// Gives the code of some ops.
type CodeOf<'a> = &'a mut dyn FnMut(&[ValueOp]) -> TokenStream;

pub(super) fn stack_name(stack: StackId) -> Ident {
    format_ident!("__stack_{}", stack.0)
}

impl<'a> Glue<'a> {
    pub(super) fn new(emitter: &'a Emitter<'a>, host: Host) -> Self {
        Self {
            emitter,
            host,
            statements: TokenStream::new(),
            held: Vec::new(),
            locals: 0,
            touched: Vec::new(),
            opening: TokenStream::new(),
            can_fail: false,
        }
    }

    pub(super) fn add(&mut self, statement: TokenStream) {
        self.statements.extend(statement);
    }

    /// The statements, which leave every value on its stack.
    pub(super) fn finish(mut self) -> TokenStream {
        while let Some(&(stack, _)) = self.held.first() {
            self.flush(stack);
        }
        self.opening.extend(self.statements);
        self.opening
    }

    /// The same for compiled rows, all of which are one function. A closure keeps the values out of its frame.
    pub(super) fn finish_in_own_frame(self) -> TokenStream {
        let inline = quote!(#[cfg_attr(not(debug_assertions), inline(always))]);
        match (self.locals, self.can_fail, self.finish()) {
            (0, false, code) => code,
            (_, false, code) => quote!(__rt::in_own_frame(#inline || { #code });),
            (_, true, code) => quote! {
                if let __rt::Err(__failure) = __rt::in_own_frame(#inline || { #code __rt::Ok(()) }) {
                    return __rt::Err(__failure);
                }
            },
        }
    }

    fn stack(&self, stack: StackId) -> TokenStream {
        let name = stack_name(stack);
        if self.host == Host::Values { quote!(self.#name) } else { quote!(#name) }
    }

    /// The user's struct.
    fn grammar(&self) -> TokenStream {
        if self.host == Host::Values { quote!(self.__grammar) } else { quote!(self) }
    }

    fn local(&mut self, value: &TokenStream) -> Ident {
        let local = format_ident!("__value_{}", self.locals);
        self.locals += 1;
        self.add(quote!(let #local = #value;));
        local
    }

    fn push(&mut self, stack: StackId, value: &TokenStream) {
        let local = self.local(value);
        self.held.push((stack, local));
    }

    fn pop(&mut self, stack: StackId) -> Ident {
        if let Some(index) = self.held.iter().rposition(|held| held.0 == stack) {
            return self.held.remove(index).1;
        }
        self.touched.push(stack);
        let name = self.stack(stack);
        self.local(&self.unless_unused(stack, quote!(#name.pop()), quote!(0)))
    }

    /// The statement that puts a held value on its stack.
    fn store(&self, stack: StackId, local: &Ident) -> TokenStream {
        let name = self.stack(stack);
        let push = self.unless_unused(stack, quote!(#name.push(#local)), quote!());
        quote!(#push;)
    }

    fn flush(&mut self, stack: StackId) {
        while let Some(index) = self.held.iter().position(|held| held.0 == stack) {
            let (_, local) = self.held.remove(index);
            if !self.touched.contains(&stack) {
                self.touched.push(stack);
                let name = self.stack(stack);
                let make_room = self.unless_unused(stack, quote!(#name.make_room()), quote!());
                self.opening.extend(quote!(#make_room;));
            }
            self.add(self.store(stack, &local));
        }
    }

    pub(super) fn ops(&mut self, ops: &[ValueOp]) {
        for &op in ops {
            self.op(op);
        }
    }

    pub(super) fn op(&mut self, op: ValueOp) {
        match (op, self.host) {
            (ValueOp::Action(action), _) => self.action(action),
            (ValueOp::Shift, Host::Values) => self.add(quote!(__place.shift();)),
            (ValueOp::Shift, Host::Rows) => self.add(quote!(__place.shift(__end);)),
            (ValueOp::Mark, Host::Values) => self.add(quote!(__place.mark();)),
            (ValueOp::Mark, Host::Rows) => self.add(quote!(__marks.push(__place.offset);)),
            (ValueOp::Unmark(count), Host::Values) => self.add(quote!(__place.unmark(#count);)),
            (ValueOp::Unmark(count), Host::Rows) => {
                for _ in 0..count {
                    self.add(quote!(__marks.pop();));
                }
            }
        }
    }

    /// Runs one of several lists of ops, which all take these operands and give such a result.
    /// `choose` makes the expression that picks one, from a function that gives the code of each.
    pub(super) fn one_of(
        &mut self,
        operands: &[Option<StackId>],
        result: Option<StackId>,
        choose: &dyn Fn(CodeOf<'_>) -> TokenStream,
    ) {
        let taken = self.with_depths(operands);
        let mut held: Vec<_> =
            taken.into_iter().rev().map(|stack| (stack, self.pop(stack))).collect();
        held.reverse();
        let given = self.with_depths(&[result]);
        let mut can_fail = false;
        let choice = choose(&mut |ops| {
            let mut arm = Self {
                held: held.clone(),
                locals: self.locals,
                ..Self::new(self.emitter, self.host)
            };
            arm.ops(ops);
            let values: Vec<_> = given.iter().map(|&stack| arm.pop(stack)).collect();
            can_fail |= arm.can_fail;
            let statements = arm.finish();
            quote!({ #statements (#(#values),*) })
        });
        self.can_fail |= can_fail;
        let locals: Vec<_> = (0..given.len())
            .map(|index| format_ident!("__value_{}", self.locals + index))
            .collect();
        self.locals += locals.len().max(1);
        self.add(quote!(let (#(#locals),*) = #choice;));
        self.held.extend(given.into_iter().zip(locals));
    }

    fn action(&mut self, action: ActionId) {
        match self.emitter.parts.values.actions[action] {
            Action::Keep { external, stack } => {
                let value = match external {
                    Some(terminal) => self.external_value(terminal),
                    None => self.text(&quote!(__place.spans.token())),
                };
                self.push(stack, &value);
                self.push_depth(stack, &quote!(0));
            }
            Action::Compute(ref compute) => self.compute(compute),
            Action::StartList { items, pushes_unit, heights } => {
                if pushes_unit {
                    self.push(items, &quote!(()));
                }
                self.flush(items);
                let items = self.stack(items);
                self.push(heights, &quote!(#items.height() - 1));
            }
            Action::EndList { items, heights, result } => {
                self.flush(items);
                let height = self.pop(heights);
                let name = self.stack(items);
                let depth = self.pop_depths_of_items(items, &quote!(#name.height() - #height));
                self.push(result, &quote!(#name.split_off(#height)));
                self.push_depth(result, &depth);
            }
        }
    }

    fn text(&self, span: &TokenStream) -> TokenStream {
        if self.emitter.source.grammar.is_bytes {
            quote!(__place.spans.bytes(#span))
        } else {
            quote!(__place.spans.slice(#span))
        }
    }

    fn external_value(&self, terminal: TerminalId) -> TokenStream {
        let grammar = self.grammar();
        let token = self.emitter.terminals.token(terminal);
        let extractor = extractor_name(terminal);
        match token.and_then(|token| token.pattern.as_ref().filter(|_| token.value.is_none())) {
            Some(literal) => {
                let text = &literal.text;
                quote!(#text)
            }
            None if self.host == Host::Values => quote!(#grammar.#extractor(self.__token.take())),
            None => quote!(#grammar.#extractor(__place.take_token())),
        }
    }
}
