//! A second run into a folder that has some of its copies.

use super::copies::files_in;
use super::*;

const CORRECT: &str = "--target -16 --normalize book/out";

fn book() -> Folder {
    let folder = Folder::new();
    folder.wav("book/1.wav", &tone()).wav("book/2.wav", &signal::tone(&[(-20.0, 5.0)]));
    folder
}

#[test]
fn a_rerun_writes_what_is_missing_and_counts_the_rest_as_there() {
    let folder = book();
    folder.write("book/out/1.wav", "mine");
    let run = folder.run(&format!("{CORRECT} --junit j.xml --summary s.csv --html p.html book"));
    assert_eq!(
        (run.code, folder.read("book/out/1.wav"), files_in(&folder, "book/out")),
        (0, b"mine".to_vec(), 2)
    );
    assert!(run.out.ends_with("0 unreadable; 1 already there\n"), "{}", run.out);
    for (name, words) in [("j.xml", "<skipped"), ("s.csv", "already_there"), ("p.html", "Already there")] {
        assert!(
            holds(&folder.read(name), words.as_bytes()) && !holds(&folder.read(name), b"nreadable"),
            "{name}"
        );
    }
    assert!(folder.run(&format!("{CORRECT} book")).out.ends_with("; 2 already there\n"));
}

#[test]
fn another_inputs_copy_is_never_taken_for_ones_own() {
    let folder = book();
    folder.wav("other/1.wav", &tone());
    for _ in 0..2 {
        let run = folder.run(&format!("{CORRECT} book/1.wav other/1.wav"));
        assert!(
            run.code == 2 && run.err.contains("other/1.wav: another input's copy has the name"),
            "{}",
            run.err
        );
    }
}

#[test]
fn an_album_is_made_whole_only_at_the_gain_of_what_is_there() {
    let (folder, album) = (book(), format!("{CORRECT} --album book"));
    assert_eq!(folder.run(&album).code, 0);
    let second = folder.read("book/out/2.wav");
    std::fs::remove_file(folder.path("book/out/2.wav")).unwrap();
    folder.run(&album.replace("-16", "-18")).assert_refused("differs from the copy that this set needs");
    assert_eq!(files_in(&folder, "book/out"), 1);
    assert!(folder.run(&album).code == 0 && folder.read("book/out/2.wav") == second);
}
