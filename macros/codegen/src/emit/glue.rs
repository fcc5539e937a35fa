//! The code between the value stacks and the actions.

use foretoken_core::format::{ActionId, TerminalId};
use foretoken_ir::signatures::{Body, Value};
use foretoken_ir::values::{Action, SpanSource, StackId, ValueOp};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::external::extractor_name;
use super::functions::function_name;
use super::{Emitter, IS_DEBUG};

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
}

/// Gives the code of some ops.
type CodeOf<'a> = &'a dyn Fn(&[ValueOp]) -> TokenStream;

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
        }
    }

    pub(super) fn add(&mut self, statement: TokenStream) {
        self.statements.extend(statement);
    }

    /// Puts every held value on its stack.
    pub(super) fn flush_all(&mut self) {
        while let Some(&(stack, _)) = self.held.first() {
            self.flush(stack);
        }
    }

    pub(super) fn finish(mut self) -> TokenStream {
        self.flush_all();
        self.opening.extend(self.statements);
        self.opening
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
        let name = self.stack(stack);
        match self.held.iter().rposition(|held| held.0 == stack) {
            Some(index) => self.held.remove(index).1,
            None => {
                self.touched.push(stack);
                self.local(&quote!(#name.pop()))
            }
        }
    }

    fn flush(&mut self, stack: StackId) {
        let name = self.stack(stack);
        while let Some(index) = self.held.iter().position(|held| held.0 == stack) {
            let (_, local) = self.held.remove(index);
            if !IS_DEBUG && !self.touched.contains(&stack) {
                self.touched.push(stack);
                self.opening.extend(quote!(#name.make_room();));
            }
            self.statements.extend(quote!(#name.push(#local);));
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
        let mut held = Vec::new();
        for stack in operands.iter().rev() {
            if let Some(stack) = *stack {
                held.insert(0, (stack, self.pop(stack)));
            }
        }
        let choice = choose(&|ops| {
            let mut arm = Self {
                held: held.clone(),
                locals: self.locals,
                ..Self::new(self.emitter, self.host)
            };
            arm.ops(ops);
            let (value, statements) = (result.map(|stack| arm.pop(stack)), arm.finish());
            quote!({ #statements #value })
        });
        match result {
            Some(stack) => self.push(stack, &choice),
            None => self.add(quote!(#choice;)),
        }
    }

    fn action(&mut self, action: ActionId) {
        match self.emitter.parts.values.actions[action] {
            Action::Keep { external: None, stack } => {
                self.push(stack, &self.text(&quote!(__place.token_span())))
            }
            Action::Keep { external: Some(terminal), stack } => {
                self.push(stack, &self.external_value(terminal))
            }
            Action::Compute { ref operands, ref value, span, result } => {
                self.compute(operands, value, span, result)
            }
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
                let (height, items) = (self.pop(heights), self.stack(items));
                self.push(result, &quote!(#items.split_off(#height)));
            }
        }
    }

    fn text(&self, span: &TokenStream) -> TokenStream {
        if self.emitter.source.grammar.is_bytes {
            quote!(__place.bytes(#span))
        } else {
            quote!(__place.slice(#span))
        }
    }

    fn external_value(&self, terminal: TerminalId) -> TokenStream {
        let grammar = self.grammar();
        let (token, extractor) = (self.emitter.terminals.token(terminal), extractor_name(terminal));
        match token.and_then(|token| token.pattern.as_ref().filter(|_| token.value.is_none())) {
            Some(literal) => {
                let text = &literal.text;
                quote!(#text)
            }
            None if self.host == Host::Values => quote!(#grammar.#extractor(self.__token.take())),
            None => quote!(#grammar.#extractor(__place.take_token())),
        }
    }

    fn compute(
        &mut self,
        operands: &[Option<StackId>],
        value: &Value,
        span: SpanSource,
        result: Option<StackId>,
    ) {
        let mut operands: Vec<_> =
            operands.iter().rev().map(|stack| stack.map(|stack| self.pop(stack))).collect();
        operands.reverse();
        // A value that nothing uses goes first, so that the action never finds it alive.
        let mut is_used = vec![false; operands.len()];
        value.visit(&mut |part| {
            if let Value::Operand(index) = *part {
                is_used[index] = true;
            }
        });
        for (index, operand) in operands.iter().enumerate() {
            if let (Some(local), false) = (operand, is_used[index]) {
                self.add(quote!(__rt::discard(#local);));
            }
        }
        let span = match (span, self.host) {
            (SpanSource::Token | SpanSource::Unused, _) => quote!(__place.token_span()),
            (SpanSource::Mark, Host::Values) => quote!(__place.marked_span()),
            (SpanSource::Mark, Host::Rows) => quote!(__place.span_from(*__marks.top())),
        };
        let mut code = self.value(value, &operands, &span);
        if self.emitter.signatures.is_fallible(value) {
            let fault = if self.emitter.source.error_type.is_some() {
                quote!(__rt::UserError::typed(
                    __rt::Inspected(&__error).own_span().unwrap_or(__place.in_whole(#span)),
                    __rt::Inspected(&__error).as_error(),
                    __error,
                ))
            } else {
                quote!(__rt::UserError::message(__error, __place.in_whole(#span)))
            };
            let fault = if self.host == Host::Rows {
                quote!(__rt::Failure::Action(__place.succeeded, #fault))
            } else {
                fault
            };
            // Held values go to their stacks, so that a failure drops them in the usual order.
            let mut pushes = TokenStream::new();
            for (stack, local) in &self.held {
                let stack = self.stack(*stack);
                pushes.extend(quote!(#stack.push(#local);));
            }
            code = quote!(match #code {
                __rt::Ok(__value) => __value,
                __rt::Err(__error) => {
                    #pushes
                    return __rt::Err(#fault);
                }
            });
        }
        match result {
            Some(stack) => {
                // Nothing else gives an empty list its type if the next action drops it.
                let mut is_untyped = false;
                value.visit(&mut |part| {
                    is_untyped |= matches!(part, Value::None | Value::EmptyList)
                });
                let name = self.stack(stack);
                self.push(stack, &if is_untyped { quote!(#name.typed(#code)) } else { code });
            }
            None if *value == Value::Unit => {}
            None => self.add(quote!(__rt::discard(#code);)),
        }
        if self.emitter.signatures.is_fallible(value) {
            self.add(quote!(__place.succeeded += 1;));
        }
    }

    fn value(&self, value: &Value, operands: &[Option<Ident>], span: &TokenStream) -> TokenStream {
        let all = |values: &[Value]| {
            values.iter().map(|value| self.value(value, operands, span)).collect::<Vec<_>>()
        };
        match value {
            Value::Operand(index) if operands[*index].is_some() => {
                quote::ToTokens::to_token_stream(&operands[*index])
            }
            Value::Unit | Value::Operand(_) => quote!(()),
            Value::Span => quote!(__place.in_whole(#span)),
            Value::Text => self.text(span),
            Value::None => quote!(__rt::None),
            Value::EmptyList => quote!(__rt::Vec::new()),
            Value::Some(inner) => {
                let inner = self.value(inner, operands, span);
                quote!(__rt::Some(#inner))
            }
            Value::Tuple(parts) => {
                let parts = all(parts);
                quote!((#(#parts,)*))
            }
            Value::Call(function, arguments) => {
                let (grammar, name, arguments) =
                    (self.grammar(), function_name(*function), all(arguments));
                match self.emitter.signatures.functions[*function].body {
                    Body::Identity(_) | Body::GroupIdentity(_) => {
                        quote!(#grammar.#name((#(#arguments,)*)))
                    }
                    Body::Code(_) | Body::Fallible(_) => quote!(#grammar.#name(#(#arguments),*)),
                }
            }
        }
    }
}
