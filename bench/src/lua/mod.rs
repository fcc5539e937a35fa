//! The Lua races. The contenders' trees differ in shape, so they need agree only that each program
//! is free of errors. Each peer has one kind of tree, and builds it in both races.

mod corpus;
mod with_foretoken;
mod with_full_moon;
mod with_tree_sitter;

use crate::Result;
use crate::options::Options;
use crate::race::{self, Contender};

pub fn race(options: &Options) -> Result<()> {
    let corpus = corpus::load(|text| peers().iter().all(|peer| (peer.parse)(text).is_ok()))?;
    println!(
        "lua: skipped {} files that are not UTF-8 and {} that a peer refuses\n",
        corpus.not_utf8, corpus.refused
    );
    with_foretoken::check_lossless(&corpus.programs)?;

    let to_ast = [Contender::new(race::FORETOKEN, with_foretoken::build_ast)];
    let to_tree = [Contender::new(race::FORETOKEN, with_foretoken::build_tree)];
    for (title, ours) in [("lua, AST", to_ast), ("lua, lossless tree", to_tree)] {
        let contenders = ours.into_iter().chain(peers()).collect();
        race::run(title, &corpus.programs, contenders, options)?;
    }
    Ok(())
}

fn peers<'input>() -> [Contender<'input, ()>; 2] {
    [
        Contender::new("full_moon", with_full_moon::build_tree),
        Contender::new("tree-sitter", with_tree_sitter::build_tree),
    ]
}
