struct Mute;

foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub last: u8 = NUM =>? { Err(Mute) };
    pub asked: u8 = NUM =>? { Ok(Err::<u8, _>(Mute)?) };
    pub returned: u8 = digits:NUM =>? {
        if digits == "0" {
            return 0;
        }
        digits.parse()
    };
    pub optional: char = digits:NUM =>? { Ok(digits.chars().next()?) };
}

fn main() {}
