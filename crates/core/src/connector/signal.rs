//! What a pin can carry, whichever connector it is on.

/// Signals that are of use only together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Channel {
    /// Three data pairs and a clock pair.
    Tmds,
    /// DVI's three further data pairs.
    SecondLink,
    /// Red, green and blue.
    Rgb,
    /// Composite or Y/C video to the display (P&D-A §2.5).
    Television,
    /// Hsync and Vsync on wires of their own.
    Sync,
    /// Both on one wire.
    CompositeSync,
    /// The clock beside analogue video.
    PixelClock,
    /// Stereo sync on a wire of its own.
    Stereo,
    /// SDA and SCL.
    Ddc,
    /// The host's supply.
    Plus5v,
    /// P&D's supply from the display, which also says that it is there.
    ChargePower,
    /// Hot-plug detect of DVI and HDMI.
    HotPlug,
    /// The USB data pair.
    Usb,
    /// Two pairs and the bus power.
    Ieee1394,
    /// Sound to the display.
    AudioOut,
    /// Sound to the host.
    AudioIn,
    /// Composite or Y/C video to the host.
    VideoIn,
    /// IBM's ID pins.
    MonitorId,
    /// Sun's ID pins.
    MonitorSense,
    /// HDMI's control bus.
    Cec,
    /// Pins that a cable passes on, and that have no use here.
    Reserved,
}

impl Channel {
    /// Its name within a sentence.
    pub const fn title(self) -> &'static str {
        match self {
            Self::Tmds => "TMDS",
            Self::SecondLink => "the second TMDS link",
            Self::Rgb => "analogue video",
            Self::Television => "television video",
            Self::Sync => "separate syncs",
            Self::CompositeSync => "composite sync",
            Self::PixelClock => "the pixel clock",
            Self::Stereo => "stereo sync",
            Self::Ddc => "DDC",
            Self::Plus5v => "+5 V",
            Self::ChargePower => "charge power",
            Self::HotPlug => "hot-plug detect",
            Self::Usb => "USB",
            Self::Ieee1394 => "IEEE 1394",
            Self::AudioOut => "audio output",
            Self::AudioIn => "audio input",
            Self::VideoIn => "video input",
            Self::MonitorId => "the monitor ID",
            Self::MonitorSense => "monitor sense",
            Self::Cec => "CEC",
            Self::Reserved => "reserved pins",
        }
    }

    /// Whether it is a way to send the picture.
    pub const fn is_picture(self) -> bool {
        matches!(self, Self::Tmds | Self::Rgb | Self::Television)
    }
}

/// Which end drives a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Direction {
    /// The host.
    ToDisplay,
    /// The display.
    ToHost,
    /// Either.
    Both,
    /// Neither: it is a return or a shield, at ground.
    Return,
    /// The pin is unused, or not there.
    None,
}

/// The kinds of wire of P&D Table 8-1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum CableType {
    /// A shielded pair of 100 Ω, for TMDS.
    At,
    /// Coaxial wire of 75 Ω.
    A,
    /// Plain wire, for syncs and DDC.
    C,
    /// Plain wire for 1.5 A.
    D,
    /// As the USB specification has it.
    Usb,
    /// As IEEE 1394-1995 has it.
    Ieee1394,
}

impl CableType {
    /// Every type.
    pub const ALL: &[Self] = &[Self::At, Self::A, Self::C, Self::D, Self::Usb, Self::Ieee1394];

    /// Its code in the standard.
    pub const fn code(self) -> &'static str {
        ["AT", "A", "C", "D", "USB", "1394"][self as usize]
    }

    /// What to buy.
    pub const fn title(self) -> &'static str {
        ["shielded pair, 100 Ω", "coax, 75 Ω", "plain wire", "wire for 1.5 A", "USB cable", "1394 cable"]
            [self as usize]
    }

    /// The most DC resistance of one conductor at 20 °C, whatever its length.
    pub const fn max_resistance_ohm(self) -> Option<f64> {
        [Some(3.6), Some(1.8), Some(3.6), Some(2.3), None, None][self as usize]
    }

    /// Where P&D sets its limits, if it does.
    pub const fn clause(self) -> Option<&'static str> {
        [Some("P&D Table 8-2"), Some("P&D Table 8-4"), Some("P&D §8.3"), Some("P&D §8.4"), None, None]
            [self as usize]
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for CableType {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.code())
    }
}

struct Row {
    name: &'static str,
    channel: Option<Channel>,
    direction: Direction,
    cable: Option<CableType>,
    bundle: &'static str,
    limits: &'static str,
}

macro_rules! some {
    (-, $kind:ident) => {
        None
    };
    ($name:ident, $kind:ident) => {
        Some($kind::$name)
    };
}

