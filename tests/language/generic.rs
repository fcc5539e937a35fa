//! What a user's own code can do with any grammar: name its bounds, and compare its data.

use std::collections::HashSet;
use std::fmt::Debug;
use std::hash::Hash;

use foretoken::{Classify, Entry, Generate, Language, Parser, TokenParser, grammar};

grammar! {
    struct Lists;
    pub list: usize = "[" items:list* "]" => { items.len() };
    pub word: &str = r"[a-z]+";
}

grammar! {
    struct Letters;
    extern tokens char { LETTER: char = letter => { letter }; }
    pub letters: Vec<char> = LETTER*;
}

#[test]
fn a_function_can_take_any_entry_rule() {
    fn reads_its_own_texts<G, T, const ENTRY: usize>(mut parser: Parser<'_, G, ENTRY>) -> bool
    where
        G: for<'input> Entry<'input, T, ENTRY> + Language<Input = str> + Generate<ENTRY>,
    {
        (0..10).all(|seed| parser.parse(&parser.generate(seed)).is_ok())
    }
    fn of_chars<'input, G, T, const ENTRY: usize>(mut parser: TokenParser<'_, G, ENTRY>) -> T
    where
        G: Entry<'input, T, ENTRY, char> + Classify<char>,
    {
        parser.parse([('a', 0..1)]).unwrap()
    }
    assert!(reads_its_own_texts(Lists.list()));
    assert_eq!(of_chars(Letters.letters()), ['a']);
}

#[test]
fn data_can_be_compared_and_hashed() {
    fn distinct<T: Clone + Debug + Eq + Hash>(items: impl IntoIterator<Item = T>) -> usize {
        items.into_iter().collect::<HashSet<_>>().len()
    }
    assert_eq!(distinct([Lists::GRAMMAR, Letters::GRAMMAR, Lists::GRAMMAR]), 2);
    assert_eq!(distinct(["list", "word", "list"].map(|name| Lists::GRAMMAR.rule(name))), 2);
    let trace = Lists.word().trace("a");
    assert_eq!(trace, Lists.word().trace("a"));
    assert_eq!(distinct(trace.steps().chain(trace.steps()).map(|step| step.action())), 3);
    let tree = Lists.list().tree("[[]]");
    assert_eq!(distinct(tree.tokens().chain(tree.tokens())), 4);
    assert_eq!(distinct(["[", "", "["].map(|text| Lists.list().complete(text))), 2);
    assert!(ListsKind::List < ListsKind::Word);
}
