//! Numbering the tokens, whether declared or only written in a rule.

use std::collections::{BTreeMap, BTreeSet};

use foretoken_core::format::{Id, TerminalId};
use foretoken_core::text::nearest;
use foretoken_ir::terminals::{Terminal, Terminals};
use foretoken_model::{Grammar, ItemKind, Token, limits, visit_items};

use crate::problem::NameProblem;

/// Terminals are numbered in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Literal,
    Other,
    Skip,
}

pub(crate) fn terminals(grammar: &Grammar, problems: &mut Vec<NameProblem>) -> Terminals {
    let mut tokens = grammar.tokens.clone();
    if !grammar.is_external {
        add_undeclared(grammar, &mut tokens);
    }
    if tokens.len() > limits::TERMINALS {
        problems.push(NameProblem::TooManyTokens { span: tokens[limits::TERMINALS].span });
        // One more than the limit stays, by which later stages know.
        tokens.truncate(limits::TERMINALS + 1);
    }

    // Declarations with the same key are one terminal, and keys sort as terminals do.
    let mut grouped: BTreeMap<(Rank, String), Vec<usize>> = BTreeMap::new();
    for (index, token) in tokens.iter().enumerate() {
        let key = match (&token.name, &token.pattern) {
            _ if token.is_skip => (Rank::Skip, token.written()),
            (None, Some(pattern)) if !pattern.is_regex => (Rank::Literal, pattern.text.clone()),
            _ => (Rank::Other, token.written()),
        };
        grouped.entry(key).or_default().push(index);
    }

    let mut terminals = Terminals { are_external: grammar.is_external, ..Terminals::default() };
    add_builtin(&mut terminals, "end of input");
    let mut ids = vec![TerminalId::END; tokens.len()];
    for &is_skip in &[false, true] {
        for (key, indices) in grouped.iter() {
            if (key.0 == Rank::Skip) != is_skip {
                continue;
            }
            for &index in indices {
                ids[index] = TerminalId::new(terminals.all.len());
            }
            add(&mut terminals, &tokens, indices, problems);
        }
        if !is_skip {
            terminals.first_trivia = TerminalId::new(terminals.all.len());
            add_builtin(
                &mut terminals,
                if grammar.is_external { "trivia" } else { "byte-order mark" },
            );
        }
    }
    terminals.declarations = ids.into_iter().zip(tokens).collect::<Vec<_>>();
    find_soft_words(&mut terminals, problems);
    terminals
}

fn find_soft_words(terminals: &mut Terminals, problems: &mut Vec<NameProblem>) {
    if terminals.declarations.iter().any(|(_, token)| token.soft.is_some()) {
        terminals.soft_words.0 = vec![None; terminals.all.len()];
    }
    for (word, token) in &terminals.declarations {
        let Some(name) = &token.soft else { continue };
        let is_name = |&id: &TerminalId| {
            id < terminals.first_trivia
                && terminals.all[id].literal.is_none()
                && (terminals.are_external || !terminals.is_marker(id))
        };
        match terminals.named(&name.text).filter(is_name) {
            Some(id) => terminals.soft_words.0[*word] = Some(id),
            None => {
                let near = nearest(&name.text, terminals.names()).map(String::from);
                let near = near.filter(|near| *near != name.text);
                problems.push(NameProblem::SoftWithoutName { name: name.clone(), near });
            }
        }
    }
}

fn add_builtin(terminals: &mut Terminals, name: &str) {
    terminals.all.push(Terminal {
        name: name.to_string(),
        written: name.to_string(),
        ..Terminal::default()
    });
}

fn add(
    terminals: &mut Terminals,
    tokens: &[Token],
    indices: &[usize],
    problems: &mut Vec<NameProblem>,
) {
    let id = TerminalId::new(terminals.all.len());
    let first = &tokens[indices[0]];
    for (position, &index) in indices.iter().enumerate() {
        let token = &tokens[index];
        if let Some(&twin) =
            indices[..position].iter().find(|&&twin| tokens[twin].mode == token.mode)
        {
            problems.push(NameProblem::Duplicate {
                name: token.written(),
                span: token.span,
                first: tokens[twin].span,
            });
        }
        if let Some(pattern) = &token.pattern
            && !token.is_skip
        {
            let meanings = terminals.by_pattern.entry(pattern.to_string()).or_default();
            if !meanings.contains(&id) {
                meanings.push(id);
            }
        }
    }
    if let Some(name) = &first.name
        && let Some(token) = terminals
            .all
            .get(terminals.by_name.entry(name.text.clone()).or_insert(id).index())
            .and_then(|twin| twin.declaration)
    {
        problems.push(NameProblem::Duplicate {
            name: name.text.to_string(),
            span: first.span,
            first: tokens[token].span,
        });
    }

    let literal = |token: &Token| match &token.pattern {
        Some(pattern) if !pattern.is_regex && token.scan.is_none() => Some(pattern.text.clone()),
        _ => None,
    };
    let is_fixed = indices.iter().all(|&index| literal(&tokens[index]) == literal(first));
    let text = match &first.pattern {
        Some(pattern) if pattern.is_bytes => pattern.escaped_bytes(),
        Some(pattern) => pattern.text.clone(),
        None => "blank".to_string(),
    };
    let written = first.written();
    terminals.all.push(Terminal {
        name: first.name.as_ref().map_or(&text, |name| &name.text).to_string(),
        written: if written.is_empty() { text } else { written },
        is_named: first.name.is_some(),
        label: indices.iter().find_map(|&index| tokens[index].label.clone()),
        literal: if is_fixed { literal(first) } else { None },
        declaration: Some(indices[0]),
    });
}

fn add_undeclared(grammar: &Grammar, tokens: &mut Vec<Token>) {
    let mut known = BTreeSet::new();
    for token in &*tokens {
        if let Some(pattern) = &token.pattern
            && !token.is_skip
        {
            known.insert(pattern.to_string());
        }
    }
    for rule in &grammar.rules {
        visit_items(&rule.alternatives, &mut |item| {
            if let ItemKind::Pattern(pattern) = &item.kind
                && known.insert(pattern.to_string())
            {
                tokens.push(Token {
                    pattern: Some(pattern.clone()),
                    span: pattern.span,
                    contextual: grammar.contextual,
                    allow: rule.allow,
                    ..Token::default()
                });
            }
        });
    }
}
