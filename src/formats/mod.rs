//! The files of other tools, to and from games and source text.

mod error;

pub(crate) use error::InputError;
