foretoken::grammar! {
    struct Parser;

    #[contextual]
    token HEX = r"[0-9a-f]+";
    #[contextual]
    token NAME = r"[a-z]+";

    pub start = "#" HEX? NAME;
}

fn main() {}
