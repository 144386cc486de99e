use plugdisplay::edid::{Dump, findings};
use proptest::prelude::*;

use crate::{built, refusal, seeded, television};

fn rules(dump: &Dump) -> Vec<&'static str> {
    findings(&dump.edid()).iter().map(|finding| finding.rule).collect()
}

#[track_caller]
fn edited(toml: &str, old: &str, new: &str) -> String {
    assert!(toml.contains(old), "no `{old}` in\n{toml}");
    toml.replacen(old, new, 1)
}

/// Files like this are kept by users: it must always give these bytes.
#[test]
fn format_1_gives_the_bytes_of_the_standard() {
    let dump = built(
        r#"format = 1
        version = "1.4"
        manufacturer = "ABC"
        product = 0x1234
        year = 2010
        input = "digital"
        bits_per_colour = 8
        interface = "displayport"
        gamma = 2.2
        red_x = 0.64
        established = ["640x480@72", "1152x870@75"]
        standard = ["unused", "1280x1024@60"]
        [[descriptor]]
        type = "timing"
        mode = "720p"
        h_front = 300
        [[descriptor]]
        type = "range"
        max_v_hz = 300
        formula = "none"
        [[extension]]
        type = "cta"
        [[extension.data]]
        type = "video"
        vics = ["16 native", 193]
        [[extension.data]]
        type = "hdr"
        transfer = ["sdr", "st2084"]
        max_luminance_nits = 400"#,
    );
    let bytes = dump.edid().bytes();
    assert_eq!(
        bytes[8..28],
        [4, 0x43, 0x34, 0x12, 0, 0, 0, 0, 0, 20, 1, 4, 0xa5, 0, 0, 120, 0, 0xc0, 0, 0xa3]
    );
    assert_eq!(bytes[35..44], [0x08, 0, 0x80, 1, 1, 0x81, 0x80, 1, 1]);
    assert_eq!(
        bytes[54..72],
        [1, 0x1d, 0, 0x72, 0x51, 0xd0, 0x1e, 0x20, 0x2c, 0x28, 0x55, 0x40, 0, 0, 0, 0, 0, 0x1e]
    );
    assert_eq!(bytes[72..94], *b"\0\0\0\xfd\x02\0\x2d\0\0\0\x01\n      \0\0\0\x10");
    assert_eq!((bytes[126], &bytes[128..140]), (1, &[2, 3, 12, 0, 0x42, 0x90, 193, 0xe4, 6, 5, 0, 96][..]));
}

#[test]
fn toml_from_windows_or_a_web_page_builds_the_same() {
    let pasted = format!("\u{feff}{}", television().toml().replace('\n', "\r\n").replace(" = ", "\u{a0}= "));
    let utf16: Vec<u8> = pasted.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(plugdisplay::edid::build("test.toml", &utf16[..]).unwrap().dump, television());
}

#[test]
fn a_sound_edid_has_no_raw_bytes() {
    let toml = television().toml();
    assert!(
        ["bytes", "raw", "checksum", "_count", "_at "].iter().all(|word| !toml
            .split_once('\n')
            .unwrap()
            .1
            .contains(word)),
        "{toml}"
    );
}

#[test]
fn an_edit_moves_what_follows_and_renews_the_checksums() {
    let toml = edited(&television().toml(), "vics = [16", "vics = [2, 3, 16") + "[[extension]]\ntype = 'cta'";
    let dump = built(&edited(&toml, "Telly", "Other"));
    assert_eq!((dump.edid().name(), dump.edid().declared_bytes()), (Some("Other"), 384));
    assert_eq!(rules(&dump), ["edid/block-map"]);
}

#[test]
fn a_wrong_checksum_is_kept_only_until_its_block_is_edited() {
    let mut bytes = television().edid().bytes().to_vec();
    bytes[127] ^= 1;
    let toml = Dump::new("broken", bytes.clone()).unwrap().toml();
    assert_eq!(built(&toml).edid().bytes(), bytes);
    // The same letters, so that the sum does not tell.
    assert_eq!(rules(&built(&edited(&toml, "Telly", "Tlely"))), [""; 0]);
}

#[test]
fn an_edit_reaches_the_repeat_of_a_wrapped_dump() {
    let toml = Dump::new("wrapped", television().edid().bytes().repeat(2)).unwrap().toml();
    assert_eq!(rules(&built(&edited(&toml, "Telly", "Other"))), ["edid/wrapped"]);
}

#[test]
fn a_name_that_would_drive_a_terminal_is_never_printed() {
    let mut bytes = television().edid().bytes().to_vec();
    let at = bytes.windows(5).position(|name| name == b"Telly").unwrap();
    bytes[at + 1..at + 5].copy_from_slice(b"\x1bc\x9b\x07");
    let dump = Dump::new("hostile", bytes).unwrap();
    for text in [dump.toml(), dump.text(100), serde_json::to_string(&dump).unwrap()] {
        assert!(!text.contains("\x1bc") && !text.contains(['\u{9b}', '\x07']), "{text}");
    }
    assert_eq!(built(&edited(&dump.toml(), "\"T\"", "\"Tame\"")).edid().name(), Some("Tame"));
}

