foretoken::grammar! {
    struct Parser;

    skip r"/\*.*?\*/";
    token NUM = r"^[0-9]+";
    token IF = r"if(?![a-z])";
    token TEXT = r"(?U)'.*'";

    pub start = NUM IF TEXT;
}

fn main() {}
