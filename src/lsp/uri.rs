//! Documents' URIs, which go back to the client exactly as it spelt them.
//!
//! lsp-types holds a URI as a `Url`, which rewrites spaces, accents, dots and more, while many clients compare URIs
//! as text. So a spelling that would not survive is wrapped on its way in, and unwrapped on its way out.

use memchr::memmem;
use percent_encoding::{NON_ALPHANUMERIC, percent_decode, percent_decode_str, utf8_percent_encode};
use std::borrow::Cow;
use std::path::{Path, PathBuf};
use tower_lsp::lsp_types::Url;

const WRAPPER: &str = "nfe-as-spelt:";

pub(super) fn wrap(spelling: &str) -> Url {
    if let Ok(url) = Url::parse(spelling)
        && url.as_str() == spelling
        && !spelling.starts_with(WRAPPER)
    {
        return url;
    }
    let wrapped = format!("{WRAPPER}{}", utf8_percent_encode(spelling, NON_ALPHANUMERIC));
    Url::parse(&wrapped).expect("a scheme with letters, digits and escapes is a URL")
}

/// Gives every wrapped URI in a JSON text its spelling back.
pub(super) fn unwrap_all(json: &[u8]) -> Cow<'_, [u8]> {
    let (mut unwrapped, mut done) = (Vec::new(), 0);
    for start in memmem::find_iter(json, &format!("\"{WRAPPER}")) {
        let rest = &json[start + 1 + WRAPPER.len()..];
        let length = rest.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'%').count();
        // Anything but a whole string is the user's text.
        if start >= done && !json[..start].ends_with(b"\\") && rest.get(length) == Some(&b'"') {
            let spelling = serde_json::Value::from(percent_decode(&rest[..length]).decode_utf8_lossy());
            unwrapped.extend([&json[done..start], spelling.to_string().as_bytes()].concat());
            done = json.len() - rest.len() + length + 1;
        }
    }
    if done == 0 { json.into() } else { [&unwrapped, &json[done..]].concat().into() }
}

/// The same for all spellings of a URI.
pub(super) fn normal(uri: &Url) -> Url {
    let spelling = uri.as_str().strip_prefix(WRAPPER).map(|rest| percent_decode_str(rest).decode_utf8_lossy());
    spelling.and_then(|spelling| Url::parse(&spelling).ok()).unwrap_or_else(|| uri.clone())
}

pub(super) fn file_name(uri: &Url) -> String {
    percent_decode_str(normal(uri).path().rsplit('/').next().unwrap_or_default()).decode_utf8_lossy().into_owned()
}

/// What a document is, which decides where its `load` paths start.
pub(super) enum Origin {
    /// The file at this path.
    Disk(PathBuf),
    /// A buffer that has no name yet.
    Unsaved,
    /// Something that only the editor can read, such as an old version from git. It may have a namesake in a folder.
    Elsewhere(Option<PathBuf>),
}

impl Origin {
    pub fn of(uri: &Url) -> Origin {
        let uri = normal(uri);
        // A path on another host says nothing about this machine.
        let path =
            Some(&uri).filter(|uri| uri.scheme() == "file" || !uri.has_host()).and_then(|uri| uri.to_file_path().ok());
        match (uri.scheme(), path.as_deref().map(Path::parent)) {
            ("untitled", _) | ("file", Some(None)) => Origin::Unsaved,
            ("file", Some(Some(_))) if let Some(path) = &path => Origin::Disk(path.clone()),
            // A bare name, as in `memfs:/a.nfe`, does not mean the root of the disk.
            (_, Some(Some(folder))) if folder.parent().is_some() && folder.is_dir() => {
                Origin::Elsewhere(Some(folder.to_owned()))
            }
            _ => Origin::Elsewhere(None),
        }
    }
}
