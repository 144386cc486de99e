//! On a made-up sysfs tree, and on the responder as a bus.

use plugdisplay_core::ddc::Responder;
use tempfile::TempDir;

use super::*;

fn edid() -> Vec<u8> {
    let built =
        crate::edid::build("test", &b"name = 'Panel'\nmodes = ['1280x720@60', '640x480@60']"[..]).unwrap();
    built.dump.edid().bytes().to_vec()
}

fn system() -> (TempDir, Ports) {
    let root = tempfile::tempdir().unwrap();
    for (path, content) in [
        ("sys/class/drm/card0/dev", &b"226:0\n"[..]),
        ("sys/class/drm/card0-HDMI-A-1/status", b"connected\n"),
        ("sys/class/drm/card0-HDMI-A-1/edid", &edid()),
        ("sys/class/drm/card0-DP-1/status", b"disconnected\n"),
        ("sys/class/drm/card0-DP-1/edid", b""),
        ("sys/class/drm/card0-DP-1/i2c-10/name", b"AUX A\n"),
        ("sys/class/drm/card1-DP-1/status", b"connected\n"),
        ("sys/class/drm/card1-DP-1/edid", b""),
        ("sys/class/i2c-dev/i2c-0/name", b"SMBus I801 adapter at f040\n"),
        ("sys/class/i2c-dev/i2c-10/name", b"AUX A\n"),
        ("sys/class/i2c-dev/i2c-2/name", b"gmbus dpb\n"),
        ("dev/i2c-2", b"a plain file"),
    ] {
        let path = root.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    let ports = Ports::under(root.path());
    assert!(ports.read("i2c-3", Some(0x37)).unwrap_err().to_string().contains("an EDID lies at A0h"));
    (root, ports)
}

#[test]
#[cfg(unix)]
fn connectors_are_listed_with_their_monitor_and_bus_and_smbus_is_not() {
    let (root, ports) = system();
    std::os::unix::fs::symlink("../../../i2c-2", root.path().join("sys/class/drm/card0-HDMI-A-1/ddc"))
        .unwrap();
    let plain = [BOLD, DIM].iter().fold(ports.text().unwrap(), |text, style| {
        text.replace(&format!("{style}"), "").replace(&format!("{style:#}"), "")
    });
    let expected = "card0-DP-1       disconnected, on i2c-10\n\
                    card0-HDMI-A-1   Panel, on i2c-2\n\
                    card1-DP-1       connected\n\
                    i2c-2            gmbus dpb\n\
                    i2c-10           AUX A\n";
    assert_eq!(plain, expected);
    assert!(Ports::under(root.path().join("dev")).text().unwrap_err().to_string().contains("modprobe"));
}

#[test]
fn a_connector_has_many_names() {
    let (root, ports) = system();
    let folder = root.path().join("sys/class/drm/card0-HDMI-A-1");
    for name in [
        "card0-HDMI-A-1",
        "hdmi-a-1",
        "HDMI-1",
        folder.to_str().unwrap(),
        folder.join("edid").to_str().unwrap(),
    ] {
        assert_eq!(ports.read(name, None).unwrap().dump.edid().bytes(), edid(), "{name}");
    }
}

#[test]
fn each_refusal_has_its_remedy() {
    let (_root, ports) = system();
    for (device, address, words) in [
        ("DP-1", None, "name one of card0-DP-1 and card1-DP-1"),
        ("VGA-1", None, "there are card0-DP-1, card0-HDMI-A-1 and card1-DP-1"),
        ("card0-DP-1", None, "no monitor is connected"),
        ("card1-DP-1", None, "read the connector's I2C device"),
        ("HDMI-A-1", Some(0x51), "name its I2C device"),
        ("0", None, "memory modules"),
    ] {
        let error = ports.read(device, address).unwrap_err().to_string();
        assert!(error.contains(words), "{device}: {error}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_device_that_is_missing_or_no_bus_is_left_as_it_is() {
    let (root, ports) = system();
    assert!(ports.read("/dev/i2c-10", None).unwrap_err().to_string().contains("modprobe i2c-dev"));
    assert!(ports.read("i2c-2", None).unwrap_err().to_string().contains("the transfer failed"));
    assert_eq!(fs::read(root.path().join("dev/i2c-2")).unwrap(), b"a plain file");
}

#[test]
fn a_bus_is_tried_at_a0_and_then_at_a2() {
    let edid = edid();
    let mut monitor = Responder::new().with_pnd_edid(&edid);
    let fetched = read_bus("bus", &mut monitor, None).unwrap();
    assert_eq!((fetched.dump.edid().bytes(), fetched.shortfall), (&edid[..], None));
    assert!(
        read_bus("bus", &mut monitor, Some(ddc::EDID))
            .unwrap_err()
            .to_string()
            .starts_with("bus: nothing answers at A0h\n")
    );
    let blank = read_bus("bus", &mut Responder::new().with_edid(&[0xff; 128]), None).unwrap_err();
    assert!(blank.to_string().starts_with("bus at A0h: every byte is FFh"), "{blank}");
}
