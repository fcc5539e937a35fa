//! Lossless syntax trees, stored flat in document order.

mod build;
mod element;
mod node;
mod replay;
mod views;

use alloc::vec::Vec;
use core::fmt;

pub(crate) use build::TreeBuilder;
use element::Element;
pub use node::{Event, Node};
pub use views::{bound, only_child};

use crate::error::Error;
use crate::format::{BindingId, Structure, Tables};
use crate::lexer::InputType;

/// Every byte of an input, arranged by the rules as they were written.
///
/// `K` is the enum that the macro generates beside the struct, and `I` is `[u8]` with `#[bytes]`. `Display` prints
/// the tree without its trivia: `{}` on one line, and `{:#}` indented, with a line for each node and token.
///
/// ```
/// foretoken::grammar! {
///     struct Lists;
///     skip r"\s+";
///     token NUM = r"[0-9]+";
///     pub value = NUM | list;
///     list = "[" value* "]";
/// }
///
/// let tree = Lists.value().tree("[1 @]");
/// assert_eq!(tree.to_string(), r#"(value (list "[" (value "1") (error "@") "]"))"#);
/// assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), "[1 @]");
/// assert_eq!(tree.errors().len(), 1);
/// assert_eq!(tree.token_at(1).unwrap().kind(), ListsKind::NUM);
/// assert_eq!(tree.node_at(2).unwrap().kind(), ListsKind::List);
/// ```
pub struct Tree<'input, K: 'static, I: ?Sized = str> {
    text: &'input I,
    kinds: &'static [K],
    flat: FlatTree,
}

/// All of a [`Tree`] that does not depend on a grammar's types.
#[derive(Clone)]
pub(crate) struct FlatTree {
    tables: &'static Tables,
    structure: &'static Structure,
    /// Each node comes before its descendants. The root is first.
    elements: Vec<Element>,
    /// By element, if the grammar has typed views.
    bindings: Vec<BindingId>,
    errors: Vec<Error>,
}

impl<'input, K, I: ?Sized> Tree<'input, K, I> {
    pub(crate) fn new(flat: FlatTree, text: &'input I, kinds: &'static [K]) -> Self {
        Self { text, kinds, flat }
    }
}

impl<K, I: ?Sized> Clone for Tree<'_, K, I> {
    fn clone(&self) -> Self {
        Self::new(self.flat.clone(), self.text, self.kinds)
    }
}

impl<'input, K: Copy, I: InputType + ?Sized> Tree<'input, K, I> {
    /// The node of the entry rule. It covers the whole input.
    pub fn root(&self) -> Node<'_, 'input, K, I> {
        Node::new(self, 0)
    }

    /// The errors that the parser recovered from, in order.
    pub fn errors(&self) -> &[Error] {
        &self.flat.errors
    }

    /// Every token, trivia too. Their texts, joined, are the input.
    pub fn tokens(&self) -> impl Iterator<Item = Node<'_, 'input, K, I>> {
        self.root().tokens()
    }

    /// Enters and leaves every node and token, in document order.
    pub fn walk(&self) -> impl Iterator<Item = Event<'_, 'input, K, I>> {
        self.root().walk()
    }

    /// The token that holds the byte at `offset`. It may be trivia.
    pub fn token_at(&self, offset: usize) -> Option<Node<'_, 'input, K, I>> {
        let after = self.flat.elements.partition_point(|element| element.start() <= offset);
        let token = (0..after).rev().map(|index| Node::new(self, index)).find(Node::is_token)?;
        token.span().contains(&offset).then_some(token)
    }

    /// The innermost rule or error node that holds the byte at `offset`.
    pub fn node_at(&self, offset: usize) -> Option<Node<'_, 'input, K, I>> {
        self.token_at(offset)?.parent()
    }
}

impl<K: Copy, I: InputType + ?Sized> fmt::Display for Tree<'_, K, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

impl<K: Copy, I: InputType + ?Sized> fmt::Debug for Tree<'_, K, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        struct Displayed<T>(T);

        impl<T: fmt::Display> fmt::Debug for Displayed<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        f.debug_struct("Tree")
            .field("root", &Displayed(self))
            .field("errors", &self.flat.errors)
            .finish()
    }
}
