foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";

    pub ty = modifier ty "[" "]" | NAME;
    modifier = "const"?;
}

fn main() {}
