//! The concurrent layer.
