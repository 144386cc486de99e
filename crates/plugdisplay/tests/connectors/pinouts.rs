use plugdisplay::connector::{self, CableType, Face, Pinout};

use super::*;

fn names(connector: Connector, wanted: &str) -> String {
    Pinout::find(connector, wanted).unwrap().pins.iter().map(|pin| pin.name).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_connector_has_its_contacts_once_and_in_order() {
    let counts = Connector::ALL.iter().map(|connector| connector.pins().len());
    assert!(counts.eq([35, 30, 35, 35, 40, 50, 15, 15, 15, 16, 16, 10, 15, 29, 24, 19]));
    for connector in Connector::ALL {
        let numbers: Vec<usize> = connector.pins().iter().filter_map(|pin| pin.name.parse().ok()).collect();
        assert!(numbers.iter().copied().eq(1..=numbers.len()), "{connector}");
        assert_eq!(Connector::named(&connector.name().to_uppercase()), Some(*connector));
    }
    assert_eq!(
        ["P&D-A/D", "M1-DA", "EVC"].map(|name| Connector::named(name).unwrap().name()),
        ["pnd-ad", "pnd-ad", "pnd-a"]
    );
}

#[test]
fn cable_types_are_those_of_table_8_6() {
    // Pin 28 is D, as §8.4 says.
    let table = "AT AT AT C C C AT D 1394 1394 AT AT AT AT AT USB USB D 1394 1394 AT AT AT C C C C D 1394 1394 A A A A A";
    let ours =
        Connector::PndAd.pins().iter().map(|pin| pin.signal().cable_type().map(CableType::code).unwrap());
    assert!(ours.eq(table.split(' ')));
}

#[test]
fn the_mating_order_is_that_of_table_7_2() {
    let order = |pin| Connector::PndAd.mating_order(pin).unwrap().to_string();
    assert_eq!(
        Connector::PndAd.pins().iter().map(order).collect::<String>(),
        "33333334333333333433333333343344442"
    );
    assert_eq!(order(Connector::PndAd.pin("Shell").unwrap()), "1");
}

#[test]
fn pins_are_found_by_name_and_by_signal() {
    use Connector::*;
    for (connector, wanted, pins) in [
        (PndAd, "c4", "C4"),
        (PndAd, "pin 08", "8"),
        (PndAd, "data 2", "1 2 3"),
        (PndAd, "Data0−", "22"),
        (PndAd, "5v", "28"),
        (PndAd, "hsync", "5"),
        (PndAd, "hpd", "8"),
        (PndD, "1394", "9 10 18 19 20 29 30"),
        (PndA, "audio input", "21 22 23"),
        (PndAVideo, "chrominance", "C4"),
        (Header, "key", "9 19 25 49"),
        (Header, "1394 pair B +", "47"),
        (Xga, "id", "4 11 12 15"),
        (XgaMono, "unused", "1 3 6 8"),
        (Microribbon, "charge", "22 24 26 28"),
        (Hdmi, "sda", "16"),
    ] {
        assert_eq!(names(connector, wanted), pins, "{connector} {wanted}");
    }
}

#[test]
fn what_is_unknown_gets_the_nearest_names() {
    let refusal = |wanted| Pinout::find(Connector::PndAd, wanted).unwrap_err().to_string();
    assert!(refusal("31").contains("1 to 30, C1, C2, C3, C4, C5 and shell"));
    assert!(refusal("stero").contains("did you mean `Stereo`"), "{}", refusal("stero"));
    assert!(connector::find("dvi").unwrap_err().to_string().contains("`dvi-i` or `dvi-d`"));
}

#[test]
fn a_face_says_its_side_and_the_plug_mirrors_the_receptacle() {
    let x_of = |svg: &str, pin: &str| {
        let line = svg.lines().find(|line| line.ends_with(&format!(">{pin}</text>"))).unwrap();
        line.split('"').nth(1).unwrap().parse::<f64>().unwrap()
    };
    let [receptacle, plug] =
        [Face::Receptacle, Face::Plug].map(|face| Pinout::of(Connector::Vga).svg(face).unwrap());
    assert!(
        receptacle.contains("The receptacle (sockets) seen from the front")
            && plug.contains("The plug (pins)")
    );
    assert!(x_of(&receptacle, "1") > x_of(&receptacle, "5") && x_of(&plug, "1") < x_of(&plug, "5"));
    assert!(Pinout::of(Connector::PndAd).svg(Face::Plug).unwrap_err().to_string().contains("not drawn"));
}
