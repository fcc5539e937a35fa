//! The macro's fixes as edits to the text of a block. They only add to it, or change a number,
//! so comments and layout stay.

use std::ops::Range;

use foretoken_analysis::conflict::{Edit, GuardPlace};
use foretoken_analysis::model::{Alternative, Grammar, Item, ItemKind, Rule, Span, visit_items};

use crate::source::GrammarSource;

/// New text for some bytes of a file whose lines end in LF.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Splice {
    start: usize,
    order: Order,
    end: usize,
    text: String,
}

/// The order of what is put in at one place: first what ends an item, and then what starts one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Order {
    Level,
    CloseGroup,
    PredicateAfter,
    Attribute,
    PredicateBefore,
    Greedy,
    OpenGroup,
}

/// `fixed` is the grammar with the edits. One that writes a rule anew is left out.
pub fn splices(source: &GrammarSource, edits: &[&Edit], fixed: &Grammar) -> Vec<Splice> {
    let Some(block) = &source.block else { return Vec::new() };
    let mut patch = Patch { source, splices: Vec::new() };
    if fixed.rewrite && !source.model.rewrite {
        patch.attribute(block.syntax.item_start, "#[rewrite]");
    }
    for ((old, new), syntax) in source.model.rules.iter().zip(&fixed.rules).zip(&block.syntax.rules)
    {
        if new.rewrite && !old.rewrite {
            patch.attribute(syntax.start, "#[rewrite]");
        }
        let Some(tokens) = new.lookahead.filter(|_| new.lookahead != old.lookahead) else {
            continue;
        };
        let attribute = format!("#[lookahead({tokens})]");
        match syntax.lookahead {
            Some(span) => patch.replace(source.bytes(span), Order::Attribute, attribute),
            None => patch.attribute(syntax.start, &attribute),
        }
    }
    for edit in edits {
        edit.rule().and_then(|rule| {
            patch.within_rule(edit, &source.model.rules[rule], &fixed.rules[rule])
        });
    }
    patch.splices
}

struct Patch<'a> {
    source: &'a GrammarSource,
    splices: Vec<Splice>,
}

impl Patch<'_> {
    fn replace(&mut self, Range { start, end }: Range<usize>, order: Order, text: String) {
        let splice = Splice { start, order, end, text };
        // Several conflicts can ask for one edit.
        self.splices.extend((!self.splices.contains(&splice)).then_some(splice));
    }

    fn insert(&mut self, at: usize, order: Order, text: String) {
        self.replace(at..at, order, text);
    }

    /// An attribute gets a line of its own if what it is for has one.
    fn attribute(&mut self, before: Span, attribute: &str) {
        let at = self.source.bytes(before).start;
        let line = self.source.file.text[..at].rsplit('\n').next().unwrap_or_default();
        let gap = if line.trim().is_empty() { format!("\n{line}") } else { " ".to_string() };
        self.insert(at, Order::Attribute, format!("{attribute}{gap}"));
    }

    fn within_rule(&mut self, edit: &Edit, old: &Rule, new: &Rule) -> Option<()> {
        let (source, span) = (self.source, edit.span()?);
        match edit {
            Edit::Operator(_, operator) => {
                let attribute = format!("#[{}({})] ", operator.fixity.name(), operator.level);
                self.insert(self.start_of_alternative(old, span)?, Order::Attribute, attribute);
            }
            Edit::Prefer(..) => self.insert(
                self.start_of_alternative(old, span)?,
                Order::Attribute,
                "#[prefer] ".into(),
            ),
            Edit::Greedy(..) => {
                let item = find_item(old, &|item| item.span == span)?;
                self.insert(self.start_with_binding(item), Order::Greedy, "#[greedy] ".into());
            }
            Edit::Level(..) => {
                let ItemKind::Above(_, level) = find_item(new, &|item| item.span == span)?.kind
                else {
                    return None;
                };
                let name = match &find_item(old, &|item| item.span == span)?.kind {
                    ItemKind::Above(name, _) => name.span,
                    _ => span,
                };
                self.replace(
                    source.bytes(name).end..source.bytes(span).end,
                    Order::Level,
                    format!("@{level}"),
                );
            }
            Edit::Guard(_, guard) => {
                let predicate = find_item(new, &|item| {
                    item.span == span && matches!(item.kind, ItemKind::Predicate(..))
                })?;
                match guard.place {
                    GuardPlace::Start => self.insert(
                        self.start_of_alternative(old, span)?,
                        Order::PredicateBefore,
                        format!("{predicate} "),
                    ),
                    GuardPlace::After(operand) => self.insert(
                        source.bytes(operand).end,
                        Order::PredicateAfter,
                        format!(" {predicate}"),
                    ),
                    GuardPlace::Around(operand) => {
                        self.insert(
                            source.bytes(operand).start,
                            Order::OpenGroup,
                            format!("({predicate} "),
                        );
                        self.insert(source.bytes(operand).end, Order::CloseGroup, ")".into());
                    }
                }
            }
            _ => {}
        }
        Some(())
    }

    /// A `#[greedy]` that stands among the alternative's attributes belongs to its first item.
    fn start_of_alternative(&self, rule: &Rule, span: Span) -> Option<usize> {
        let mut alternatives: Vec<&Alternative> = rule.alternatives.iter().collect();
        visit_items(&rule.alternatives, &mut |item| {
            if let ItemKind::Group(_, inner) = &item.kind {
                alternatives.extend(inner);
            }
        });
        let greedy = match &alternatives.into_iter().find(|own| own.span == span)?.items[0].kind {
            ItemKind::Repeat(repeat) => repeat.greedy,
            _ => None,
        };
        Some(self.source.bytes(greedy.map_or(span, |greedy| greedy.min(span))).start)
    }

    fn start_with_binding(&self, item: &Item) -> usize {
        let start = self.source.bytes(item.span).start;
        let before = self.source.file.text[..start]
            .strip_suffix(':')
            .filter(|_| item.binding.is_some() || item.is_dropped);
        let before =
            before.map(|own| own.trim_end_matches(|own: char| own.is_alphanumeric() || own == '_'));
        // The attribute may also follow the binding, which does for the rare shapes of one.
        before
            .filter(|own| {
                own.ends_with([' ', '(', '\t']) && !own.ends_with("mut ") && own.len() + 1 < start
            })
            .map_or(start, str::len)
    }
}

/// The first item that fits.
fn find_item<'a>(rule: &'a Rule, fits: &dyn Fn(&Item) -> bool) -> Option<&'a Item> {
    let mut found = None;
    visit_items(&rule.alternatives, &mut |item| found = found.or(fits(item).then_some(item)));
    found
}

/// Makes the splices in a text that may have other line ends. A new line ends as the one that it splits.
pub fn apply(text: &str, mut splices: Vec<Splice>) -> String {
    // Where each CRLF is once the earlier ones have become LF.
    let pairs: Vec<usize> =
        text.match_indices("\r\n").enumerate().map(|(before, (at, _))| at - before).collect();
    let offset = |at: usize| at + pairs.partition_point(|&pair| pair < at);
    let (mut patched, mut done) = (String::new(), 0);
    splices.sort();
    for Splice { start, end, text: new, .. } in splices {
        let start = offset(start).max(done);
        let line_end = text[start..].find('\n').map(|length| start + length).or(text.rfind('\n'));
        let is_crlf = line_end.is_some_and(|at| text[..at].ends_with('\r'));
        patched += &text[done..start];
        patched += &new.replace('\n', if is_crlf { "\r\n" } else { "\n" });
        done = offset(end).max(start);
    }
    patched + &text[done..]
}
