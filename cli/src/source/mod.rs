//! From a file to the models of its grammars, whichever notation it has.

mod answers;
mod rust;

use std::collections::BTreeSet;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Result, anyhow, bail, ensure};
use clap::{Args, Command, FromArgMatches};
use foretoken_analysis::diagnostic::{Diagnostic, nearest};
use foretoken_analysis::model::{Grammar, Rule, Span};

use crate::files::File;
use crate::listener::{Listener, Stderr};
use crate::snippet::Message;
use crate::{page, reader};

pub const MAX_MEGABYTES: u64 = 4;
const MAX_DIAGNOSTICS_SHOWN: usize = 100;

// The arguments that every command has. A doc comment here would become each command's help.
#[derive(Args, Clone, Default)]
pub struct GrammarFile {
    /// A Rust file with `grammar!` blocks, or a grammar in textbook notation, EBNF or yacc's; `-` is standard input
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
    /// Which `grammar!` block: the name of its struct, or the line that it starts on
    #[arg(long, value_name = "NAME", help_heading = "Reading the grammar")]
    pub grammar: Option<String>,
    /// The start rule [default: the first head, `%start`, or the first `pub` rule]
    #[arg(long, value_name = "RULE", help_heading = "Reading the grammar")]
    pub start: Option<String>,
    #[command(flatten)]
    pub build: Build,
    #[command(flatten)]
    pub notation: reader::Options,
}

impl GrammarFile {
    /// Reads the flags that would follow the file's name on the command line.
    pub fn from_flags(name: &str, flags: &str) -> Result<Self> {
        let command =
            Self::augment_args(Command::new("").no_binary_name(true).disable_help_flag(true));
        let matches =
            command.try_get_matches_from([name].into_iter().chain(flags.split_whitespace()));
        matches.and_then(|matches| Self::from_arg_matches(&matches)).map_err(|error| {
            let message = error.to_string();
            // The rest is advice for a shell.
            let cause = message.split("\n\n").next().unwrap_or_default();
            anyhow!("in the flags: {}", cause.trim_start_matches("error: "))
        })
    }
}

// What rustc would know of the crate around a block.
#[derive(Args, Clone, Default)]
pub struct Build {
    /// More Rust files, whose `rules!` a grammar may `use`
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Reading the grammar")]
    pub with: Vec<PathBuf>,
    /// An option that holds for `#[cfg]`, such as `unix` or `feature=comments`
    #[arg(long, value_name = "OPTION", help_heading = "Reading the grammar")]
    pub cfg: Vec<String>,
}

/// What is around a grammar's file. Only the terminal has other files, and only it prints.
#[derive(Clone)]
pub struct Host {
    /// The files of `--with`, in which shared rules may be.
    pub other_files: Rc<[File]>,
    pub listener: Rc<dyn Listener>,
}

impl Host {
    /// Reads each file of `--with` once, so that a pattern of the shell may also name the grammar's own.
    pub fn terminal(arguments: &GrammarFile) -> Result<Self> {
        let place = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_path_buf());
        let mut seen = BTreeSet::from([place(&arguments.path)]);
        let new = arguments.build.with.iter().filter(|path| seen.insert(place(path)));
        let files = new.map(|path| Ok(File::read(path, MAX_MEGABYTES)?.with_plain_line_ends()));
        Ok(Self { other_files: files.collect::<Result<_>>()?, listener: Rc::new(Stderr) })
    }
}

/// One grammar of a file.
pub struct GrammarSource {
    pub file: Rc<File>,
    pub host: Host,
    pub model: Grammar,
    /// The reader's own. After an error among them, the model is incomplete.
    pub diagnostics: Vec<Diagnostic>,
    /// `None` unless the file is Rust.
    pub block: Option<rust::Block>,
    /// The grammar with EBNF's groups, for which `model` has helper rules after its own.
    pub with_groups: Option<Grammar>,
    pub yacc: Option<reader::yacc::Declarations>,
    /// The start rule, as an index into the model's rules.
    pub start: usize,
}

