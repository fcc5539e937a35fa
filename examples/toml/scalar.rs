//! Decoding TOML's scalars, whose form the tokens have checked.

use super::document::Value;

pub fn integer(text: &str) -> Result<Value, String> {
    let digits = text.replace('_', "");
    let value = match digits.split_at_checked(2) {
        Some(("0x", digits)) => i64::from_str_radix(digits, 16),
        Some(("0o", digits)) => i64::from_str_radix(digits, 8),
        Some(("0b", digits)) => i64::from_str_radix(digits, 2),
        _ => digits.parse(),
    };
    value
        .map(|value| Value::Scalar("integer", value.to_string()))
        .map_err(|_| "this integer does not fit in 64 bits".to_string())
}

pub fn float(text: &str) -> Result<Value, String> {
    match text.replace('_', "").parse::<f64>() {
        Ok(value) if value.is_finite() || !text.contains(|c: char| c.is_ascii_digit()) => {
            Ok(Value::Scalar("float", format!("{value:?}").to_lowercase()))
        }
        _ => Err("this float is too large".to_string()),
    }
}

pub fn datetime(text: &str) -> Result<Value, String> {
    let text = text.to_uppercase().replace(' ', "T");
    let (date, time) = match text.split_once('T') {
        Some(both) => both,
        None if text.contains(':') => ("", text.as_str()),
        None => (text.as_str(), ""),
    };
    let (clock, offset) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let numbers = |part: &str| {
        part.split(['-', '+', ':', '.'])
            .filter_map(|digits| digits.parse().ok())
            .collect::<Vec<u32>>()
    };
    let is_within = |part, limits: &[u32]| {
        numbers(part).iter().zip(limits).all(|(number, limit)| number <= limit)
    };
    let is_day = match numbers(date)[..] {
        [year, month, day] => (1..=days_in(year, month)).contains(&day),
        _ => true,
    };
    if !is_day || !is_within(clock, &[23, 59, 60]) || !is_within(offset, &[23, 59]) {
        return Err("there is no such date or time".to_string());
    }
    let tag = match (date, clock, offset) {
        ("", _, _) => "time-local",
        (_, "", _) => "date-local",
        (_, _, "") => "datetime-local",
        _ => "datetime",
    };
    Ok(Value::Scalar(tag, text))
}

fn days_in(year: u32, month: u32) -> u32 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u32::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    }
}

/// The inside of a string in triple quotes.
pub fn lines(quoted: &str) -> String {
    let lines = quoted[3..quoted.len() - 3].replace("\r\n", "\n");
    lines.strip_prefix('\n').unwrap_or(&lines).to_string()
}

pub fn unescape(mut rest: &str) -> Result<String, String> {
    let mut text = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        rest = escape.trim_start_matches([' ', '\t', '\n']);
        if rest.len() < escape.len() {
            continue;
        }
        let code = |length| {
            let digits = escape
                .get(1..length)
                .filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
            (
                digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)),
                length,
            )
        };
        let (character, length) = match escape.as_bytes()[0] {
            b'u' => code(5),
            b'U' => code(9),
            letter => (
                b"btnfr\"\\"
                    .iter()
                    .zip("\x08\t\n\x0c\r\"\\".chars())
                    .find(|pair| *pair.0 == letter)
                    .map(|pair| pair.1),
                1,
            ),
        };
        text.push(character.ok_or_else(|| {
            format!("`\\{}` is no valid escape", escape.chars().take(length).collect::<String>())
        })?);
        rest = &escape[length..];
    }
    Ok(text + rest)
}
