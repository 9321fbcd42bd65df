//! HDF5's shuffle, deflate and Fletcher-32 filters. The library's own spend most of their time on the low bytes
//! of floats, which are noise. Here those are stored as they are, within a stream that every reader inflates.

use flate2::{Compress, Compression, FlushCompress};

/// The first bytes of all values, then all second bytes, and so on, each deflated, with the checksum last.
pub fn filtered(bytes: &[u8], width: usize) -> Vec<u8> {
    let mut output = Vec::with_capacity(bytes.len() + bytes.len() / 4 + 1024);
    let (mut deflate, mut is_storing) = (Compress::new(Compression::fast(), true), false);
    let mut run = |plane: &[u8], level: Option<Compression>, flush| {
        if let Some(level) = level {
            deflate.set_level(level).expect("the stream was flushed");
        }
        let before = deflate.total_in();
        deflate.compress_vec(plane, &mut output, flush).expect("deflating cannot fail");
        assert_eq!(deflate.total_in() - before, plane.len() as u64, "the output has room for the worst case");
    };
    for place in 0..width {
        let plane: Vec<u8> = bytes.chunks_exact(width).map(|value| value[place]).collect();
        let stores = is_noise(&plane);
        let level = if stores { Compression::none() } else { Compression::fast() };
        let flush = if place + 1 == width { FlushCompress::Finish } else { FlushCompress::Sync };
        run(&plane, (std::mem::replace(&mut is_storing, stores) != stores).then_some(level), flush);
    }
    output.extend(fletcher32(&output).to_le_bytes());
    output
}

/// Whether the first few thousand bytes hardly ever repeat a run of four.
fn is_noise(plane: &[u8]) -> bool {
    let (mut seen, sample) = ([0_u32; 4096], &plane[..plane.len().min(8192)]);
    let is_repeat = |run: &&[u8]| {
        let word = u32::from_le_bytes([run[0], run[1], run[2], run[3]]);
        std::mem::replace(&mut seen[(word.wrapping_mul(0x9e37_79b1) >> 20) as usize], word) == word
    };
    sample.windows(4).filter(is_repeat).count() < sample.len() / 16
}

/// Over big-endian words of 16 bits. In HDF5's form a sum is 0 only if all words are.
fn fletcher32(bytes: &[u8]) -> u32 {
    let reduced = |sum: u64| if sum == 0 { 0 } else { (sum - 1) % 0xffff + 1 };
    let (mut low, mut high) = (0, 0);
    for block in bytes.chunks(1 << 16) {
        for word in block.chunks(2) {
            low += u64::from(u16::from_be_bytes([word[0], word.get(1).copied().unwrap_or(0)]));
            high += low;
        }
        (low, high) = (reduced(low), reduced(high));
    }
    (high << 16 | low) as u32
}
