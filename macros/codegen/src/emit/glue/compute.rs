//! The code that makes an alternative's value from its operands.

use foretoken_ir::signatures::{Body, Value};
use foretoken_ir::values::{Compute, Growth, SpanSource};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::{Glue, Host};
use crate::emit::functions::function_name;

impl Glue<'_> {
    pub(super) fn compute(&mut self, compute: &Compute) {
        let Compute { ref value, result, growth, .. } = *compute;
        let operands = self.pop_operands(compute);
        let depth = self.depth_of(compute);
        let span = match (compute.span, self.host) {
            (SpanSource::Token | SpanSource::Unused, _) => quote!(__place.spans.token()),
            (SpanSource::Mark, Host::Values) => quote!(__place.spans.since(__place.last_mark())),
            (SpanSource::Mark, Host::Rows) => quote!(__place.spans.since(*__marks.top())),
        };
        let is_fallible = self.emitter.signatures.is_fallible(value);
        let mut code = self.value(value, &operands, &span);
        if is_fallible {
            let fail = self.fail(&self.user_error(&span));
            code = quote!(match #code {
                __rt::Ok(__value) => __value,
                __rt::Err(__error) => { #fail }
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
                self.push_depth(stack, &depth);
            }
            None if *value == Value::Unit => {}
            None => self.add(quote!(__rt::discard(#code);)),
        }
        if is_fallible || growth == Growth::Step {
            self.add(quote!(__place.succeeded += 1;));
        }
    }

    /// The local of each operand that is on a stack. One that nothing uses is dropped first, so that the action never finds it alive.
    fn pop_operands(&mut self, compute: &Compute) -> Vec<Option<Ident>> {
        let mut operands: Vec<_> =
            compute.operands.iter().rev().map(|stack| stack.map(|stack| self.pop(stack))).collect();
        operands.reverse();
        let mut unused = operands.clone();
        compute.value.visit(&mut |part| {
            if let Value::Operand(index) = *part {
                unused[index] = None;
            }
        });
        for local in unused.into_iter().flatten() {
            self.add(quote!(__rt::discard(#local);));
        }
        operands
    }

    /// The `UserError` for an action's `__error`.
    fn user_error(&self, span: &TokenStream) -> TokenStream {
        let span = quote!(__place.spans.in_whole(#span));
        if self.emitter.source.error_type.is_none() {
            return quote!(__rt::UserError::message(__error, #span));
        }
        quote!(__rt::UserError::typed(
            __rt::Inspected(&__error).own_span().unwrap_or(#span),
            __rt::Inspected(&__error).as_error(),
            __error,
        ))
    }

    /// The statements that return a `UserError`. Held values go to their stacks, so that they are dropped in the usual order.
    pub(super) fn fail(&mut self, error: &TokenStream) -> TokenStream {
        self.can_fail = true;
        let stores = self.held.iter().map(|(stack, local)| self.store(*stack, local));
        let failure = match self.host {
            Host::Values => error.clone(),
            Host::Rows => quote!(__rt::Failure::Action(__place.succeeded, #error)),
        };
        quote!(#(#stores)* return __rt::Err(#failure);)
    }

    fn value(&self, value: &Value, operands: &[Option<Ident>], span: &TokenStream) -> TokenStream {
        let part = |value| self.value(value, operands, span);
        match value {
            Value::Operand(index) if operands[*index].is_some() => {
                operands[*index].to_token_stream()
            }
            Value::Unit | Value::Operand(_) => quote!(()),
            Value::Span => quote!(__place.spans.in_whole(#span)),
            Value::Text => self.text(span),
            Value::None => quote!(__rt::None),
            Value::EmptyList => quote!(__rt::Vec::new()),
            Value::Some(inner) => {
                let inner = part(inner);
                quote!(__rt::Some(#inner))
            }
            Value::Tuple(parts) => {
                let parts = parts.iter().map(part);
                quote!((#(#parts,)*))
            }
            Value::Call(function, arguments) => {
                let grammar = self.grammar();
                let name = function_name(*function);
                let arguments = arguments.iter().map(part);
                match self.emitter.signatures.functions[*function].body {
                    Body::Identity(_) | Body::GroupIdentity(_) => {
                        quote!(#grammar.#name((#(#arguments,)*)))
                    }
                    Body::Code(_) | Body::Fallible(_) | Body::StandIn(_) => {
                        quote!(#grammar.#name(#(#arguments),*))
                    }
                }
            }
        }
    }
}
