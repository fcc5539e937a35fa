//! `foretoken analyze`.

use anyhow::Result;
use foretoken_analysis::bnf::NonterminalId;
use serde_json::{Map, Value, json};

use crate::analyzed::AnalyzedGrammar;
use crate::arguments::Analyze;
use crate::cfg::{Cfg, Nonterminal};
use crate::ll::rounds::{self, MAX_ROUNDS, Rounds};
use crate::ll::{self, Table, class};
use crate::lr::{Automaton, Method};
use crate::page::{self, Cell, Page};

pub fn run(arguments: &Analyze) -> Result<()> {
    let grammar = AnalyzedGrammar::read(&arguments.file)?;
    let cfg = &grammar.table_cfg;
    let mut page = Page::new();
    let table = Table::new(cfg);
    if arguments.json {
        page.line(format!("{:#}", to_json(&grammar, &table)));
        return page.print();
    }
    super::list_productions(&mut page, cfg);
    if arguments.steps {
        show_rounds(&mut page, cfg, "Nullable, round by round", rounds::nullable(cfg));
        show_rounds(&mut page, cfg, "FIRST, round by round", rounds::first(cfg));
        let entries: Vec<&str> =
            cfg.entries.iter().map(|&id| &*cfg.nonterminals[id].name).collect();
        let heading = format!("FOLLOW, round by round, from $ after {}", entries.join(", "));
        show_rounds(&mut page, cfg, &heading, rounds::follow(cfg));
    }
    show_sets(&mut page, cfg);
    show_table(&mut page, &grammar, &table);
    show_conflicts(&mut page, &grammar, &table);
    page.heading("Class");
    for verdict in class::verdicts(&grammar, &table) {
        page.wrapped(&format!("  {:10}", verdict.question), verdict.answer.split(' '));
        verdict.evidence.iter().for_each(|line| page.wrapped(&" ".repeat(14), line.split(' ')));
    }
    page.print()
}

fn to_json(grammar: &AnalyzedGrammar, table: &Table) -> Value {
    let cfg = &grammar.table_cfg;
    let by_rule = |value: &dyn Fn(NonterminalId) -> Value| -> Map<String, Value> {
        cfg.rules().map(|(id, rule)| (rule.name.clone(), value(id))).collect()
    };
    // Sets are sorted, so that two outputs can be compared as they are.
    let sorted = |mut names: Vec<&str>| {
        names.sort_unstable();
        json!(names)
    };
    let row = |id: NonterminalId| {
        let cells = table.0[id].iter().map(|(&terminal, productions)| {
            (
                cfg.terminals[terminal].clone(),
                productions.iter().map(|index| index + 1).collect::<Value>(),
            )
        });
        Value::Object(cells.collect())
    };
    let automaton =
        Automaton::new(&grammar.plain_cfg).inspect_err(|error| grammar.source.note(error)).ok();
    let admits =
        |method| automaton.as_ref().map(|automaton| automaton.admits(&grammar.plain_cfg, method));
    json!({
        "first": by_rule(&|id| sorted(cfg.first(id))),
        "follow": by_rule(&|id| sorted(cfg.follow(id))),
        "table": by_rule(&row),
        "ll1": class::is_ll1(grammar, table),
        "lr0": admits(Method::Lr0),
        "slr1": admits(Method::Slr1),
        "lr0_states": automaton.as_ref().map(|automaton| automaton.states.len()),
    })
}

fn show_rounds(page: &mut Page, cfg: &Cfg, heading: &str, rounds: Rounds) {
    page.heading(heading);
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for (index, round) in rounds.iter().enumerate() {
        let mut label = format!("round {}", index + 1);
        for addition in round {
            let name = &cfg.nonterminals[addition.nonterminal].name;
            let change = match cfg.members(&addition.terminals) {
                names if names.is_empty() => format!("{name} is nullable"),
                names => format!("{name} gains {}", names.join(" ")),
            };
            let cause = format!("by {}", cfg.show(addition.production));
            rows.push(vec![std::mem::take(&mut label).into(), change.into(), cause.into()]);
        }
        if round.is_empty() {
            rows.push(vec![label.into(), "no change".into()]);
        }
    }
    page.table(&rows);
    if rounds.last().is_some_and(|round| !round.is_empty()) {
        page.line(format!("  rounds past {MAX_ROUNDS} are not shown"));
    }
}

