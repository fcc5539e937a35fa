foretoken::grammar! {
    pub struct Calc;

    skip r"\s+";
    #[label("a number")]
    token NUM = r"[0-9]+(\.[0-9]+)?";

    // A higher level binds tighter.
    pub expr: f64 =
        | #[left(1)]   a:expr "+" b:expr => { a + b }
        | #[left(1)]   a:expr "-" b:expr => { a - b }
        | #[left(2)]   a:expr "*" b:expr => { a * b }
        | #[left(2)]   a:expr "/" b:expr => { a / b }
        | #[prefix(3)] "-" a:expr        => { -a }
        | #[right(4)]  a:expr "^" b:expr => { a.powf(b) }
        | "sqrt" "(" a:expr ")"          => { a.sqrt() }
        | digits:NUM                     =>? { digits.parse() }
        | "(" expr ")";
}
