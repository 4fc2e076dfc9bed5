//! A decoder for each element, and their channels in WAVE's order.

use super::config::{Config, plain_config};
use super::frame::{Frame, Piece, corrupt};
use super::programme::{Element, Kind};
use super::tables::{Bands, RATES_HZ};
use crate::FileError;
use crate::codec::bits::Bits;
use crate::codec::decoder::{Codec, Opened};
use crate::codec::symphonia::Symphonia;
use crate::layout::channel_map::wave_rank;
use crate::layout::role::Role;
use crate::track::{Block, TrackFormat};
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;

const FRAME_LENGTH: usize = 1024;

/// A frame this short is silence, which never begins as a config of AAC-LC does.
const MAX_CONFIG_BYTES: usize = 7;

struct Strand {
    element: Element,
    decoder: Symphonia,
    block: Block,
    /// Where each of its channels goes.
    places: Vec<usize>,
}

struct Aac {
    bands: Bands,
    strands: Vec<Strand>,
    is_config_next: bool,
}

/// Android's muxer can store the config as the first packet.
pub fn is_config(config: &[u8], first: &[u8]) -> bool {
    first == config || (first.len() <= MAX_CONFIG_BYTES && first.first().is_some_and(|byte| byte >> 3 == 2))
}

pub fn open(config: &[u8], first: &[u8]) -> Opened {
    let begins_with_config = is_config(config, first);
    let Config { rate_index, elements } = Config::parse(if begins_with_config { first } else { config })?;
    let bands = Bands::at(rate_index);
    let Frame { pieces, programme, .. } =
        if begins_with_config { Frame::default() } else { Frame::read(&mut Bits::new(first), &bands)? };
    let as_found = || {
        let channels = |kind| if kind == Kind::Pair { 2 } else { 1 };
        let unnamed = |piece: &Piece| Element {
            kind: piece.kind,
            tag: None,
            roles: vec![Role::Unnamed; channels(piece.kind)],
        };
        pieces.iter().map(unnamed).collect::<Vec<_>>()
    };
    let mut elements = elements.or(programme).unwrap_or_else(as_found);
    // Some writers call mono stereo, or stereo mono.
    if matches!((&elements[..], &pieces[..]), ([element], [piece]) if element.kind != piece.kind) {
        elements = as_found();
    }
    let roles: Vec<Role> = elements.iter().flat_map(|element| element.roles.clone()).collect();
    let format = TrackFormat::new(RATES_HZ[rate_index].into(), roles.len() as u64)?;
    let mut order: Vec<usize> = (0..roles.len()).collect();
    order.sort_by_key(|&channel| wave_rank(roles[channel]));

    let mut strands = Vec::new();
    let mut channel = 0;
    for element in elements {
        let channels = element.roles.len();
        let places =
            (channel..channel + channels).filter_map(|own| order.iter().position(|&n| n == own)).collect();
        let decoder =
            Symphonia::with_header(CODEC_ID_AAC, &plain_config(2, rate_index as u8, channels as u8))?;
        strands.push(Strand { element, decoder, block: vec![Vec::new(); channels], places });
        channel += channels;
    }
    Ok((
        Box::new(Aac { bands, strands, is_config_next: begins_with_config }),
        format.named(order.into_iter().map(|channel| roles[channel]).collect()),
    ))
}

impl Aac {
    /// Finds an element's decoder by its tag, or else the next of its size, since encoders mix up tags, and
    /// single channels with LFEs.
    fn strand_for(&self, piece: &Piece, is_taken: &[bool]) -> Option<usize> {
        let free =
            || self.strands.iter().map(|strand| &strand.element).enumerate().filter(|&(n, _)| !is_taken[n]);
        let found = free()
            .find(|(_, element)| element.kind == piece.kind && element.tag.is_none_or(|tag| tag == piece.tag))
            .or_else(|| {
                free().find(|(_, element)| (element.kind == Kind::Pair) == (piece.kind == Kind::Pair))
            });
        found.map(|(number, _)| number)
    }
}

impl Codec for Aac {
    /// A packet of ADTS may hold several frames.
    fn decode(&mut self, packet: &[u8], block: &mut Block) -> Result<(), FileError> {
        block.iter_mut().for_each(Vec::clear);
        if std::mem::take(&mut self.is_config_next) {
            return Ok(());
        }
        let mut bits = Bits::new(packet);
        while packet[bits.position / 8..].iter().any(|&byte| byte != 0) {
            let frame = Frame::read(&mut bits, &self.bands)?;
            let mut is_taken = vec![false; self.strands.len()];
            let length = block[0].len() + FRAME_LENGTH;
            for piece in &frame.pieces {
                let number = self.strand_for(piece, &is_taken).ok_or_else(FileError::format_changes)?;
                is_taken[number] = true;
                let strand = &mut self.strands[number];
                strand.decoder.decode(&piece.bytes, &mut strand.block)?;
                for (samples, &place) in strand.block.iter().zip(&strand.places) {
                    block[place].extend(samples);
                }
            }
            // An element that is left out is silent.
            block.iter_mut().for_each(|channel| channel.resize(length, 0.0));
        }
        if block[0].is_empty() { Err(corrupt()) } else { Ok(()) }
    }
}
