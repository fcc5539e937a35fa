enum Token {
    Fixed(&'static str),
}

foretoken::grammar! {
    struct Signs;

    extern tokens Token {
        _ = Token::Fixed(text);
    }
    pub sign = "+";
}

fn main() {}
