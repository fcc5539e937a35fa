//! The rows of a large table.
//!
//! With all inline, the one function of Lua's rows takes half a minute to compile. So here it holds
//! only branches and calls: each routine and each long token has a function of its own. It owns nothing
//! that a panic would have to drop, and serves both `parse` and `validate`, whose routines do nothing.

use foretoken_core::format::{Cell, Id, RoutineId};
use foretoken_ir::values::{Compute, Growth, ValueOp};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{RowEmitter, Rows};
use crate::emit::values::Dispatch;
use crate::emit::{Emitter, number};

impl RowEmitter<'_> {
    pub(super) fn large(&self) -> Rows {
        let emitter = self.emitter;
        let rows = self.rows();
        let locals = self.locals();
        let context = quote!(&mut __rt::Context<'input>);
        let outcome = quote!(__rt::Result<(), __rt::Failure>);
        let (parameter, argument) = self
            .has_row_trials()
            .then(|| {
                (
                    quote!(mut __trials: &mut __rt::RowTrials<'input, __Compiled>),
                    quote!(&mut __trials),
                )
            })
            .unzip();
        let helper = self.helper_type();
        let idle = emitter.routine_methods(&quote!(#[inline]), &|_| TokenStream::new());
        let mut functions = quote! {
            trait __Routines<'input> { #idle }
            impl __Routines<'_> for () {}

            fn __start<'input>(__values: &mut impl __Routines<'input>, __text: __rt::Content<'input>, __entry: __rt::usize, __max_depth: __rt::usize) -> #outcome {
                #locals
                __rows(__values, &mut __rt::Context::new(__text, __max_depth), &mut __frames, &mut __helper, __entry, #argument)
            }

            #[inline(never)]
            fn __rows<'input>(__values: &mut impl __Routines<'input>, __context: #context, mut __frames: &mut __rt::Frames<'_>, __helper: &mut #helper, __entry: __rt::usize, #parameter) -> #outcome {
                let mut __place = __rt::Cursor::new(__RUNTIME, __context.text(), __rt::None);
                let __bytes = __place.all();
                #rows
            }
        };
        if let Some(lexer) = self.lexer {
            functions.extend(lexer.step_functions());
        }
        Rows {
            in_struct: None,
            in_values: Some(quote! {
                #[inline]
                fn read_by_rows(&mut self, __text: __rt::Content<'input>, __entry: __rt::usize, __max_depth: __rt::usize) -> #outcome {
                    __start(self, __text, __entry, __max_depth)
                }
            }),
            in_language: Some(quote! {
                #[inline]
                fn is_valid(__entry: __rt::EntryRule, __text: __rt::Content<'_>) -> __rt::bool {
                    __start(&mut (), __text, __entry.index, __entry.max_depth).is_ok()
                }
            }),
            functions,
        }
    }
}

impl Emitter<'_> {
    /// The methods are those of `impl __Routines for __Values`, which the driver calls too.
    pub(in crate::emit) fn large_routines(&self) -> Dispatch {
        let methods = self.routine_methods(&quote!(#[inline(never)]), &|ops| self.on_values(ops));
        let arms = RoutineId::up_to(self.parts.routines.len()).skip(1).map(|id| {
            let name = routine_name(id);
            let check = self.can_fail(id).then(|| quote!(?));
            let id = number(id);
            quote!(#id => self.#name(__place) #check,)
        });
        Dispatch { body: quote!(match __id { #(#arms)* _ => {} } __rt::Ok(())), methods }
    }

    /// A method for each routine but the empty one.
    fn routine_methods(
        &self,
        attribute: &TokenStream,
        body: &dyn Fn(&[ValueOp]) -> TokenStream,
    ) -> TokenStream {
        let mut methods = TokenStream::new();
        for (id, ops) in RoutineId::enumerate(&self.parts.routines).skip(1) {
            let name = routine_name(id);
            let body = body(ops);
            let (outcome, done) =
                self.can_fail(id).then(|| (quote!(-> __rt::Outcome), quote!(__rt::Ok(())))).unzip();
            methods.extend(quote! {
                #attribute
                fn #name(&mut self, __place: &mut __rt::Context<'input>) #outcome { #body #done }
            });
        }
        methods
    }

    /// The statements that do a cell's work on the values.
    pub(super) fn routine_call(&self, cell: Cell<'_>) -> TokenStream {
        let ops = &self.parts.routines[cell.routine()];
        let name = routine_name(cell.routine());
        let mut code = TokenStream::new();
        if ops.iter().any(|op| matches!(op, ValueOp::Shift | ValueOp::Mark)) {
            code.extend(quote!(__context.set_next(__offset..__end);));
        }
        if self.computes(cell.routine()).any(|compute| compute.growth == Growth::Step) {
            code.extend(quote!(__context.depth = __frames.depth();));
        }
        if self.can_fail(cell.routine()) {
            code.extend(quote! {
                if let __rt::Err(__fault) = __values.#name(__context) {
                    return __rt::Err(__rt::Failure::Action(__context.succeeded, __fault));
                }
            });
        } else if !ops.is_empty() {
            code.extend(quote!(__values.#name(__context);));
        }
        // A routine leaves out a shift that comes last.
        if cell.shifts() && !ops.contains(&ValueOp::Shift) {
            code.extend(quote!(__context.set_last(__offset..__end);));
        }
        code
    }

    fn can_fail(&self, routine: RoutineId) -> bool {
        self.computes(routine).any(|compute| {
            compute.growth == Growth::Step || self.signatures.is_fallible(&compute.value)
        })
    }

    fn computes(&self, routine: RoutineId) -> impl Iterator<Item = &Compute> {
        self.parts.routines[routine].iter().filter_map(|&op| self.parts.values.compute_of(op))
    }
}

fn routine_name(routine: RoutineId) -> Ident {
    format_ident!("__routine_{}", routine.0)
}
