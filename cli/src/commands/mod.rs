//! A file for each command. Results go to standard output, and all else to standard error.

mod analyze;
mod check;
mod fix;
mod generate;
mod lr;
mod parse;
mod rewrite;
mod write;

use std::process::ExitCode;

use anyhow::Result;

use crate::arguments::Command;
use crate::cfg::Cfg;
use crate::page::Page;

/// An error means that the command could not be carried out, and not that the grammar is at fault.
pub fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Check(file) => return check::run(&file),
        Command::Fix(arguments) => return fix::run(&arguments),
        Command::Parse(arguments) => return parse::run(&arguments),
        Command::Analyze(arguments) => analyze::run(&arguments),
        Command::Rewrite(file) => rewrite::run(&file),
        Command::Lr(arguments) => lr::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Export(arguments) => write::export(&arguments),
        Command::Report(arguments) => write::report(&arguments),
    }?;
    Ok(ExitCode::SUCCESS)
}

/// The numbered productions that tables refer to.
fn list_productions(page: &mut Page, cfg: &Cfg) {
    page.heading("Productions");
    let width = cfg.productions.len().to_string().len();
    for id in 0..cfg.productions.len() {
        page.wrapped(&format!("  {:>width$} ", id + 1), cfg.show(id).split(' '));
    }
    let helpers: Vec<_> =
        cfg.rules().filter_map(|(_, rule)| Some((&rule.name, rule.meaning.as_ref()?))).collect();
    let Some(width) = helpers.iter().map(|(name, _)| name.chars().count()).max() else { return };
    page.heading("Helpers, and what they stand for");
    for (name, meaning) in helpers {
        page.wrapped(&format!("  {name:width$} "), meaning.split(' '));
    }
}
