//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::engine::Engine;
use crate::export::dot::Graph;
use crate::lr::Method;
use crate::source::{Build, GrammarFile};

/// Look inside a grammar without compiling it: its sets, its table and every step of a parse.
#[derive(Parser)]
#[command(name = "foretoken", version)]
#[command(
    after_help = "Exit status: 0 on success, 1 if `check` finds an error, `fix` leaves one or `parse` \
                        refuses the text, 2 if the command cannot be carried out."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show a grammar's errors and warnings, and explain its conflicts
    Check(GrammarFile),
    /// Mend the conflicts of each `grammar!` in a Rust file, and print the diff
    Fix(Fix),
    /// Show nullable, FIRST, FOLLOW, the LL(1) table and the grammar's class
    Analyze(Analyze),
    /// Remove left recursion and common prefixes
    Rewrite(GrammarFile),
    /// Parse a text, and show the steps, the derivation or the tree
    Parse(Parse),
    /// Show the LR(0) item sets, ACTION and GOTO, and their conflicts
    Lr(Lr),
    /// Write sample sentences
    Generate(Generate),
    /// Write the grammar as a macro call, a recursive-descent parser or a graph
    Export(Export),
    /// Write one self-contained HTML page about the grammar
    Report(Report),
}

#[derive(Args)]
pub struct Fix {
    /// A Rust file with `grammar!` blocks
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
    /// Print the diff, and leave the file as it is
    #[arg(long)]
    pub dry_run: bool,
    /// Also make the edits that are not proved to keep every input, and print what to check
    #[arg(long)]
    pub guess: bool,
    #[command(flatten)]
    pub build: Build,
}

#[derive(Args)]
pub struct Analyze {
    #[command(flatten)]
    pub file: GrammarFile,
    /// Show what each round of the fixed-point computations adds
    #[arg(long)]
    pub steps: bool,
    /// Print one JSON object
    #[arg(long, conflicts_with = "steps")]
    pub json: bool,
}

#[derive(Args)]
pub struct Input {
    /// The text to parse; put `--` before one that starts with `-`
    pub text: Option<String>,
    /// Read the text from a file; `-` is standard input
    #[arg(long, short, value_name = "FILE", conflicts_with = "text")]
    pub input: Option<PathBuf>,
    /// The most steps that `backtrack`, `lr0` and `slr1` may take
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=50_000_000))]
    pub max_steps: u32,
}

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    pub file: GrammarFile,
    #[command(flatten)]
    pub input: Input,
    /// How to parse [default: ll, or slr1 for a yacc file]
    #[arg(long, value_enum)]
    pub engine: Option<Engine>,
    /// Show the stack, the remaining input and the action at each step
    #[arg(long)]
    pub trace: bool,
    /// Show the derivation: leftmost, or rightmost for `lr0` and `slr1`
    #[arg(long)]
    pub derivation: bool,
    /// Show the parse tree
    #[arg(long)]
    pub tree: bool,
}

#[derive(Args)]
pub struct Lr {
    #[command(flatten)]
    pub file: GrammarFile,
    /// Which ACTION table to show
    #[arg(long, value_enum, default_value_t = Method::Slr1)]
    pub table: Method,
}

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub file: GrammarFile,
    /// How many sentences
    #[arg(long, short = 'n', value_name = "N", default_value_t = 10)]
    pub count: u64,
    /// The seed of the first sentence; each later one takes the next
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Print each as a JSON string, so that one with line breaks stays on its line
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Export {
    #[command(flatten)]
    pub file: GrammarFile,
    /// What to write
    #[arg(long, value_enum, value_name = "FORMAT")]
    pub to: Format,
    /// With `--to dot`, which graph [default: plain]
    #[arg(long, value_enum)]
    pub diagram: Option<Graph>,
    /// Write to a file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// A `grammar!` block that compiles
    Macro,
    /// A stand-alone predictive recursive-descent parser in Rust
    Descent,
    /// A graph for Graphviz
    Dot,
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub file: GrammarFile,
    #[command(flatten)]
    pub input: Input,
    /// How to parse the text [default: the first of ll, slr1 and backtrack that applies]
    #[arg(long, value_enum)]
    pub engine: Option<Engine>,
    /// Write to a file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}
