//! Both ends of the DDC bus, against published bytes, a mock controller and each other.

use std::convert::Infallible;

use embedded_hal::i2c::{ErrorKind, NoAcknowledgeSource};
use embedded_hal_mock::eh1::i2c::{Mock, Transaction};
use plugdisplay_core::ddc::ci::{self, Packet, PacketError, Reply, Request, Sender};
use plugdisplay_core::ddc::i2c::{Decoder, Encoder, Event, Filter, Filtered, Lines};
use plugdisplay_core::ddc::{self, Bus, BusError, Hal, Operation, Responder, Shortfall, read_edid};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn seal(block: &mut [u8]) {
    let (checksum, rest) = block.split_last_mut().unwrap();
    *checksum = rest.iter().fold(0, |sum: u8, &byte| sum.wrapping_sub(byte));
}

/// An EDID 1.3 whose blocks all differ.
fn edid(blocks: usize) -> Vec<u8> {
    let mut bytes: Vec<u8> = (0..128 * blocks).map(|index| (index + index / 128 * 7) as u8).collect();
    bytes[..8].copy_from_slice(&[0, 255, 255, 255, 255, 255, 255, 0]);
    (bytes[18], bytes[19], bytes[126]) = (1, 3, (blocks - 1) as u8);
    bytes.chunks_mut(128).for_each(seal);
    bytes
}

fn read<B: Bus<Error: std::fmt::Debug>>(bus: &mut B, address: u8) -> (Vec<u8>, Option<Shortfall>) {
    let mut buffer = vec![0; ddc::MAX_EDID_BYTES];
    let reading = read_edid(bus, address, &mut buffer).unwrap();
    (reading.bytes.to_vec(), reading.shortfall)
}

/// A bus that is a function.
struct With<F>(F);

