//! The blocks as a whole: their header, number, checksums and map.

use super::{Report, flaw};
use crate::edid::layout::Checksum;
use crate::edid::{BLOCK_BYTES, Edid, Record, Version, base, extension};
use crate::rule::Rule;
use crate::rule::Severity::{Error, Note, Warning};

const HEADER: Rule = Rule::new(
    "edid/header",
    Error,
    "E-EDID 1.4 §3.3",
    "The eight bytes of the header are damaged.",
    "a stray write often hits the first bytes of an unprotected memory; restore 00 FF FF FF FF FF FF 00",
);
const VERSION: Rule = Rule::new(
    "edid/version",
    Error,
    "E-EDID 1.4 §3.5",
    "The version is not one that was published. A note if only the revision is newer.",
    "the versions are 1.0 to 1.4 and 2.0",
);
const CHECKSUM: Rule = Rule::new(
    "edid/checksum",
    Error,
    "E-EDID 1.4 §3.11",
    "A block's bytes do not sum to 0, so hosts discard it.",
    "read it again; if it is the same, remove the wrong_checksum line from `pnd edid show --toml` and build it",
);
const TRUNCATED: Rule = Rule::new(
    "edid/truncated",
    Error,
    "E-EDID 1.4 §3.11",
    "There are fewer bytes than the EDID declares.",
    "read or copy it again, to its end; past 256 bytes that takes the E-DDC segment pointer, which some tools and adapters lack",
);
const WRAPPED: Rule = Rule::new(
    "edid/wrapped",
    Note,
    "E-DDC",
    "The dump runs past the end of the EDID and starts over.",
    "the tool read more than the memory holds; the repeat is ignored",
);
const SURPLUS: Rule = Rule::new(
    "edid/surplus",
    Warning,
    "E-EDID 1.4 §3.11",
    "A block lies beyond the declared count, so hosts never read it. A note if it is no valid extension.",
    "if the block is meant to be used, raise the extension count in byte 126",
);
const UNKNOWN_BLOCK: Rule = Rule::new(
    "edid/unknown-block",
    Note,
    "E-EDID 1.4 §2.2",
    "An extension's tag is not one that is assigned, so only its checksum was checked.",
    "hosts skip it",
);
const BLOCK_MAP: Rule = Rule::new(
    "edid/block-map",
    Warning,
    "E-EDID 1.4 §2.2",
    "The block map does not match the blocks. A note if EDID 1.3 has several extensions and no map.",
    "block 1 should list the tag of each block after it",
);
pub const RULES: &[Rule] =
    &[HEADER, VERSION, CHECKSUM, TRUNCATED, WRAPPED, SURPLUS, UNKNOWN_BLOCK, BLOCK_MAP];

pub fn check(edid: &Edid<'_>, report: &mut Report<'_>) {
    let (bytes, declared) = (edid.bytes, edid.declared_bytes());
    let damaged = bytes.iter().zip(base::HEADER).position(|(&byte, wanted)| byte != wanted);
    if let Some(at) = damaged.filter(|_| !edid.is_structure_2()) {
        flaw!(report, HEADER, at, "the header has {:02X}h in place of {:02X}h", bytes[at], base::HEADER[at]);
    }
    if bytes.len() < declared {
        flaw!(
            report,
            TRUNCATED,
            bytes.len(),
            "the EDID has {declared} bytes, but only {} are here",
            bytes.len()
        );
    }
    if bytes.len() >= BLOCK_BYTES {
        version(edid, report);
    }
    for block in edid.blocks() {
        declared_block(&block, report);
    }
    let whole = bytes.len() >= declared;
    if let Some(at) = edid.wraps_at().filter(|&at| at >= declared && whole) {
        flaw!(report, WRAPPED, at, "the dump starts over after {at} bytes");
    }
    for block in edid.extensions().filter(|block| block.offset >= declared && !block.is(&extension::REPEAT)) {
        surplus(&block, report);
        // The blocks after another header are that EDID's.
        if block.bytes.starts_with(&base::HEADER) {
            break;
        }
    }
    block_map(edid, report);
}

