//! Moving about in a tree.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::iter::successors;
use core::ops::Range;

use super::{Element, Tree};
use crate::format::{Id, KindId, TerminalId};
use crate::lexer::InputType;

/// `{:#}` indents no further than this, so a long chain such as `1 + 1 + …` prints in linear time.
const MAX_INDENTED_DEPTH: usize = 100;

/// A rule, an error or a token in a [`Tree`]. It is a cheap handle.
///
/// ```
/// foretoken::grammar! {
///     struct Pairs;
///     skip " ";
///     token NAME = r"[a-z]+";
///     pub pairs = pair* % ",";
///     pair = NAME "=" NAME;
/// }
///
/// let tree = Pairs.pairs().tree("a = b, c = d");
/// let pairs: Vec<_> = tree.root().children().filter(|node| node.kind() == PairsKind::Pair).collect();
/// assert_eq!((pairs[1].text(), pairs[1].span()), ("c = d", 7..12));
/// assert_eq!(pairs[1].parent().unwrap().name(), "pairs");
/// assert_eq!(pairs[1].tokens().filter(|token| token.is_trivia()).count(), 2);
/// ```
pub struct Node<'tree, 'input, K: 'static, I: ?Sized = str> {
    pub(super) tree: &'tree Tree<'input, K, I>,
    pub(super) index: usize,
}

/// A step of a [walk](Node::walk).
///
/// ```
/// use foretoken::Event;
///
/// foretoken::grammar! {
///     struct Nest;
///     pub nest = "(" nest? ")";
/// }
///
/// let outline: String = Nest.nest().tree("(())").walk().map(|event| match event {
///     Event::Enter(_) => '<',
///     Event::Leave(_) => '>',
///     _ => '.',
/// }).collect();
/// assert_eq!(outline, "<.<..>.>");
/// ```
#[non_exhaustive]
pub enum Event<'tree, 'input, K: 'static, I: ?Sized = str> {
    /// A rule or error node starts.
    Enter(Node<'tree, 'input, K, I>),
    /// A token, which may be trivia.
    Token(Node<'tree, 'input, K, I>),
    /// A rule or error node ends.
    Leave(Node<'tree, 'input, K, I>),
}

impl<'tree, 'input, K: Copy, I: InputType + ?Sized> Node<'tree, 'input, K, I> {
    pub(super) fn new(tree: &'tree Tree<'input, K, I>, index: usize) -> Self {
        Self { tree, index }
    }

    pub(super) fn element(&self) -> &'tree Element {
        &self.tree.flat.elements[self.index]
    }

    /// Which rule or token it is.
    pub fn kind(&self) -> K {
        self.tree.kinds[self.element().kind()]
    }

    /// The name of the rule or its alternative, the terminal's [name](crate::Terminal::name), or `error`.
    pub fn name(&self) -> &'static str {
        let kind = self.element().kind().index();
        let terminals = &self.tree.flat.tables.terminals;
        match terminals.get(kind) {
            _ if self.is_error() => "error",
            Some(terminal) => &terminal.name,
            None => &self.tree.flat.structure.rule_names[kind - terminals.len()],
        }
    }

    /// The name that its parent's alternative binds it to. It is known only with `#[foretoken(nodes = …)]`.
    ///
    /// ```
    /// foretoken::grammar! {
    ///     #[foretoken(nodes = ast)]
    ///     struct Pairs;
    ///     pub pair = key:r"[a-z]" "=" value:r"[a-z]";
    /// }
    ///
    /// let bindings: Vec<_> = Pairs.pair().tree("a=b").tokens().map(|token| token.binding()).collect();
    /// assert_eq!(bindings, [Some("key"), None, Some("value")]);
    /// ```
    pub fn binding(&self) -> Option<&'static str> {
        let name: &'static str =
            &self.tree.flat.structure.binding_names[*self.tree.flat.bindings.get(self.index)?];
        Some(name).filter(|name| !name.is_empty())
    }

    /// Its bytes in the input. Only the root starts or ends with trivia.
    pub fn span(&self) -> Range<usize> {
        let next = self.tree.flat.elements.get(self.element().after());
        self.element().start()..next.map_or(self.tree.text.content().len(), |next| next.start())
    }

    /// The input within its span.
    pub fn text(&self) -> &'input I {
        self.tree.text.part(self.span())
    }

    /// Whether it is a token, and so has no children.
    pub fn is_token(&self) -> bool {
        self.element().is_token()
    }

    /// Whether it is a token that the grammar skips.
    pub fn is_trivia(&self) -> bool {
        self.is_token() && self.tree.flat.tables.is_trivia(TerminalId(self.element().kind().0))
    }

    /// Whether it is an error node, or text that is no token. An error node
    /// holds tokens that were skipped, or is empty where one is missing.
    pub fn is_error(&self) -> bool {
        self.element().kind() == KindId::ERROR
    }

    /// The node that holds it, unless it is the root.
    pub fn parent(&self) -> Option<Self> {
        (self.index > 0).then(|| Self::new(self.tree, self.element().parent()))
    }

    /// The nodes and tokens directly in it, trivia too.
    pub fn children(&self) -> impl Iterator<Item = Self> + use<'tree, 'input, K, I> {
        let tree = self.tree;
        let after = self.element().after();
        let within = move |index: usize| (index < after).then(|| Self::new(tree, index));
        successors(within(self.index + 1), move |child| within(child.element().after()))
    }

    /// This node and all that is in it, in document order.
    pub fn descendants(&self) -> impl Iterator<Item = Self> + use<'tree, 'input, K, I> {
        let tree = self.tree;
        (self.index..self.element().after()).map(move |index| Self::new(tree, index))
    }

    /// The tokens in it, trivia too.
    pub fn tokens(&self) -> impl Iterator<Item = Self> + use<'tree, 'input, K, I> {
        self.descendants().filter(Self::is_token)
    }

    /// Enters and leaves this node and all that is in it, without recursion.
    pub fn walk(
        &self,
    ) -> impl Iterator<Item = Event<'tree, 'input, K, I>> + use<'tree, 'input, K, I> {
        let tree = self.tree;
        let top = self.index;
        let arrive = move |index| {
            let node = Self::new(tree, index);
            if node.is_token() { Event::Token(node) } else { Event::Enter(node) }
        };
        successors(Some(arrive(top)), move |event| {
            let (within, next) = match *event {
                Event::Enter(node) => (node, node.index + 1),
                Event::Token(node) | Event::Leave(node) if node.index == top => return None,
                Event::Token(node) | Event::Leave(node) => (node.parent()?, node.element().after()),
            };
            Some(if next < within.element().after() { arrive(next) } else { Event::Leave(within) })
        })
    }
}