impl<F: FnMut(&mut [Operation<'_>]) -> Result<(), BusError<Infallible>>> Bus for With<F> {
    type Error = Infallible;

    fn transfer(&mut self, operations: &mut [Operation<'_>]) -> Result<(), BusError<Infallible>> {
        self.0(operations)
    }
}

#[test]
fn the_reader_retries_on_embedded_hal_and_stops_where_that_cannot_follow() {
    let edid = edid(4);
    let block = |offset: u8, bytes: &[u8]| Transaction::write_read(0x50, vec![offset], bytes.to_vec());
    let mut bus = Hal(Mock::new(&[
        block(0, &[0; 128]).with_error(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address)),
        block(0, &edid[..128]),
        block(128, &[1; 128]),
        block(128, &edid[128..256]),
        block(0, &[0; 128]).with_error(ErrorKind::ArbitrationLoss),
    ]));
    assert_eq!(read(&mut bus, ddc::EDID), (edid[..256].to_vec(), Some(Shortfall::NoSegments)));
    assert_eq!(
        read_edid(&mut bus, ddc::EDID, &mut [0; 128]),
        Err(BusError::Other(ErrorKind::ArbitrationLoss))
    );
    bus.0.done();
}

#[test]
fn the_reader_writes_only_offsets_and_segments() {
    let (edid, mut transfers) = (edid(5), Vec::new());
    let mut monitor = Responder::new().with_edid(&edid);
    let mut bus = With(|operations: &mut [Operation<'_>]| {
        let written = |operation: &Operation| match operation {
            Operation::Write(address, bytes) => [&[*address], *bytes].concat(),
            Operation::Read(..) => Vec::new(),
        };
        transfers.push(operations.iter().flat_map(written).collect::<Vec<u8>>());
        monitor.transfer(operations)
    });
    assert_eq!(read(&mut bus, ddc::EDID), (edid.clone(), None));
    assert_eq!(
        transfers,
        [&[0x50, 0][..], &[0x50, 128], &[0x30, 1, 0x50, 0], &[0x30, 1, 0x50, 128], &[0x30, 2, 0x50, 0]]
    );
}

#[test]
fn the_longest_edid_and_structure_2_are_read_whole() {
    let (longest, mut structure_2) = (edid(256), [0; 256]);
    structure_2[..3].copy_from_slice(&[0x20, 0x41, 0xc4]);
    seal(&mut structure_2);
    let mut monitor = Responder::new().with_edid(&longest).with_pnd_edid(&structure_2);
    assert_eq!(read(&mut monitor, ddc::EDID), (longest.clone(), None));
    assert_eq!(read(&mut monitor, ddc::EDID_PND), (structure_2.to_vec(), None));
    assert_eq!(read(&mut Responder::new().with_edid(&structure_2), ddc::EDID), (structure_2.to_vec(), None));
    assert_eq!(read(&mut Responder::new().with_pnd_edid(&edid(1)), ddc::EDID_PND), (edid(1), None));
}

#[test]
fn the_reader_says_why_an_edid_falls_short() {
    let whole = edid(3);
    let served = |bytes: &[u8]| read(&mut Responder::new().with_edid(bytes), ddc::EDID);
    let damaged = |at: usize| [&whole[..at], &[!whole[at]], &whole[at + 1..]].concat();
    assert_eq!(served(&[0xff; 256]), (vec![0xff; 128], Some(Shortfall::NotEdid)));
    assert_eq!(served(&whole[..256]), (whole[..256].to_vec(), Some(Shortfall::Refused)));
    assert_eq!(served(&damaged(200)), (damaged(200), Some(Shortfall::Checksum)));
    assert_eq!(served(&damaged(60)), (damaged(60)[..256].to_vec(), Some(Shortfall::Checksum)));

    let mut monitor = Responder::new().with_edid(&whole);
    assert_eq!(read_edid(&mut monitor, ddc::EDID, &mut [0; 300]).unwrap().shortfall, Some(Shortfall::NoRoom));
    assert_eq!(read_edid(&mut monitor, ddc::EDID_PND, &mut [0; 256]), Err(BusError::NoAnswer));
    let mut deaf = With(|operations: &mut [Operation<'_>]| {
        let last_two = operations.len() - 2;
        monitor.transfer(&mut operations[last_two..])
    });
    assert_eq!(read(&mut deaf, ddc::EDID), (whole[..256].to_vec(), Some(Shortfall::SegmentIgnored)));
}

#[test]
fn the_responder_keeps_its_offset_forgets_its_segment_and_refuses_writes() {
    let edid = edid(4);
    let (mut monitor, mut two) = (Responder::new().with_edid(&edid), [0; 2]);
    monitor
        .transfer(&mut [
            Operation::Write(0x30, &[1]),
            Operation::Write(0x50, &[255]),
            Operation::Read(0x50, &mut two),
        ])
        .unwrap();
    assert_eq!(two, [edid[511], edid[256]]);
    monitor.transfer(&mut [Operation::Read(0x50, &mut two)]).unwrap();
    assert_eq!(two, edid[1..3]);
    for (address, bytes) in [(0x50, &[0, 7][..]), (0x30, &[2]), (0x51, &[]), (0x37, &[])] {
        assert_eq!(monitor.transfer(&mut [Operation::Write(address, bytes)]), Err(BusError::NoAnswer));
    }
}

const BRIGHTNESS_50_OF_100: [u8; 11] = [0x6e, 0x88, 0x02, 0x00, 0x10, 0x00, 0x00, 0x64, 0x00, 0x32, 0xf2];

#[test]
fn commands_are_the_bytes_that_hosts_and_monitors_send() {
    let mut bus = Hal(Mock::new(&[
        Transaction::write(0x37, vec![0x51, 0x84, 0x03, 0xd6, 0x00, 0x04, 0x6a]),
        Transaction::read(0x37, [&[0x6e][..], &BRIGHTNESS_50_OF_100, &[0xff; 27]].concat()),
    ]));
    ci::send(&mut bus, &Request::Set { code: 0xd6, value: 4 }.to_packet()).unwrap();
    let packet = ci::receive(&mut bus).unwrap().unwrap();
    bus.0.done();

    let reply = Reply::Value { code: 0x10, momentary: false, maximum: 100, value: 50 };
    assert_eq!(Reply::parse(&packet), Some(reply));
    assert_eq!(reply.to_packet().frame(Sender::Monitor).bytes(), BRIGHTNESS_50_OF_100);
    assert_eq!(Packet::NULL.frame(Sender::Monitor).bytes(), [0x6e, 0x80, 0xbe]);
    for (bytes, error) in [
        (&[0x6e, 0x80, 0xbf][..], PacketError::Checksum { found: 0xbf, expected: 0xbe }),
        (&[0xff; 3], PacketError::Source(0xff)),
        (&[0x6e, 0xa4], PacketError::TooLong(36)),
        (&BRIGHTNESS_50_OF_100[..10], PacketError::Cut),
    ] {
        assert_eq!(Packet::parse(Sender::Monitor, bytes), Err(error));
    }
}

#[test]
fn the_responder_hands_on_sound_commands_and_gives_each_reply_once() {
    let mut monitor = Responder::new().with_ci();
    monitor.transfer(&mut [Operation::Write(0x37, &[0x51, 0x82, 0x01, 0x10, 0xad])]).unwrap();
    assert_eq!(monitor.take_request(), None);

    let request = Request::Capabilities { offset: 300 };
    ci::send(&mut monitor, &request.to_packet()).unwrap();
    assert_eq!(Request::parse(&monitor.take_request().unwrap()), Some(request));
    assert_eq!(ci::receive(&mut monitor), Ok(Ok(Packet::NULL)));
    monitor.set_reply(Reply::Capabilities { offset: 300, text: &[b'x'; 40] }.to_packet());
    let packet = ci::receive(&mut monitor).unwrap().unwrap();
    assert_eq!(Reply::parse(&packet), Some(Reply::Capabilities { offset: 300, text: &[b'x'; 32] }));
    assert_eq!(ci::receive(&mut monitor), Ok(Ok(Packet::NULL)));
}

/// The events and the number of spikes in timed levels.
fn decode(levels: &[(u64, Lines)], spike_ticks: u64) -> (Vec<Event>, usize) {
    let (mut filter, mut decoder) = (Filter::new(levels[0].1, spike_ticks), Decoder::new(levels[0].1));
    let (mut events, mut spikes) = (Vec::new(), 0);
    let mut take = |_, filtered| match filtered {
        Filtered::Levels(lines) => events.extend(decoder.update(lines)),
        Filtered::Spike { .. } => spikes += 1,
    };
    levels.iter().for_each(|&(time_ns, lines)| filter.update(time_ns, lines, &mut take));
    filter.flush(&mut take);
    (events, spikes)
}

/// Levels drawn as text, 100 ns to a character.
fn drawn(scl: &str, sda: &str) -> Vec<(u64, Lines)> {
    let lines = scl.chars().zip(sda.chars()).map(|(scl, sda)| Lines { scl: scl == '-', sda: sda == '-' });
    (0..).step_by(100).zip(lines).collect()
}

#[test]
fn a_drawn_message_is_decoded_after_half_a_byte_and_through_a_stretch() {
    //         mid-byte   START 1   0   1   0   0   0   0       1   ACK STOP
    let scl = "__--__--__------__--__--__--__--__--__--__--______--__--__----";
    let sda = "-----____-----___----____----____________________----_______--";
    let address = Event::Address { address: 0x50, read: true, acknowledged: true };
    assert_eq!(decode(&drawn(scl, sda), 0), (vec![Event::Start, address, Event::Stop], 0));
}

#[test]
fn spikes_count_only_where_a_device_would_act_on_them() {
    assert_eq!(decode(&drawn("-------", "---_---"), 100), (vec![], 1));
    assert_eq!(decode(&drawn("-------", "---_---"), 99), (vec![Event::Start, Event::Stop], 0));
    assert_eq!(decode(&drawn("___-___", "-------"), 100), (vec![], 1));
    assert_eq!(decode(&drawn("_______", "___-___"), 100), (vec![], 0));
}

#[test]
fn data_that_moves_just_ahead_of_the_clock_is_no_start() {
    assert_eq!(decode(&drawn("----____", "---_____"), 100).0, []);
    assert_eq!(decode(&drawn("-----___", "---_____"), 100).0, [Event::Start]);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn what_is_encoded_is_decoded_through_a_spike(
        messages in prop::collection::vec((0..128_u8, any::<[bool; 3]>(), any::<Vec<(u8, bool)>>()), 1..4),
        at in any::<prop::sample::Index>(),
    ) {
        let mut events = Vec::new();
        for (address, [read, acknowledged, stop], data) in messages {
            events.extend([Event::Start, Event::Address { address, read, acknowledged }]);
            events.extend(data.into_iter().map(|(byte, acknowledged)| Event::Data { byte, acknowledged }));
            events.extend(stop.then_some(Event::Stop));
        }
        let (mut encoder, mut levels) = (Encoder::new(100_000), vec![(0, Lines::IDLE)]);
        events.iter().for_each(|&event| encoder.push(event, |time_ns, lines| levels.push((time_ns, lines))));
        let at = at.index(levels.len());
        let (time_ns, lines) = levels[at];
        levels.splice(at + 1..at + 1, [(time_ns + 900, Lines { scl: !lines.scl, ..lines }), (time_ns + 950, lines)]);
        prop_assert_eq!(decode(&levels, 50), (events, 1));
    }

    #[test]
    fn no_traffic_keeps_the_responder_from_serving_its_edid(steps in any::<Vec<(u8, u8)>>()) {
        let edid = edid(3);
        let mut monitor = Responder::new().with_edid(&edid).with_ci();
        for (step, byte) in steps {
            match step % 8 {
                0 => _ = monitor.address([0x30, 0x37, 0x50, 0x51][usize::from(byte % 4)], byte > 127),
                1 => _ = monitor.read(),
                _ => _ = monitor.write(byte),
            }
        }
        monitor.stop();
        prop_assert_eq!(read(&mut monitor, ddc::EDID), (edid.clone(), None));
    }

    #[test]
    fn one_wrong_bit_in_a_payload_fails_the_checksum(
        payload in prop::collection::vec(any::<u8>(), 1..=35), at in any::<prop::sample::Index>(), bit in 0..8,
    ) {
        let packet = Packet::new(&payload).unwrap();
        let mut bytes = packet.frame(Sender::Host).bytes().to_vec();
        prop_assert_eq!(Packet::parse(Sender::Host, &bytes), Ok(packet));
        bytes[2 + at.index(payload.len())] ^= 1_u8 << bit;
        let is_checksum = matches!(Packet::parse(Sender::Host, &bytes), Err(PacketError::Checksum { .. }));
        prop_assert!(is_checksum);
    }
}
