foretoken::grammar! {
    struct Parser;

    pub a = { "x" ~ "y" };
    b = "x" ~ "y";
    c = 'a'..'z';
    d = !"x" "y";
    e = ^"select";
    f = _{ "x" };
}

fn main() {}