impl GrammarSource {
    /// The grammars of a file, or the one that `--grammar` names.
    pub fn read_all(arguments: &GrammarFile) -> Result<Vec<Self>> {
        let file = File::read(&arguments.path, MAX_MEGABYTES)?;
        Self::all_in(file, arguments, &Host::terminal(arguments)?)
    }

    /// The same for a file that has been read.
    pub fn all_in(file: File, arguments: &GrammarFile, host: &Host) -> Result<Vec<Self>> {
        let sources = Self::of_file(file, arguments, host)?;
        note_options_taken_as_off(&sources, &arguments.build.cfg);
        Ok(sources)
    }

    /// The same without notes, for reading a text again.
    pub fn of_file(file: File, arguments: &GrammarFile, host: &Host) -> Result<Vec<Self>> {
        ensure!(!file.text.trim().is_empty(), "{} is empty", file.name);
        if let Some(offset) = file.text.find('\0') {
            bail!(
                "line {} of {} has a NUL character, as UTF-32 has, and UTF-16 without a byte-order mark; save the file as UTF-8",
                file.line_at(offset),
                file.name
            );
        }
        let file = Rc::new(file.with_plain_line_ends());
        let Build { with, cfg } = &arguments.build;
        let is_rust = arguments.path.extension().is_some_and(|extension| extension == "rs")
            || rust::seems_to_hold_a_block(&file.text);
        let mut sources = if is_rust {
            ensure!(
                arguments.notation == reader::Options::default(),
                "--notation, --terminals, --empty, --slash and --comments do not apply to {}, which is Rust",
                file.name
            );
            rust::read(&file, host, cfg)?
        } else {
            ensure!(
                with.is_empty() && cfg.is_empty(),
                "--with and --cfg do not apply to {}, which is not Rust",
                file.name
            );
            if let Some([a, b]) = arguments.notation.contradiction() {
                bail!("--notation cannot be both `{a}` and `{b}`");
            }
            vec![Self::of_text(&file, arguments, host)]
        };
        if let Some(wanted) = &arguments.grammar {
            let all = list(&sources);
            sources.retain(|source| {
                source.model.name.text == *wanted || source.line().to_string() == *wanted
            });
            ensure!(!sources.is_empty(), "{} has no grammar `{wanted}`; it has {all}", file.name);
        }
        for source in sources.iter_mut().filter(|source| !source.has_errors()) {
            source.choose_start(arguments.start.as_deref())?;
        }
        Ok(sources)
    }

    /// The only grammar among `sources`.
    pub fn only(mut sources: Vec<Self>) -> Result<Self> {
        ensure!(
            sources.len() == 1,
            "{} has several grammars: {}\nhelp: choose one with --grammar NAME or --grammar LINE",
            sources[0].file.name,
            list(&sources)
        );
        Ok(sources.remove(0))
    }

    fn of_text(file: &Rc<File>, arguments: &GrammarFile, host: &Host) -> Self {
        let extension = arguments.path.extension().unwrap_or_default().to_ascii_lowercase();
        let reader::Reading { grammar, with_groups, yacc, mut diagnostics, doubtful_start } =
            reader::read(&file.text, &extension.to_string_lossy(), &arguments.notation);
        diagnostics.extend(doubtful_start.filter(|_| arguments.start.is_none()));
        let mut source = Self {
            file: file.clone(),
            host: host.clone(),
            model: grammar,
            diagnostics,
            block: None,
            with_groups,
            yacc,
            start: 0,
        };
        if let Some(stem) = arguments.path.file_stem().filter(|stem| *stem != "-") {
            source.model.name.text = stem.to_string_lossy().into_owned();
        }
        source
    }

    /// The rules as the file has them, with any groups of EBNF.
    pub fn written_model(&self) -> Grammar {
        let mut written = self.model.clone();
        if let Some(with_groups) = &self.with_groups {
            // A helper rule is kept only where `--start` names it.
            if self.start < with_groups.rules.len() {
                written.rules.truncate(with_groups.rules.len());
            }
            for (rule, grouped) in written.rules.iter_mut().zip(&with_groups.rules) {
                rule.alternatives = grouped.alternatives.clone();
            }
        }
        written
    }

