foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub number: u32 = digits:NUM => { digits };
    pub pair: (u32, u32) = "(" number "," NUM ")";
    pub either: u32 = value:(number | "none") => { value };
    #[recover("none")]
    pub list: Vec<u32> = numbers:number* % "," => { numbers.len() };
    pub checked: u32 = digits:NUM =>? { digits.len() };
}

fn main() {}
