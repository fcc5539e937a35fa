fn with_state(text: &str, _offset: &mut usize) -> Result<usize, &'static str> {
    Ok(text.len())
}

fn plain(text: &str) -> Result<usize, &'static str> {
    Ok(text.len())
}

foretoken::grammar! {
    struct WithoutCallback;
    #[resumable] token "a";
    pub all = "a";
}

foretoken::grammar! {
    struct Swapped;
    #[scan(plain)] #[resumable] token A = "a";
    #[scan(with_state)] token B = "b";
    pub all = A B;
}

fn main() {}
