//! The generated code. `cargo insta review` shows what a change does to its snapshots.

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit::{Visit, visit_file};

fn expand(grammar: TokenStream) -> syn::File {
    syn::parse2(foretoken_codegen::expand(grammar, foretoken_analysis::parser)).unwrap()
}

fn formatted(grammar: TokenStream) -> String {
    prettyplease::unparse(&expand(grammar))
}

fn sums(engine: TokenStream) -> TokenStream {
    quote! {
        /// Sums.
        #[foretoken(engine = #engine)]
        pub struct Sums;
        skip " ";
        token NUM = r"[0-9]+";
        /// One sum.
        pub sum: u32 = #[left(1)] a:sum "+" b:sum => { a + b } | n:NUM =>? { n.parse() };
    }
}

fn contextual() -> TokenStream {
    quote! {
        #[contextual]
        struct Address;
        token USER = r"[a-z]+";
        token HOST = r"[a-z.]+";
        pub address: (Option<&str>, &str) = (&(USER "@") USER "@")? HOST;
    }
}

fn external() -> TokenStream {
    quote! {
        struct Letters;
        extern tokens char { "a" = 'a'; OTHER: char = letter => { letter }; }
        pub all: Vec<char> = "a" OTHER*;
    }
}

fn grammars() -> [(&'static str, TokenStream); 5] {
    [
        ("small_rows", sums(quote!(small_rows))),
        ("large_rows", sums(quote!(large_rows))),
        ("driver", sums(quote!(driver))),
        ("contextual", contextual()),
        ("external", external()),
    ]
}

#[test]
fn it_is_as_it_was_last_reviewed() {
    for (name, grammar) in grammars() {
        insta::assert_snapshot!(name, formatted(grammar));
    }
}

#[test]
fn it_is_the_same_each_time_and_holds_no_unsafe() {
    for (name, grammar) in grammars() {
        let first = formatted(grammar.clone());
        assert!(!first.contains("unsafe"), "{name}");
        assert!((0..5).all(|_| formatted(grammar.clone()) == first), "{name}");
    }
}

/// An imported constant or variant with the name of a local would turn its `let` into a pattern.
#[test]
fn no_generated_local_has_a_name_that_a_user_might_import() {
    struct Bindings(Vec<String>);

    impl Visit<'_> for Bindings {
        fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
            self.0.push(pattern.ident.to_string());
        }
    }

    for (name, grammar) in grammars() {
        let mut file = expand(grammar);
        file.items.retain(|item| matches!(item, syn::Item::Const(_)));
        let mut bindings = Bindings(Vec::new());
        visit_file(&mut bindings, &file);
        let mut locals = bindings.0;
        locals.retain(|local| !["a", "b", "n", "letter"].contains(&local.as_str()));
        assert!(locals.len() > 5, "{name}");
        assert!(locals.iter().all(|local| local.starts_with("__")), "{name}: {locals:?}");
    }
}
