foretoken::grammar! {
    #[bytes]
    struct Words;
    pub word = r"(?u)né\b";
}

fn main() {}
