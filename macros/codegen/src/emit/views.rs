//! The module of typed views.
//!
//! A view is a node of a known kind. It has no method of its own that a binding's name could
//! clash with, other than `cast`: all the rest comes from its node, through `Deref`.

use foretoken_core::format::Id;
use foretoken_ir::views::{Field, Target, Variant, View};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;

impl Emitter<'_> {
    /// The enum of kinds, and any views. A module cannot see the items of a function around it, so the enum is then defined inside.
    pub(super) fn kinds_and_views(&self, conditions: &TokenStream) -> TokenStream {
        let visibility = &self.item.vis;
        let kind = self.kind_name();
        let root = &self.root;
        let input = self.input_type();
        let Some(module) = &self.source.views_name else {
            let kinds = self.kind_enum(visibility);
            return quote!(#conditions #kinds);
        };
        let writer = ViewWriter {
            kind: &kind,
            names: self.variants(),
            node: quote!(#root::Node<'tree, 'input, #kind, #input>),
        };
        let kinds = self.kind_enum(&quote!(pub));
        let quiet = super::quiet_clippy();
        let views = self.views.iter().map(|view| writer.view(view));
        let summary = format!(" Typed views of the nodes in a tree of `{}`.", self.item.ident);
        quote! {
            #conditions
            #[doc = #summary]
            #quiet
            #visibility mod #module {
                use #root::__private as __rt;
                #kinds
                #(#views)*
            }
            #conditions
            #[doc(inline)]
            #visibility use #module::#kind;
        }
    }
}

struct ViewWriter<'a> {
    kind: &'a Ident,
    /// By kind: its variant, which is also the name of its view.
    names: Vec<Ident>,
    /// The type of a node.
    node: TokenStream,
}

impl ViewWriter<'_> {
    fn view(&self, view: &View) -> TokenStream {
        let name = &self.names[view.kind];
        if view.variants.is_empty() {
            return self.structure(view, name, false);
        }
        let rest =
            (!view.alternatives.is_empty()).then(|| self.unused_name(&format!("Other{name}")));
        let structure = rest.as_ref().map(|rest| self.structure(view, rest, true));
        let enumeration = self.enumeration(view, rest.as_ref());
        quote!(#enumeration #structure)
    }

    fn unused_name(&self, wanted: &str) -> Ident {
        let mut name = wanted.replace("r#", "");
        while self.names.iter().any(|taken| *taken == name) {
            name.push('_');
        }
        Ident::new(&name, Span::call_site())
    }

    /// A struct that `is_part` of an enum is had only through that.
    fn structure(&self, view: &View, name: &Ident, is_part: bool) -> TokenStream {
        let node = &self.node;
        let kind = self.kind;
        let variant = &self.names[view.kind];
        let docs = format!(
            "A node of the kind [`{kind}::{variant}`].\n\n````text\n{}\n````",
            view.alternatives.join("\n")
        );
        let methods = view.fields.iter().map(|field| self.method(field));
        let common = self.deref(name, &quote!(&self.0));
        let cast = (!is_part).then(|| {
            quote! {
                /// The view of a node, if it has this kind.
                pub fn cast(__node: #node) -> __rt::Option<Self> {
                    (__node.kind() == #kind::#variant).then_some(Self(__node))
                }
            }
        });
        let derives = derives();
        quote! {
            #[doc = #docs]
            #derives
            pub struct #name<'tree, 'input>(#node);

            impl<'tree, 'input> #name<'tree, 'input> {
                #cast
                #(#methods)*
            }
            #common
        }
    }

    fn method(&self, Field { id, name, target, repeats }: &Field) -> TokenStream {
        let method = match &**name {
            "cast" => format_ident!("cast_"),
            _ => Ident::new_raw(name, Span::call_site()),
        };
        let id = id.0;
        let (item, cast, noun) = match target {
            Target::Rule(kind) => {
                let view = &self.names[*kind];
                (quote!(#view<'tree, 'input>), Some(quote!(.filter_map(#view::cast))), "node")
            }
            Target::Token => (self.node.clone(), None, "token"),
            Target::Mixed => (self.node.clone(), None, "node or token"),
        };
        let (docs, result, first) = if *repeats {
            (
                format!(" Each {noun} that is bound to `{name}`."),
                quote!(impl ::core::iter::Iterator<Item = #item> + use<'tree, 'input>),
                None,
            )
        } else {
            (
                format!(" The {noun} that is bound to `{name}`, unless it is absent or missing."),
                quote!(__rt::Option<#item>),
                Some(quote!(.next())),
            )
        };
        quote! {
            #[doc = #docs]
            pub fn #method(&self) -> #result {
                __rt::bound(self.0, #id) #cast #first
            }
        }
    }

    /// `rest` is the struct for the alternatives that are no variant of their own.
    fn enumeration(&self, view: &View, rest: Option<&Ident>) -> TokenStream {
        let node = &self.node;
        let kind = self.kind;
        let name = &self.names[view.kind];
        let mut variants = Vec::new();
        let mut own_kinds = Vec::new();
        let mut children = Vec::new();
        for &variant in &view.variants {
            let (Variant::Named(inner) | Variant::Rule(inner)) = variant;
            let casts =
                if variant == Variant::Named(inner) { &mut own_kinds } else { &mut children };
            let inner = &self.names[inner.index()];
            casts.push(quote!(if let __rt::Some(__view) = #inner::cast(__node) { return __rt::Some(Self::#inner(__view)); }));
            variants.push((inner.clone(), inner, format!(" See [`{inner}`].")));
        }
        let other = self.unused_name("Other");
        if let Some(rest) = rest {
            variants.push((other.clone(), rest, " An alternative that has no name.".to_string()));
        }
        let fallback =
            rest.map_or(quote!(__rt::None), |rest| quote!(__rt::Some(Self::#other(#rest(__node)))));
        let arms = variants.iter().map(|(variant, ..)| quote!(Self::#variant(__view) => __view,));
        let common = self.deref(name, &quote!(match self { #(#arms)* }));
        let derives = derives();
        let variants = variants
            .iter()
            .map(|(variant, view, docs)| quote!(#[doc = #docs] #variant(#view<'tree, 'input>)));
        let docs = format!(" A node of the rule [`{kind}::{name}`], by its alternative.");
        quote! {
            #[doc = #docs]
            #derives
            pub enum #name<'tree, 'input> { #(#variants,)* }

            impl<'tree, 'input> #name<'tree, 'input> {
                /// The view of a node, if it is one of this rule.
                pub fn cast(__node: #node) -> __rt::Option<Self> {
                    #(#own_kinds)*
                    if __node.kind() != #kind::#name {
                        return __rt::None;
                    }
                    if let __rt::Some(__node) = __rt::only_child(__node) {
                        #(#children)*
                    }
                    #fallback
                }
            }
            #common
        }
    }

    fn deref(&self, name: &Ident, body: &TokenStream) -> TokenStream {
        let node = &self.node;
        quote! {
            impl<'tree, 'input> ::core::ops::Deref for #name<'tree, 'input> {
                type Target = #node;

                fn deref(&self) -> &#node {
                    #body
                }
            }
        }
    }
}

fn derives() -> TokenStream {
    quote!(#[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)])
}
