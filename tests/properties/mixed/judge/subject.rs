//! A parser under test, and the values that its actions make.

use std::cell::RefCell;
use std::fmt;
use std::io::{self, Read};
use std::ops::Range;

use foretoken::{Completion, Error, GenerateError, Trace, Tree};

pub type ExternToken<'text> = (Result<(usize, &'text str), ()>, Range<usize>);

/// Takes a text and a depth limit.
type Method<'a, T> = Box<dyn Fn(&str, usize) -> T + Sync + 'a>;
type Generate<'a> = Box<dyn Fn(u64) -> Result<String, GenerateError> + Sync + 'a>;

/// Every method of one entry rule. Values are given as `Debug` prints them.
pub struct Subject<'a> {
    /// Tables that are loaded and not compiled have no actions.
    pub parse: Option<Method<'a, Result<String, Error>>>,
    pub validate: Method<'a, Result<(), Error>>,
    pub recover: Method<'a, (Option<String>, Vec<Error>)>,
    pub tree: Method<'a, Outline>,
    pub trace: Method<'a, Trace>,
    pub complete: Method<'a, Completion>,
    pub generate: Option<Generate<'a>>,
    /// `extern tokens` have none.
    pub pieces: Option<Pieces<'a>>,
}

pub type Sentences = Vec<Result<String, Error>>;

/// The methods that read less than the whole text. Without actions, a value is the offset of its end.
pub struct Pieces<'a> {
    /// It gives the value and its end.
    pub prefix: Method<'a, Result<(String, usize), Error>>,
    pub each: Method<'a, Sentences>,
    /// Its number is not a depth, but the size of a read.
    pub reader: Method<'a, Sentences>,
}

/// A reader that gives at most so many bytes at a time.
pub struct Trickle<'a>(pub &'a [u8], pub usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(self.1 as u64).read(buffer)
    }
}

/// The `Subject` of a compiled grammar `G`, whose tokens are `extern` if a judge is given to make them.
#[macro_export]
macro_rules! subject {
    () => {
        Subject {
            generate: Some(Box::new(|seed| G.r0().try_generate(seed))),
            pieces: Some(Pieces {
                prefix: Box::new(|text, depth| {
                    let (value, rest) = G.r0().max_depth(depth).parse_prefix(text)?;
                    Ok((format!("{value:?}"), text.len() - rest.len()))
                }),
                each: Box::new(|text, depth| G.r0().max_depth(depth).parse_each(text).map(|value| Ok(format!("{:?}", value?))).collect()),
                reader: Box::new(|text, size| {
                    let mut parser = G;
                    let reader = Trickle(text.as_bytes(), size);
                    parser.r0().max_depth(usize::MAX).parse_reader(reader).map(|value| Ok(format!("{:?}", value?))).collect()
                }),
            }),
            ..$crate::subject!(|text| text)
        }
    };
    ($judge:ident) => { $crate::subject!(|text| $judge.tokens(text), text) };
    (|$text:ident| $input:expr $(, $also:ident)?) => {
        Subject {
            parse: Some(Box::new(|$text, depth| G.r0().max_depth(depth).parse($input).map(|value| format!("{value:?}"))$(.map_err(|error| error.locate($also)))?)),
            validate: Box::new(|$text, depth| G.r0().max_depth(depth).validate($input)$(.map_err(|error| error.locate($also)))?),
            recover: Box::new(|$text, depth| {
                let (value, errors) = G.r0().max_depth(depth).recover($input);
                $(let errors = errors.into_iter().map(|error| error.locate($also)).collect();)?
                (value.map(|value| format!("{value:?}")), errors)
            }),
            tree: Box::new(|$text, depth| Outline::new(&G.r0().max_depth(depth).tree($($also,)? $input))),
            trace: Box::new(|$text, depth| G.r0().max_depth(depth).trace($input)),
            complete: Box::new(|$text, depth| G.r0().max_depth(depth).complete($input)),
            generate: None,
            pieces: None,
        }
    };
}

/// The span of a node, and the name that it is bound to.
pub type Binding = (Range<usize>, Option<String>);

/// What is compared of a tree.
#[derive(Debug, PartialEq)]
pub struct Outline {
    pub root: &'static str,
    pub printed: String,
    /// The texts of all the tokens.
    pub text: String,
    pub errors: Vec<Error>,
    pub bindings: Vec<Binding>,
    /// Whether each node's children lie end to end in it, and name it as their parent.
    pub is_well_formed: bool,
}

impl Outline {
    pub fn new<K: Copy>(tree: &Tree<'_, K>) -> Self {
        let is_well_formed =
            tree.root().descendants().filter(|node| !node.is_token()).all(|node| {
                let end = node.children().try_fold(node.span().start, |offset, child| {
                    (child.parent() == Some(node) && child.span().start == offset)
                        .then(|| child.span().end)
                });
                end == Some(node.span().end)
            });
        let root = tree.root().name();
        let text = tree.tokens().map(|token| token.text()).collect();
        Self {
            root,
            printed: tree.to_string(),
            text,
            errors: tree.errors().to_vec(),
            is_well_formed,
            bindings: tree
                .root()
                .descendants()
                .map(|node| (node.span(), node.binding().map(String::from)))
                .collect(),
        }
    }
}

/// What the actions of one parse did.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Log {
    /// The value that each made.
    pub made: Vec<String>,
    /// Each value that was dropped, with how many had been made by then.
    pub dropped: Vec<(usize, usize)>,
    /// A `=>?` action fails if this many values are made before it.
    fails_at: Option<usize>,
}

thread_local! {
    static LOG: RefCell<Option<Log>> = const { RefCell::new(None) };
}

impl Log {
    pub fn record<T>(fails_at: Option<usize>, work: impl FnOnce() -> T) -> (T, Self) {
        LOG.set(Some(Self { fails_at, ..Self::default() }));
        (work(), LOG.take().unwrap())
    }
}

/// The value of every typed rule. While no log is recorded it is empty, and so takes no time.
pub struct Value(String, usize);

impl Value {
    pub fn new(text: fmt::Arguments<'_>) -> Self {
        LOG.with_borrow_mut(|log| {
            let Some(log) = log else { return Self(String::new(), 0) };
            log.made.push(text.to_string());
            Self(text.to_string(), log.made.len() - 1)
        })
    }

    pub fn stand_in(span: Range<usize>) -> Self {
        assert!(span.start <= span.end, "{span:?}");
        Self::new(format_args!("?{span:?}"))
    }

    pub fn at(mut self, span: Range<usize>) -> Self {
        self.0 += &format!("@{span:?}");
        self
    }

    pub fn checked(text: fmt::Arguments<'_>) -> Result<Self, String> {
        let fails = LOG.with_borrow(|log| {
            log.as_ref().is_some_and(|log| log.fails_at == Some(log.made.len()))
        });
        if fails { Err(text.to_string()) } else { Ok(Self::new(text)) }
    }
}

impl Drop for Value {
    fn drop(&mut self) {
        LOG.with_borrow_mut(|log| {
            log.iter_mut().for_each(|log| log.dropped.push((self.1, log.made.len())))
        });
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
