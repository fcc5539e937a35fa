//! The checks that the fuzz targets share.

use foretoken::__private::Loaded;
use foretoken::__private::{Entry, Language};
use foretoken::{ErrorKind, Parser};
use foretoken_analysis::model::Grammar;
use foretoken_analysis::{Analysis, analyze};
use foretoken_cli::reader::{Notation, Options, read};

/// Dropping a deep value recurses, and the sanitizer's frames are large.
fn parser<G: Language>(grammar: &mut G) -> Parser<'_, G, 0> {
    Parser::new(grammar).max_depth(200)
}

/// Checks that every way to read a text agrees. `fresh` makes the struct, since actions may change it.
pub fn check_agreement<'input, G, T>(fresh: impl Fn() -> G, text: &'input str)
where
    G: Language<Input = str> + Entry<'input, T, 0>,
{
    let syntax_error = parser(&mut fresh()).validate(text).err();
    let error = parser(&mut fresh()).parse(text).err();
    let (value, errors) = parser(&mut fresh()).recover(text);
    let tree = parser(&mut fresh()).tree(text);

    assert!(
        error == syntax_error
            || error.as_ref().is_some_and(|error| error.kind() == ErrorKind::Action)
    );
    assert_eq!(errors.first(), error.as_ref());
    assert!(value.is_some() || error.is_some());
    assert!(error.is_some() || parser(&mut fresh()).parse_prefix(text).is_ok());
    assert_eq!(tree.errors().first(), syntax_error.as_ref());
    assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text);
    let repairs = Vec::from_iter(errors.iter().filter_map(|error| Some(error.repair()?.span())));
    assert!(repairs.iter().all(|span| text.get(span.clone()).is_some()));
    assert!(repairs.is_sorted_by(|earlier, later| earlier.end <= later.start));
    assert!(
        errors
            .iter()
            .all(|error| text.get(error.span()).is_some() && !error.render(text).contains('\x1b'))
    );

    let completion = parser(&mut fresh()).complete(text);
    assert!(text.get(completion.span()).is_some());
    let ends_in_comment = tree.tokens().last().is_some_and(|last| last.name() == "COMMENT");
    match &syntax_error {
        // The cursor is in a word or a comment.
        _ if !completion.span().is_empty()
            || (completion.terminals().is_empty() && ends_in_comment) => {}
        None => assert!(completion.terminals().last().is_some_and(|last| last.is_end())),
        Some(error) if error.kind() == ErrorKind::UnexpectedEnd => {
            assert_eq!(completion.terminals(), error.expected())
        }
        // What is offered then depends on the repairs.
        Some(_) => {}
    }
}

/// The same for a grammar of bytes.
pub fn check_agreement_on_bytes<'input, G, T>(fresh: impl Fn() -> G, input: &'input [u8])
where
    G: Language<Input = [u8]> + Entry<'input, T, 0>,
{
    let error = parser(&mut fresh()).parse(input).err();
    let errors = parser(&mut fresh()).recover(input).1;
    let tree = parser(&mut fresh()).tree(input);
    assert_eq!(errors.first(), error.as_ref());
    assert_eq!(tree.errors().first(), parser(&mut fresh()).validate(input).err().as_ref());
    assert!(tree.tokens().flat_map(|token| token.text()).eq(input));
    assert!(errors.iter().all(|error| !error.render_bytes(input).contains('\x1b')));
    assert!(input.get(parser(&mut fresh()).complete(input).span()).is_some());
    assert!(error.is_some() || parser(&mut fresh()).parse_prefix(input).is_ok());
}

/// Checks that a grammar has either an error or a parser that takes its own sentences.
/// The parser's tables leak.
pub fn check_grammar(grammar: &Grammar) {
    let Analysis { diagnostics, compiled, .. } = analyze(grammar);
    assert_eq!(compiled.is_none(), diagnostics.iter().any(|diagnostic| diagnostic.is_error()));
    let Some(mut compiled) = compiled.filter(|_| !grammar.is_external) else { return };
    // A sentence of bytes is then a text, with one character for each.
    compiled.tables.tables.lexer.is_bytes = false;
    let loaded = Loaded::new(compiled.tables);
    let entry = loaded.entry(0);
    if let Ok(text) = entry.generate(loaded.structure, 0) {
        assert_eq!(entry.validate(&text), Ok(()));
        let reversed: String = text.chars().rev().take(200).collect();
        assert_eq!(
            entry.errors(loaded.structure, &reversed).first(),
            entry.validate(&reversed).err().as_ref()
        );
    }
}

/// Checks that each notation gives a grammar or an error, with messages at real places.
/// `None` is the notation that the workbench tells from the text.
pub fn check_readings(text: &str, notations: &[Option<Notation>]) {
    for &notation in notations {
        let options = Options { notation: Vec::from_iter(notation), ..Options::default() };
        let reading = read(text, "", &options);
        for span in reading.diagnostics.iter().map(|diagnostic| diagnostic.span) {
            assert!(text.get(span.first as usize..span.last as usize).is_some());
        }
        let has_error = reading.diagnostics.iter().any(|diagnostic| diagnostic.is_error());
        assert_eq!(reading.grammar.rules.is_empty(), has_error);
        if !has_error {
            check_grammar(&reading.grammar);
        }
    }
}
