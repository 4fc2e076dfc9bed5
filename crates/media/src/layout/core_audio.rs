//! Core Audio's `AudioChannelLayout`, as CAF, AIFF and QuickTime store it.

use super::channel_map::{SPEAKERS, from_mask};
use super::role::Role::{self, Ambisonic, Downmix, Speaker, Unknown, Unnamed};
use crate::io::bytes::Endian::Big;
use loudline_analysis::findings::Findings;
use loudline_engine::meter::Channel::*;

const DISCRETE_IN_ORDER: u64 = 147;
const NO_LAYOUT: u64 = 0xffff;

/// Returns no roles if the chunk states no layout.
pub fn roles(chunk: &[u8], channels: usize) -> Vec<Role> {
    let word = |offset: usize| Big.number(chunk, offset, 4).ok();
    match word(0).map_or(NO_LAYOUT, |tag| tag >> 16) {
        0 => (0..channels).map(|n| word(12 + 20 * n).map_or(Unnamed, of_label)).collect(),
        1 => from_mask(word(4).unwrap_or(0), channels, &mut Findings::default()),
        103 => vec![Downmix(Left), Downmix(Right)],
        107 | 190 | 191 => vec![Ambisonic; channels],
        130 => [Role::all_of("5.1"), vec![Downmix(Left), Downmix(Right)]].concat(),
        DISCRETE_IN_ORDER | NO_LAYOUT => Vec::new(),
        tag => speakers_of_tag(tag).map_or(vec![Unknown; channels], Role::all_of),
    }
}

/// Returns the speakers of a layout tag's upper half. Writers give a lone centre channel the tag for mono.
fn speakers_of_tag(tag: u64) -> Option<&'static str> {
    Some(match tag {
        100 => "C",
        101 | 102 | 105 | 106 => "stereo",
        108 | 132 | 185 => "quad",
        109 | 118 | 216 => "L,R,Ls,Rs,C",
        110 | 139 => "L,R,Ls,Rs,C,Cs",
        111 => "L,R,Ls,Rs,C,Cs,Lw,Rw",
        112 => "L,R,Ls,Rs,Ltf,Rtf,Ltr,Rtr",
        113 => "lcr",
        114 => "C,L,R",
        115 => "L,R,C,Cs",
        116 => "C,L,R,Cs",
        117 | 186 => "5.0",
        119 | 212 => "5.0-film",
        120 => "C,L,R,Ls,Rs",
        121 | 187 => "5.1",
        122 | 217 => "L,R,Ls,Rs,C,LFE",
        123 | 213 => "5.1-film",
        124 => "C,L,R,Ls,Rs,LFE",
        125 => "L,R,C,LFE,Ls,Rs,Cs",
        126 => "L,R,C,LFE,Ls,Rs,Lc,Rc",
        127 => "C,Lc,Rc,L,R,Ls,Rs,LFE",
        128 => "7.1-itu",
        129 => "L,R,Ls,Rs,C,LFE,Lc,Rc",
        131 => "L,R,Cs",
        133 => "L,R,LFE",
        134 => "L,R,LFE,Cs",
        135 => "L,R,LFE,Ls,Rs",
        136 => "L,R,C,LFE",
        137 => "L,R,C,LFE,Cs",
        138 => "L,R,Ls,Rs,LFE",
        140 => "L,R,Lss,Rss,C,Lrs,Rrs",
        141 => "C,L,R,Ls,Rs,Cs",
        142 => "C,L,R,Ls,Rs,Cs,LFE",
        143 => "C,L,R,Lss,Rss,Lrs,Rrs",
        144 => "C,L,R,Lss,Rss,Lrs,Rrs,Cs",
        145 => "L,R,C,X,Lss,Rss,Lrs,Rrs,Ltf,Rtf,Lw,Rw,Cs,Cs,LFE,LFE",
        148 => "L,R,Ls,Rs,C,Lc,Rc",
        149 => "C,LFE",
        150 => "lcr-film",
        151 => "L,C,R,Cs",
        152 => "L,C,R,LFE",
        153 => "L,R,Cs,LFE",
        154 => "L,C,R,Cs,LFE",
        155 => "L,C,R,Ls,Rs,Cs",
        156 => "7.0-film",
        157 => "L,C,R,Ls,Rs,LFE,Cs",
        158 | 159 => "L,C,R,Ls,Rs,LFE,X",
        160 => "L,C,R,Lss,Rss,LFE,Lrs,Rrs",
        161 => "L,C,R,Ls,Rs,LFE,Lc,Rc",
        162 => "L,C,R,Ls,Rs,LFE,Lss,Rss",
        163 => "L,C,R,Ls,Rs,LFE,Lw,Rw",
        164 => "L,C,R,Ls,Rs,LFE,Ltf,Rtf",
        165 | 166 => "L,C,R,Ls,Rs,LFE,Cs,X",
        167 => "L,C,R,Ls,Rs,LFE,X,X",
        168 => "C,L,R,LFE",
        169 => "C,L,R,Cs,LFE",
        170 => "Lc,Rc,L,R,Ls,Rs",
        171 => "C,L,R,Lrs,Rrs,X",
        172 => "C,Cs,L,R,Lrs,Rrs",
        173 => "Lc,Rc,L,R,Ls,Rs,LFE",
        174 => "C,L,R,Lrs,Rrs,X,LFE",
        175 => "C,Cs,L,R,Lrs,Rrs,LFE",
        176 => "Lc,C,Rc,L,R,Ls,Rs",
        177 => "Lc,C,Rc,L,R,Ls,Rs,LFE",
        178 => "Lc,Rc,L,R,Lss,Rss,Lrs,Rrs",
        179 => "Lc,C,Rc,L,R,Ls,Cs,Rs",
        180 => "Lc,Rc,L,R,Lss,Rss,Lrs,Rrs,LFE",
        181 => "Lc,C,Rc,L,R,Ls,Cs,Rs,LFE",
        182 => "C,L,R,Ls,Rs,LFE,Cs",
        183 => "C,L,R,Lss,Rss,Lrs,Rrs,LFE",
        184 => "C,L,R,Ls,Rs,LFE,Ltf,Rtf",
        188 => "6.1",
        189 => "7.1",
        192 => "7.1.4-itu",
        193 => "9.1.6",
        194 => "L,R,C,LFE,Ls,Rs,Ltm,Rtm",
        195 | 207 => "5.1.4",
        196 => "7.1.2-itu",
        197 => "L,R,Cs,C",
        198 => "L,R,Ls,Rs,Cs,C",
        199 => "L,R,Ls,Rs,Cs,C,LFE",
        200 => "L,C,R,Ls,Cs,Rs,LFE",
        201 => "L,R,Lss,Rss,Lrs,Rrs,C,LFE",
        202 => "L,R,Lrs,Rrs,Lss,Rss,C,LFE,Ltf,Rtf,Ltr,Rtr",
        203 => "L,R,Lrs,Rrs,Lss,Rss,C,LFE,Ltf,Rtf,Ltm,Rtm,Ltr,Rtr",
        204 => "22.2",
        205 => "L,R,C,LFE,Ls,Rs,Ltf,Rtf",
        206 => "L,R,C,LFE,Lrs,Rrs,LFE,Lss,Rss,Ltf,Rtf,X",
        208 => "L,R,C,LFE,Ls,Rs,Ltf,Rtf,X,Ltr,Rtr,X",
        209 => "L,R,C,LFE,Ls,Rs,Lrs,Rrs,Ltf,Rtf,X,Ltr,Rtr,X",
        210 => "7.1.4",
        211 => "L,R,C,LFE,Lrs,Rrs,Lss,Rss,Ltf,Rtf,Ltr,Rtr,Lc,Rc",
        214 => "L,C,R,Ls,Rs,Cs,LFE",
        215 => "7.1-film",
        218 => "L,R,Ls,Rs,C,Cs,LFE",
        219 => "L,R,Lrs,Rrs,Lss,Rss,C,LFE",
        _ => return None,
    })
}

