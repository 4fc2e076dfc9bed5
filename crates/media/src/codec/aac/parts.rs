//! Changes to a frame that need no decoding: its gain, the order of its elements, and ADTS's checksum.

use super::config::Config;
use super::frame::{END, ElementPlace, FILL, Frame, LOW_FREQUENCY, PAIR, PROGRAMME};
use super::programme::Element;
use super::tables::Bands;
use crate::FileError;
use crate::codec::bits::{self, BitWriter, Bits, MpegCrc};
use crate::layout::role::Role;
use loudline_engine::meter::Channel::Lfe;

pub struct Parser {
    bands: Bands,
    elements: Option<Vec<Element>>,
}

impl ElementPlace {
    fn has_sound(&self) -> bool {
        self.id <= LOW_FREQUENCY
    }

    /// Returns the position of the level that a filling states for the programme (`prog_ref_level`).
    fn stated_level_at(&self, packet: &[u8]) -> Option<usize> {
        const DYNAMIC_RANGE: usize = 11;
        let mut bits = Bits::new(packet);
        bits.skip(self.bits.start);
        let count = bits.read(4);
        bits.skip(if count == 15 { 8 } else { 0 });
        if self.id != FILL || count == 0 || bits.read(4) != DYNAMIC_RANGE {
            return None;
        }
        let tag_bits = 8 * bits.read(1);
        bits.skip(tag_bits);
        while bits.flag() {
            bits.skip(7);
        }
        if bits.flag() {
            let bands = bits.read(4) + 1;
            bits.skip(4 + 8 * bands);
        }
        (bits.flag() && bits.position + 7 <= self.bits.end).then_some(bits.position)
    }
}

impl Parser {
    pub fn new(config: &[u8]) -> Result<Self, FileError> {
        let Config { rate_index, elements } = Config::parse(config)?;
        Ok(Self { bands: Bands::at(rate_index), elements })
    }

    fn frames(&self, packet: &[u8]) -> Result<Vec<Frame>, FileError> {
        let (mut bits, mut frames) = (Bits::new(packet), Vec::new());
        while packet[bits.position / 8..].iter().any(|&byte| byte != 0) {
            frames.push(Frame::read(&mut bits, &self.bands)?);
        }
        Ok(frames)
    }

    /// Adds steps of 1.5 dB to each channel that is not empty. Returns false if a scale factor would leave its range.
    pub fn step(&self, packet: &mut [u8], steps: i32) -> Result<bool, FileError> {
        const QUARTER_DB_PER_STEP: i32 = 6;
        let add = |packet: &mut [u8], position: usize, count: usize, more: i32| {
            let mut field = Bits::new(packet);
            field.skip(position);
            let value = (field.read(count) as i32 + more).clamp(0, (1 << count) - 1);
            bits::overwrite(packet, position, count, value as usize);
        };
        for frame in self.frames(packet)? {
            for gain in frame.pieces.iter().flat_map(|piece| &piece.gains).flatten() {
                match gain.span {
                    Some([least, most]) if least + steps < 0 || most + steps > 255 => return Ok(false),
                    Some(_) => add(packet, gain.position, 8, steps),
                    None => {}
                }
            }
            for place in &frame.places {
                if let Some(position) = place.stated_level_at(packet) {
                    add(packet, position, 7, -QUARTER_DB_PER_STEP * steps);
                }
            }
        }
        Ok(true)
    }

    /// Works out the checksum of an ADTS header, if it has one (ISO/IEC 13818-7, 8.1.1.1).
    pub fn renew_adts_checksum(&self, header: &mut [u8], packet: &[u8]) -> Result<(), FileError> {
        let Some((header, checksum @ [_, _])) = header.split_at_mut_checked(7) else { return Ok(()) };
        let (mut crc, frame) = (MpegCrc::new(), Frame::read(&mut Bits::new(packet), &self.bands)?);
        crc.take(header, 0..56, 56);
        let mut pieces = frame.pieces.iter();
        for place in frame.places.iter().filter(|place| place.id != FILL) {
            crc.take(packet, place.bits.clone(), if place.has_sound() { 192 } else { place.bits.len() });
            let piece = place.has_sound().then(|| pieces.next()).flatten();
            if let Some(second) = piece.and_then(|piece| piece.gains[1].as_ref()).filter(|_| place.id == PAIR)
            {
                crc.take(packet, second.position..place.bits.end, 128);
            }
        }
        checksum.copy_from_slice(&crc.0.to_be_bytes());
        Ok(())
    }

    /// Returns the sound of the frame `new` under the elements of `model`, with their tags and in their order, after
    /// any description of the programme that `old` begins with. `None` if `new` has other kinds of element.
    pub fn rearranged(&self, new: &[u8], model: &[u8], old: &[u8]) -> Result<Option<Vec<u8>>, FileError> {
        let places = |packet| Frame::read(&mut Bits::new(packet), &self.bands).map(|frame| frame.places);
        let (mut out, mut left) = (BitWriter::default(), places(new)?);
        if Bits::new(old).read(3) == PROGRAMME {
            out.copy(&Bits::new(old), 0..places(old)?[0].bits.end);
        }
        left.retain(ElementPlace::has_sound);
        let Frame { places: of_model, pieces, programme } = Frame::read(&mut Bits::new(model), &self.bands)?;
        let elements = self.elements.as_ref().or(programme.as_ref()).map_or(&[][..], Vec::as_slice);
        for (wanted, piece) in of_model.into_iter().filter(ElementPlace::has_sound).zip(pieces) {
            // Older versions of ffmpeg code the LFE of some layouts as a plain channel.
            let is_lfe = |own: &Element| {
                (own.kind, own.tag, &own.roles[..]) == (piece.kind, Some(piece.tag), &[Role::Speaker(Lfe)])
            };
            let with_id = |id: usize| left.iter().position(|place| place.id == id);
            let found = with_id(LOW_FREQUENCY).filter(|_| elements.iter().any(is_lfe)).or(with_id(wanted.id));
            let Some(found) = found else { return Ok(None) };
            let found = left.remove(found).bits;
            out.copy(&Bits::new(model), wanted.bits.start - 3..wanted.bits.start + 4);
            out.copy(&Bits::new(new), found.start + 4..found.end);
        }
        out.write(END, 3);
        Ok(left.is_empty().then(|| out.finish()))
    }
}
