//! The types of values, and how each is computed.

use std::collections::BTreeMap;

use foretoken_core::format::Id;
use foretoken_model::{Code, RuleId, Span};

foretoken_core::index_types! {
    /// An index into [`Signatures::types`].
    pub struct TypeId(u32);
    /// An index into [`Signatures::functions`].
    pub struct FunctionId(u32);
}

/// The type of a value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    /// `()`.
    Unit,
    /// `&'input str`.
    Text,
    /// `Range<usize>`.
    Span,
    /// `usize`: where on its stack an unfinished list starts.
    Height,
    /// The type of something undefined.
    Unknown,
    /// A type in the source, with the types that its rule's parameters stand for.
    Written(Code, Vec<(String, TypeId)>),
    /// `Option<T>`.
    Option(TypeId),
    /// `Vec<T>`.
    List(TypeId),
    /// A tuple.
    Tuple(Vec<TypeId>),
}

/// The types that every grammar has, under these numbers.
const BUILTIN: [Type; 5] = [Type::Unit, Type::Text, Type::Span, Type::Height, Type::Unknown];
/// [`Type::Unit`].
pub const UNIT: TypeId = TypeId(0);
/// [`Type::Text`].
pub const TEXT: TypeId = TypeId(1);
/// [`Type::Span`].
pub const SPAN: TypeId = TypeId(2);
/// [`Type::Height`].
pub const HEIGHT: TypeId = TypeId(3);
/// [`Type::Unknown`].
pub const UNKNOWN: TypeId = TypeId(4);

/// How an alternative's value is computed from its operands.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    /// `()`.
    Unit,
    /// The value of the operand at this index.
    Operand(usize),
    /// The alternative's span.
    Span,
    /// The text in the alternative's span.
    Text,
    /// A tuple.
    Tuple(Vec<Value>),
    /// `Some(…)`.
    Some(Box<Value>),
    /// `None`.
    None,
    /// A list with no item.
    EmptyList,
    /// A call of one of [`Signatures::functions`].
    Call(FunctionId, Vec<Value>),
}

/// Code of the user's, or a check of a type, as a method of the struct.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its rule, in the model.
    pub rule: RuleId,
    /// Each with its binding, if it has one.
    pub parameters: Vec<(Option<Code>, TypeId)>,
    /// The type that it gives, when it succeeds.
    pub result: TypeId,
    /// What it does.
    pub body: Body,
}

/// What a [`Function`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body {
    /// `=> { … }`. In a rule with `#[wrap]`, the last parameter of this and the next is the span.
    Code(Code),
    /// `=>? { … }`.
    Fallible(Code),
    /// The value of `#[recover(…)]`. Its one parameter is the span.
    StandIn(Code),
    /// It returns its one parameter, so that rustc checks the default value of
    /// the alternative at this place.
    Identity(Span),
    /// The same for an alternative of a group, whose type matters only if its
    /// value is used.
    GroupIdentity(Span),
}

/// What the generated code must declare.
#[derive(Clone, Debug)]
pub struct Signatures {
    /// Each type, once.
    pub types: Vec<Type>,
    /// The actions and checks.
    pub functions: Vec<Function>,
    /// Those of which an error hides a type. Only editors get to see them.
    pub incomplete: Vec<Function>,
    /// Each entry rule of the model, with its type.
    pub entries: Vec<(RuleId, TypeId)>,
    /// The type of each terminal's value.
    pub terminals: Vec<TypeId>,
    ids: BTreeMap<Type, TypeId>,
}

impl Default for Signatures {
    fn default() -> Self {
        let mut ids = BTreeMap::new();
        for (id, ty) in TypeId::enumerate(&BUILTIN) {
            ids.entry(ty.clone()).or_insert(id);
        }
        Self {
            types: BUILTIN.to_vec(),
            functions: Vec::new(),
            incomplete: Vec::new(),
            entries: Vec::new(),
            terminals: Vec::new(),
            ids,
        }
    }
}

impl Signatures {
    /// The number of a type. One with an unknown part is [`UNKNOWN`].
    pub fn intern(&mut self, ty: Type) -> TypeId {
        let is_unknown = match &ty {
            Type::Written(_, arguments) => arguments.iter().any(|argument| argument.1 == UNKNOWN),
            Type::Option(inner) | Type::List(inner) => *inner == UNKNOWN,
            Type::Tuple(parts) => parts.contains(&UNKNOWN),
            _ => false,
        };
        if is_unknown {
            return UNKNOWN;
        }
        *self.ids.entry(ty).or_insert_with_key(|ty| {
            self.types.push(ty.clone());
            TypeId::new(self.types.len() - 1)
        })
    }

    /// Adds a function and gives its index, unless an error hides one of its types.
    pub fn declare(&mut self, function: Function) -> Option<FunctionId> {
        if function.result == UNKNOWN
            || function.parameters.iter().any(|parameter| parameter.1 == UNKNOWN)
        {
            self.incomplete.push(function);
            return None;
        }
        self.functions.push(function);
        Some(FunctionId::new(self.functions.len() - 1))
    }

    /// Whether a value is the result of a `=>?` action.
    pub fn is_fallible(&self, value: &Value) -> bool {
        matches!(value, Value::Call(function, _) if matches!(self.functions[*function].body, Body::Fallible(_)))
    }

    /// Whether a value must be computed even if nothing uses it.
    pub fn has_effect(&self, value: &Value) -> bool {
        matches!(value, Value::Call(function, _) if matches!(self.functions[*function].body, Body::Code(_) | Body::Fallible(_)))
    }
}

impl Value {
    /// Visits this value and those that it is made of.
    pub fn visit(&self, visitor: &mut dyn FnMut(&Self)) {
        visitor(self);
        match self {
            Self::Tuple(parts) | Self::Call(_, parts) => {
                for part in parts {
                    part.visit(visitor);
                }
            }
            Self::Some(inner) => inner.visit(visitor),
            _ => {}
        }
    }
}
