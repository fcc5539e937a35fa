foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    #[rewrite]
    pub e = #[left(1)] e "+" e | call | NUM;
    call = e "(" ")";
}

fn main() {}
