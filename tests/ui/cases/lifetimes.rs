struct Pair<'a>(&'a str, &'a str);

foretoken::grammar! {
    struct Missing;

    token NAME = r"[a-z]+";

    pub pairs: Vec<Pair<'input>> = pair* % ",";
    pair: Pair = key:NAME "=" value:NAME => { Pair(key, value) };
}

foretoken::grammar! {
    struct Undeclared;

    token NAME = r"[a-z]+";

    pub pair: Pair<'a> = key:NAME "=" value:NAME => { Pair(key, value) };
}

fn main() {}
