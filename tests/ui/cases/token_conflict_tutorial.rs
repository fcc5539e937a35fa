foretoken::grammar! {
    #[lines]
    struct Notes;

    token KEY = r"[a-z]+";
    token TEXT = r".+";

    pub file = (KEY ":" TEXT NEWLINE)*;
}

fn main() {}
