//! The user's own errors, as a parse error holds them.

use alloc::boxed::Box;
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Shared;
use alloc::string::{String, ToString};
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use core::any::Any;
use core::fmt::{self, Display};
use core::ops::{Deref, Range};

/// Gives an error as one of the standard sort, if its type is that.
pub type AsError = fn(&dyn Any) -> Option<&(dyn core::error::Error + 'static)>;

/// An error that is kept whole.
#[derive(Clone)]
pub(crate) struct Cause {
    /// It is shared so that a parse error can be cloned. A target without
    /// atomics has no `Arc`, and no threads to send to.
    pub(crate) error: Shared<dyn Any + Send + Sync>,
    pub(crate) as_error: AsError,
}

impl Cause {
    #[cfg(feature = "std")]
    pub(crate) fn of_error<E: core::error::Error + Send + Sync + 'static>(error: E) -> Self {
        Self { as_error: Inspected(&error).as_error(), error: Shared::new(error) }
    }
}

/// An error that knows which part of the input is at fault.
///
/// If the `type Error` of a grammar implements it, that span replaces the one of the
/// whole alternative. With no `type Error`, see [`ActionError::at`].
///
/// ```
/// use std::fmt;
/// use std::ops::Range;
///
/// struct Zero(Range<usize>);
///
/// impl fmt::Display for Zero {
///     fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
///         f.write_str("division by zero")
///     }
/// }
///
/// impl foretoken::ErrorSpan for Zero {
///     fn span(&self) -> Option<Range<usize>> {
///         Some(self.0.clone())
///     }
/// }
///
/// foretoken::grammar! {
///     struct Ratio;
///     type Error = Zero;
///     pub ratio: u8 = a:bit "/" b:@spanned(bit) =>? { a.checked_div(b.0).ok_or(Zero(b.1)) };
///     bit: u8 = "0" => { 0 } | "1" => { 1 };
/// }
///
/// assert_eq!(Ratio.ratio().parse("1/0").unwrap_err().span(), 2..3);
/// ```
pub trait ErrorSpan {
    /// The bytes at fault, or `None` for the whole alternative.
    fn span(&self) -> Option<Range<usize>>;
}

/// An action's error, while the generated code asks which traits it has. Method lookup tries
/// the methods of this type first, and goes on through `Deref` if their bounds do not hold.
pub struct Inspected<'a, E>(pub &'a E);

impl<E: ErrorSpan> Inspected<'_, E> {
    /// The span that it has chosen.
    pub fn own_span(&self) -> Option<Range<usize>> {
        self.0.span()
    }
}

impl<E: core::error::Error + 'static> Inspected<'_, E> {
    /// The way to see it as a standard error.
    pub fn as_error(&self) -> AsError {
        |error| Some(error.downcast_ref::<E>()?)
    }
}

impl<E> Deref for Inspected<'_, E> {
    type Target = KnownError;

    fn deref(&self) -> &KnownError {
        &KnownError
    }
}

/// The error of a `=>?` action in a grammar with no `type Error`: the words of
/// any error that implements `Display`.
///
/// An action converts to it by itself. Name it to write a function that mixes
/// errors as an action may.
///
/// ```
/// use foretoken::ActionError;
///
/// fn even(digits: &str) -> Result<u8, ActionError> {
///     let number: u8 = digits.parse()?;
///     if number % 2 == 0 { Ok(number) } else { Err("this is odd".into()) }
/// }
///
/// foretoken::grammar! {
///     struct Numbers;
///     pub even: u8 = digits:r"[0-9]+" =>? { even(digits) };
/// }
///
/// assert_eq!(Numbers.even().parse("7").unwrap_err().message(), "this is odd");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ActionError(String, Option<Range<usize>>);

impl ActionError {
    /// An error that points at a span, and not at the whole alternative.
    ///
    /// ```
    /// use foretoken::ActionError;
    ///
    /// foretoken::grammar! {
    ///     struct Xml;
    ///     token NAME = r"[a-z]+";
    ///
    ///     pub element: () = "<" start:NAME ">" element* "</" end:@spanned(NAME) ">" =>? {
    ///         if end.0 == start { Ok(()) } else { Err(ActionError::at(end.1, format!("expected `{start}`"))) }
    ///     };
    /// }
    ///
    /// assert_eq!(Xml.element().parse("<a><b></b></c>").unwrap_err().to_string(), "1:13: expected `a`");
    /// ```
    #[cold]
    pub fn at(span: Range<usize>, error: impl Display) -> Self {
        Self(error.to_string(), Some(span))
    }
}

impl<E: Display> From<E> for ActionError {
    #[cold]
    fn from(error: E) -> Self {
        Self(error.to_string(), None)
    }
}

impl fmt::Debug for ActionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}

/// What an action returns, while its error may have no type yet, as in `Ok(1)`.
///
/// `infer_error` then gives it one. Method lookup tries the method below first,
/// and that fits if the type is still open. If it is known to be another, lookup
/// goes on through `Deref` to a method that asks for nothing.
pub struct Returned<'a, T, E>(pub &'a Result<T, E>);

impl<T> Returned<'_, T, ActionError> {
    /// Settles an open error type.
    #[inline(always)]
    pub fn infer_error(&self) {}
}

/// Where method lookup ends for a [`Returned`] whose error has a type, and for an [`Inspected`] that lacks a trait.
pub struct KnownError;

impl KnownError {
    /// Leaves the error type as it is.
    #[inline(always)]
    pub fn infer_error(&self) {}

    /// It has chosen none.
    pub fn own_span(&self) -> Option<Range<usize>> {
        None
    }

    /// It is no standard error.
    pub fn as_error(&self) -> AsError {
        |_| None
    }
}

impl<T, E> Deref for Returned<'_, T, E> {
    type Target = KnownError;

    #[inline(always)]
    fn deref(&self) -> &KnownError {
        &KnownError
    }
}

/// Why an action or an `extern` lexer failed.
#[derive(Clone)]
pub struct UserError {
    pub(crate) span: Range<usize>,
    pub(crate) reason: Reason,
}

#[derive(Clone)]
pub(crate) enum Reason {
    /// The user's code has given this error.
    Given { message: String, cause: Option<Cause> },
    /// The action was not run, because its value would be deeper than this limit.
    TooDeep { limit: usize },
}

impl UserError {
    /// One that keeps only the words of the error.
    #[cold]
    pub fn message(error: ActionError, span: Range<usize>) -> Box<Self> {
        let reason = Reason::Given { message: error.0, cause: None };
        Box::new(Self { span: error.1.unwrap_or(span), reason })
    }

    /// One that keeps the error itself.
    #[cold]
    pub fn typed<E: Display + Send + Sync + 'static>(
        span: Range<usize>,
        as_error: AsError,
        error: E,
    ) -> Box<Self> {
        let message = error.to_string();
        let cause = Some(Cause { error: Shared::new(error), as_error });
        Box::new(Self { span, reason: Reason::Given { message, cause } })
    }

    pub(crate) fn too_deep(span: Range<usize>, limit: usize) -> Box<Self> {
        Box::new(Self { span, reason: Reason::TooDeep { limit } })
    }
}

/// How an unchecked run ended, before a checked one has found the error.
pub enum Failure {
    /// The input is malformed or too deep.
    Input,
    /// A fallible action failed after this many had succeeded.
    Action(usize, Box<UserError>),
}
