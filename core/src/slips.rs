//! Compile errors for the usual slips in an action.
//!
//! Generated code puts a bound from here on an action's value. If the bound fails, rustc prints our
//! words in place of advice that suits only a plain function, such as to call `.expect()`.

use core::marker::PhantomData;
use core::ops::{ControlFlow, Deref};
use core::task::Poll;

/// A way to write a type that starts and ends with a sign: `<T as Same>::It<>`.
pub trait Same {
    /// The type itself.
    type It;
}

impl<T> Same for T {
    type It = T;
}

/// The type of a rule whose `=>` action has a `?`.
#[diagnostic::on_unimplemented(
    message = "this action uses `?`, so it can fail, but it follows `=>`",
    label = "write `=>?` here, and end the action with a `Result`, such as `Ok(value)`",
    note = "the error of a `=>?` action becomes a parse error"
)]
pub trait AllowsQuestionMark {
    /// The type itself.
    type It;
}

#[diagnostic::do_not_recommend]
impl<T> AllowsQuestionMark for Option<T> {
    type It = Self;
}

#[diagnostic::do_not_recommend]
impl<T, E> AllowsQuestionMark for Result<T, E> {
    type It = Self;
}

#[diagnostic::do_not_recommend]
impl<B, C> AllowsQuestionMark for ControlFlow<B, C> {
    type It = Self;
}

#[diagnostic::do_not_recommend]
impl<T> AllowsQuestionMark for Poll<T> {
    type It = Self;
}

/// Runs a `=>` action that has a `?`, in a rule with `#[wrap]`, where its type is written nowhere.
#[inline(always)]
pub fn with_question_mark<T: AllowsQuestionMark>(action: impl FnOnce() -> T) -> T {
    action()
}

/// The value of a branch that is never taken.
pub fn any_value<V>() -> V {
    unreachable!()
}

/// An action gives a `V` in a rule of type `T`.
///
/// Method lookup finds the first `verdict` that fits, and goes on through `Deref`:
/// `V` is `T`; or else it is a `Result`; or else it is for rustc to coerce or refuse.
pub struct Given<V, T>(Differing<V, T>);

/// The second step of that lookup.
pub struct Differing<V, T>(PhantomData<fn() -> (V, T)>);

impl<V, T> Given<V, T> {
    /// Takes the type of a value.
    #[inline(always)]
    pub fn of(_: &V) -> Self {
        Self(Differing(PhantomData))
    }

    /// For a branch that is never taken, from which rustc infers `T`.
    pub fn wanted(&self) -> T {
        any_value()
    }
}

impl<T> Given<T, T> {
    /// The value has the rule's type.
    #[inline(always)]
    pub fn verdict(&self) -> Passed {
        Passed
    }

    /// The value is `()`, in a rule that has no type.
    #[inline(always)]
    pub fn verdict_without_type(&self) -> Passed {
        Passed
    }
}

impl<V, T> Deref for Given<V, T> {
    type Target = Differing<V, T>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<A, E, T> Differing<Result<A, E>, T> {
    /// The value is a `Result` by mistake.
    pub fn verdict(&self) -> Refused<T> {
        Refused(PhantomData)
    }
}

impl<V> Differing<V, ()> {
    /// There is a value, in a rule that has no type.
    pub fn verdict_without_type(&self) -> Unwanted {
        Unwanted
    }
}

impl<V, T> Deref for Differing<V, T> {
    type Target = Passed;

    #[inline(always)]
    fn deref(&self) -> &Passed {
        &Passed
    }
}

/// The verdict on a value that is left to rustc.
pub struct Passed;

impl Passed {
    /// The last step of the lookup.
    #[inline(always)]
    pub fn verdict(&self) -> Self {
        Self
    }

    /// Gives the value back.
    #[inline(always)]
    pub fn pass<V>(self, value: V) -> V {
        value
    }
}

/// The verdict on a `Result` in a rule of another type.
pub struct Refused<T>(PhantomData<T>);

impl<T> Refused<T> {
    /// No call of it compiles. It has the rule's type, so that no second error follows.
    pub fn pass(self, result: impl ValueOfRule<T>) -> T {
        result.into_value()
    }
}

/// Nothing implements it.
#[diagnostic::on_unimplemented(
    message = "this action gives a `Result`, but its value must be `{T}`",
    label = "write `=>?` here",
    note = "the error of a `=>?` action becomes a parse error"
)]
pub trait ValueOfRule<T> {
    /// The value.
    fn into_value(self) -> T;
}

/// The verdict on a value in a rule that has no type.
pub struct Unwanted;

impl Unwanted {
    /// No call of it compiles.
    pub fn pass(self, _: impl NoValue) {}
}

/// Nothing implements it.
#[diagnostic::on_unimplemented(
    message = "this action gives `{Self}`, but its rule has no type",
    label = "the value of this action has nowhere to go",
    note = "to keep the value, write its type after the rule's name: `name: Type = …;`",
    note = "to drop it, end the action with `;`; to fail with a `Result`, write `=>?`"
)]
pub trait NoValue {}
