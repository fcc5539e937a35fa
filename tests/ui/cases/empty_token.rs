foretoken::grammar! {
    struct Parser;

    skip r"\s*";
    token NEVER = r"[a&&b]";

    pub start = "" | NEVER;
}

fn main() {}
