foretoken::grammar! {
    struct Parser;

    #[contextual]
    skip " ";
    #[priorty(1)]
    token "a";
    #[push(main)] #[pop]
    token "b";
    #[sample("c")]
    token "c";

    #[left(1)]
    pub first = "a";
    #[lookahead(9)]
    second = #[inline] "b" #[greedy] "c";
    #[rewrite] #[rewrite]
    third = #[left(1)] #[right(1)] third "a" third | "a";
}

fn main() {}
