//! From the machine's bottom-up reductions to a tree in document order.
//!
//! While the parse runs, each node is listed *after* its descendants, and holds
//! their count in place of its start. At the end, one pass from the back moves
//! each node in front of them. So there is only ever one list.

use alloc::vec::Vec;

use super::{Element, FlatTree};
use crate::error::Error;
use crate::format::{
    ActionId, BindingId, Bound, Cell, Id, KindId, ShapeId, Structure, Tables, TerminalId, TreeOp,
};
use crate::lexer::{Lexeme, Origin};
use crate::machine::{Deferred, Sink};
use crate::step::Halt;

/// A symbol that waits to be reduced.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// The index of its first element.
    pub(super) first: usize,
    /// How many elements just before that are the trivia before its first token. `NO_TOKEN` if it has none.
    pub(super) leading: usize,
}

pub(super) const NO_TOKEN: usize = usize::MAX;

pub(crate) struct TreeBuilder {
    pub(super) tables: &'static Tables,
    pub(super) structure: &'static Structure,
    pub(super) elements: Vec<Element>,
    /// What the parser does not see, such as trivia. It waits for the token after it.
    pub(super) unseen: Vec<Lexeme>,
    pub(super) entries: Vec<Entry>,
    deferred: Deferred,
}

impl TreeBuilder {
    #[inline]
    pub(crate) fn new(tables: &'static Tables, structure: &'static Structure) -> Self {
        Self {
            tables,
            structure,
            elements: Vec::new(),
            unseen: Vec::new(),
            entries: Vec::new(),
            deferred: Deferred::default(),
        }
    }

    pub(crate) fn finish(mut self, text_len: usize, errors: Vec<Error>) -> FlatTree {
        self.close_root();
        let Self { tables, structure, mut elements, .. } = self;
        elements.shrink_to_fit();
        let mut bindings = Vec::new();
        if structure.bindings.is_empty() {
            put_in_document_order(&mut elements, text_len, |_, _| {});
        } else {
            bindings.resize(elements.len(), BindingId::NONE);
            put_in_document_order(&mut elements, text_len, |element, index| {
                bindings[index] = element.binding()
            });
        }
        FlatTree { tables, structure, elements, bindings, errors }
    }

    /// Makes the last node span the whole text.
    fn close_root(&mut self) {
        let kind = self.elements.pop().map_or(KindId::ERROR, Element::kind);
        self.place_unseen(self.unseen.len());
        self.push(Element::node(kind, self.elements.len()));
    }

    #[inline(always)]
    pub(super) fn push(&mut self, element: Element) {
        if self.elements.len() == self.elements.capacity() {
            self.grow_and_push(element);
        } else {
            self.elements.push(element);
        }
    }

    /// Doubling would leave up to half of a large tree's memory unused.
    #[cold]
    fn grow_and_push(&mut self, element: Element) {
        self.elements.reserve_exact(64 + self.elements.len() / 4);
        self.elements.push(element);
    }

    #[inline(always)]
    fn push_token(&mut self, token: Lexeme) {
        let is_invalid = token.terminal == TerminalId::INVALID;
        self.push(Element::token(
            if is_invalid { KindId::ERROR } else { KindId(token.terminal.0) },
            token.start,
        ));
    }

    /// Places the first so many of `unseen`. Those from the first skipped token to the last make an error node.
    pub(super) fn place_unseen(&mut self, count: usize) {
        let is_skipped = |token: &Lexeme| token.origin == Origin::Skipped;
        let first = self.unseen[..count].iter().position(is_skipped);
        let last = self.unseen[..count].iter().rposition(is_skipped);
        for index in 0..count {
            self.push_token(self.unseen[index]);
            if let Some(first) = first.filter(|_| last == Some(index)) {
                self.push(Element::node(KindId::ERROR, index + 1 - first));
            }
        }
        self.unseen.drain(..count);
    }

    /// Adds a token after the first so many of `unseen`.
    #[inline(always)]
    pub(super) fn shift_after(&mut self, unseen: usize, token: Lexeme) {
        let before = self.elements.len();
        match self.unseen[..] {
            [] => {}
            [only] if unseen == 1 && only.origin == Origin::Read => {
                self.unseen.clear();
                self.push_token(only);
            }
            _ => self.place_unseen(unseen),
        }
        self.entries
            .push(Entry { first: self.elements.len(), leading: self.elements.len() - before });
        self.push_token(token);
    }

    /// Gives bindings to the outermost elements of the entries from `base` up, unless they have one from a group.
    #[inline(never)]
    fn bind(&mut self, base: usize, bindings: &[Bound]) {
        for &Bound { operand, binding } in bindings {
            let entry = base + usize::from(operand);
            let mut end =
                self.entries.get(entry + 1).map_or(self.elements.len(), |next| next.first);
            while end > self.entries[entry].first {
                let element = self.elements[end - 1];
                let is_unseen = element.kind() == KindId::ERROR
                    || (element.is_token() && self.tables.is_trivia(TerminalId(element.kind().0)));
                if !is_unseen && element.binding() == BindingId::NONE {
                    self.elements[end - 1] = element.bound(binding);
                }
                end -= 1 + if element.is_token() { 0 } else { element.start() };
            }
        }
    }

