//! How well recovery does on real files, with the mistakes that people make.

mod graphql;
mod lua;
mod mistakes;

use std::ops::Range;
use std::process::ExitCode;

use foretoken::Error;
use harness::Result;
use harness::random::Random;
use mistakes::{KINDS, Mistake};

/// For each language and each kind of mistake.
const CASES: usize = 1000;

pub struct Language {
    pub name: &'static str,
    pub files: Vec<File>,
    /// How other languages write a comment: what comes before its words, and after them.
    pub foreign_comments: [(&'static str, &'static str); 3],
    /// Each top-level item as `Debug` prints it, and the errors.
    pub recover: fn(&str) -> (Vec<String>, Vec<Error>),
}

/// A file that has no error.
pub struct File {
    pub text: String,
    /// Without trivia.
    pub tokens: Vec<Range<usize>>,
    pub items: Vec<Range<usize>>,
    /// Its comments and descriptions.
    pub prose: String,
}

#[derive(Default)]
struct Score {
    cases: usize,
    with_one_error: usize,
    untouched: usize,
    survivors: usize,
    /// The cases whose repairs give a text with no error.
    mended: usize,
}

fn main() -> ExitCode {
    harness::main(&[
        ("lua", |_| measure(&lua::language()?)),
        ("graphql", |_| measure(&graphql::language()?)),
    ])
}

fn measure(language: &Language) -> Result<()> {
    println!("recovery, {}: {} files", language.name, language.files.len());
    println!("  {:<18} {:>10} {:>10} {:>10}", "", "one error", "survive", "mended");
    let mut random = Random::new(21);
    let mut total = Score::default();
    let originals: Vec<_> =
        language.files.iter().map(|file| (language.recover)(&file.text).0).collect();
    for (name, make) in KINDS {
        let mut score = Score::default();
        while score.cases < CASES {
            let index = random.below(language.files.len());
            let file = &language.files[index];
            if let Some(case) = make(language, file, &mut random)
                .and_then(|mistake| judge(language, file, &originals[index], &mistake))
            {
                score.add(&case);
                total.add(&case);
            }
        }
        score.print(name);
    }
    total.print("all");
    println!();
    Ok(())
}

/// Gives `None` if the text is still valid.
fn judge(
    language: &Language,
    file: &File,
    originals: &[String],
    Mistake { span, text: new }: &Mistake,
) -> Option<Score> {
    let mut text = file.text.clone();
    text.replace_range(span.clone(), new);
    let (mut items, errors) = (language.recover)(&text);
    errors.first()?;
    let is_untouched = |item: &Range<usize>| item.end <= span.start || span.end <= item.start;
    let untouched: Vec<&String> = originals
        .iter()
        .zip(&file.items)
        .filter(|placed| is_untouched(placed.1))
        .map(|placed| placed.0)
        .collect();
    let survivors = untouched
        .iter()
        .filter_map(|&wanted| {
            items.iter().position(|item| item == wanted).map(|at| items.swap_remove(at))
        })
        .count();
    for repair in errors.iter().rev().filter_map(Error::repair) {
        text.replace_range(repair.span(), repair.replacement());
    }
    let mended = (language.recover)(&text).1.is_empty().into();
    Some(Score {
        cases: 1,
        with_one_error: (errors.len() == 1).into(),
        untouched: untouched.len(),
        survivors,
        mended,
    })
}

impl Score {
    fn add(&mut self, other: &Self) {
        self.cases += other.cases;
        self.with_one_error += other.with_one_error;
        self.untouched += other.untouched;
        self.survivors += other.survivors;
        self.mended += other.mended;
    }

    fn print(&self, name: &str) {
        let parts = [
            (self.with_one_error, self.cases),
            (self.survivors, self.untouched),
            (self.mended, self.cases),
        ];
        let [one, survive, mended] = parts.map(|(part, all)| 100.0 * part as f64 / all as f64);
        println!("  {name:<18} {one:>9.1}% {survive:>9.2}% {mended:>9.1}%");
    }
}
