foretoken::rules! {
    token NUM = r"[0-9]+";
}

foretoken::rules! {
    mod typed;
    type Error = String;
}

foretoken::grammar! {
    struct Missing;
    use nowhere;
    pub start = "a";
}

fn main() {}