fn show_sets(page: &mut Page, cfg: &Cfg) {
    page.heading("Sets");
    let mut rows = vec![["", "nullable", "FIRST", "FOLLOW"].map(Cell::from).to_vec()];
    for (id, Nonterminal { name, .. }) in cfg.rules() {
        let nullable = if cfg.sets.nullable[id] { "yes" } else { "no" };
        let first = cfg.first(id).join(" ");
        let follow = cfg.follow(id).join(" ");
        rows.push(vec![name.into(), nullable.into(), first.into(), follow.into()]);
    }
    if page::fits(&rows) {
        return page.table(&rows);
    }
    for (id, Nonterminal { name, .. }) in cfg.rules() {
        page.line(format!("  {name}{}", if cfg.sets.nullable[id] { "  (nullable)" } else { "" }));
        page.wrapped("    FIRST  ", cfg.first(id));
        page.wrapped("    FOLLOW ", cfg.follow(id));
    }
}

fn show_table(page: &mut Page, grammar: &AnalyzedGrammar, table: &Table) {
    let cfg = &grammar.table_cfg;
    page.heading("LL(1) table");
    let cell = |id: NonterminalId, productions: &[usize]| match ll::numbers(productions) {
        numbers if productions.len() < 2 => Cell::from(numbers),
        numbers if ll::is_settled(grammar, id) => format!("({numbers})").into(),
        numbers => Cell { text: format!("!{numbers}"), is_conflict: true },
    };
    if page::may_fit(cfg.terminals.len()) {
        let header = cfg.columns().map(|terminal| Cell::from(&cfg.terminals[terminal]));
        let mut rows: Vec<Vec<Cell>> = vec![[Cell::default()].into_iter().chain(header).collect()];
        for (id, rule) in cfg.rules() {
            let cells = cfg.columns().map(|terminal| table.0[id].get(&terminal));
            let cells =
                cells.map(|found| found.map_or("·".into(), |productions| cell(id, productions)));
            rows.push([Cell::from(&rule.name)].into_iter().chain(cells).collect());
        }
        if page::fits(&rows) {
            return page.table(&rows);
        }
    }
    for (id, rule) in cfg.rules() {
        page.line(format!("  {}", rule.name));
        for group in table.groups(id) {
            let mut taken = cell(id, &group.productions);
            taken.text = format!("{:>8}", taken.text);
            page.wrapped(&format!("  {} on", page.paint(&taken)), group.lookaheads(cfg));
        }
    }
}

fn show_conflicts(page: &mut Page, grammar: &AnalyzedGrammar, table: &Table) {
    let cfg = &grammar.table_cfg;
    let (settled, open): (Vec<_>, Vec<_>) = table
        .conflicts()
        .into_iter()
        .partition(|conflict| ll::is_settled(grammar, conflict.nonterminal));
    let headings = [
        ("Conflicts, marked ! (`foretoken check` explains them)", open),
        ("Cells that an attribute settles, marked ( )", settled),
    ];
    for (heading, conflicts) in headings.into_iter().filter(|(_, conflicts)| !conflicts.is_empty())
    {
        page.heading(heading);
        for conflict in conflicts {
            let name = &cfg.nonterminals[conflict.nonterminal].name;
            page.wrapped(&format!("  {name} on"), conflict.lookaheads(cfg));
            let row = |&id: &usize| {
                vec![
                    format!("  {}", id + 1).into(),
                    cfg.show(id).into(),
                    conflict.reason(cfg, id).into(),
                ]
            };
            page.table(&conflict.productions.iter().map(row).collect::<Vec<_>>());
        }
    }
}
