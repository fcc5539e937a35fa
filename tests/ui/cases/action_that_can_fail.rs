fn checked(number: u32) -> Result<u32, String> {
    Ok(number)
}

foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub result: u32 = digits:NUM => { digits.parse() };
    pub asked: u32 = digits:NUM => { digits.parse()? };
    pub called: u32 = number:result => { checked(number) };
    pub branch: u32 = number:result => { if number > 0 { number } else { Err("zero") } };
    pub returned: u32 = number:result => {
        if number == 0 {
            return Err("zero");
        }
        number
    };
}

fn main() {}
