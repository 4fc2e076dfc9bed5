//! Which elements a stream has, and which loudspeaker each is for.

use crate::codec::bits::Bits;
use crate::layout::role::Role;
use loudline_engine::meter::Channel::{self, *};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Single,
    Pair,
    LowFrequency,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub kind: Kind,
    /// This is `None` where elements are known by their order alone.
    pub tag: Option<usize>,
    pub roles: Vec<Role>,
}

/// Returns the standard's channel configurations, with a space between elements.
pub fn of_configuration(number: usize) -> Option<Vec<Element>> {
    let layout = match number {
        1 => "mono",
        2 => "L,R",
        3 => "C L,R",
        4 => "C L,R Cs",
        5 => "C L,R Ls,Rs",
        6 => "C L,R Ls,Rs LFE",
        // The standard has a second front pair here. Encoders and players take it for 7.1's sides.
        7 => "C L,R Lss,Rss Lrs,Rrs LFE",
        11 => "C L,R Lss,Rss Cs LFE",
        12 => "C L,R Lss,Rss Lrs,Rrs LFE",
        13 => "C L,R Lw,Rw Lss,Rss Lrs,Rrs Cs LFE LFE X Ltf,Rtf Ltm,Rtm X Ltr,Rtr X X X,X",
        14 => "C L,R Ls,Rs LFE Ltf,Rtf",
        _ => return None,
    };
    let element = |labels: &str| {
        let roles = Role::all_of(labels);
        let single = if labels == "LFE" { Kind::LowFrequency } else { Kind::Single };
        Element { kind: if roles.len() == 2 { Kind::Pair } else { single }, tag: None, roles }
    };
    Some(layout.split(' ').map(element).collect())
}

/// Reads a `program_config_element`, from after its own tag.
pub fn read(bits: &mut Bits) -> Vec<Element> {
    bits.skip(6);
    let [fronts, sides, backs, lfes, data, couplings] = [4, 4, 4, 2, 3, 4].map(|width| bits.read(width));
    for mixdown_bits in [4, 4, 3] {
        if bits.flag() {
            bits.skip(mixdown_bits);
        }
    }
    let [mut front, mut side, mut back] = [fronts, sides, backs].map(|count| {
        let element = |_| {
            let (kind, channels) = if bits.flag() { (Kind::Pair, 2) } else { (Kind::Single, 1) };
            Element { kind, tag: Some(bits.read(4)), roles: vec![Role::Unnamed; channels] }
        };
        (0..count).map(element).collect::<Vec<_>>()
    });
    let lfe =
        |_| Element { kind: Kind::LowFrequency, tag: Some(bits.read(4)), roles: vec![Role::Speaker(Lfe)] };
    let lfe: Vec<_> = (0..lfes).map(lfe).collect();
    bits.skip(4 * data + 5 * couplings);
    bits.align();
    let comment_bytes = bits.read(8);
    let comment: Vec<u8> = (0..comment_bytes).map(|_| bits.read(8) as u8).collect();

    // Heights are given in the comment, two bits an element after this mark.
    const HEIGHTS_MARK: u8 = 0xac;
    let mut heights = Bits::new(comment.strip_prefix(&[HEIGHTS_MARK]).unwrap_or_default());
    for element in front.iter_mut().chain(&mut side).chain(&mut back) {
        if heights.read(2) != 0 {
            element.roles.fill(Role::Speaker(Other));
        }
    }
    let front_pairs = front.iter().filter(|element| element.roles == [Role::Unnamed; 2]).count();
    let has_sides = side.iter().any(|element| element.roles == [Role::Unnamed; 2]);
    let (main, sides, rears) = ([Left, Right], [LeftSide, RightSide], [LeftRear, RightRear]);
    // Each list runs from the front centre outwards and back.
    let inner = [LeftOfCentre, RightOfCentre];
    place(&mut front, Some(Centre), &if front_pairs > 1 { vec![inner, main] } else { vec![main] });
    // ffmpeg lists the LFE of some layouts as a lone side channel, and signs the comment.
    place(&mut side, (lfe.is_empty() && comment.starts_with(b"Lavc")).then_some(Lfe), &[sides]);
    let back_pairs = back.iter().filter(|element| element.roles == [Role::Unnamed; 2]).count();
    place(
        &mut back,
        Some(BackCentre),
        &if back_pairs > 1 && !has_sides { vec![sides, rears] } else { vec![rears] },
    );
    [front, side, back, lfe].concat()
}

/// What is left over stays unnamed, and so blocks a pass if it has sound.
fn place(elements: &mut [Element], mut lone: Option<Channel>, pairs: &[[Channel; 2]]) {
    let singles = elements.iter().filter(|element| element.roles == [Role::Unnamed]).count();
    if singles > 1 {
        lone = None;
    }
    let mut pairs = pairs.iter();
    for element in elements.iter_mut().filter(|element| element.roles[0] == Role::Unnamed) {
        if element.kind == Kind::Pair {
            element.roles =
                pairs.next().map_or(vec![Role::Unnamed; 2], |pair| pair.map(Role::Speaker).to_vec());
        } else if let Some(lone) = lone {
            element.roles = vec![Role::Speaker(lone)];
        }
    }
}
