//! What passes between users and the command: numbers with units, their text, our output and embedded files.

pub mod embedded;
pub mod matlab;
pub mod number;
pub mod output;
pub mod text;
