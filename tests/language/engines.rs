//! Which engine a grammar gets, and that all of them do the same.

use real::__private::{Compiled, Engine, Language};
use real::{grammar, rules};

fn engine<G: Language>() -> Engine {
    G::Compiled::ENGINE
}

#[test]
fn the_size_of_the_table_decides() {
    grammar! { struct Small; pub all = "x"{190}; }
    grammar! { struct Large; pub all = "x"{250} "x"{250} "x"{80}; }
    grammar! { struct Huge; pub all = "x"{250} "x"{250} "x"{110}; }
    grammar! { #[foretoken(small)] struct Compact; pub all = "x"; }

    assert_eq!(engine::<Small>(), Engine::SmallRows);
    assert_eq!(engine::<Large>(), Engine::LargeRows);
    assert_eq!(engine::<Huge>(), Engine::Driver);
    assert_eq!(engine::<Compact>(), Engine::Interpreter);
    assert!(Small.all().validate(&"x".repeat(190)).is_ok() && Compact.all().validate("x").is_ok());
    assert!(
        Large.all().validate(&"x".repeat(580)).is_ok()
            && Huge.all().validate(&"x".repeat(610)).is_ok()
    );
}

#[test]
fn contextual_tokens_keep_their_rows_beside_any_kind_of_decision() {
    grammar! { #[contextual] struct Peek; #[lookahead(2)] pub all = "a" "b" | "a" "c"; }
    grammar! { #[contextual] struct Trial; pub all = &("a" "b") "a" "b" | "a" "c"; }
    grammar! { #[contextual] struct Nonassoc; pub all = #[nonassoc(1)] all "<" all | "a"; }

    assert_eq!([engine::<Peek>(), engine::<Trial>(), engine::<Nonassoc>()], [Engine::SmallRows; 3]);
    assert!(
        Peek.all()
            .validate("ac")
            .and(Trial.all().validate("ac"))
            .and(Nonassoc.all().validate("a<a"))
            .is_ok()
    );
}

#[test]
fn a_failed_parse_has_run_the_same_actions_on_each() {
    rules! {
        mod sums;
        pub sum = #[left(1)] sum "+" sum => { self.0 += 1 } | "(" sum ")" => { self.0 += 10 } | "1";
    }
    grammar! { #[foretoken(engine = small_rows)] struct Small(u32); use sums; }
    grammar! { #[foretoken(engine = large_rows)] struct Large(u32); use sums; }
    grammar! { #[foretoken(engine = driver)] struct Driven(u32); use sums; }
    grammar! { #[foretoken(engine = interpreter)] struct Interpreted(u32); use sums; }

    macro_rules! outcomes {
        ($text:expr, $($name:ident)*) => {[$({
            let mut parser = $name(0);
            (parser.sum().parse($text), parser.0)
        }),*]};
    }
    assert_eq!(
        [engine::<Small>(), engine::<Large>(), engine::<Driven>(), engine::<Interpreted>()],
        [Engine::SmallRows, Engine::LargeRows, Engine::Driver, Engine::Interpreter]
    );
    for text in ["1+1?", "1+1(", "(1+1?", "(1+1)+", "1+(1)1", "1+1"] {
        let [first, others @ ..] = outcomes!(text, Small Large Driven Interpreted);
        assert!(
            first.1 > 0 && others.iter().all(|other| *other == first),
            "{text}: {first:?} {others:?}"
        );
    }
}
