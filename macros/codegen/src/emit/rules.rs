//! All that holds the code of rules: their actions, the methods of entry rules, and the names that they use.

use foretoken_core::format::Id;
use foretoken_ir::signatures::{Body, Function, UNKNOWN};
use foretoken_model::{Alternative, RuleId};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Emitter;

impl Emitter<'_> {
    /// A rule with lint attributes has a block to itself, so that one `#[expect]` covers all its actions.
    pub(super) fn rules(&self) -> TokenStream {
        let (plain, linted): (Vec<_>, Vec<_>) = RuleId::up_to(self.source.rules.len())
            .partition(|&id| self.source.rules[id].lints.is_empty());
        let mut groups = vec![(&[][..], plain)];
        groups.extend(linted.into_iter().map(|id| (&self.source.rules[id].lints[..], vec![id])));

        let mut functions = self.functions();
        let mut output = TokenStream::new();
        for (index, (lints, rules)) in groups.into_iter().enumerate() {
            let methods = functions.extract_if(.., |(rule, _)| rules.contains(rule));
            let methods: Vec<_> = methods.map(|(_, method)| method).collect();
            let (declaration, actions) =
                self.hidden_methods(&format_ident!("__Actions{index}"), &methods);
            let handles = self.handles(&rules);
            let mentions = self.mentions(&rules);
            let code = quote!(#handles #actions #mentions);
            output.extend(declaration);
            output.extend(if lints.is_empty() {
                code
            } else {
                quote!(#(#lints)* const _: () = { #code };)
            });
        }
        output
    }

    /// The actions that rustc must not see, because an error hides one of their types.
    pub(super) fn incomplete_actions(&self) -> Option<TokenStream> {
        let known = || self.signatures.functions.iter().chain(&self.signatures.incomplete);
        let mut functions = self.signatures.incomplete.clone();
        for (id, rule) in self.source.grammar.indexed_rules() {
            // A rule with parameters has no function until it is given arguments.
            let untyped =
                rule.alternatives.iter().filter_map(|alternative| untyped(id, alternative));
            functions
                .extend(untyped.filter(|new| known().all(|function| function.body != new.body)));
        }
        functions.retain(|function| matches!(function.body, Body::Code(_) | Body::Fallible(_)));
        let method =
            |(index, function)| self.function(format_ident!("__incomplete_{index}"), function);
        let methods: Vec<_> = functions.iter().enumerate().map(method).collect();
        let (declaration, actions) = self.hidden_methods(&format_ident!("__Incomplete"), &methods);
        (!methods.is_empty()).then(|| quote!(#declaration #actions))
    }
}

fn untyped(rule: RuleId, alternative: &Alternative) -> Option<Function> {
    let action = alternative.action?;
    Some(Function {
        rule,
        parameters: alternative.items.iter().map(|item| (item.binding, UNKNOWN)).collect(),
        result: UNKNOWN,
        body: if action.is_fallible {
            Body::Fallible(action.code)
        } else {
            Body::Code(action.code)
        },
    })
}
