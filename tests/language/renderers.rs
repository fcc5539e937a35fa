//! The optional renderers agree with `Display`, and pass nothing on that a terminal would obey.

use foretoken::annotate_snippets::Renderer;
use miette::{GraphicalReportHandler, GraphicalTheme, NamedSource, Report};

foretoken::grammar! {
    struct Nest;
    skip r"[^\[\]o]+";
    pub items = ("[" items "]" | "o" "o")*;
}

fn drawn_by_miette(report: &Report) -> String {
    let mut drawn = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none());
    handler.render_report(&mut drawn, report.as_ref()).unwrap();
    drawn
}

fn assert_harmless(drawn: &str) {
    let is_obeyed = |next: char| next.is_control() && next != '\n' || next == '\u{202e}';
    assert!(!drawn.contains(is_obeyed) && !drawn.contains("Failed to read"), "{drawn:?}");
}

#[test]
fn every_renderer_names_the_place_that_display_does() {
    let long = "é".repeat(200);
    let pieces =
        ["[", "]", "o", " ", "\t", "\n", "\r", "\r\n", "名", "\u{1b}", "\u{9b}", "\u{202e}", &long];
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..1000 {
        let mut text = String::from(if random.u8(..4) == 0 { "\u{feff}" } else { "" });
        text.extend((0..random.usize(..14)).map(|_| random.choice(pieces).unwrap()));
        let first = Nest.items().parse(&text).err();
        for error in first.into_iter().chain(Nest.items().recover(&text).1) {
            let place = format!("{}:{}", error.line(), error.column());
            let drawn = error.render_with(&Renderer::plain(), "file", &text);
            assert!(drawn.contains(&format!("--> file:{place}\n")), "{text:?} {place}\n{drawn}");
            assert_harmless(&drawn);

            let drawn = drawn_by_miette(&Report::new(error.clone().with_source("file", &text)));
            assert!(drawn.contains(&format!("[file:{place}]")), "{text:?} {place}\n{drawn}");
            assert!(drawn.contains(&format!(" {} |", error.line())), "{text:?} {place}\n{drawn}");
            assert_harmless(&drawn);

            let report = Report::new(error).with_source_code(text.clone());
            let primary = report.labels().unwrap().find(|label| label.primary()).unwrap();
            let found = report.source_code().unwrap().read_span(primary.inner(), 0, 0).unwrap();
            assert_eq!(format!("{}:{}", found.line() + 1, found.column() + 1), place, "{text:?}");
            assert_harmless(&drawn_by_miette(&report));
        }
    }
}

#[test]
fn miette_draws_a_plain_text_itself() {
    let text = "oo\r\n[o] é\r\n";
    let report = Report::new(Nest.items().parse(text).unwrap_err());
    let drawn = drawn_by_miette(&report.with_source_code(NamedSource::new("file", text)));
    assert!(drawn.contains("[file:2:3]") && drawn.contains("1 | oo"), "{drawn}");
}
