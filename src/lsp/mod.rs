//! The lsp layer.
