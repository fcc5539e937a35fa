//! What the typed views of a tree are made of.

use super::Node;
use crate::format::BindingId;
use crate::lexer::InputType;

/// The nodes and tokens that a binding stands for in a node.
pub fn bound<'tree, 'input, K: Copy, I: InputType + ?Sized>(
    node: Node<'tree, 'input, K, I>,
    binding: u16,
) -> impl Iterator<Item = Node<'tree, 'input, K, I>> + use<'tree, 'input, K, I> {
    let (tree, mut next) = (node.tree, node.index + 1);
    core::iter::from_fn(move || {
        while next < node.element().after() {
            let own = Node::new(tree, next);
            // In a wrapper, all counts that is not silent.
            let wanted = if own.element().parent() == node.index {
                BindingId(binding)
            } else {
                BindingId::NONE
            };
            let is_bound = tree.flat.bindings.get(next) == Some(&wanted)
                && !own.is_trivia()
                && !own.is_error();
            if is_bound && tree.flat.structure.wrappers.contains(&own.element().kind()) {
                next += 1;
                continue;
            }
            next = own.element().after();
            if is_bound && !is_made_up(own) {
                return Some(own);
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
        .filter(|own| !own.is_trivia() && (!own.is_error() || own.span().is_empty()));
    children.next().filter(|_| children.next().is_none())
}

/// Whether recovery has invented all of it.
fn is_made_up<K: Copy, I: InputType + ?Sized>(node: Node<'_, '_, K, I>) -> bool {
    node.span().is_empty() && node.descendants().any(|own| own.is_error())
}
