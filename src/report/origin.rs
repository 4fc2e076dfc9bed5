//! Where in a file a programme came from.

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Origin {
    /// The program that decoded it, if Loudline did not.
    pub decoder: Option<String>,
    /// From 1, as the flags take them.
    pub tracks: Vec<usize>,
    pub channels: Vec<usize>,
}
