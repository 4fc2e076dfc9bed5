//! The elements and attributes of iXML, ADM and XMP.

use super::{is_claim, letters};
use memchr::memmem;

fn is_name_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_-.:".contains(byte)
}

/// The two short names are the game industry's, in iXML.
fn states_a_level(name: &[u8]) -> bool {
    let local = name.rsplit(|&byte| byte == b':').next().unwrap_or(name);
    !name.starts_with(b"xmlns")
        && (is_claim(local) || matches!(letters(local).as_str(), "maxpeak" | "rmspower"))
}

/// Writes spaces over each claim.
pub fn clean(xml: &mut [u8]) {
    let mut at = 0;
    while let Some(start) = memchr::memchr(b'<', &xml[at..]).map(|offset| at + offset)
        && let Some(tag_end) = memchr::memchr(b'>', &xml[start..]).map(|offset| start + offset + 1)
    {
        let name = Vec::from_iter(xml[start + 1..].iter().copied().take_while(is_name_byte));
        let closing = [b"</", &name[..], b">"].concat();
        at = tag_end;
        if !states_a_level(&name) {
            clean_attributes(&mut xml[start..tag_end]);
        } else if xml[..tag_end].ends_with(b"/>") {
            xml[start..tag_end].fill(b' ');
        } else if let Some(offset) = memmem::find(&xml[tag_end..], &closing) {
            xml[start..tag_end + offset + closing.len()].fill(b' ');
        }
    }
}

fn clean_attributes(tag: &mut [u8]) {
    let mut at = 0;
    while let Some(sign) = memchr::memchr(b'=', &tag[at..]).map(|offset| at + offset)
        && let Some(&quote @ (b'"' | b'\'')) = tag.get(sign + 1)
        && let Some(end) = memchr::memchr(quote, &tag[sign + 2..]).map(|offset| sign + 3 + offset)
    {
        let start = sign - tag[..sign].iter().rev().take_while(|byte| is_name_byte(byte)).count();
        if states_a_level(&tag[start..sign]) {
            tag[start..end].fill(b' ');
        }
        at = end;
    }
}
