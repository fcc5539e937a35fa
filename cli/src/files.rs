//! Reading text in the encodings that editors save, and writing it back.

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};

/// A text, with the name that messages give it.
pub struct File {
    pub name: String,
    pub text: String,
}

impl File {
    /// Reads at most `megabytes` from a file, or from standard input for `-`.
    pub fn read(path: &Path, megabytes: u64) -> Result<Self> {
        Self::read_with(path, megabytes, decode)
    }

    fn read_with(path: &Path, megabytes: u64, decode: fn(&[u8]) -> Result<String>) -> Result<Self> {
        let name =
            if is_standard_stream(path) { "<stdin>".into() } else { path.display().to_string() };
        let text = read_bytes(path, megabytes).and_then(|bytes| decode(&bytes));
        Ok(Self { text: text.with_context(|| format!("cannot read {name}"))?, name })
    }

    /// Reads a file that is to be written again, so it must be UTF-8. Returns its byte-order mark too.
    pub fn read_utf8(path: &Path, megabytes: u64) -> Result<(&'static str, Self)> {
        let name = path.display().to_string();
        let text = read_bytes(path, megabytes).and_then(|bytes| {
            ensure!(
                decode(&bytes).is_err() || !bytes.contains(&0),
                "it is UTF-16, which rustc does not read; save it as UTF-8"
            );
            utf8(&bytes)
        });
        let text = text.with_context(|| format!("cannot read {name}"))?;
        let mark = if text.starts_with('\u{feff}') { "\u{feff}" } else { "" };
        Ok((mark, Self { name, text: text[mark.len()..].to_string() }))
    }

    /// rustc too reads CRLF as LF, inside strings as well.
    pub fn with_plain_line_ends(self) -> Self {
        Self { text: self.text.replace("\r\n", "\n").replace('\r', "\n"), ..self }
    }

    /// Reads a file as one character for each byte, which is how a lexer of bytes sees it.
    pub fn read_as_bytes(path: &Path, megabytes: u64) -> Result<Self> {
        Self::read_with(path, megabytes, |bytes| Ok(as_characters(bytes)))
    }

    /// Where each file starts, if the places in them all are counted through.
    pub fn starts(files: &[&Self]) -> impl Iterator<Item = usize> {
        files
            .iter()
            .scan(0, |next, file| Some(std::mem::replace(next, *next + file.text.len() + 1)))
    }

    /// The line that holds a byte, from 1.
    pub fn line_at(&self, offset: usize) -> usize {
        line_after(&self.text.as_bytes()[..offset])
    }
}

/// The character with the number of each byte.
pub fn as_characters(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Gives a file a new text in one step, so that no failure leaves half of it. A link stays a link.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    let path = path.canonicalize()?;
    let permissions = fs::metadata(&path)?.permissions();
    ensure!(!permissions.readonly(), "it is read-only");
    let mut new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    new.write_all(text.as_bytes())?;
    new.as_file().set_permissions(permissions)?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}

fn read_bytes(path: &Path, megabytes: u64) -> Result<Vec<u8>> {
    let reader: Box<dyn Read> = if is_standard_stream(path) {
        Box::new(io::stdin())
    } else {
        Box::new(fs::File::open(path)?)
    };
    let (limit, mut bytes) = (megabytes << 20, Vec::new());
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= limit, "it is larger than {megabytes} MB");
    Ok(bytes)
}

fn decode(bytes: &[u8]) -> Result<String> {
    // With no byte-order mark, UTF-16 shows in the zero half of each ASCII character.
    let is_mostly_zero = |parity: usize| {
        let zeros = bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        bytes.len() >= 4 && bytes.len().is_multiple_of(2) && zeros * 4 > bytes.len()
    };
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            bail!("it is UTF-32; save it as UTF-8 or UTF-16")
        }
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest),
        _ if is_mostly_zero(1) && !is_mostly_zero(0) => utf16(bytes, u16::from_le_bytes),
        _ if is_mostly_zero(0) && !is_mostly_zero(1) => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    }
}

fn utf8(bytes: &[u8]) -> Result<String> {
    str::from_utf8(bytes).map(String::from).map_err(|error| {
        let (good, bad) = bytes.split_at(error.valid_up_to());
        let line = line_after(good);
        anyhow!("line {line} has the byte {:#04x}, which is not UTF-8; save it as UTF-8", bad[0])
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    ensure!(rest.is_empty(), "it is UTF-16 that ends in the middle of a character");
    let mut text = String::new();
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match character {
            Ok(character) => text.push(character),
            Err(_) => bail!("line {} is not valid UTF-16", line_after(text.as_bytes())),
        }
    }
    Ok(text)
}

fn line_after(bytes: &[u8]) -> usize {
    1 + bytes.iter().filter(|&&byte| byte == b'\n').count()
}
