//! The middle of a conflict's message: both readings, and how the token gets there.

use foretoken_model::shorten;

use super::{Narrator, list};
use crate::bnf::{NonterminalId, Role, Site};
use crate::conflict::{Evidence, Kind, Reading};

impl Narrator<'_> {
    pub(super) fn evidence(&self, conflict: &Evidence) -> Vec<String> {
        let (id, token) = (conflict.nonterminal, self.token(conflict.terminals[0]));
        let [first, _] = &conflict.readings;
        let before = self.text_before(&first.derivation, first.position);
        let place = if before.is_empty() {
            "at the start".to_string()
        } else {
            format!("after `{before}`")
        };
        let mut lines = vec![format!("{place}, with {token} next, both of these fit:")];

        let choices =
            contrast(conflict.readings.each_ref().map(|reading| self.choice(id, reading)));
        let width = choices.iter().map(|choice| choice.chars().count()).max().unwrap_or(0);
        for (choice, reading) in choices.iter().zip(&conflict.readings) {
            lines.push(format!(
                "    {choice:width$}     as in  {}",
                self.sentence(&reading.derivation, reading.position)
            ));
        }
        match conflict.rivals {
            _ if conflict.kind == Kind::LeftRecursion => {}
            3 => lines.push("so does one more alternative".to_string()),
            4.. => lines.push(format!("so do {} more alternatives", conflict.rivals - 2)),
            _ => {}
        }
        lines.extend(self.chains(conflict, &token));
        lines.extend(
            conflict.follow.as_ref().map(|(site, chain)| self.follow_reason(*site, chain, &token)),
        );

        let own = self.owner(id);
        let others: Vec<String> = self
            .rule_names(conflict.affected.iter().copied())
            .iter()
            .filter(|name| **name != own)
            .map(|name| format!("`{name}`"))
            .collect();
        if !others.is_empty() && conflict.kind != Kind::LeftRecursion {
            lines.push(format!("the same cause leaves {} undecided too", list(&others, "and")));
        }
        lines.extend(conflict.ambiguity.iter().flat_map(|derivations| self.ambiguity(derivations)));
        lines
    }

    /// The rules through which each reading starts with the token.
    fn chains(&self, conflict: &Evidence, token: &str) -> Vec<String> {
        let [first, second] = conflict.readings.each_ref().map(|reading| {
            let rules = reading
                .chain
                .iter()
                .copied()
                .filter(|&id| self.bnf.nonterminals[id].role == Role::Rule);
            let names = self.rule_names(rules);
            (!names.is_empty()).then(|| self.chain([names, vec![token.to_string()]].concat()))
        });
        let chains = if first == second {
            [("both reach", first), ("", None)]
        } else {
            [("the first reaches", first), ("the second reaches", second)]
        };
        chains
            .into_iter()
            .filter_map(|(subject, chain)| Some(format!("{subject} {token} by {}", chain?)))
            .collect()
    }

    /// What taking a reading's production means.
    fn choice(&self, id: NonterminalId, reading: &Reading) -> String {
        let nonterminal = &self.bnf.nonterminals[id];
        let production = &nonterminal.productions[reading.production];
        let text = production.origin.text.to_string();
        match (nonterminal.role, reading.production) {
            (Role::Optional, 0) => format!("take {text}"),
            (Role::Optional, _) => "skip it".to_string(),
            (Role::More | Role::Trailing, 0) => format!("go on with {text}"),
            (Role::More | Role::Trailing, _) => "end the list".to_string(),
            (Role::Operators | Role::Rewritten, _)
                if production.origin.span == nonterminal.span =>
            {
                format!("end {}", shorten(&nonterminal.name))
            }
            _ => text,
        }
    }

    fn follow_reason(&self, site: Site, chain: &[NonterminalId], token: &str) -> String {
        let (inner, head) =
            (shorten(&self.bnf.nonterminals[chain[0]].name), &self.bnf.nonterminals[site.head]);
        let production = &head.productions[site.production];
        let place = if matches!(head.role, Role::List | Role::More | Role::Trailing) {
            &head.name
        } else {
            &*production.origin.text
        };
        let mut reason = format!("{token} can come after `{inner}` in `{}`", shorten(place));
        if self.owner(site.head) != self.owner(chain[chain.len() - 1]) {
            reason += &format!(" in `{}`", self.owner(site.head));
        }
        let mut names: Vec<String> =
            chain.iter().map(|&id| shorten(&self.bnf.nonterminals[id].name)).collect();
        names.dedup();
        if names.len() > 1 {
            reason += &format!(", and each of these can end with the next: {}", self.chain(names));
        }
        reason
    }
}

/// Two texts, each cut to fit in a line. A long start that they share goes first, so that the difference shows.
fn contrast(texts: [String; 2]) -> [String; 2] {
    let [a, b] = texts.each_ref().map(|text| text.split(' '));
    let shared = a.zip(b).take_while(|(a, b)| a == b).count();
    let is_long = texts.iter().any(|text| shorten(text) != *text);
    texts.map(|text| match text.splitn(shared, ' ').last() {
        Some(rest) if is_long && shared > 2 => shorten(&format!("… {rest}")),
        _ => shorten(&text),
    })
}
