//! Elements: an id, a size and a body.

pub const SEGMENT: u64 = 0x1853_8067;
pub const TRACKS: u64 = 0x1654_ae6b;
pub const TRACK_ENTRY: u64 = 0xae;
pub const CLUSTER: u64 = 0x1f43_b675;

pub const MAX_HEADER_BYTES: usize = 12;

#[derive(Clone, Copy)]
pub struct Header {
    pub id: u64,
    /// This is `None` where the writer could not come back to fill it in.
    pub size: Option<u64>,
    pub bytes: u64,
    pub id_bytes: u64,
}

/// Reads a number whose leading zeros give its width, and returns it with that width.
pub fn variable_number(bytes: &[u8]) -> Option<(u64, usize)> {
    let width = bytes.first()?.leading_zeros() as usize + 1;
    let field = bytes.get(..width).filter(|_| width <= 8)?;
    Some((unsigned(field) & all_ones(width), width))
}

pub fn all_ones(width: usize) -> u64 {
    (1 << (7 * width)) - 1
}

/// Returns a size in as many bytes as it needs, and at least `least_bytes`.
pub fn size_bytes(size: u64, least_bytes: usize) -> Vec<u8> {
    let width = (least_bytes..8).find(|&width| size < all_ones(width)).unwrap_or(8);
    (size | 1 << (7 * width)).to_be_bytes()[8 - width..].to_vec()
}

pub fn element(id: u64, body: &[u8]) -> Vec<u8> {
    [&id.to_be_bytes()[id.leading_zeros() as usize / 8..], &size_bytes(body.len() as u64, 1), body].concat()
}

pub fn unsigned(body: &[u8]) -> u64 {
    body.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

pub fn float(body: &[u8]) -> f64 {
    if body.len() == 4 {
        f32::from_bits(unsigned(body) as u32).into()
    } else {
        f64::from_bits(unsigned(body))
    }
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (_, id_width) = variable_number(bytes).filter(|&(_, width)| width <= 4)?;
        let (size, size_width) = variable_number(&bytes[id_width..])?;
        let size = (size != all_ones(size_width)).then_some(size);
        Some(Self {
            id: unsigned(&bytes[..id_width]),
            size,
            bytes: (id_width + size_width) as u64,
            id_bytes: id_width as u64,
        })
    }
}

/// Returns the id and the body of each element that `body` holds.
pub fn elements(mut body: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    std::iter::from_fn(move || {
        let header = Header::parse(body)?;
        let (child, rest) = body[header.bytes as usize..].split_at_checked(header.size?.try_into().ok()?)?;
        body = rest;
        Some((header.id, child))
    })
}

/// Returns the bodies of the elements with this id, among those that `body` holds.
pub fn children(body: &[u8], id: u64) -> impl Iterator<Item = &[u8]> {
    elements(body).filter(move |&(found, _)| found == id).map(|(_, child)| child)
}

pub fn child(body: &[u8], id: u64) -> Option<&[u8]> {
    children(body, id).next()
}
