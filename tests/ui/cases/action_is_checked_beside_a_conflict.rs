foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub number: usize = digits:NUM => { digits.length() } | NUM "!" => { 0 };
}

fn main() {}