/// Each row: the name, the channel, the direction, the cable type, the bundle and the limits.
macro_rules! signals {
    ($($signal:ident $name:literal $channel:tt $direction:ident $cable:tt $bundle:literal $limits:expr;)+) => {
        /// One thing that a pin carries.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Signal {
            $(#[doc = $name] $signal,)+
        }

        impl Signal {
            /// Every signal, with each pair before its return.
            pub const ALL: &[Self] = &[$(Self::$signal),+];
        }

        const ROWS: &[Row] = &[$(Row {
            name: $name,
            channel: some!($channel, Channel),
            direction: Direction::$direction,
            cable: some!($cable, CableType),
            bundle: $bundle,
            limits: $limits,
        }),+];
    };
}

const TMDS: &str = "swing of 100 to 600 mV";
const VIDEO: &str = "0.7 to 1 V into 75 Ω";
const TTL: &str = "TTL; edges under 10 ns";
const I2C: &str = "open drain; 100 kHz";
const AUDIO: &str = "0.5 V rms, at most 2 V";
const LUMA: &str = "1 V p-p into 75 Ω";
const CHROMA: &str = "0.3 V p-p into 75 Ω";
const ID: &str = "TTL; grounded or open";

signals! {
    Data2Plus "TMDS Data2 +" Tmds ToDisplay At "Data2" TMDS;
    Data2Minus "TMDS Data2 -" Tmds ToDisplay At "Data2" TMDS;
    Data2Return "TMDS Data2 return" Tmds Return At "Data2" "";
    Data1Plus "TMDS Data1 +" Tmds ToDisplay At "Data1" TMDS;
    Data1Minus "TMDS Data1 -" Tmds ToDisplay At "Data1" TMDS;
    Data1Return "TMDS Data1 return" Tmds Return At "Data1" "";
    Data0Plus "TMDS Data0 +" Tmds ToDisplay At "Data0" TMDS;
    Data0Minus "TMDS Data0 -" Tmds ToDisplay At "Data0" TMDS;
    Data0Return "TMDS Data0 return" Tmds Return At "Data0" "";
    ClockPlus "TMDS Clock +" Tmds ToDisplay At "Clock" TMDS;
    ClockMinus "TMDS Clock -" Tmds ToDisplay At "Clock" TMDS;
    ClockReturn "TMDS Clock return" Tmds Return At "Clock" "";
    Data3Plus "TMDS Data3 +" SecondLink ToDisplay At "Data3" TMDS;
    Data3Minus "TMDS Data3 -" SecondLink ToDisplay At "Data3" TMDS;
    Data4Plus "TMDS Data4 +" SecondLink ToDisplay At "Data4" TMDS;
    Data4Minus "TMDS Data4 -" SecondLink ToDisplay At "Data4" TMDS;
    Data5Plus "TMDS Data5 +" SecondLink ToDisplay At "Data5" TMDS;
    Data5Minus "TMDS Data5 -" SecondLink ToDisplay At "Data5" TMDS;
    Red "Red video" Rgb ToDisplay A "Red" VIDEO;
    RedReturn "Red return" Rgb Return A "Red" "";
    Green "Green video" Rgb ToDisplay A "Green" VIDEO;
    GreenReturn "Green return" Rgb Return A "Green" "";
    Blue "Blue video" Rgb ToDisplay A "Blue" VIDEO;
    BlueReturn "Blue return" Rgb Return A "Blue" "";
    Composite "Composite video" Television ToDisplay A "Composite" LUMA;
    Luma "Luminance (Y)" Television ToDisplay A "Y" LUMA;
    Chroma "Chrominance (C)" Television ToDisplay A "C" CHROMA;
    TelevisionReturn "Video return" Television Return A "" "";
    PixelClock "Pixel clock" PixelClock ToDisplay A "Pixel clock" "0.6 to 0.8 V p-p into 75 Ω";
    PixelClockReturn "Pixel clock return" PixelClock Return A "Pixel clock" "";
    Hsync "Horizontal sync" Sync ToDisplay C "" TTL;
    Vsync "Vertical sync" Sync ToDisplay C "" TTL;
    Csync "Composite sync" CompositeSync ToDisplay C "" TTL;
    SyncReturn "Sync return" Sync Return C "" "";
    Stereo "Stereo sync" Stereo ToDisplay C "" TTL;
    Sda "DDC data (SDA)" Ddc Both C "" I2C;
    Scl "DDC clock (SCL)" Ddc ToDisplay C "" I2C;
    DdcReturn "DDC return" Ddc Return C "" "";
    Ground "Ground" Sync Return C "" "";
    Plus5v "+5 VDC" Plus5v ToDisplay D "" "4.75 to 5.25 V";
    Plus5vReturn "+5 V return" Plus5v Return D "" "";
    ChargePower "Charge power +" ChargePower ToHost D "" "2.4 V or more; 18 to 20 V at 1.5 A";
    ChargeReturn "Charge power return" ChargePower Return D "" "";
    HotPlug "Hot-plug detect" HotPlug ToHost C "" "2.4 to 5.3 V";
    UsbPlus "USB data +" Usb Both Usb "USB" "as USB 1.0; 5 m";
    UsbMinus "USB data -" Usb Both Usb "USB" "as USB 1.0; 5 m";
    UsbReturn "USB return" Usb Return Usb "USB" "";
    TpaPlus "1394 pair A +" Ieee1394 Both Ieee1394 "1394 A" "as IEEE 1394; 5 m";
    TpaMinus "1394 pair A -" Ieee1394 Both Ieee1394 "1394 A" "as IEEE 1394; 5 m";
    TpaReturn "1394 pair A return" Ieee1394 Return Ieee1394 "1394 A" "";
    TpbPlus "1394 pair B +" Ieee1394 Both Ieee1394 "1394 B" "as IEEE 1394; 5 m";
    TpbMinus "1394 pair B -" Ieee1394 Both Ieee1394 "1394 B" "as IEEE 1394; 5 m";
    TpbReturn "1394 pair B return" Ieee1394 Return Ieee1394 "1394 B" "";
    Vp "1394 power (Vp)" Ieee1394 Both Ieee1394 "" "1.5 A";
    Vg "1394 ground (Vg)" Ieee1394 Return Ieee1394 "" "";
    AudioOutLeft "Audio output, left" AudioOut ToDisplay - "Audio out" AUDIO;
    AudioOutRight "Audio output, right" AudioOut ToDisplay - "Audio out" AUDIO;
    AudioOutReturn "Audio output return" AudioOut Return - "Audio out" "";
    AudioInLeft "Audio input, left" AudioIn ToHost - "Audio in" AUDIO;
    AudioInRight "Audio input, right" AudioIn ToHost - "Audio in" AUDIO;
    AudioInReturn "Audio input return" AudioIn Return - "Audio in" "";
    VideoInLuma "Video input, Y or composite" VideoIn ToHost A "Y in" "1 V p-p, at most 2 V; 75 Ω";
    VideoInChroma "Video input, C" VideoIn ToHost A "C in" CHROMA;
    VideoInReturn "Video input return" VideoIn Return A "" "";
    Id0 "Monitor ID 0" MonitorId ToHost C "" ID;
    Id1 "Monitor ID 1" MonitorId ToHost C "" ID;
    Id2 "Monitor ID 2" MonitorId ToHost C "" "TTL; grounded, open or on a sync";
    Id3 "Monitor ID 3" MonitorId ToHost C "" ID;
    Sense0 "Monitor sense 0" MonitorSense ToHost C "" ID;
    Sense1 "Monitor sense 1" MonitorSense ToHost C "" ID;
    Sense2 "Monitor sense 2" MonitorSense ToHost C "" ID;
    SenseReturn "Sense return" MonitorSense Return C "" "";
    Cec "CEC" Cec Both C "" "open drain; 3.3 V";
    Utility "Utility" Reserved Both C "" "";
    Reserved1 "Reserved 1" Reserved Both C "" "";
    Reserved2 "Reserved 2" Reserved Both C "" "";
    Shield "Shield" - Return - "" "";
    Unused "Unused" - None - "" "";
    Key "Key (no pin)" - None - "" "";
}

