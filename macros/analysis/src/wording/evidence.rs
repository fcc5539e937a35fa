//! The middle of a conflict's message: both readings, and how the token gets there.

use foretoken_model::shorten;

use super::{Narrator, list};
use crate::bnf::{NonterminalId, Role, Site};
use crate::conflict::{Evidence, Kind, Reading};

impl Narrator<'_> {
    pub(super) fn evidence(&self, conflict: &Evidence) -> Vec<String> {
        let id = conflict.nonterminal;
        let token = self.token(conflict.terminals[0]);
        let [first, second] = &conflict.readings;
        let before = self.text_before(&first.derivation, first.position);
        let place = if before.is_empty() {
            "at the start".to_string()
        } else {
            format!("after `{before}`")
        };
        let mut lines = vec![format!("{place}, with {token} next, both of these fit:")];

        let choices = contrast(&self.choice(id, first), &self.choice(id, second));
        let width = choices[0].chars().count().max(choices[1].chars().count());
        for (choice, reading) in [(&choices[0], first), (&choices[1], second)] {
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
        if let Some((site, chain)) = &conflict.follow {
            lines.push(self.follow_reason(*site, chain, &token));
        }

        let owner = self.owner(id);
        let others = self.rule_names(&conflict.affected).into_iter().filter(|name| *name != owner);
        let others: Vec<String> = others.map(|name| format!("`{name}`")).collect();
        if !others.is_empty() && conflict.kind != Kind::LeftRecursion {
            lines.push(format!("the same cause leaves {} undecided too", list(&others, "and")));
        }
        if let Some(derivations) = &conflict.ambiguity {
            lines.append(&mut self.ambiguity(derivations));
        }
        lines
    }

    /// The rules through which each reading starts with the token.
    fn chains(&self, conflict: &Evidence, token: &str) -> Vec<String> {
        let chain_of = |reading: &Reading| {
            let mut rules = reading.chain.clone();
            rules.retain(|&id| self.bnf.nonterminals[id].role == Role::Rule);
            let mut names = self.rule_names(&rules);
            names.push(token.to_string());
            (!rules.is_empty()).then(|| self.chain(names))
        };
        let first = chain_of(&conflict.readings[0]);
        let second = chain_of(&conflict.readings[1]);
        let mut lines = Vec::new();
        let mut add = |subject: &str, chain: Option<String>| {
            if let Some(chain) = chain {
                lines.push(format!("{subject} {token} by {chain}"));
            }
        };
        if first == second {
            add("both reach", first);
        } else {
            add("the first reaches", first);
            add("the second reaches", second);
        }
        lines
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
        let inner = shorten(&self.bnf.nonterminals[chain[0]].name);
        let head = &self.bnf.nonterminals[site.head];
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
        let mut names: Vec<_> =
            chain.iter().map(|&id| shorten(&self.bnf.nonterminals[id].name)).collect();
        names.dedup();
        if names.len() > 1 {
            reason += &format!(", and each of these can end with the next: {}", self.chain(names));
        }
        reason
    }
}

/// Two texts, each cut to fit in a line. A long start that they share goes first, so that the difference shows.
fn contrast(a: &str, b: &str) -> [String; 2] {
    let shared = a.split(' ').zip(b.split(' ')).take_while(|(a, b)| a == b).count();
    let is_long = shorten(a) != a || shorten(b) != b;
    let cut = |text: &str| match text.splitn(shared, ' ').last() {
        Some(rest) if is_long && shared > 2 => shorten(&format!("… {rest}")),
        _ => shorten(text),
    };
    [cut(a), cut(b)]
}
