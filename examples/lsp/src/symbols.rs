//! The outline of a document, by the typed views of its tree.

use serde_json::{Value, json};

use crate::document::Document;
use crate::grammar::GraphQlKind;
use crate::grammar::syntax::{DirectiveDefinition, Fragment, Operation, TypeDefinition};

pub type Node<'tree, 'text> = foretoken::Node<'tree, 'text, GraphQlKind>;

/// The protocol's numbers.
#[derive(Clone, Copy)]
enum SymbolKind {
    Class = 5,
    Field = 8,
    Enum = 10,
    Interface = 11,
    Function = 12,
    EnumMember = 22,
    Struct = 23,
}

pub fn outline(document: &Document<'_>) -> Vec<Value> {
    let tree = document.tree();
    let symbol = |node: Node<'_, '_>,
                  name: Option<Node<'_, '_>>,
                  kind: SymbolKind,
                  children: Vec<Value>| {
        let range = document.range(node.span());
        let selection = document.range(name?.span());
        Some(
            json!({ "name": name?.text(), "kind": kind as u8, "range": range, "selectionRange": selection, "children": children }),
        )
    };
    let definition = |node| {
        let Some(ty) = TypeDefinition::cast(node) else {
            return symbol(node, other_name(node), SymbolKind::Function, Vec::new());
        };
        let (kind, members): (_, Vec<_>) = match ty {
            TypeDefinition::ObjectType(definition) => (
                SymbolKind::Class,
                definition.fields().map(|field| (*field, field.name())).collect(),
            ),
            TypeDefinition::InterfaceType(definition) => (
                SymbolKind::Interface,
                definition.fields().map(|field| (*field, field.name())).collect(),
            ),
            TypeDefinition::InputType(definition) => (
                SymbolKind::Struct,
                definition.fields().map(|field| (*field, field.name())).collect(),
            ),
            TypeDefinition::EnumType(definition) => (
                SymbolKind::Enum,
                definition.values().map(|value| (*value, value.name().map(|name| *name))).collect(),
            ),
            TypeDefinition::ScalarType(_) | TypeDefinition::UnionType(_) => {
                (SymbolKind::Class, Vec::new())
            }
        };
        let member = if matches!(kind, SymbolKind::Enum) {
            SymbolKind::EnumMember
        } else {
            SymbolKind::Field
        };
        symbol(
            node,
            type_name(node),
            kind,
            members
                .into_iter()
                .filter_map(|(node, name)| symbol(node, name, member, Vec::new()))
                .collect(),
        )
    };
    tree.root().descendants().filter_map(definition).collect()
}

/// The name that a node gives to a type, if it defines one.
pub fn type_name<'tree, 'text>(node: Node<'tree, 'text>) -> Option<Node<'tree, 'text>> {
    TypeDefinition::cast(node)?.children().find(|child| child.binding() == Some("name"))
}

fn other_name<'tree, 'text>(node: Node<'tree, 'text>) -> Option<Node<'tree, 'text>> {
    match node.kind() {
        GraphQlKind::Operation => Operation::cast(node)?.name(),
        GraphQlKind::Fragment => Some(*Fragment::cast(node)?.name()?),
        GraphQlKind::DirectiveDefinition => DirectiveDefinition::cast(node)?.name(),
        _ => None,
    }
}
