foretoken::grammar! {
    #[contextual]
    struct Parser;

    token USER = r"[a-z:]+";
    token HOST = r"[a-z.]+";

    pub authority = (USER "@")? HOST;
}

fn main() {}