    /// Makes one entry of the last so many.
    #[inline(always)]
    fn join(&mut self, arity: u16, kind: Option<KindId>) {
        let base = self.entries.len() - usize::from(arity);
        match self.entries.get(base) {
            None => self.entries.push(Entry { first: self.elements.len(), leading: NO_TOKEN }),
            Some(entry) if entry.leading == NO_TOKEN => self.join_after_empty(base),
            Some(_) => {}
        }
        self.entries.truncate(base + 1);
        if let Some(kind) = kind {
            self.wrap(kind);
        }
    }

    /// Puts a node around the last entry.
    #[inline(always)]
    fn wrap(&mut self, kind: KindId) {
        let first = self.entries.last().map_or(0, |entry| entry.first);
        self.push(Element::node(kind, self.elements.len() - first));
    }

    /// Joins the entries from `base` up, of which the first has no token. Trivia belongs to the
    /// innermost node that has tokens on both sides of it, so it moves in front of the empty nodes.
    fn join_after_empty(&mut self, base: usize) {
        let start = self.entries[base].first;
        if let Some(&Entry { first, leading }) =
            self.entries[base..].iter().find(|entry| entry.leading != NO_TOKEN)
        {
            if first - leading > start {
                self.elements[start..first].rotate_right(leading);
            }
            self.entries[base] = Entry { first: start + leading, leading };
        }
    }
}

/// Tells a sink of those ops of a cell that shape the tree.
#[inline(always)]
pub(super) fn run_tree_ops<S: Sink + AsMut<TreeBuilder>>(
    sink: &mut S,
    cell: Cell<'_>,
    mut lookahead: Lexeme,
    mut depth: usize,
) -> Result<(), Halt> {
    for op in sink.as_mut().structure.tree_ops(cell.id) {
        match op {
            TreeOp::Wrap(kind) => sink.as_mut().wrap(kind),
            TreeOp::Shift => sink.shift(lookahead),
            TreeOp::Join { arity, kind } => sink.as_mut().join(arity, kind),
            TreeOp::Reduce(shape) => sink.as_mut().reduce(shape, None),
            TreeOp::ReadAs(name) => lookahead.terminal = name,
            TreeOp::Call => depth += 1,
            TreeOp::Defer(shape) => sink.as_mut().defer(shape, depth),
        }
    }
    Ok(())
}

impl AsMut<Self> for TreeBuilder {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

impl Sink for TreeBuilder {
    #[inline(always)]
    fn perform(
        &mut self,
        _: &Tables,
        cell: Cell<'_>,
        token: Lexeme,
        depth: usize,
    ) -> Result<(), Halt> {
        run_tree_ops(self, cell, token, depth)
    }

    /// The driver tells only of trivia.
    #[inline]
    fn read(&mut self, lexeme: Lexeme) {
        self.unseen.push(lexeme);
    }

    #[inline(always)]
    fn shift(&mut self, token: Lexeme) {
        // A decision may have looked past this token.
        let later = self.unseen.iter().rev().take_while(|trivia| trivia.start >= token.end).count();
        self.shift_after(self.unseen.len() - later, token);
    }

    #[inline(always)]
    fn reduce(&mut self, id: ShapeId, _action: Option<ActionId>) {
        let shape = &self.structure.shapes[id];
        if let Some(bindings) =
            self.structure.bindings.get(id.index()).filter(|bindings| !bindings.is_empty())
        {
            self.bind(self.entries.len() - usize::from(shape.arity), bindings);
        }
        self.join(shape.arity, shape.kind);
    }

    #[inline]
    fn defer(&mut self, shape: ShapeId, depth: usize) {
        self.deferred.push(shape, depth);
    }

    #[inline(always)]
    fn leave(&mut self, depth: usize) {
        while let Some(shape) = self.deferred.pop_due(depth) {
            self.reduce(shape, None);
        }
    }
}

/// Moves each node in front of its descendants, and links all elements.
///
/// It reads and writes from the back. A node waits on a stack until its descendants
/// are written, so writing never overtakes reading. `note` hears of each element and its new index.
fn put_in_document_order(
    elements: &mut [Element],
    text_len: usize,
    mut note: impl FnMut(Element, usize),
) {
    // Of the innermost waiting node: where it will be written, and where its first descendant is read.
    // The root's parent is itself.
    let mut parent = 0;
    let mut first = usize::MAX;
    let mut waiting = Vec::new();
    let mut written = elements.len();
    let mut start = text_len;
    for read in (0..elements.len()).rev() {
        let element = elements[read];
        if element.is_token() {
            written -= 1;
            start = element.start();
            elements[written] = element.linked(parent, written + 1);
            note(element, written);
        } else {
            let descendants = element.start();
            waiting.push((Element::node(element.kind(), 0).linked(parent, written), first));
            parent = written - 1 - descendants;
            first = read - descendants;
            note(element, parent);
        }
        while first == read
            && let Some((node, outer_first)) = waiting.pop()
        {
            written -= 1;
            elements[written] = node.starting_at(start);
            parent = node.parent();
            first = outer_first;
        }
    }
}
