//! Finds real Lua programs among those installed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::Result;
use crate::input::{Input, unreadable};

/// Where Debian's packages put their modules.
const DEFAULT_FOLDER: &str = "/usr/share/lua/5.1";

#[derive(Default)]
pub struct Corpus {
    pub programs: Vec<Input>,
    pub not_utf8: usize,
    pub refused: usize,
}

pub fn load(accepts: impl Fn(&str) -> bool) -> Result<Corpus> {
    let folder = PathBuf::from(env::var_os("FORETOKEN_LUA").unwrap_or(DEFAULT_FOLDER.into()));
    let mut paths = BTreeSet::new();
    if folder.is_dir() {
        walk(&folder, &mut paths)?;
    }
    paths.retain(|path| path.is_file() && path.extension() == Some("lua".as_ref()));

    let mut corpus = Corpus::default();
    for path in paths {
        match String::from_utf8(fs::read(&path).map_err(unreadable(&path))?) {
            Err(_) => corpus.not_utf8 += 1,
            Ok(text) if !accepts(&text) => corpus.refused += 1,
            Ok(text) => corpus.programs.push(Input { name: path.display().to_string(), text }),
        }
    }
    if corpus.programs.is_empty() {
        return Err(format!(
            "no usable Lua program under {}: install lua-penlight and luarocks, \
             or name another folder in FORETOKEN_LUA",
            folder.display()
        ));
    }
    Ok(corpus)
}

/// Gathers canonical paths, so that a file with several links counts once and a loop of links ends.
fn walk(folder: &Path, seen: &mut BTreeSet<PathBuf>) -> Result<()> {
    for entry in fs::read_dir(folder).map_err(unreadable(folder))? {
        // A dangling link leads to no program.
        let Ok(path) = entry.map_err(unreadable(folder))?.path().canonicalize() else {
            continue;
        };
        if seen.insert(path.clone()) && path.is_dir() {
            walk(&path, seen)?;
        }
    }
    Ok(())
}