fn version(edid: &Edid<'_>, report: &mut Report<'_>) {
    let version @ Version { major, minor } = edid.version();
    match (edid.is_structure_2(), major, minor) {
        (true, _, 0) | (false, 1, ..=4) => {}
        (true, ..) => flaw!(report, VERSION as Note, 0, "version {version} is read as 2.0"),
        (false, 1, _) => flaw!(report, VERSION as Note, 19, "version {version} is read as 1.4"),
        (false, ..) => {
            flaw!(report, VERSION, 18, "the version is {version}, but a block with this header must be 1.x")
        }
    }
}

fn is_blank(block: &Record<'_>) -> bool {
    [0, 0xff].iter().any(|blank| block.bytes.iter().all(|byte| byte == blank))
}

fn declared_block(block: &Record<'_>, report: &mut Report<'_>) {
    let (number, offset) = (block.offset / BLOCK_BYTES, block.offset);
    let outermost = block.layout.checksums.len().saturating_sub(1);
    for (index, checksum) in block.layout.checksums.iter().enumerate() {
        if let Some((at, due)) = checksum.due(block.bytes).filter(|&(at, due)| block.bytes[at] != due) {
            let (part, found) =
                (if index == outermost { "" } else { "the DisplayID section of " }, block.bytes[at]);
            flaw!(
                report,
                CHECKSUM,
                offset + at,
                "the checksum of {part}block {number} is {found:02X}h, not {due:02X}h"
            );
        }
    }
    if block.is(&extension::REPEAT) {
        flaw!(report, TRUNCATED, offset, "block {number} is declared, but the dump starts over in its place");
    } else if number > 0 && is_blank(block) {
        flaw!(report, TRUNCATED, offset, "block {number} is declared, but it is blank");
    } else if block.is(&extension::UNKNOWN) {
        flaw!(report, UNKNOWN_BLOCK, offset, "block {number} has the unknown tag {:02X}h", block.byte(0));
    }
}

fn surplus(block: &Record<'_>, report: &mut Report<'_>) {
    let (number, offset) = (block.offset / BLOCK_BYTES, block.offset);
    let summed = |checksum: &Checksum| checksum.holds(block.bytes);
    if block.bytes.starts_with(&base::HEADER) {
        flaw!(report, SURPLUS as Note, offset, "another EDID starts in block {number}, and is not checked");
    } else if is_blank(block) {
        flaw!(report, SURPLUS as Note, offset, "block {number} is not declared, and is blank");
    } else if !block.is(&extension::UNKNOWN) && block.layout.checksums.last().is_some_and(summed) {
        flaw!(
            report,
            SURPLUS,
            offset,
            "block {number} is a valid {} extension, but is not declared",
            block.layout.title
        );
    } else {
        flaw!(report, SURPLUS as Note, offset, "{} bytes follow that are not declared", block.bytes.len());
    }
}

fn block_map(edid: &Edid<'_>, report: &mut Report<'_>) {
    let declared = edid.declared_bytes() / BLOCK_BYTES;
    let mut maps = edid.blocks().filter(|block| block.is(&extension::BLOCK_MAP)).peekable();
    // HDMI's override of the count leaves byte 126 at 1, and does without a map.
    if maps.peek().is_none()
        && edid.version() == (Version { major: 1, minor: 3 })
        && edid.base().byte(126) > 1
    {
        flaw!(report, BLOCK_MAP as Note, 126, "EDID 1.3 has {} extensions and no block map", declared - 1);
    }
    for map in maps {
        let number = map.offset / BLOCK_BYTES;
        if !matches!(number, 1 | 128) {
            flaw!(report, BLOCK_MAP, map.offset, "block {number} is a block map, which belongs in block 1");
            continue;
        }
        for (at, &mapped) in map.bytes.iter().enumerate().take(127).skip(1) {
            let block = number + at;
            let tag = if block < declared { edid.bytes.get(block * BLOCK_BYTES).copied() } else { Some(0) };
            if let Some(tag) = tag.filter(|&tag| tag != mapped) {
                flaw!(
                    report,
                    BLOCK_MAP,
                    map.offset + at,
                    "the map gives block {block} the tag {mapped:02X}h, not {tag:02X}h"
                );
            }
        }
    }
}
