//! Lowering items. Groups and repetitions become helper nonterminals.

use foretoken_core::format::{BindingId, Power, TerminalId};
use foretoken_ir::signatures::{Body, SPAN, TEXT, Type, UNIT, UNKNOWN, Value};
use foretoken_model::{
    Alternative, Bounds, Capture, Count, END_OF_INPUT, Item, ItemKind, Name, Polarity, Repeat,
};

use super::{Items, Key, Likeness, Lowerer, Part, Scope};
use crate::bnf::{Meaning, NonterminalId, Origin, Predicate, Production, Role, Step, Symbol};

impl Lowerer<'_> {
    pub(super) fn items(&mut self, scope: &Scope, items: &[Item]) -> Items {
        let mut lowered = Items::default();
        for item in items {
            let (value, ty, is_silent) = match &item.kind {
                ItemKind::Empty => (Value::Unit, UNIT, true),
                ItemKind::Span => (Value::Span, SPAN, false),
                _ => match self.leveled_symbol(scope, item) {
                    Some((symbol, min_power)) => {
                        let usage = self.add_use(symbol, item.span);
                        lowered.steps.push(match (symbol, min_power) {
                            (Symbol::Nonterminal(id), Some(min_power)) => {
                                Step::Operand(id, usage, min_power)
                            }
                            _ => Step::Use(symbol, usage),
                        });
                        lowered.operands.push(usage);
                        (
                            Value::Operand(lowered.operands.len() - 1),
                            self.type_of(symbol),
                            self.is_silent(item, symbol),
                        )
                    }
                    None => (Value::Unit, UNKNOWN, false),
                },
            };
            // A predicate must not turn `"a"` into a sequence, whose literals are left out.
            if self.is_predicate(scope, item) && item.binding.is_none() {
                continue;
            }
            lowered.parts.push(if item.is_dropped {
                Part { value: Value::Unit, ty: UNIT, binding: None, is_silent: true }
            } else {
                Part { value, ty, binding: item.binding, is_silent }
            });
        }
        lowered
    }

    fn is_predicate(&self, scope: &Scope, item: &Item) -> bool {
        matches!(item.kind, ItemKind::Predicate(..)) || self.is_end(scope, item)
    }

    /// Whether an item is `EOF`, and the grammar gives that no meaning of its own.
    fn is_end(&self, scope: &Scope, item: &Item) -> bool {
        matches!(&item.kind, ItemKind::Name(name, _) if name.text == END_OF_INPUT
            && self.parameter(scope, name).is_none()
            && !self.rules.contains_key(END_OF_INPUT)
            && self.terminals.named(END_OF_INPUT).is_none())
    }

    /// The symbol for an item, with the least power of an operator in it if the item has a level.
    fn leveled_symbol(&mut self, scope: &Scope, item: &Item) -> Option<(Symbol, Option<Power>)> {
        let ItemKind::Above(name, level) = &item.kind else {
            return Some((self.symbol(scope, item)?, None));
        };
        let symbol = self.symbol(scope, name)?;
        Some((symbol, self.power_above(symbol, *level, item.span)))
    }

    /// The symbol that stands for an item, unless a name in it is in error.
    pub(super) fn symbol(&mut self, scope: &Scope, item: &Item) -> Option<Symbol> {
        match &item.kind {
            ItemKind::Pattern(pattern) => {
                self.terminals.spelt(pattern).first().copied().map(Symbol::Terminal)
            }
            ItemKind::Name(name, arguments) if !self.is_end(scope, item) => {
                self.named(scope, name, arguments)
            }
            _ => self.helper(scope, item, item.to_string()).map(Symbol::Nonterminal),
        }
    }

    fn parameter(&self, scope: &Scope, name: &Name) -> Option<Symbol> {
        let position = self.grammar.rules[scope.rule]
            .parameters
            .iter()
            .position(|parameter| parameter.text == name.text)?;
        Some(scope.arguments[position])
    }

    fn named(&mut self, scope: &Scope, name: &Name, arguments: &[Item]) -> Option<Symbol> {
        if let Some(argument) = self.parameter(scope, name) {
            return Some(argument);
        }
        let Some(&rule) = self.rules.get(name.text.as_str()) else {
            return self.terminals.named(&name.text).map(Symbol::Terminal);
        };
        let mut symbols = Vec::new();
        for argument in arguments {
            symbols.push(self.symbol(scope, argument)?);
        }
        if symbols.len() != self.grammar.rules[rule].parameters.len() {
            return None;
        }
        self.instance(rule, symbols, name.span).map(Symbol::Nonterminal)
    }

    fn helper(&mut self, scope: &Scope, item: &Item, name: String) -> Option<NonterminalId> {
        let mut arguments = Vec::new();
        let mut parameters = Vec::new();
        let mut fields = Vec::new();
        item.visit(&mut |inner| {
            fields.push(inner.field.clone().filter(|_| !std::ptr::eq(inner, item)));
            if let ItemKind::Name(name, _) = &inner.kind
                && let Some(argument) = self.parameter(scope, name)
            {
                arguments.push(argument);
                parameters.push((name.text.clone(), self.bnf.likeness(argument)));
            }
        });
        let text = Item::new(item.kind.clone(), item.span).to_string();
        let depth = self.depth_of(&arguments);
        let key = Key::Helper {
            rule: scope.rule,
            place: item.span,
            predicate: self.predicate,
            text: text.clone(),
            arguments,
        };
        if let Some(&id) = self.known.get(&key) {
            return Some(id);
        }

        let role = match &item.kind {
            ItemKind::Repeat(repeat) if repeat.count == Count::OneOrMore => Role::List,
            ItemKind::Repeat(_) => Role::Optional,
            ItemKind::Predicate(..) | ItemKind::Name(..) => Role::Predicate,
            _ => Role::Group,
        };
        let id = self.add_nonterminal(scope.rule, name, role, item.span, depth);
        let lookahead = self.grammar.rules[scope.rule].lookahead;
        self.set_likeness(id, Likeness::Helper { text, parameters, fields, lookahead });
        match &item.kind {
            ItemKind::Repeat(repeat) if repeat.count == Count::OneOrMore => {
                self.list(scope, id, repeat)?
            }
            ItemKind::Repeat(repeat) => self.optional(scope, id, repeat)?,
            ItemKind::Group(capture, alternatives) => self.group(scope, id, *capture, alternatives),
            ItemKind::Predicate(polarity, inner) => {
                self.predicate(scope, id, *polarity, inner, depth)
            }
            ItemKind::Name(..) => self.end_of_input(scope, id, item, depth),
            // `()`, `@span` or `rule@level` where a symbol is needed.
            _ => self.group(scope, id, Capture::Value, &[alone(item)]),
        }
        self.known.entry(key).or_insert(id);
        Some(id)
    }

    fn predicate(
        &mut self,
        scope: &Scope,
        id: NonterminalId,
        polarity: Polarity,
        item: &Item,
        depth: usize,
    ) {
        let root =
            self.add_nonterminal(scope.rule, item.to_string(), Role::Group, item.span, depth);
        let only = [alone(item)];
        let alternatives = if let ItemKind::Group(_, alternatives) = &item.kind {
            alternatives
        } else {
            &only[..]
        };
        let outer = self.predicate.replace(id);
        self.group(scope, root, Capture::Value, alternatives);
        self.predicate = outer;
        let written = match &self.bnf.nonterminals[root].productions[..] {
            [only] => {
                only.symbols.iter().map(|&symbol| self.bnf.likeness(symbol)).collect::<Vec<_>>()
            }
            _ => Vec::new(),
        };
        self.set_predicate(id, Predicate { polarity, root, written, passes: None, is_end: false });
    }

    /// `EOF` is a predicate whose item is the terminal that ends every input.
    fn end_of_input(&mut self, scope: &Scope, id: NonterminalId, item: &Item, depth: usize) {
        let root = self.add_nonterminal(scope.rule, "$".to_string(), Role::Group, item.span, depth);
        let end = Symbol::Terminal(TerminalId::END);
        let steps = vec![Step::Use(end, self.add_use(end, item.span))];
        let origin = Origin { span: item.span, text: END_OF_INPUT.into() };
        self.bnf.nonterminals[root].productions.push(Production::new(steps, origin));
        let polarity = Polarity::Positive;
        let written = Vec::new();
        self.set_predicate(id, Predicate { polarity, root, written, passes: None, is_end: true });
    }

    fn set_predicate(&mut self, id: NonterminalId, predicate: Predicate) {
        let reduction = self.add_reduction(id, Vec::new(), Meaning::Value(Value::Unit));
        let nonterminal = &mut self.bnf.nonterminals[id];
        let origin = Origin { span: nonterminal.span, text: nonterminal.name.as_str().into() };
        nonterminal.productions.push(Production::new(vec![Step::Reduce(reduction)], origin));
        nonterminal.predicate = Some(Box::new(predicate));
    }

    fn group(
        &mut self,
        scope: &Scope,
        id: NonterminalId,
        capture: Capture,
        alternatives: &[Alternative],
    ) {
        let mut first_type = None;
        for alternative in alternatives {
            let mut items = self.items(scope, &alternative.items);
            let (value, ty) = self.default_value(std::mem::take(&mut items.parts));
            let group_type = *first_type.get_or_insert(ty);
            let value =
                self.checked(scope, (value, ty), group_type, Body::GroupIdentity(alternative.span));
            let (value, ty) = match capture {
                Capture::Value => (value, group_type),
                Capture::Text => (Value::Text, TEXT),
                Capture::Spanned => (
                    Value::Tuple(vec![value, Value::Span]),
                    self.signatures.intern(Type::Tuple(vec![group_type, SPAN])),
                ),
            };
            self.bnf.nonterminals[id].ty = ty;
            self.add_alternative(id, alternative, items, value);
        }
    }

    /// `x?`, and `x*` as `x+` or nothing.
    fn optional(&mut self, scope: &Scope, id: NonterminalId, repeat: &Repeat) -> Option<()> {
        let span = self.bnf.nonterminals[id].span;
        let (symbol, ty, present, absent) = if repeat.count == Count::Optional {
            let symbol = self.symbol(scope, &repeat.item)?;
            let some = Value::Some(Box::new(Value::Operand(0)));
            (
                symbol,
                self.signatures.intern(Type::Option(self.type_of(symbol))),
                Meaning::Value(some),
                Value::None,
            )
        } else {
            let bounds = repeat.bounds.map(|bounds| Bounds { least: 1, ..bounds });
            let list = ItemKind::Repeat(Box::new(Repeat {
                count: Count::OneOrMore,
                bounds,
                ..repeat.clone()
            }));
            // It goes by the name of the `x*`, which is what the user wrote.
            let name = self.bnf.nonterminals[id].name.clone();
            let symbol = Symbol::Nonterminal(self.helper(scope, &Item::new(list, span), name)?);
            (symbol, self.type_of(symbol), Meaning::NonEmpty, Value::EmptyList)
        };
        self.bnf.nonterminals[id].ty = ty;
        let usage = self.add_use(symbol, repeat.item.span);
        let take = vec![
            Step::Use(symbol, usage),
            Step::Reduce(self.add_reduction(id, vec![usage], present)),
        ];
        let skip = vec![Step::Reduce(self.add_reduction(id, Vec::new(), Meaning::Value(absent)))];
        self.set_choice(id, repeat, &repeat.item, take, skip);
        Some(())
    }

    /// `x+`. The loop is right-recursive, but its reductions are those of
    /// `items = x | items x`, so nothing waits on the stack. A count is written out:
    /// `x{2,4}` is `x x (x x?)?`, with the same reductions.
    fn list(&mut self, scope: &Scope, id: NonterminalId, repeat: &Repeat) -> Option<()> {
        let item = self.symbol(scope, &repeat.item)?;
        let separator = match &repeat.separator {
            Some(separator) => Some((self.symbol(scope, separator)?, separator)),
            None => None,
        };
        self.bnf.nonterminals[id].ty = self.signatures.intern(Type::List(self.type_of(item)));
        let more = self.bnf.add_helper(id, Role::More);
        let so_far = self.add_use(Symbol::Nonterminal(more), self.bnf.nonterminals[id].span);
        self.bnf.uses[so_far].is_dissolved = true;
        let usage = self.add_use(item, repeat.item.span);
        let first = self.add_reduction(more, vec![usage], Meaning::FirstItem);
        let append = self.add_reduction(more, vec![so_far, usage], Meaning::Append(first));
        let Bounds { least, most } = repeat.bounds.unwrap_or(Bounds { least: 1, most: None });
        let stop =
            vec![Step::Reduce(self.add_reduction(id, vec![so_far], Meaning::EndList { least }))];
        let item_then = |reduction| [Step::Use(item, usage), Step::Reduce(reduction)];
        let between = separator.map_or(Vec::new(), |(separator, source)| {
            let usage = self.add_use(separator, source.span);
            let reduction = self.add_reduction(more, vec![so_far, usage], Meaning::Separator);
            self.bind(reduction, 1, BindingId::SILENT);
            vec![Step::Use(separator, usage), Step::Reduce(reduction)]
        });

        let required = [&between[..], &item_then(append)].concat().repeat(usize::from(least) - 1);
        let steps = [&item_then(first)[..], &required, &[Step::Continue(more)]].concat();
        let origin = Origin { span: repeat.item.span, text: repeat.item.to_string().into() };
        self.bnf.nonterminals[id].productions.push(Production::new(steps, origin));
        let mut choice = more;
        let start = separator.map_or(&repeat.item, |separator| separator.1);
        for _ in least..most.unwrap_or(least + 1) {
            let next = if most.is_some() { self.bnf.add_helper(id, Role::More) } else { choice };
            let mut go_on = [&item_then(append)[..], &[Step::Continue(next)]].concat();
            if repeat.trailing {
                let trailing = self.bnf.add_helper(id, Role::Trailing);
                self.set_choice(trailing, repeat, &repeat.item, go_on, stop.clone());
                go_on = vec![Step::Continue(trailing)];
            }
            self.set_choice(choice, repeat, start, [&between[..], &go_on].concat(), stop.clone());
            choice = next;
        }
        if most.is_some() {
            self.set_choice(choice, repeat, start, [&between[..], &stop].concat(), stop);
            // After the last item there is no choice, but that of a trailing separator.
            if !repeat.trailing {
                self.bnf.nonterminals[choice].productions.remove(0);
            }
        }
        Some(())
    }

    /// Gives a helper the choice to take `next` or to end.
    fn set_choice(
        &mut self,
        id: NonterminalId,
        repeat: &Repeat,
        next: &Item,
        take: Vec<Step>,
        end: Vec<Step>,
    ) {
        let helper = &mut self.bnf.nonterminals[id];
        let take =
            Production::new(take, Origin { span: helper.span, text: next.to_string().into() });
        let end = Production::new(end, Origin { span: helper.span, text: "()".into() });
        helper.productions = vec![Production { preference: repeat.greedy, ..take }, end];
    }
}

fn alone(item: &Item) -> Alternative {
    Alternative {
        items: vec![Item { field: None, ..item.clone() }],
        span: item.span,
        ..Alternative::default()
    }
}
