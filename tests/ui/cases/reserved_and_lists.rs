foretoken::grammar! {
    struct Lists;
    token "a" | r"b+";
    #[reserved] #[contextual] token "c";
    pub start = "a" "c";
}

foretoken::grammar! {
    #[contextual]
    struct External;
    extern tokens u8 { "a" = 0; }
    pub start = "a";
}

fn main() {}
