foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";

    pub stmt = #[prefer] NAME | NAME "=" NAME;
    pub words = #[greedy] NAME* NAME;
    pub line = indent " " NAME | "!" indent ";";
    indent = #[greedy] " "*;
}

fn main() {}
