foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";

    pub item = modifiers NAME;
    modifiers = "pub"* | ();

    pub args = ("," NAME)* | (";" NAME)*;
    pub words = (NAME*)?;
}

fn main() {}
