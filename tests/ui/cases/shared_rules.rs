foretoken::rules! {
    mod numbers;
    token NUM = r"[0-9]+";
    number: u32 = digits:NUM => { digits };
    pair = NUM "," NUM | NUM;
}

foretoken::grammar! {
    struct Clash;
    use numbers;
    token NUM = r"[0-9a-f]+";
    pub start = NUM;
}

foretoken::grammar! {
    struct Conflict;
    use numbers;
    pub start = pair;
}

foretoken::grammar! {
    struct Mistyped;
    use numbers;
    pub start: u32 = number;
}

fn main() {}
