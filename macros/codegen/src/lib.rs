//! What `grammar!` does: read the grammar, have it analysed, and write Rust.
//!
//! This is an inner crate of `foretoken`, and its interface may change in any
//! release.
//!
//! The modules form a ladder: each uses only those that are listed before it.
//!
//! 1. `tokens`: small questions about Rust tokens.
//! 2. `returns`: finds the `return`s that leave an action.
//! 3. `literal`: writes the tables as Rust.
//! 4. `emit`: writes each part of the parser.
//! 5. `relay`: has rustc answer the questions of `#[cfg]` and `use`, and writes what `rules!` becomes.

#![forbid(unsafe_code)]

extern crate proc_macro;

mod emit;
mod literal;
mod relay;
mod returns;
mod tokens;

use foretoken_ir::{Parser, Profile};
use foretoken_model::Grammar;
use foretoken_syntax::{Answers, Block, Source};
use proc_macro2::TokenStream;

/// `foretoken_analysis::parser`. The caller passes it in, so that this crate need not wait for that one to be built.
pub type Analyzer = fn(&Grammar, Profile) -> Parser;

/// The expansion of one `grammar!`.
pub fn expand(input: TokenStream, analyze: Analyzer) -> TokenStream {
    expand_block(Block::Grammar, input, Answers::default(), analyze)
}

/// The expansion of one `rules!`.
pub fn expand_rules(input: TokenStream, analyze: Analyzer) -> TokenStream {
    expand_block(Block::Rules, input, Answers::default(), analyze)
}

/// The expansion of either, once one more of its questions has an answer.
pub fn resume(state: TokenStream, analyze: Analyzer) -> TokenStream {
    let (block, input, answers) = relay::unpack(state);
    expand_block(block, input, answers, analyze)
}

fn expand_block(
    block: Block,
    input: TokenStream,
    answers: Answers,
    analyze: Analyzer,
) -> TokenStream {
    let source = Source::read_block(block, input.clone(), answers.clone());
    match (&source.question, block) {
        (Some(question), _) => relay::ask(question, &source, relay::pack(block, &input, &answers)),
        (None, Block::Rules) => relay::define_set(&source, answers),
        (None, Block::Grammar) => parser(&source, analyze),
    }
}

/// The struct, its methods and its actions are emitted after an error too, so
/// that one mistake gives one error and editors keep working in the actions.
fn parser(source: &Source, analyze: Analyzer) -> TokenStream {
    let mut parser = analyze(&source.grammar, emit::PROFILE);
    if !source.errors.is_empty() {
        // What the analysis finds in half a grammar is mostly an echo.
        parser = Parser { diagnostics: source.errors.clone(), parts: None, ..parser };
    }
    let mut output = emit::diagnostics(source, &parser.diagnostics);
    output.extend(emit::parser(source, parser));
    output
}

#[cfg(test)]
mod tests {
    use quote::quote;

    fn expand(grammar: proc_macro2::TokenStream) -> proc_macro2::TokenStream {
        super::expand(grammar, foretoken_analysis::parser)
    }

    fn expansion() -> String {
        let grammar = quote! {
            /// Sums.
            pub struct Calc;
            skip r"\s+";
            token NAME = r"\p{XID_Start}\p{XID_Continue}*";
            /// One line.
            #[lookahead(2)]
            pub line: usize = NAME "=" n:sum => { n } | sum;
            sum: usize = #[left(1)] a:sum "+" b:sum => { a + b } | all:NAME+ % "." =>? { Ok(all.len()) };
        };
        expand(grammar).to_string()
    }

    /// Has this many cells, and a few more.
    fn expansion_with_cells(count: usize) -> String {
        let tens = vec![quote!("x"{10}); count / 10];
        expand(quote!(struct Long; pub all: u8 = #(#tens)* => { 1 };)).to_string()
    }

    #[test]
    #[cfg(feature = "always-routines")]
    fn the_size_of_the_code_decides_how_a_table_runs() {
        let forms = |code: String| [code.contains("fn __parse_rows"), code.contains("fn __rows")];
        assert_eq!(forms(expansion_with_cells(190)), [true, false]);
        assert_eq!(forms(expansion_with_cells(590)), [false, true]);
        assert_eq!(forms(expansion_with_cells(610)), [false, false]);

        // There are few cells here, but each row would hold a copy of most.
        let any: String = (0..30).map(|n| format!(r#"| "w{n}" "w{n}""#)).collect();
        let rules: String = (0..30).map(|n| format!(r#"pub r{n} = "r{n}" | any;"#)).collect();
        let grammar = format!("struct Wide; any = {any}; {rules}");
        assert_eq!(forms(expand(grammar.parse().unwrap()).to_string()), [false, false]);
    }

    #[test]
    #[cfg(feature = "always-routines")]
    fn contextual_tokens_keep_their_rows_beside_any_kind_of_decision() {
        for rule in [
            quote!(#[lookahead(2)] pub all = "a" "b" | "a" "c";),
            quote!(pub all = &("a" "b") "a" "b" | "a" "c";),
            quote!(pub all = #[nonassoc(1)] all "<" all | "a";),
        ] {
            let code = expand(quote!(#[contextual] struct Mixed; #rule)).to_string();
            assert!(code.contains("fn __parse_rows") && code.contains("PinningLexer"), "{rule}");
        }
    }

    #[test]
    fn it_is_the_same_each_time_and_holds_no_unsafe() {
        let first = expansion();
        assert!(first.contains("__parse_rows") && !first.contains("unsafe"));
        assert!((0..5).all(|_| expansion() == first));
    }

    /// An imported constant or variant with the name of a local would turn its `let` into a pattern.
    #[test]
    fn no_generated_local_has_a_name_that_a_user_might_import() {
        let external = quote! {
            struct Outer;
            extern tokens char { "a" = 'a'; OTHER: char = own => { own }; }
            pub all: Vec<char> = "a" OTHER*;
        };
        for expansion in [expansion(), expansion_with_cells(210), expand(external).to_string()] {
            let mut file = syn::parse_file(&expansion).unwrap();
            file.items.retain(|item| matches!(item, syn::Item::Const(_)));
            let mut bindings = Bindings(Vec::new());
            syn::visit::visit_file(&mut bindings, &file);
            bindings.0.retain(|name| !["n", "a", "b", "all", "own"].contains(&name.as_str()));
            assert!(
                bindings.0.len() > 5 && bindings.0.iter().all(|name| name.starts_with("__")),
                "{:?}",
                bindings.0
            );
        }
    }

    struct Bindings(Vec<String>);

    impl syn::visit::Visit<'_> for Bindings {
        fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
            self.0.push(pattern.ident.to_string());
        }
    }

    #[test]
    fn the_docs_show_the_grammar_with_its_sets() {
        let expansion = expansion();
        let listing = r#"// FIRST(sum): NAME\n     // FOLLOW(sum): \"+\" $"#;
        for wanted in [" Sums.", " One line.", r#"| #[left(1)] sum \"+\" sum"#, listing] {
            assert!(expansion.contains(wanted), "{wanted}");
        }
    }
}
