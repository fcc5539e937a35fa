#![deny(deprecated)]

foretoken::grammar! {
    struct NeverHolds;
    pub a = &("x" "y") "x" "z";
    pub b = !"x" "x";
    pub c = !("x" "y") "x" "y" "z";
}

foretoken::grammar! {
    struct Optional;
    pub a = !"x"? "y";
}

foretoken::grammar! {
    struct Hides;
    pub a = &("x" "y") "x" "y" | "x" "y" "z";
    pub b = (!"y" "x")* "x";
}

foretoken::grammar! {
    struct Recursive;
    pub a = &(b "!") b "!" | "x";
    b = a "?";
}

foretoken::grammar! {
    struct Idle;
    token NAME = r"[a-z]+";
    pub a = &(NAME "=") NAME "=" NAME | "0";
    pub b = !"if" NAME;
}

foretoken::grammar! {
    struct Levels;
    pub a = #[left(1)] a "+" a@2 | b@1;
    b = "x";
}

fn main() {}
