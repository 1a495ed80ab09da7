use super::*;
use crate::formats::Packing;
use std::io::Write;

fn cleaned(bytes: impl Into<Vec<u8>>) -> Result<String, InputError> {
    clean(bytes.into(), &Budget::unlimited()).map(|bytes| String::from_utf8(bytes).unwrap())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_encoding_gives_the_same_text_and_the_same_bytes_back() {
    let text = "show \"café\"\r\n";
    let mut encodings = vec![Encoding::Windows1252];
    for marked in [false, true] {
        encodings.push(Encoding::Utf8 { marked });
        for big_endian in [false, true] {
            encodings.extend([Encoding::Utf16 { big_endian, marked }, Encoding::Utf32 { big_endian, marked }]);
        }
    }
    for encoding in encodings {
        let saved = encoding.encode(text).unwrap();
        let file = source(saved.clone(), &Budget::unlimited()).unwrap();
        assert_eq!(file.text, text, "{encoding:?}");
        assert_eq!(file.encode(text), Some(saved));
        assert_eq!(file.warnings.len(), usize::from(encoding == Encoding::Windows1252));
    }
    assert_eq!(Encoding::Windows1252.encode("∪"), None);
}

#[test]
fn mixed_encodings_are_an_error_with_a_line() {
    let error = cleaned(*b"caf\xc3\xa9\r\rcaf\xe9\n").unwrap_err();
    assert_eq!((error.line, error.message.contains("0xE9")), (Some(3), true));
    assert_eq!(cleaned(*b"\xff\xfea\0\n\0b").unwrap_err().line, Some(2));
}

#[test]
fn typography_is_undone_but_labels_keep_theirs() {
    assert_eq!(cleaned("(0,\u{a0}“e\u{301}”, 1) X’ a(−1)\rb\r\n").unwrap(), "(0, \"é\", 1) X' a(-1)\nb\r\n");
    assert_eq!(cleaned("0 \"said “it’s” – ok\";").unwrap(), "0 \"said “it’s” – ok\";");
    assert_eq!(cleaned("(0,\"a”,1)").unwrap(), "(0,\"a\",1)");
}

#[test]
fn joined_and_twice_packed_streams_are_read_whole() {
    assert_eq!(cleaned([gzip(b"one "), gzip(b"two")].concat()).unwrap(), "one two");
    assert_eq!(cleaned(gzip(&gzip(b"deep"))).unwrap(), "deep");
    let zstd = |bytes| ruzstd::encoding::compress_to_vec::<&[u8]>(bytes, ruzstd::encoding::CompressionLevel::Fastest);
    assert_eq!(cleaned([zstd(b"one "), zstd(b"two")].concat()).unwrap(), "one two");
}

#[test]
fn zeros_after_a_stream_are_padding_and_other_bytes_are_damage() {
    for packing in [Packing::Gzip, Packing::Bzip2, Packing::Xz, Packing::Zstd] {
        let packed = |text: &str| {
            let mut bytes = Vec::new();
            packing.pack(&mut bytes, |out| out.write_all(text.as_bytes())).unwrap();
            bytes
        };
        for zeros in [0, 1, 512] {
            let padding = vec![0; zeros];
            let padded = [packed("one "), padding.clone(), packed(""), packed("two"), padding].concat();
            assert_eq!(cleaned(padded.clone()).unwrap(), "one two", "{packing:?}");
            assert_eq!(cleaned([&padded[..], b"more"].concat()).unwrap_err().code, Code::Malformed, "{packing:?}");
        }
    }
}

#[test]
fn binary_files_are_named() {
    assert!(cleaned(*b"\0\x8b\xaf\x83\x08\0").unwrap_err().message.contains("mCRL2"));
    assert!(cleaned(*b"PK\x03\x04\x14\0").unwrap_err().message.contains("archive"));
    assert_eq!(cleaned(*b"parity 1;\n0 0 0 0;\n\0\0\0").unwrap_err().line, Some(3));
}
