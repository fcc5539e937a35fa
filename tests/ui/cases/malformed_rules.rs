foretoken::grammar! {
    struct Parser;

    token WORD = "a" | "b";
    type Output = u32;

    pub a: u32 = n:WORD => n.len();
    b = (n:WORD ",");
    c = (WORD => { 1 });
    d = n:WORD;
    e = type:WORD => {};
    f = @slice(WORD);
    g = WORD* % ","?;
    h = 1;
    i = (a, b):(WORD WORD) => {};
    pub self = WORD;
}

fn main() {}
