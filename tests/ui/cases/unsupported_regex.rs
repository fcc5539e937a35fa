foretoken::grammar! {
    struct Parser;

    token NUM = r"^[0-9]+";
    token BEHIND = r"(?<=a)b";
    token EARLY = r"a(?!b)c";
    token LONG = r"if(?!else)";
    token UNCLEAR = r"[a-z+]+\b";
    token ONLY = r"(?!a)";

    pub start = NUM BEHIND EARLY LONG UNCLEAR ONLY;
}

fn main() {}
