//! The same text, saved in different ways.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use tourlab_tsplib::{Instance, limits, read_text};

use crate::{parse, with_rows};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The text, which must fit Latin-1, with every line end in every encoding, gzipped and not.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for text in ["\n", "\r\n", "\r", "\r\r\n"].map(|end| text.replace('\n', end)) {
        all.push(text.chars().map(|c| u8::try_from(c).unwrap()).collect());
        for text in [format!("\u{feff}{text}"), format!("{text}\x1a"), text] {
            all.extend(
                [u16::to_le_bytes, u16::to_be_bytes]
                    .map(|unit| text.encode_utf16().flat_map(unit).collect()),
            );
            all.extend(
                [u32::to_le_bytes, u32::to_be_bytes]
                    .map(|unit| text.chars().map(u32::from).flat_map(unit).collect()),
            );
            all.push(text.into_bytes());
        }
    }
    all.into_iter()
        .flat_map(|bytes| [gzip(&bytes), bytes])
        .collect()
}

#[test]
fn instances_and_tours_read_the_same_however_they_are_saved() {
    let tsplib = format!(
        "NAME : Zürich\n{}",
        with_rows("EUC_2D", 2, "1 0 0\n2 30 40\nEOF\n")
    );
    for text in [
        &tsplib,
        "0 0\n30 40\n",
        "Ort;Breite;Länge\nZürich;47,4°;8,5°\nGenève;46,2°;6,1°\n",
    ] {
        let clean = parse(text);
        for bytes in savings(text) {
            assert_eq!(Instance::parse(&bytes).as_ref(), Ok(&clean), "{bytes:?}");
        }
    }
    for bytes in savings("COMMENT : Grötschel\nTOUR_SECTION\n2\n1\n-1\n") {
        assert_eq!(
            parse(&tsplib).parse_tour(&bytes),
            Ok(vec![1, 0]),
            "{bytes:?}"
        );
    }
}

#[test]
fn an_error_has_the_same_line_however_the_file_is_saved() {
    for bytes in savings(&with_rows("EUC_2D", 2, "1 0 0\n\n2 x 40\n")) {
        assert_eq!(
            Instance::parse(&bytes).unwrap_err().line,
            Some(7),
            "{bytes:?}"
        );
    }
}

#[test]
fn names_in_another_code_page_leave_the_coordinates_alone() {
    let clean = parse("name,x,y\nA,1,2\nB,3,4");
    for (encoding, names) in [
        (encoding_rs::SHIFT_JIS, "表参道"),
        (encoding_rs::WINDOWS_1251, "Москва"),
    ] {
        let text = format!("name,x,y\n{names},1,2\nB,3,4");
        assert_eq!(
            Instance::parse(&encoding.encode(&text).0)
                .unwrap()
                .weights(),
            clean.weights()
        );
    }
}

#[test]
fn what_is_not_text_is_named() {
    let packed = gzip(b"0 0\n30 40\n");
    for (bytes, words) in [
        (&packed[..packed.len() - 3], "cut short"),
        (b"\xff\xfe1\0 \x002", "UTF-16LE text is damaged"),
        (b"PK\x03\x04\x14\0", "workbook is damaged"),
        (b"{\\rtf1 0 0}", "plain text"),
        (b"\x7fELF\x02\x01\x01\0\0\0\x03", "binary"),
    ] {
        let error = Instance::parse(bytes).unwrap_err();
        assert!(error.cause.contains(words), "{error}");
    }
}

#[test]
fn a_small_file_that_unpacks_past_the_limit_is_refused() {
    let bomb = gzip(&vec![b' '; 1 << 20]).repeat((limits::FILE_BYTES >> 20) as usize + 1);
    assert!(
        Instance::parse(&bomb)
            .unwrap_err()
            .cause
            .contains("limit of 1024 MiB")
    );
}

#[test]
fn files_lend_their_name_to_instances_and_errors() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let path = folder.join("depots.csv.gz");
    std::fs::write(&path, gzip(b"\xef\xbb\xbfx,y\r\n1,2\r\n")).unwrap();
    assert_eq!(read_text(&path).unwrap(), "x,y\n1,2\n");
    let instance = Instance::read(&path).unwrap();
    assert_eq!(instance.name(), "depots");
    assert!(
        instance
            .read_tour(&path)
            .unwrap_err()
            .to_string()
            .contains("depots.csv.gz:2: ")
    );
    assert!(
        read_text(folder.join("absent"))
            .unwrap_err()
            .to_string()
            .contains("absent: cannot read")
    );
    assert!(read_text(folder).unwrap_err().cause.contains("a folder"));
}
