//! From bytes as people save them to plain text.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::string::FromUtf8Error;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use crate::{Error, limits};

const GZIP: &[u8] = b"\x1f\x8b";

/// Formats that get mistaken for text, by their first bytes, and what to do about each.
const NOT_TEXT: [(&[u8], &str); 7] = [
    (
        b"PK\x03\x04",
        "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "an Office document; save it as xlsx, CSV or plain text",
    ),
    (
        b"%PDF-",
        "a PDF document; copy its data into a plain text file",
    ),
    (b"{\\rtf", "rich text (RTF); save it as plain text"),
    (b"BZh9", "compressed with bzip2; unpack it first"),
    (b"\xfd7zXZ", "compressed with xz; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
];

/// Reads a text file however it was saved, and returns it with `\n` line ends.
///
/// The file may be gzipped, and in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
/// Anything else is read as Windows-1252, which keeps the ASCII of every legacy code page.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    read_text_with_warning(path).map(|(text, _)| text)
}

/// As [`read_text`], with a sentence for the user if the code page had to be assumed.
pub fn read_text_with_warning(
    path: impl AsRef<Path>,
) -> Result<(String, Option<&'static str>), Error> {
    const ASSUMED: &str = "the text is not Unicode and was read as Windows-1252; save it as UTF-8 if names look wrong";
    let path = path.as_ref();
    let (text, is_legacy) = read_bytes(path)
        .and_then(decode_noting_legacy)
        .map_err(|error| error.in_file(path))?;
    Ok((text, is_legacy.then_some(ASSUMED)))
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let unreadable = |error: io::Error| Error::new(format!("cannot read the file: {error}"));
    if path.is_dir() {
        return Err(Error::new("this is a folder, not a file"));
    }
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    check_size(size)?;
    let mut bytes = limits::room(size as usize)?;
    // A pipe has no size until it is read.
    file.take(limits::FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    Ok(bytes)
}

pub(crate) fn check_size(bytes: u64) -> Result<(), Error> {
    if bytes > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES >> 20;
        return Err(Error::new(format!(
            "the file holds more than the limit of {limit} MiB of text"
        )));
    }
    Ok(())
}

/// A large file as its first block of whole lines and the others, if blocks of it can be decoded alone.
pub(crate) fn in_blocks(
    path: &Path,
) -> Option<(String, impl Iterator<Item = Result<String, Error>>)> {
    const BLOCK: u64 = 1 << 22;
    let size = path.metadata().ok()?.len();
    if !(4 * BLOCK..=limits::FILE_BYTES).contains(&size) {
        return None;
    }
    let mut file = BufReader::new(File::open(path).ok()?);
    let mut blocks = std::iter::from_fn(move || {
        let mut block = Vec::with_capacity(2 * BLOCK as usize);
        let read = file.by_ref().take(BLOCK).read_to_end(&mut block);
        match read.and_then(|_| file.read_until(b'\n', &mut block)) {
            Ok(_) => (!block.is_empty()).then_some(Ok(block)),
            Err(error) => Some(Err(Error::new(format!("cannot read the file: {error}")))),
        }
    });
    // Packed files, UTF-16 and UTF-32 all have zeros.
    let opening = blocks.next()?.ok().filter(|block| !block.contains(&0))?;
    Some((decode(opening).ok()?, blocks.map(|block| decode(block?))))
}

/// What [`read_text`] does to a file's bytes.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, Error> {
    decode_noting_legacy(bytes).map(|(text, _)| text)
}

/// A file's bytes, out of any gzip.
pub(crate) fn unpack(mut bytes: Vec<u8>) -> Result<Vec<u8>, Error> {
    check_size(bytes.len() as u64)?;
    // Twice, since some servers compress a .gz file again on its way to the browser.
    for _ in 0..2 {
        if bytes.starts_with(GZIP) {
            bytes = gunzip(&bytes)?;
        }
    }
    Ok(bytes)
}

fn decode_noting_legacy(bytes: Vec<u8>) -> Result<(String, bool), Error> {
    let bytes = unpack(bytes)?;
    if let Some((_, what)) = NOT_TEXT.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(Error::new(format!("the file is {what}")));
    }
    let unicode = to_unicode(bytes)?;
    let is_legacy = unicode.is_err();
    let mut text = unicode.unwrap_or_else(|error| from_legacy(error.as_bytes()));
    // DOS editors end a file with Ctrl-Z, and some transfers pad it with zeros.
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if text.contains('\0') {
        return Err(Error::new("the file is binary, not text"));
    }
    if text.contains('\r') {
        // A CRLF file copied in text mode on Windows gains a second CR.
        text = text.replace("\r\r\n", "\n");
        text = text.replace("\r\n", "\n");
        text = text.replace('\r', "\n");
    }
    // Files that were joined end to end have a byte-order mark at the start of a later line.
    for (mark, plain) in [
        ("\n\u{feff}", "\n"),
        ("\u{85}", "\n"),
        ("\u{2028}", "\n"),
        ("\u{2029}", "\n"),
    ] {
        if text.contains(mark) {
            text = text.replace(mark, plain);
        }
    }
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok((text, is_legacy))
}

/// Measures before it stores, so a small file that unpacks to a huge one costs no memory.
fn gunzip(packed: &[u8]) -> Result<Vec<u8>, Error> {
    let damaged =
        |error: io::Error| Error::new(format!("the gzip data is damaged or cut short: {error}"));
    let unpacked = || MultiGzDecoder::new(packed).take(limits::FILE_BYTES + 1);
    let size = io::copy(&mut unpacked(), &mut io::sink()).map_err(damaged)?;
    check_size(size)?;
    let mut bytes = limits::room(size as usize)?;
    unpacked().read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

/// The inner error gives back bytes that are in no Unicode encoding.
fn to_unicode(bytes: Vec<u8>) -> Result<Result<String, FromUtf8Error>, Error> {
    let encoding = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => {
            return from_utf32(&bytes, u32::from_le_bytes).map(Ok);
        }
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => {
            return from_utf32(&bytes, u32::from_be_bytes).map(Ok);
        }
        _ => Encoding::for_bom(&bytes)
            .map(|(encoding, _)| encoding)
            .or_else(|| unmarked_utf16(&bytes)),
    };
    match encoding {
        Some(utf16) if utf16 != UTF_8 => utf16
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .map(|text| Ok(text.into()))
            .ok_or_else(|| {
                Error::new(format!("the {} text is damaged or cut short", utf16.name()))
            }),
        _ => Ok(String::from_utf8(bytes)),
    }
}

/// Text that is mostly ASCII has a zero in every other byte of its UTF-16.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(1024)].as_chunks::<2>();
    let mostly_zero = |side: usize| {
        2 * pairs
            .iter()
            .filter(|pair| pair[side] == 0 && pair[1 - side] != 0)
            .count()
            > pairs.len()
    };
    mostly_zero(1)
        .then_some(UTF_16LE)
        .or(mostly_zero(0).then_some(UTF_16BE))
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Error> {
    let (units, rest) = bytes.as_chunks::<4>();
    let text: Option<String> = units
        .iter()
        .map(|&bytes| char::from_u32(unit(bytes)))
        .collect();
    text.filter(|_| rest.is_empty())
        .ok_or_else(|| Error::new("the file is binary, or damaged UTF-32 text"))
}

/// Line by line, since a UTF-8 file may have gained a few lines in an editor that knows no UTF-8.
fn from_legacy(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for line in bytes
        .strip_prefix(b"\xef\xbb\xbf")
        .unwrap_or(bytes)
        .split_inclusive(|&byte| byte == b'\n')
    {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0),
        }
    }
    text
}
