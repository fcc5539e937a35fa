use std::collections::BTreeMap;

use super::*;
use crate::testing::{LENGTH, TERMINALS, analyzed, language_of, random_grammar};

const MAX_STEPS: usize = 20_000;

fn all_texts() -> Vec<String> {
    let mut texts = vec![String::new()];
    let mut index = 0;
    while texts[index].len() < LENGTH {
        texts.extend(TERMINALS.map(|terminal| format!("{}{terminal}", texts[index])));
        index += 1;
    }
    texts
}

fn parsers(grammar: &AnalyzedGrammar) -> Vec<(Engine, PreparedEngine<'_>)> {
    let parser = |&engine| Some((engine, PreparedEngine::new(grammar, engine).ok()?));
    Engine::value_variants().iter().filter_map(parser).collect()
}

/// A refusal's place and what it expects, or the tree and the last sentential form.
fn verdict(
    parser: &PreparedEngine<'_>,
    text: &str,
) -> Option<Result<(Tree, String), (usize, String)>> {
    let run = parser.run(text, MAX_STEPS);
    match &run.outcome {
        Outcome::Accepted => {
            let (_, form) = sentential_forms(&run).pop()?;
            Some(Ok((parser.tree(text, MAX_STEPS), form.replace([' ', 'ε'], ""))))
        }
        Outcome::Refused(message) => {
            let expected = message.title.split(", found").next()?.to_string();
            Some(Err((message.span.start, expected)))
        }
        Outcome::OutOfSteps => None,
    }
}

#[test]
fn the_engines_agree_with_each_other_and_with_the_language() {
    let texts = all_texts();
    let mut uses = BTreeMap::new();
    for seed in 0..400 {
        let rules = random_grammar(seed);
        let grammar = analyzed(&rules);
        let language = language_of(&grammar.plain_cfg);
        let parsers = parsers(&grammar);
        parsers.iter().for_each(|(engine, _)| *uses.entry(format!("{engine:?}")).or_insert(0) += 1);
        let is_spelt = |letter: char| grammar.plain_cfg.terminals.contains(&letter.to_string());
        for text in texts.iter().filter(|text| text.chars().all(is_spelt)) {
            let verdicts: Vec<_> =
                parsers.iter().filter_map(|(_, parser)| verdict(parser, text)).collect();
            for verdict in &verdicts {
                assert_eq!(verdict, &verdicts[0], "{rules}on {text:?}");
                let derived = verdict.as_ref().ok().map(|(_, form)| form);
                assert_eq!(derived, language.get(text), "{rules}on {text:?}");
            }
        }
    }
    assert!(uses.len() == 4 && uses.values().all(|&count| count >= 50), "{uses:?}");
}
