//! A log line by Foretoken.

use harness::{Result, message};

use super::Entry;

foretoken::rules! {
    mod log;

    #[contextual] token WORD = r"[!-~]+";
    #[contextual] token TIME = r"[^\]]+";
    #[contextual] token METHOD = r"[A-Z]+";
    #[contextual] token PROTOCOL = r"HTTP/[0-9]\.[0-9]";
    #[contextual] token STATUS = r"[0-9]{3}";
    #[contextual] token SIZE = r"[0-9]+";
    #[contextual] token TEXT = r#"([^"\\]|\\[ -~])+"#;
    #[contextual] token " ";
    #[contextual] token "[";
    #[contextual] token "]";
    #[contextual] token "\"";
    #[contextual] token "-";

    pub entry: Entry<'input> =
        host:WORD " " identity:WORD " " user:WORD " " "[" time:TIME "]" " "
        "\"" method:METHOD " " target:WORD " " protocol:PROTOCOL "\"" " "
        status:status " " size:size " " referrer:quoted " " agent:quoted
            => { Entry { host, identity, user, time, method, target, protocol, status, size, referrer, agent } };

    status: u16 = digits:STATUS =>? { digits.parse() };
    size: Option<u64> = digits:SIZE =>? { digits.parse().map(Some) } | "-" => { None };
    quoted: &'input str = "\"" text:TEXT? "\"" => { text.unwrap_or_default() };
}

foretoken::grammar! {
    struct Log;
    use log;
}

foretoken::grammar! {
    #[foretoken(small)]
    struct SmallLog;
    use log;
}

pub fn parse(text: &str) -> Result<Entry<'_>> {
    Log.entry().parse(text).map_err(message)
}

pub fn parse_small(text: &str) -> Result<Entry<'_>> {
    SmallLog.entry().parse(text).map_err(message)
}
