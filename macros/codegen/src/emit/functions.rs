//! The user's actions, as methods of the struct. rustc then checks each as it
//! would any function, and its errors name only the user's types.

use foretoken_core::format::Id;
use foretoken_ir::signatures::{Body, Function, FunctionId, SPAN, Type, Value};
use foretoken_ir::values::{Action, Compute};
use foretoken_model::{Code, RuleId, SPAN_PARAMETER};
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::methods::Method;
use super::wrap::Wrap;
use super::{Emitter, bodies};
use crate::tokens::{ends, generated_at};

pub(super) fn function_name(function: FunctionId) -> Ident {
    format_ident!("__action_{}", function.0)
}

impl Emitter<'_> {
    /// Each method, with its rule.
    pub(super) fn functions(&self) -> Vec<(RuleId, Method)> {
        let mut is_called = vec![false; self.signatures.functions.len()];
        for action in &self.parts.values.actions {
            if let Action::Compute(Compute { value, .. }) = action {
                value.visit(&mut |part| {
                    if let Value::Call(function, _) = part {
                        is_called[*function] = true;
                    }
                });
            }
        }
        FunctionId::enumerate(&self.signatures.functions)
            .filter(|&(id, function)| {
                is_called[id] || !matches!(function.body, Body::GroupIdentity(_))
            })
            .map(|(id, function)| (function.rule, self.function(function_name(id), function)))
            .collect()
    }

    pub(super) fn function(&self, mut name: Ident, function: &Function) -> Method {
        let mut bindings = Vec::new();
        let mut types = Vec::new();
        for &(binding, ty) in &function.parameters {
            if let Some(binding) = binding {
                bindings.push(self.source.code(binding).clone());
                types.push(self.ty(ty));
            }
        }
        let ty = self.ty(function.result);
        let mut declared = ty.clone();
        let mut result = self.placed_result(function, &ty);
        let mut place = Span::call_site();
        let wrapper =
            self.source.grammar.rules[function.rule].wrap.map(|code| self.source.code(code));
        let span = format_ident!("{SPAN_PARAMETER}");
        if matches!(
            (function.body, wrapper),
            (Body::StandIn(_), _) | (Body::Code(_) | Body::Fallible(_), Some(_))
        ) {
            bindings.push(quote!(#span));
            types.push(self.ty(SPAN));
        }
        let wrap = wrapper.map(|function| Wrap { function, span: &span });
        let body = match function.body {
            Body::StandIn(code) => {
                let stand_in = self.source.code(code);
                quote!({ #stand_in })
            }
            Body::Code(code) => {
                let action = self.action(function, code, &ty);
                place = generated_at(action.arrow);
                let (body, checked) = wrap
                    .map_or_else(|| action.infallible(), |wrap| (wrap.infallible(&action), None));
                result = checked.unwrap_or(result);
                body
            }
            Body::Fallible(code) => {
                let action = self.action(function, code, &ty);
                place = generated_at(action.arrow);
                let error_type = self.source.error_type.as_ref();
                let error = error_type.cloned().unwrap_or_else(|| quote!(__rt::ActionError));
                declared = quote!(__rt::Result<#ty, #error>);
                result = quote_spanned!(place=> __rt::Result<#ty, #error>);
                match wrap {
                    Some(wrap) => wrap.fallible(&action, error_type, &error),
                    None => action.fallible(error_type, None),
                }
            }
            // `(__value).0` reaches from the alternative's first token to its last, and so will the error.
            Body::Identity(span) | Body::GroupIdentity(span) => {
                let (first, last) = self.source.spans(span);
                let ty = self.ty(function.parameters[0].1);
                let value = quote!(__value);
                let tuple = quote_spanned!(first=> (#value));
                let mut field = Literal::usize_unsuffixed(0);
                field.set_span(last);
                bindings.push(value);
                types.push(quote!((#ty,)));
                quote!({ #tuple.#field })
            }
        };
        name.set_span(place);
        let input = &self.input;
        let receiver = match function.body {
            Body::Code(code) | Body::Fallible(code) => {
                let block = self.source.code(code);
                receiver(&quote!(#block #wrapper))
            }
            Body::StandIn(code) => receiver(self.source.code(code)),
            Body::Identity(_) | Body::GroupIdentity(_) => receiver(&body),
        };
        Method {
            declaration: quote!(fn #name #input(&mut self, #(_: #types),*) -> #declared),
            definition: quote_spanned! {place=>
                #[inline]
                fn #name #input(&mut #receiver, #(#bindings: #types),*) -> #result #body
            },
        }
    }

    fn action<'a>(
        &'a self,
        function: &Function,
        code: Code,
        ty: &'a TokenStream,
    ) -> bodies::Action<'a> {
        bodies::Action {
            block: self.source.code(code),
            arrow: self.source.arrow(code).expect("an action has an arrow").0,
            ty: self.source.grammar.rules[function.rule].ty.as_ref().map(|_| ty),
            written_type: self.written_out(function.result),
        }
    }

    /// A function's type, which rustc's "expected because of return type" then shows where the user wrote it.
    ///
    /// Only signs are moved there, since an editor would take a name for a part of the user's type.
    fn placed_result(&self, function: &Function, ty: &TokenStream) -> TokenStream {
        let rule = &self.source.grammar.rules[function.rule];
        let (first, last) = match (function.body, &self.signatures.types[function.result], &rule.ty)
        {
            (Body::GroupIdentity(_), Type::Written(code, _), _) => ends(self.source.code(*code)),
            (Body::GroupIdentity(span), ..) => self.source.spans(span),
            (.., Some(written)) => ends(self.source.code(written.code)),
            (.., None) => self.source.spans(rule.name.span),
        };
        let open = quote_spanned!(first=> <);
        let close = quote_spanned!(last=> <>);
        quote!(#open #ty as __rt::Same>::It #close)
    }
}

/// A `self` that the body can see, even if a `macro_rules!` wrote the body.
pub(super) fn receiver(body: &TokenStream) -> Ident {
    fn find(tokens: TokenStream) -> Option<Ident> {
        tokens.into_iter().find_map(|token| match token {
            TokenTree::Ident(ident) if ident == "self" => Some(ident),
            TokenTree::Group(group) => find(group.stream()),
            _ => None,
        })
    }
    let (start, _) = ends(body);
    let hygiene = find(body.clone()).map_or(start, |receiver| receiver.span());
    Ident::new("self", hygiene.located_at(start))
}