#[test]
fn mistakes_are_refused_with_their_line_and_remedy() {
    let toml = television().toml();
    for (old, new, wanted) in [
        ("h_active = 1920", "h_active = 5120", "the field holds 0 to 4095"),
        ("h_sync = 44", "h_sync = 1024", "the field holds 0 to 1023"),
        ("pixel_clock_mhz = 148.5", "pixel_clock_mhz = 655.36", "the field holds 0 to 655.35"),
        ("pixel_clock_mhz = 148.5", "pixel_clock_mhz = 25.175", "the nearest are 25.17 and 25.18"),
        ("max_v_hz = 60", "max_v_hz = 300", "the field holds 0 to 255"),
        ("year = 2020", "year = 1989", "the field holds 1990 to 2245"),
        ("year = 2020", "year = 2020-01-31", "`year = 2020-01-31`: this must be a number"),
        ("year = 2020", "year = '2020'", "without quotes"),
        (
            "h_front",
            "h_frnot",
            "did you mean `h_front`?\n  help: the keys are mode, pixel_clock_mhz, h_active",
        ),
        ("dfp = false", "bits_per_colour = 8", "does not go with the version"),
        ("input = \"digital\"", "input = 'hdmi'", "one of \"analog\", \"digital\""),
        ("type = \"audio\"", "type = 'sound'", "the types here are \"video\", \"audio\""),
        ("text = \"Telly\"", "text = 'A name too long'", "room for 13 characters"),
        ("text = \"Telly\"", "text = 'Télé'", "only printable ASCII"),
        ("standard = [", "standard = ['1080x1920@60', ", "give any other mode as a detailed timing"),
        ("vics = [", "vics = [130, ", "`vics = 130`: a VIC is"),
        ("format = 1", "format = 2", "this version reads format 1"),
        ("week = 0", "week 0", "not TOML"),
    ] {
        let line = 1 + toml[..toml.find(old).unwrap()].matches('\n').count();
        let error = refusal(&edited(&toml, old, new));
        assert!(
            error.starts_with(&format!("test.toml:{line}: ")) && error.contains(wanted),
            "{new}: {error}"
        );
    }
}

#[test]
fn what_has_no_room_or_no_content_is_refused() {
    let toml = television().toml();
    for (text, wanted) in [
        (
            edited(&toml, "vics = [", &format!("vics = [{}", "4, ".repeat(30))),
            "comes to 34 bytes, and can have 32",
        ),
        (
            toml.clone() + &"[[descriptor]]\ntype = 'unused'\n".repeat(2),
            "room here for only 4 of `descriptor`",
        ),
        (
            toml.clone() + &"[[extension.descriptor]]\ntype = 'timing'\nmode = 'xga'\n".repeat(6),
            "room here for only 5",
        ),
        (edited(&toml, "text = \"Telly\"", ""), "\"Name\" needs `text`"),
        (toml.clone() + "[[extension.descriptor]]\ntype = 'timing'\nh_active = 640", "a timing needs `mode`"),
    ] {
        assert!(refusal(&text).contains(wanted), "{}", refusal(&text));
    }
}

/// Samples of most kinds of block, so that damage lands in understood fields and not only in raw ones.
fn seeds() -> &'static [Dump] {
    static SEEDS: std::sync::LazyLock<[Dump; 3]> = std::sync::LazyLock::new(|| {
        let wide = "name = 'Wide'\nversion = '1.3'\naudio = true\nmodes = ['cvt-rb2:5120x1440@60']";
        [television(), built(wide), built("name = 'Flat'\nversion = '2.0'\nmodes = ['xga', 'svga']")]
    });
    &*SEEDS
}

/// Bytes that are likely to be a tag or a length.
fn telling_byte() -> impl Strategy<Value = u8> {
    prop_oneof![
        any::<u8>(),
        0..0x30u8,
        0xe0..=0xffu8,
        prop::sample::select(&[0, 2, 0x10, 0x40, 0x70, 0x78, 0x79, 0x81])
    ]
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_bytes_come_back_the_same(
        seed in 0..3usize,
        damage in prop::collection::vec((any::<prop::sample::Index>(), prop::collection::vec(telling_byte(), 1..40)), 0..6),
        length in prop::option::weighted(0.2, 8..600usize),
    ) {
        let mut bytes = seeds()[seed].edid().bytes().to_vec();
        for (at, run) in damage {
            let at = at.index(bytes.len());
            bytes[at..].iter_mut().zip(run).for_each(|(byte, new)| *byte = new);
        }
        let bytes: Vec<u8> = bytes.iter().copied().cycle().take(length.unwrap_or(bytes.len())).collect();
        if let Ok(dump) = Dump::new("damaged", bytes.clone()) {
            prop_assert_eq!(built(&dump.toml()).edid().bytes().to_vec(), bytes, "{}", dump.toml());
            prop_assert!(dump.text(60).contains("Block 0") && serde_json::to_string(&dump).is_ok());
        }
    }

    #[test]
    fn any_value_is_built_or_refused_by_name(
        seed in 0..3usize,
        line in any::<prop::sample::Index>(),
        key in prop::option::weighted(0.2, "unknown_bytes|cut_to_bytes|descriptors_at|section_end|mode|data|type"),
        value in r#"-?[0-9]{1,12}|[0-9]\.[0-9]e-?[0-9]{1,2}|"[0-9a-fx@. ]{0,9}"|true|\[\]|\[[0-9]{1,3}, \{\}\]|\{ (raw|[0-9]{1,3}) = ("ff 00"|[0-9]{1,5}) \}"#,
    ) {
        let mut lines: Vec<String> = seeds()[seed].toml().lines().map(str::to_owned).collect();
        let line = line.get_mut(&mut lines);
        *line = format!("{} = {value}", key.as_deref().unwrap_or(line.split(' ').next().unwrap()));
        match plugdisplay::edid::build("test.toml", lines.join("\n").as_bytes()) {
            Ok(result) => prop_assert_eq!(built(&result.dump.toml()), result.dump),
            Err(error) => prop_assert!(error.to_string().starts_with("test.toml"), "{error}"),
        }
    }
}