impl Signal {
    const fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    /// Its name.
    pub const fn title(self) -> &'static str {
        self.row().name
    }

    /// What it is a part of.
    pub const fn channel(self) -> Option<Channel> {
        self.row().channel
    }

    /// Which end drives it.
    pub const fn direction(self) -> Direction {
        self.row().direction
    }

    /// The wire that P&D §8 gives it. That has none for audio.
    pub const fn cable_type(self) -> Option<CableType> {
        self.row().cable
    }

    /// The pair, coaxial wire or shielded lead that it runs in with its return, such as `Data2`.
    pub const fn bundle(self) -> Option<&'static str> {
        if self.row().bundle.is_empty() { None } else { Some(self.row().bundle) }
    }

    pub(super) const fn limits(self) -> &'static str {
        self.row().limits
    }

    /// Whether it is at ground.
    pub const fn is_return(self) -> bool {
        matches!(self.direction(), Direction::Return)
    }

    /// Whether it is a supply.
    pub const fn is_power(self) -> bool {
        matches!(self, Self::Plus5v | Self::ChargePower | Self::Vp)
    }

    /// The other wire of its differential pair.
    pub fn partner(self) -> Option<Self> {
        let in_pair = matches!(self.cable_type(), Some(CableType::At | CableType::Usb | CableType::Ieee1394));
        let bundle = self.bundle().filter(|_| in_pair && !self.is_return())?;
        Self::ALL.iter().copied().find(|&other| other != self && other.bundle() == Some(bundle))
    }
}