    pub fn choose_start(&mut self, wanted: Option<&str>) -> Result<()> {
        let rules = &mut self.model.rules;
        let Some(wanted) = wanted else {
            self.start = rules.iter().position(|rule| rule.is_entry).unwrap_or(0);
            return Ok(());
        };
        // The blanks in ISO's names are read as underscores.
        let is_wanted =
            |rule: &Rule| [wanted, &wanted.replace(' ', "_")].contains(&&*rule.name.text);
        let Some(start) = rules.iter().position(is_wanted) else {
            let near = nearest(wanted, rules.iter().map(|rule| rule.name.text.as_str()));
            let help = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
            bail!("`{}` has no rule `{wanted}`{help}", self.model.name.text);
        };
        // A textbook grammar has one start symbol, and a block keeps its other entry points.
        if self.block.is_none() {
            rules.iter_mut().for_each(|rule| rule.is_entry = false);
        }
        rules[start].is_entry = true;
        self.start = start;
        Ok(())
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Its own file, and then those that may hold its shared rules.
    pub fn files(&self) -> Vec<&File> {
        [&*self.file].into_iter().chain(&*self.host.other_files).collect()
    }

    /// The bytes of the [files](File::starts) at a place in the model.
    pub fn bytes(&self, span: Span) -> Range<usize> {
        match &self.block {
            Some(block) => block.bytes_at(span),
            None => span.first as usize..span.last as usize,
        }
    }

    /// A diagnostic, with its places as bytes of the file.
    pub fn message(&self, diagnostic: &Diagnostic) -> Message {
        Message {
            is_error: diagnostic.is_error(),
            title: diagnostic.title.clone(),
            span: self.bytes(diagnostic.span),
            related: diagnostic.related.clone().map(|(span, label)| (self.bytes(span), label)),
            notes: diagnostic.notes.clone(),
        }
    }

    /// Hands diagnostics to the listener. If there are too many, warnings give way to errors.
    pub fn emit<'a>(&self, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
        let mut diagnostics: Vec<&Diagnostic> = diagnostics.into_iter().collect();
        let hidden = diagnostics.len().saturating_sub(MAX_DIAGNOSTICS_SHOWN);
        if hidden > 0 {
            diagnostics.sort_by_key(|diagnostic| !diagnostic.is_error());
        }
        for diagnostic in diagnostics.into_iter().take(MAX_DIAGNOSTICS_SHOWN) {
            self.host.listener.message(&self.message(diagnostic), &self.files());
        }
        if hidden > 0 {
            self.note(format!("{hidden} more are not shown"));
        }
    }

    pub fn note(&self, text: impl Display) {
        self.host.listener.note(&text.to_string());
    }

    fn line(&self) -> usize {
        self.block.as_ref().map_or(1, |block| self.file.line_at(block.bytes.start))
    }
}

fn note_options_taken_as_off(sources: &[GrammarSource], given: &[String]) {
    let mut known: BTreeSet<String> = given.iter().map(|option| answers::plain(option)).collect();
    let asked = sources.iter().flat_map(|source| &source.block).flat_map(|block| &block.options);
    let off = asked.filter(|&option| known.insert(option.clone()));
    let off: Vec<String> = off.map(|option| page::printable(option)).collect();
    if let Some(first) = off.first() {
        let all = off.join("`, `");
        sources[0].note(format!(
            "for #[cfg], these are taken to be off: `{all}`\nhelp: turn one on as in `--cfg {first}`"
        ));
    }
}

fn list(sources: &[GrammarSource]) -> String {
    let entry =
        |source: &GrammarSource| format!("{} (line {})", source.model.name.text, source.line());
    sources.iter().map(entry).collect::<Vec<_>>().join(", ")
}
