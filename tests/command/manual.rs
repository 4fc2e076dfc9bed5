//! Every use of the command that the README and the manual show.

use crate::audiobooks::{in_a_room, reading};
use crate::{Folder, holding};
use std::path::Path;

/// Returns the arguments of each example, in a shell block or in a build server's script.
fn examples() -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut examples = Vec::new();
    for page in pages.filter(|page| page.is_file()).chain([root.join("README.md")]) {
        let text = std::fs::read_to_string(page).unwrap().replace("\\\n", " ").replace("    - ", "");
        examples.extend(text.lines().filter_map(|line| line.strip_prefix("loudline ")).map(str::to_owned));
    }
    examples
}

/// Returns a folder with each input that the example names.
fn inputs_of(words: &[&str]) -> Folder {
    let audio = in_a_room(&reading(&[1.5, 0.7, 0.7, 2.0]), -70.0);
    let folder = holding(&vec![audio[0].clone(); 2]);
    for pair in words.windows(2).filter(|pair| pair[0] != "--normalize") {
        let name = pair[1];
        if name.ends_with('/') {
            folder.wav(format!("{name}one.wav"), &audio).wav(format!("{name}two.wav"), &audio);
        } else if [".wav", ".mp3", ".m4a"].iter().any(|ending| name.ends_with(ending)) {
            folder.ffmpeg(name);
        } else if name.ends_with(".mov") {
            let picture = "-f lavfi -i color=size=16x16:rate=25 -shortest -c:v mpeg4 -timecode 09:59:59:00";
            folder.ffmpeg(&format!("{picture} -c:a pcm_s24le {name}"));
        }
    }
    folder
}

#[test]
#[ignore = "needs ffmpeg"]
fn each_example_gives_its_verdicts_and_writes_what_it_names() {
    let examples = examples();
    assert!(examples.len() >= 10, "{examples:?}");
    for example in examples {
        let words: Vec<_> = example.split_whitespace().collect();
        let folder = inputs_of(&words);
        let run = folder.run(&example);
        // A check may fail the made-up reading, but a correction has to mend it.
        let worst_code = i32::from(!words.contains(&"--normalize"));
        assert!(run.code <= worst_code && !run.out.is_empty(), "{example}: {}{}", run.out, run.err);
        for pair in words.windows(2) {
            match pair[0] {
                "--html" | "--junit" => assert!(!folder.read(pair[1]).is_empty(), "{example}"),
                "--normalize" => assert!(folder.path(pair[1]).read_dir().unwrap().count() > 0, "{example}"),
                _ => {}
            }
        }
    }
}
