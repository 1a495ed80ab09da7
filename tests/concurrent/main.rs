//! Concurrent games in the language, and their equations as `nfe encode` writes them.

mod encode;
#[path = "../formats/folder.rs"]
mod folder;
mod solved;