fn of_label(label: u64) -> Role {
    Speaker(match label {
        5 => LeftSurround,
        6 => RightSurround,
        label @ 1..=18 => SPEAKERS[label as usize - 1],
        33 | 63 => LeftRear,
        34 | 64 => RightRear,
        35 => LeftWide,
        36 => RightWide,
        37 | 62 => Lfe,
        38 => return Downmix(Left),
        39 => return Downmix(Right),
        44 => BackCentre,
        49 => TopMiddleLeft,
        51 => TopMiddleRight,
        52 | 60 => TopRearLeft,
        54 | 61 => TopRearRight,
        55 => LeftSide,
        56 => RightSide,
        200..=203 | 500 | 0x2_0000..0x4_0000 => return Ambisonic,
        53 | 57..=59 | 65 | 66 => Other,
        206 | 208 | 301 => Left,
        207 | 209 | 302 => Right,
        // These say that the channel is unused, mono, discrete or of no stated use.
        0 | 42 | 400 | 0x1_0000..0x2_0000 | 0xffff_ffff => return Unnamed,
        _ => return Unknown,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_tag_from_149_up_has_as_many_speakers_as_apples_header_gives_it() {
        let counts = [
            2, 3, 4, 4, 4, 5, 6, 7, 7, 7, 7, 8, 8, 8, 8, 8, 8, 8, 8, 4, 5, 6, 6, 6, 7, 7, 7, 7, 8, 8, 8, 9,
            9, 7, 8, 8, 4, 5, 6, 7, 8, 4, 4, 12, 16, 8, 10, 10, 4, 6, 7, 7, 8, 12, 14, 24, 8, 12, 10, 12, 14,
            12, 14, 5, 6, 7, 8, 5, 6, 7, 8,
        ];
        for (tag, channels) in (149_u32..).zip(counts) {
            let roles = roles(&(tag << 16 | channels).to_be_bytes(), channels as usize);
            assert!(roles.len() == channels as usize && !roles.contains(&Unknown), "{tag}: {roles:?}");
        }
    }
}
