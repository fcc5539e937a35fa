foretoken::grammar! {
    struct Query;

    skip r"\s+";
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";

    pub test = NAME "=" NAME | NAME "IN" "[" NAME* %% "," "]";
}

fn main() {}
