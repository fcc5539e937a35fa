//! What the typed views of a tree are made of.

use super::Node;
use crate::format::BindingId;
use crate::lexer::InputType;

/// The nodes and tokens that a binding stands for in a node.
pub fn bound<'tree, 'input, K: Copy, I: InputType + ?Sized>(
    node: Node<'tree, 'input, K, I>,
    binding: u16,
) -> impl Iterator<Item = Node<'tree, 'input, K, I>> + use<'tree, 'input, K, I> {
    let tree = node.tree;
    let mut next = node.index + 1;
    core::iter::from_fn(move || {
        while next < node.element().after() {
            let inner = Node::new(tree, next);
            // In a wrapper, all counts that is not silent.
            let wanted = if inner.element().parent() == node.index {
                BindingId(binding)
            } else {
                BindingId::NONE
            };
            let is_bound = tree.flat.bindings.get(next) == Some(&wanted)
                && !inner.is_trivia()
                && !inner.is_error();
            if is_bound && tree.flat.structure.wrappers.contains(&inner.element().kind()) {
                next += 1;
                continue;
            }
            next = inner.element().after();
            if is_bound && !is_made_up(inner) {
                return Some(inner);
            }
        }
        None
    })
}

/// The one rule that a node consists of.
pub fn only_child<'tree, 'input, K: Copy, I: InputType + ?Sized>(
    node: Node<'tree, 'input, K, I>,
) -> Option<Node<'tree, 'input, K, I>> {
    let mut children = node
        .children()
        .filter(|child| !child.is_trivia() && (!child.is_error() || child.span().is_empty()));
    children.next().filter(|_| children.next().is_none())
}

/// Whether recovery has invented all of it.
fn is_made_up<K: Copy, I: InputType + ?Sized>(node: Node<'_, '_, K, I>) -> bool {
    node.span().is_empty() && node.descendants().any(|inner| inner.is_error())
}
