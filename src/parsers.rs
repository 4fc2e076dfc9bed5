//! One door to every parser of ours, for the fuzzer and for the tests.

use crate::delivery::spec_file;
use crate::plugin::Instance;
use crate::render::words::Words;
use std::collections::BTreeMap;

/// Gives `bytes` to the parser that they are meant for. An error is a fine answer; a panic is not.
pub fn try_every_parser(bytes: &[u8]) {
    if let Some(text) = str::from_utf8(bytes).ok().filter(|text| text.starts_with('{')) {
        let (instance, _) = Instance::new();
        instance.load(bytes);
        instance.load_fields(&BTreeMap::from(
            ["settings", "measurement", "snapshots"].map(|field| (field.to_owned(), text.to_owned())),
        ));
        instance.figures.refresh();
        instance.refresh_comparisons(std::slice::from_ref(&instance));
        instance.save();
        return;
    }
    // Refusing the bytes is a right answer. Only a panic or a hang is a fault.
    _ = spec_file::decode(bytes)
        .and_then(|text| spec_file::parse(&text, ""))
        .map(|spec| Words::COMMAND.limits(&spec));
    loudline_media::try_reading(bytes);
}
