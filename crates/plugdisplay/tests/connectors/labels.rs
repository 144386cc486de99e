use plugdisplay::bench::LevelStandard;
use plugdisplay::label::{Encoding, Label};
use plugdisplay::timing::ClockRange;

fn label(codes: &str) -> Label {
    codes.parse().unwrap()
}

fn quadrants(label: &Label) -> [String; 4] {
    label.quadrants().map(|lines| lines.join(" over "))
}

#[test]
fn the_example_of_pnd_9_4_5() {
    let mut made = Label::default();
    (made.analog, made.tmds, made.ieee1394, made.usb) =
        (vec![LevelStandard::Vesa], Some(ClockRange::D1.into()), true, true);
    assert_eq!(quadrants(&made), ["A4", "D1", "1394", "USB"]);
    assert_eq!(label("usb, 1394, d1, a4"), made);
    assert!(made.text().lines().any(|line| line.contains("D1") && line.ends_with("TMDS from 25 to 65 MHz")));
}

#[test]
fn the_example_of_pnd_a_3_2_5() {
    let mut made = Label::default();
    (made.analog, made.audio, made.usb) = (vec![LevelStandard::Rs343], Some([1, 2]), true);
    (made.video_input, made.composite) = (vec![Encoding::Pal], true);
    assert_eq!(quadrants(&made), ["A2", "A1/2 over V3C", "", "USB"]);
    assert_eq!(label("A2 A1/2 V3C USB"), made);
    assert!(made.text().contains("mono audio to the host, stereo audio from it"));
}

#[test]
fn codes_combine_and_an_odd_range_is_a_bare_d() {
    assert_eq!(label("A32 V3 V2 A0/2").to_string(), "A23 A0/2 V23");
    assert_eq!(label("25-65MHz").to_string(), "D1");
    let odd = label("D 40-100 MHz");
    assert_eq!((quadrants(&odd)[1].as_str(), label(&odd.to_string())), ("D", odd.clone()));
    assert!(odd.svg().contains(">40 to 100 MHz</text>") && odd.text().contains("40 to 100 MHz"));
}

#[test]
fn what_no_symbol_can_show_is_refused() {
    for codes in ["A5", "D4", "A3/0", "V1C", "D1 A2/2", "D1 D3", "65-25MHz", "é", "A", "UBS"] {
        assert!(codes.parse::<Label>().is_err(), "{codes}");
    }
}

#[test]
fn two_ends_share_what_both_have() {
    for (first, second, shared, picture) in [
        ("A4 D1 1394 USB", "D1 USB", "D1 USB", true),
        ("A4 D1", "D3", "", false),
        ("D1", "D2", "D 65-65MHz", true),
        ("D1", "D", "D", true),
        ("A23 A2/2 V2", "A34 A0/1 V3", "A3 A0/1 V1", true),
        ("A1 USB", "A4 USB", "USB", false),
    ] {
        let both = label(first).with(&label(second));
        assert_eq!(
            (both.shared.to_string().as_str(), both.picture),
            (shared, picture),
            "{first} with {second}"
        );
    }
    assert!(label("A4").with(&label("D1")).text().contains("does not even fit"));
    assert_eq!(
        label("A4 D1").with(&label("A4 D3 USB")).lost,
        ["TMDS: their ranges do not meet", "USB: only the second has it"]
    );
}

#[test]
fn composite_and_yc_inputs_do_not_merge() {
    assert!("A4 V2C V3".parse::<Label>().is_err());
    assert_eq!("A4 V2C V3C".parse::<Label>().unwrap().to_string(), "A4 V23C");
}
