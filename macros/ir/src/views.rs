//! The typed views of a grammar's trees: which methods each has, and what those give.

use foretoken_core::format::{BindingId, KindId};

/// The view of a rule, or of the alternatives that have one name.
pub struct View {
    /// The kind of its nodes.
    pub kind: KindId,
    /// Its alternatives in grammar syntax, but for those that are among `variants`.
    pub alternatives: Vec<String>,
    /// The bindings of those.
    pub fields: Vec<Field>,
    /// If there are any, the view is an enum.
    pub variants: Vec<Variant>,
}

/// One case of an enum.
#[derive(Clone, Copy, PartialEq)]
pub enum Variant {
    /// The node has this kind in place of the rule's.
    Named(KindId),
    /// The node holds just one of this rule.
    Rule(KindId),
}

/// A binding.
#[derive(Clone, PartialEq)]
pub struct Field {
    /// Its number in trees.
    pub id: BindingId,
    /// Its name.
    pub name: String,
    /// What it stands for.
    pub target: Target,
    /// Whether one node can have several.
    pub repeats: bool,
}

/// What a binding stands for.
#[derive(Clone, Copy, PartialEq)]
#[allow(missing_docs)]
pub enum Target {
    Token,
    Rule(KindId),
    Mixed,
}
