//! The type and value of each alternative.

use foretoken_core::format::{Id, TerminalId};
use foretoken_ir::signatures::{Body, Function, SPAN, TEXT, Type, TypeId, UNIT, UNKNOWN, Value};
use foretoken_model::{Alternative, Item, ItemKind, Name};

use super::{Lowerer, Part, Scope};
use crate::bnf::{Role, Symbol};

impl<'a> Lowerer<'a> {
    pub(super) fn type_terminals(&mut self) {
        for terminal in TerminalId::up_to(self.terminals.all.len()) {
            let ty = match self.terminals.token(terminal).and_then(|token| token.value.as_ref()) {
                Some(ty) => self.written_type(ty, &[], &[]),
                None if self.terminals.is_marker(terminal) => UNIT,
                None => TEXT,
            };
            self.signatures.terminals.push(ty);
        }
    }

    pub(super) fn type_of(&self, symbol: Symbol) -> TypeId {
        match symbol {
            Symbol::Terminal(terminal) => self.signatures.terminals[terminal],
            Symbol::Nonterminal(id) => self.bnf.nonterminals[id].ty,
        }
    }

    pub(super) fn written_type(
        &mut self,
        ty: &'a foretoken_model::Type,
        parameters: &[Name],
        arguments: &[Symbol],
    ) -> TypeId {
        let mut bound = Vec::new();
        for (name, &argument) in parameters.iter().zip(arguments) {
            if ty.mentions(&name.text) {
                bound.push((name.text.clone(), self.type_of(argument)));
            }
        }
        match (ty.text.as_str(), &bound[..]) {
            ("", _) => UNKNOWN,
            ("( )", _) => UNIT,
            ("& ' input str", _) if !self.grammar.is_bytes => TEXT,
            ("& ' input [ u8 ]", _) if self.grammar.is_bytes => TEXT,
            (text, [(name, argument)]) if text == name => *argument,
            (text, _) => {
                let names = bound.iter().map(|(name, _)| name.clone()).collect();
                let code = *self.written_types.entry((text, names)).or_insert(ty.code);
                self.signatures.intern(Type::Written(code, bound))
            }
        }
    }

    /// Whether a default value of several items leaves this one out.
    pub(super) fn is_silent(&self, item: &Item, symbol: Symbol) -> bool {
        match (&item.kind, symbol) {
            (ItemKind::Pattern(pattern), Symbol::Terminal(_)) if !pattern.is_regex => {
                self.type_of(symbol) == TEXT
            }
            (_, Symbol::Nonterminal(id)) if self.bnf.nonterminals[id].role == Role::Rule => {
                self.grammar.rules[self.bnf.nonterminals[id].rule].ty.is_none()
            }
            _ => self.type_of(symbol) == UNIT,
        }
    }

    pub(super) fn default_value(&mut self, mut parts: Vec<Part>) -> (Value, TypeId) {
        if parts.len() > 1 {
            parts.retain(|part| !part.is_silent);
        }
        let mut values = Vec::new();
        let mut types = Vec::new();
        for part in parts {
            values.push(part.value);
            types.push(part.ty);
        }
        match types[..] {
            [] => (Value::Unit, UNIT),
            [ty] => (values.remove(0), ty),
            _ => (Value::Tuple(values), self.signatures.intern(Type::Tuple(types))),
        }
    }

    /// The value as one of type `wanted`. Only rustc can tell whether two types
    /// that read differently are the same.
    pub(super) fn checked(
        &mut self,
        scope: &Scope,
        (value, ty): (Value, TypeId),
        wanted: TypeId,
        body: Body,
    ) -> Value {
        if ty == wanted {
            return value;
        }
        let identity =
            Function { rule: scope.rule, parameters: vec![(None, ty)], result: wanted, body };
        self.signatures
            .declare(identity)
            .map_or(Value::Unit, |function| Value::Call(function, vec![value]))
    }

    pub(super) fn rule_value(
        &mut self,
        scope: &Scope,
        alternative: &Alternative,
        parts: Vec<Part>,
    ) -> Value {
        let result = self.bnf.nonterminals[scope.head].ty;
        let Some(action) = alternative.action else {
            if self.grammar.rules[scope.rule].ty.is_none() {
                return Value::Unit;
            }
            let default = self.default_value(parts);
            return self.checked(scope, default, result, Body::Identity(alternative.span));
        };
        let mut parameters = Vec::new();
        let mut arguments = Vec::new();
        for part in parts {
            if part.binding.is_some() {
                parameters.push((part.binding, part.ty));
                arguments.push(part.value);
            }
        }
        if self.grammar.rules[scope.rule].wrap.is_some() {
            parameters.push((None, SPAN));
            arguments.push(Value::Span);
        }
        let body =
            if action.is_fallible { Body::Fallible(action.code) } else { Body::Code(action.code) };
        let function =
            self.signatures.declare(Function { rule: scope.rule, parameters, result, body });
        function.map_or(Value::Unit, |function| Value::Call(function, arguments))
    }
}
