//! Texts to parse, and where the outside ones are kept.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use crate::Result;

pub struct Input {
    /// Says which input a contender failed on.
    pub name: String,
    pub text: String,
}

/// The folder of outside files, which are not ours to ship.
pub fn data_folder() -> Result<PathBuf> {
    let folder = env::var_os("FORETOKEN_DATA").ok_or(
        "FORETOKEN_DATA is not set: it must name the folder that holds \
         json-bench/canada.json, citm_catalog.json and twitter.json",
    )?;
    Ok(folder.into())
}

pub fn json_document(name: &str) -> Result<Input> {
    let path = data_folder()?.join(format!("json-bench/{name}.json"));
    let text = fs::read_to_string(&path).map_err(unreadable(&path))?;
    Ok(Input { name: name.into(), text })
}

pub fn unreadable(path: &Path) -> impl Fn(io::Error) -> String {
    move |error| format!("cannot read {}: {error}", path.display())
}