// To derive these would ask the same of `I`.
impl<K, I: ?Sized> Copy for Node<'_, '_, K, I> {}
impl<K, I: ?Sized> Copy for Event<'_, '_, K, I> {}

impl<K, I: ?Sized> Clone for Node<'_, '_, K, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, I: ?Sized> Clone for Event<'_, '_, K, I> {
    fn clone(&self) -> Self {
        *self
    }
}

/// Nodes are equal if they are the same node of the same tree.
impl<K, I: ?Sized> PartialEq for Node<'_, '_, K, I> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl<K, I: ?Sized> Eq for Node<'_, '_, K, I> {}

impl<K, I: ?Sized> Hash for Node<'_, '_, K, I> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl<K, I: ?Sized> PartialEq for Event<'_, '_, K, I> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Enter(a), Self::Enter(b))
            | (Self::Token(a), Self::Token(b))
            | (Self::Leave(a), Self::Leave(b)) => a == b,
            _ => false,
        }
    }
}

impl<K, I: ?Sized> Eq for Event<'_, '_, K, I> {}

impl<K: Copy, I: InputType + ?Sized> fmt::Display for Node<'_, '_, K, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut depth = 0;
        let gap = |f: &mut fmt::Formatter<'_>, depth: usize| match depth {
            0 => Ok(()),
            _ if f.alternate() => write!(f, "\n{:1$}", "", 2 * depth.min(MAX_INDENTED_DEPTH)),
            _ => f.write_str(" "),
        };
        for event in self.walk() {
            match event {
                Event::Enter(node) => {
                    gap(f, depth)?;
                    write!(f, "({}", node.name())?;
                    depth += 1;
                }
                Event::Token(token) if token.is_trivia() => {}
                Event::Token(token) => {
                    gap(f, depth)?;
                    match token.text().content() {
                        content if content.is_text() => write!(f, "{:?}", content.text)?,
                        content => write!(f, "\"{}\"", content.bytes.escape_ascii())?,
                    }
                }
                Event::Leave(_) => {
                    f.write_str(")")?;
                    depth -= 1;
                }
            }
        }
        Ok(())
    }
}

impl<K: Copy, I: InputType + ?Sized> fmt::Debug for Node<'_, '_, K, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.name(), self.span())
    }
}

impl<K: Copy, I: InputType + ?Sized> fmt::Debug for Event<'_, '_, K, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Enter(node) => write!(f, "Enter({node:?})"),
            Self::Token(node) => write!(f, "Token({node:?})"),
            Self::Leave(node) => write!(f, "Leave({node:?})"),
        }
    }
}
