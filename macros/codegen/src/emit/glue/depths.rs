//! The code that keeps the depth of each value that a chain may hold.
//!
//! Only rustc knows whether a type needs dropping. So each use of the stack of depths stands under a
//! condition on the chains' types, and vanishes from a parser whose chains build plain values.

use foretoken_ir::values::{Compute, Growth, StackId};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::{Glue, Host};

impl Glue<'_> {
    /// The stack of depths, if the values of this stack have one there.
    fn depths_of(&self, stack: StackId) -> Option<StackId> {
        let depths = self.emitter.parts.values.depths.as_ref()?;
        depths.tracked.contains(&stack).then_some(depths.stack)
    }

    /// These stacks, and the stack of depths after each one that it serves.
    pub(super) fn with_depths(&self, stacks: &[Option<StackId>]) -> Vec<StackId> {
        stacks
            .iter()
            .flatten()
            .flat_map(|&stack| [Some(stack), self.depths_of(stack)])
            .flatten()
            .collect()
    }

    /// `code`, which works on a stack. If that is the stack of depths and no chain needs it, `otherwise` takes its place.
    pub(super) fn unless_unused(
        &self,
        stack: StackId,
        code: TokenStream,
        otherwise: TokenStream,
    ) -> TokenStream {
        let depths = self.emitter.parts.values.depths.as_ref();
        let Some(depths) = depths.filter(|depths| depths.stack == stack) else { return code };
        let chains = depths.chains.iter().map(|&chain| self.stack(chain));
        quote!(if #(#chains.may_deepen())||* { #code } else { #otherwise })
    }

    /// Notes the depth of the value that was just pushed on a stack.
    pub(super) fn push_depth(&mut self, stack: StackId, depth: &TokenStream) {
        if let Some(depths) = self.depths_of(stack) {
            self.push(depths, depth);
        }
    }

    /// Takes the depths of a list's items, and gives the greatest.
    pub(super) fn pop_depths_of_items(
        &mut self,
        items: StackId,
        count: &TokenStream,
    ) -> TokenStream {
        let Some(depths) = self.depths_of(items) else { return quote!(0) };
        self.flush(depths);
        self.touched.push(depths);
        let name = self.stack(depths);
        let deepest = self.unless_unused(depths, quote!(#name.pop_deepest(#count)), quote!(0));
        self.local(&deepest).into_token_stream()
    }

    /// Takes the depths of an action's operands, and gives that of its value. A step of a chain fails if that is too deep.
    pub(super) fn depth_of(&mut self, compute: &Compute) -> TokenStream {
        let stacks: Vec<_> =
            compute.operands.iter().flatten().filter_map(|&stack| self.depths_of(stack)).collect();
        let operands: Vec<_> =
            stacks.into_iter().map(|depths| self.pop(depths).into_token_stream()).collect();
        let Some(deepest) = operands.into_iter().reduce(|a, b| quote!(__rt::Ord::max(#a, #b)))
        else {
            return quote!(0);
        };
        let Some(result) = compute.result.filter(|_| compute.growth != Growth::None) else {
            return deepest;
        };
        let result = self.stack(result);
        let depth = self.local(&quote!(#deepest + #result.may_deepen() as __rt::usize));
        if compute.growth == Growth::Step {
            let parser = if self.host == Host::Values {
                quote!(__place.depth)
            } else {
                quote!(__frames.depth())
            };
            let fail = self.fail(&quote!(#parser.exceeded(__place.spans.token())));
            self.add(quote!(if #result.may_deepen() && #depth > #parser.room() { #fail }));
        }
        depth.into_token_stream()
    }
}
