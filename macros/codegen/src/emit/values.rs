//! The struct of the value stacks, through which `core` runs actions and routines.

use foretoken_core::format::{ActionId, Engine, Id};
use foretoken_ir::values::{StackId, ValueOp};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::parse_quote;

use super::glue::{Glue, Host, stack_name};
use super::methods::Method;
use super::{Emitter, number};

/// The compiler's time for a function grows faster than its size, so none has more arms.
const MAX_ARMS: usize = 256;

/// The code that runs the action or the routine with the number `__id`.
pub(super) struct Dispatch {
    pub(super) body: TokenStream,
    /// The methods of `__Values` that it calls.
    pub(super) methods: TokenStream,
}

impl Emitter<'_> {
    fn stack_ids(&self) -> impl DoubleEndedIterator<Item = StackId> + Clone {
        StackId::up_to(self.parts.values.stacks.len())
    }

    /// The statements that set up a stack for each type.
    pub(super) fn stacks(&self) -> TokenStream {
        let declare = |stack: StackId| {
            let name = stack_name(stack);
            let ty = self.ty(self.parts.values.stacks[stack]);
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
        let types = (0..self.signatures.entries.len()).map(|entry| self.entry_type(entry));
        let values = (0..self.signatures.entries.len()).map(|index| {
            let result = self.parts.values.results.get(index);
            let index = number(index);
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
    pub(super) fn evaluate(&self) -> Method {
        let token = self.token_type();
        let (results_type, results) = self.results(&quote!(__values.));
        let input = self.input.as_ref().map(|_| quote!('input,));
        let count = self.parts.values.stacks.len();
        let names = self.stack_ids().map(stack_name).collect::<Vec<_>>();
        let (spare, new, argument) = if self.engine == Engine::LargeRows {
            let spare = quote! {
                let mut __segments = __rt::SpareBuffer::EMPTY;
                let __spare = __rt::Spare::new(&mut __segments);
            };
            (Some(spare), quote!(with_spare), Some(quote!(&__spare)))
        } else {
            (None, quote!(new), None)
        };
        let signature = quote!(fn __evaluate<#input __Job: __rt::Job<'input, #token>>(&mut self, __entry: __rt::usize, __job: __Job) -> (__Job::Output, #results_type));
        let body = quote! {
            let [#(#names),*] = &mut [__rt::InlineBuffer::EMPTY; #count];
            #spare
            let mut __values = __Values { __grammar: self, __input: __rt::PhantomData, __token: __rt::None, #(#names: __rt::Stack::#new(#names, #argument),)* };
            (__job.run(&mut __values), #results)
        };
        Method::new(signature, &body)
    }

    /// The struct and its `impl`s. `rows` is the method by which it reads with large rows.
    pub(super) fn values(&self, rows: Option<TokenStream>) -> TokenStream {
        let name = &self.item.ident;
        let (_, own_arguments, _) = self.item.generics.split_for_impl();
        let named = |tokens| self.outside_the_struct(tokens);
        let mut generics = self.generics_with_input();
        generics.params.insert(0, parse_quote!('__run));
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let parameters = named(parameters.to_token_stream());
        let bounds = named(bounds.to_token_stream());
        let has_spare = self.engine == Engine::LargeRows;
        // Fields are dropped first to last, and the locals of compiled rows last to first.
        let fields = self.stack_ids().rev().map(|stack| {
            let name = stack_name(stack);
            let ty = named(self.ty(self.parts.values.stacks[stack]));
            quote!(#name: __rt::Stack<'__run, #ty, #has_spare>,)
        });

        let token = named(self.token_type());
        let context = quote!(__place: &mut __rt::Context<'input>);
        let actions: Vec<_> = ActionId::up_to(self.parts.values.actions.len())
            .map(|action| vec![ValueOp::Action(action)])
            .collect();
        let Dispatch { body: action, methods: action_parts } = self.dispatch("action", &actions);
        let Dispatch { body: routine, methods: routine_parts } = match self.engine {
            Engine::LargeRows => self.large_routines(),
            Engine::SmallRows | Engine::Driver => self.dispatch("routine", &self.parts.routines),
            Engine::Interpreter => self.dispatch("routine", &[]),
        };
        let routine_trait = has_spare.then(|| quote!(__Routines<'input> for));
        quote! {
            struct __Values #parameters #bounds {
                __grammar: &'__run mut #name #own_arguments,
                __input: __rt::PhantomData<&'input ()>,
                __token: __rt::Option<#token>,
                #(#fields)*
            }

            impl #parameters __Values #arguments #bounds {
                #action_parts
            }

            impl #parameters #routine_trait __Values #arguments #bounds {
                #routine_parts
            }

            impl #parameters __rt::Values<'input> for __Values #arguments #bounds {
                #[inline]
                fn action(&mut self, __rt::ActionId(__id): __rt::ActionId, #context) -> __rt::Outcome {
                    #action
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn routine(&mut self, __rt::RoutineId(__id): __rt::RoutineId, #context) -> __rt::Outcome {
                    #routine
                }

                #rows
            }

            impl #parameters __rt::HoldsToken<#token> for __Values #arguments #bounds {
                #[inline(always)]
                fn token(&mut self) -> &mut __rt::Option<#token> {
                    &mut self.__token
                }
            }
        }
    }

    /// The statements that run some ops, in a method of `__Values`.
    pub(super) fn on_values(&self, ops: &[ValueOp]) -> TokenStream {
        let mut glue = Glue::new(self, Host::Values);
        glue.ops(ops);
        glue.finish()
    }

    /// Each list of ops gets a method, so that in a debug build no frame holds the values of all.
    fn dispatch(&self, name: &str, lists: &[Vec<ValueOp>]) -> Dispatch {
        let context = quote!(__place: &mut __rt::Context<'input>);
        let mut methods = TokenStream::new();
        let mut arms = Vec::new();
        for (id, ops) in lists.iter().enumerate().filter(|(_, ops)| !ops.is_empty()) {
            let method = format_ident!("__run_{name}_{id}");
            let glue = self.on_values(ops);
            methods.extend(quote! {
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn #method(&mut self, #context) -> __rt::Outcome { #glue __rt::Ok(()) }
            });
            let id = number(id);
            arms.push((id.clone(), quote!(#id => self.#method(__place),)));
        }
        let choice = |arms: &[(_, TokenStream)]| {
            let arms = arms.iter().map(|(_, arm)| arm);
            quote!(match __id { #(#arms)* _ => __rt::Ok(()) })
        };
        if arms.len() <= MAX_ARMS {
            return Dispatch { body: choice(&arms), methods };
        }
        let mut calls = Vec::new();
        for (index, arms) in arms.chunks(MAX_ARMS).enumerate() {
            let method = format_ident!("__{name}s_{index}");
            let body = choice(arms);
            methods.extend(quote! {
                #[inline(never)]
                fn #method(&mut self, __id: __rt::u16, #context) -> __rt::Outcome { #body }
            });
            let (last, _) = &arms[arms.len() - 1];
            calls.push(quote!(..=#last => self.#method(__id, __place),));
        }
        Dispatch { body: quote!(match __id { #(#calls)* _ => __rt::Ok(()) }), methods }
    }
}
