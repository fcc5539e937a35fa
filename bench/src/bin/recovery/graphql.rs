//! Real GraphQL, with the grammar of `examples/graphql`.

#[path = "../../../../examples/graphql/ast.rs"]
mod ast;
#[path = "../../../../examples/graphql/grammar.rs"]
mod grammar;
#[path = "../../../../examples/graphql/string.rs"]
mod string;

use grammar::{GraphQl, GraphQlKind};
use harness::input::{Input, path_in};
use harness::{Result, message};

use crate::{File, Language};

/// The schema is cut into files of so many definitions, so that the loss of one still shows.
const DEFINITIONS: usize = 12;

pub fn language() -> Result<Language> {
    let schema = Input::read(&path_in("FORETOKEN_GRAPHQL", "a GraphQL schema")?)?.text;
    GraphQl.document().validate(&schema).map_err(message)?;
    let all = file(&schema).items;
    Ok(Language {
        name: "GraphQL",
        files: all
            .chunks(DEFINITIONS)
            .map(|definitions| {
                file(&format!(
                    "{}\n",
                    &schema[definitions[0].start..definitions[definitions.len() - 1].end]
                ))
            })
            .collect(),
        foreign_comments: [("//", ""), ("--", ""), ("/*", " */")],
        recover: |text| {
            let (document, errors) = GraphQl.document().recover(text);
            (
                document.iter().flatten().map(|definition| format!("{definition:?}")).collect(),
                errors,
            )
        },
    })
}

fn file(text: &str) -> File {
    let tree = GraphQl.document().tree(text);
    let prose = tree
        .tokens()
        .filter(|token| matches!(token.kind(), GraphQlKind::BLOCK_STRING | GraphQlKind::COMMENT));
    File {
        text: text.to_string(),
        tokens: tree
            .tokens()
            .filter(|token| !token.is_trivia())
            .map(|token| token.span())
            .collect(),
        items: tree
            .root()
            .children()
            .filter(|node| !node.is_token())
            .map(|node| node.span())
            .collect(),
        prose: prose.map(|token| format!("{}\n", token.text())).collect(),
    }
}
