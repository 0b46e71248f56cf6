//! The folders that `record` made of each release. The harness's test shares this file.

use std::path::Path;

/// The oldest first.
pub const RELEASES: [&str; 2] = ["a9b3265", "0f91970"];

/// The path of a release's file, from the checkout. One that it left as it was is in an older folder.
pub fn old(checkout: &Path, release: &str, path: &str) -> Option<String> {
    let folders = RELEASES.iter().rev().skip_while(|&&other| other != release);
    let mut paths = folders.map(|folder| format!("tests/release/{folder}/{path}"));
    paths.find(|path| checkout.join(path).exists())
}
