//! The struct of the value stacks, through which `core` runs actions and routines.

use foretoken_core::format::{ActionId, Id};
use foretoken_ir::values::{StackId, ValueOp};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::parse_quote;

use super::glue::{Glue, Host, stack_name};
use super::{Emitter, IS_DEBUG, number};
use crate::tokens::without_self;

/// The compiler's time for a function grows faster than its size, so none has more arms.
const MAX_ARMS: usize = 256;

impl Emitter<'_> {
    fn stack_ids(&self) -> impl DoubleEndedIterator<Item = StackId> + Clone {
        StackId::up_to(self.parts.values.stacks.len())
    }

    /// The statements that set up a stack for each type.
    pub(super) fn stacks(&self) -> TokenStream {
        let declare = |stack: StackId| {
            let (name, ty) = (stack_name(stack), self.ty(self.parts.values.stacks[stack]));
            quote! {
                let mut __buffer = __rt::InlineBuffer::EMPTY;
                let mut #name = __rt::Stack::<#ty>::new(&mut __buffer);
            }
        };
        let declarations = self.stack_ids().map(declare);
        quote!(#(#declarations)*)
    }

    /// A tuple with a place for each entry's value: its type, and the code that fills in
    /// that of `__entry`. So all entries share one copy of the glue. `owner` leads to the stacks.
    pub(super) fn results(&self, owner: &TokenStream) -> (TokenStream, TokenStream) {
        let types = self.signatures.entries.iter().map(|&(_, ty)| self.ty(ty));
        let values = (0..self.signatures.entries.len()).map(|index| {
            let (result, index) = (self.parts.values.results.get(index), number(index));
            match result.map(|stack| stack.map(stack_name)) {
                Some(Some(stack)) => {
                    quote!(if __entry == #index { #owner #stack.try_pop() } else { __rt::None })
                }
                Some(None) => quote!(__rt::Some(())),
                None => quote!(__rt::None),
            }
        });
        (quote!((#(__rt::Option<#types>,)*)), quote!((#(#values,)*)))
    }

    /// The method that sets up a `__Values` for a job.
    pub(super) fn evaluate(&self, has_large_rows: bool) -> TokenStream {
        let (token, (results_type, results)) =
            (self.token_type(), self.results(&quote!(__values.)));
        let input = self.input.as_ref().map(|_| quote!('input,));
        let (count, names) =
            (self.parts.values.stacks.len(), self.stack_ids().map(stack_name).collect::<Vec<_>>());
        let (spare, new, argument) = if has_large_rows {
            let spare = quote! {
                let mut __segments = __rt::SpareBuffer::EMPTY;
                let __spare = __rt::Spare::new(&mut __segments);
            };
            (Some(spare), quote!(with_spare), Some(quote!(&__spare)))
        } else {
            (None, quote!(new), None)
        };
        quote! {
            #[inline]
            #[allow(unused, clippy::all, clippy::pedantic)]
            fn __evaluate<#input __Job: __rt::Job<'input, #token>>(&mut self, __entry: __rt::usize, __job: __Job) -> (__Job::Output, #results_type) {
                let [#(#names),*] = &mut [__rt::InlineBuffer::EMPTY; #count];
                #spare
                let mut __values = __Values { __grammar: self, __input: __rt::PhantomData, __token: __rt::None, #(#names: __rt::Stack::#new(#names, #argument),)* };
                (__job.run(&mut __values), #results)
            }
        }
    }

    pub(super) fn values(&self, rows: Option<TokenStream>) -> TokenStream {
        let (name, (_, own_arguments, _)) = (&self.item.ident, self.item.generics.split_for_impl());
        let turbofish = own_arguments.as_turbofish();
        let named = |tokens| without_self(tokens, &quote!(#name #turbofish));
        let mut generics = self.generics_with_input();
        generics.params.insert(0, parse_quote!('__run));
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let (parameters, bounds) =
            (named(parameters.to_token_stream()), named(bounds.to_token_stream()));
        let has_spare = rows.is_some();
        // Fields are dropped first to last, and the locals of compiled rows last to first.
        let fields = self.stack_ids().rev().map(|stack| {
            let (name, ty) = (stack_name(stack), named(self.ty(self.parts.values.stacks[stack])));
            quote!(#name: __rt::Stack<'__run, #ty, #has_spare>,)
        });

        let token = named(self.token_type());
        let context = quote!(__place: &mut __rt::Context<'input>);
        let actions: Vec<_> = ActionId::up_to(self.parts.values.actions.len())
            .map(|action| vec![ValueOp::Action(action)])
            .collect();
        let routines = if self.is_always_interpreted() { &[][..] } else { &self.parts.routines };
        let (action, action_parts) = self.dispatch("action", &actions, &context);
        let ((routine, routine_parts), routine_trait) = if rows.is_some() {
            let (methods, routine) = self.large_routines();
            ((routine, methods), Some(quote!(__Routines<'input> for)))
        } else {
            (self.dispatch("routine", routines, &context), None)
        };
        let has_routines = self.has_routines();
        quote! {
            #[allow(unused, clippy::all, clippy::pedantic)]
            struct __Values #parameters #bounds {
                __grammar: &'__run mut #name #own_arguments,
                __input: __rt::PhantomData<&'input ()>,
                __token: __rt::Option<#token>,
                #(#fields)*
            }

            #[allow(unused, clippy::all, clippy::pedantic)]
            impl #parameters __Values #arguments #bounds {
                #action_parts
            }

            #[cfg(#has_routines)]
            #[allow(unused, clippy::all, clippy::pedantic)]
            impl #parameters #routine_trait __Values #arguments #bounds {
                #routine_parts
            }

            #[allow(unused, clippy::all, clippy::pedantic)]
            impl #parameters __rt::Values<'input> for __Values #arguments #bounds {
                #[inline]
                fn action(&mut self, __rt::ActionId(__id): __rt::ActionId, #context) -> __rt::Outcome {
                    #action
                }

                #[cfg(#has_routines)]
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn routine(&mut self, __rt::RoutineId(__id): __rt::RoutineId, #context) -> __rt::Outcome {
                    #routine
                }

                #rows
            }

            #[allow(unused, clippy::all, clippy::pedantic)]
            impl #parameters __rt::HoldsToken<#token> for __Values #arguments #bounds {
                #[inline(always)]
                fn token(&mut self) -> &mut __rt::Option<#token> {
                    &mut self.__token
                }
            }
        }
    }

    /// Whether it has no routines in any profile.
    fn is_always_interpreted(&self) -> bool {
        IS_DEBUG || self.source.grammar.is_small
    }

    /// The `cfg` under which the routines are compiled. They would double the time of a debug build.
    pub(super) fn has_routines(&self) -> TokenStream {
        if self.is_always_interpreted() {
            quote!(false)
        } else if cfg!(feature = "always-routines") {
            quote!(true)
        } else {
            quote!(not(debug_assertions))
        }
    }

    /// The statements that run some ops, in a method of `__Values`.
    pub(super) fn on_values(&self, ops: &[ValueOp]) -> TokenStream {
        let mut glue = Glue::new(self, Host::Values);
        glue.ops(ops);
        glue.finish()
    }

    /// The code that runs list number `__id`, and the methods that it calls.
    fn dispatch(
        &self,
        name: &str,
        lists: &[Vec<ValueOp>],
        context: &TokenStream,
    ) -> (TokenStream, TokenStream) {
        let arm = |(id, ops): (usize, &Vec<ValueOp>)| {
            let (id, glue) = (number(id), self.on_values(ops));
            quote!(#id => { #glue })
        };
        let arms: Vec<_> = lists.iter().enumerate().map(arm).collect();
        let body = |arms: &[TokenStream]| quote!(match __id { #(#arms)* _ => {} } __rt::Ok(()));
        if arms.len() <= MAX_ARMS {
            return (body(&arms), TokenStream::new());
        }
        let mut parts = TokenStream::new();
        let calls = arms.chunks(MAX_ARMS).enumerate().map(|(index, arms)| {
            let (name, body) = (format_ident!("__{name}s_{index}"), body(arms));
            parts.extend(quote! {
                #[inline(never)]
                fn #name(&mut self, __id: __rt::u16, #context) -> __rt::Outcome { #body }
            });
            quote!(#index => self.#name(__id, __place),)
        });
        (quote!(match __rt::usize::from(__id) / #MAX_ARMS { #(#calls)* _ => __rt::Ok(()) }), parts)
    }
}
