//! Finds the order in which an encoder must be given the channels, by trying it.
//!
//! Versions of ffmpeg differ in which layouts they take, and some put a channel in another's place without a word.

use super::recipe::Recipe;
use super::survey::Survey;
use crate::codec::{self, CodecSetup, aac};
use crate::copy::{CopyError, Original};
use crate::io::temporary::Temporary;
use crate::{Block, FileError};
use std::f32::consts::TAU;
use std::path::Path;

/// An LFE lets this through too.
const TONE_HZ: f32 = 60.0;
const AMPLITUDE: f32 = 0.25;

pub struct ChannelOrder {
    pub layout: String,
    /// The channel of the track that goes in each of the encoder's places.
    pub channels: Vec<usize>,
}

pub fn find(
    original: &Original,
    survey: &Survey,
    recipe: &Recipe,
    folder: &Path,
) -> Result<ChannelOrder, CopyError> {
    if survey.channels <= 2 || matches!(survey.setup, CodecSetup::Ac3) {
        return Ok(ChannelOrder {
            layout: recipe.layouts[0].clone(),
            channels: (0..survey.channels).collect(),
        });
    }
    let mut first_complaint = None;
    for layout in &recipe.layouts {
        match try_layout(original, survey, recipe, layout, folder) {
            Ok(Some(channels)) => return Ok(ChannelOrder { layout: layout.clone(), channels }),
            Ok(None) => {}
            Err(CopyError::Input(cause)) => _ = first_complaint.get_or_insert(cause),
            Err(other) => return Err(other),
        }
    }
    let complaint = first_complaint.map_or(String::new(), |cause: FileError| format!(": {cause}"));
    Err(CopyError::cannot_keep(format!(
        "this ffmpeg cannot encode its {} channels as they are laid out{complaint}",
        survey.channels
    )))
}

/// Plays a tone in each of the encoder's places in turn, and listens for where each comes out.
fn try_layout(
    original: &Original,
    survey: &Survey,
    recipe: &Recipe,
    layout: &str,
    folder: &Path,
) -> Result<Option<Vec<usize>>, CopyError> {
    let (channels, turn_frames, output) =
        (survey.channels, survey.rate_hz as usize / 4, Temporary::in_folder(folder)?);
    let sample = |number: usize| {
        let (frame, place) = (number / channels, number % channels);
        let tone = AMPLITUDE * (TAU * TONE_HZ * (frame % turn_frames) as f32 / survey.rate_hz as f32).sin();
        if frame / turn_frames == place { tone } else { 0.0 }
    };
    let mut encoder = recipe.start(original, survey, layout, &output)?;
    encoder.send(&Vec::from_iter(
        (0..(channels + 1) * turn_frames * channels).flat_map(|number| sample(number).to_le_bytes()),
    ));
    encoder.finish()?;

    let mut coded = original.packets_of(output.path(), 0)?;
    // A copy keeps AAC's old description of its channels, and takes the encoder's for the other codecs.
    let (mut decoder, format) = match &survey.setup {
        CodecSetup::Aac { .. } => codec::open(&survey.setup, &survey.model)?,
        _ => codec::open(&coded.setup, &[])?,
    };
    let (mut block, mut heard): (Block, Block) =
        (vec![Vec::new(); format.channels()], vec![Vec::new(); channels]);
    while coded.next_packet()? {
        if let CodecSetup::Aac { config } = &survey.setup {
            let Some(packet) =
                aac::Parser::new(config)?.rearranged(&coded.packet.bytes, &survey.model, &[])?
            else {
                return Ok(None);
            };
            coded.packet.bytes = packet;
        }
        decoder.decode(&coded.packet.bytes, &mut block)?;
        heard.iter_mut().zip(&block).for_each(|(all, part)| all.extend(part));
    }
    let alone_in = |place: usize| {
        let start = recipe.delay_frames + place * turn_frames + turn_frames / 4;
        let share = |channel: &usize| {
            let middle = heard[*channel].iter().skip(start).take(turn_frames / 2);
            middle.map(|sample| sample * sample).sum::<f32>()
                / (AMPLITUDE * AMPLITUDE * turn_frames as f32 / 4.0)
        };
        match Vec::from_iter((0..channels).filter(|channel| share(channel) > 0.05))[..] {
            [channel] if share(&channel) > 0.6 => Some(channel),
            _ => None,
        }
    };
    let order: Option<Vec<usize>> = (0..channels).map(alone_in).collect();
    Ok(order.filter(|order| (0..channels).all(|channel| order.contains(&channel))))
}
