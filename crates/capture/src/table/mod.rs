//! Logic analysers' CSV: sigrok's, with a row for each sample or with times, and that of Saleae Logic 1 and
//! 2, with a row for each change. Analogue columns are read as an oscilloscope's are.

mod cells;
mod clock;
mod heading;
mod rows;

use std::io;

use crate::Header;
use crate::analog::{self, Channel, Times};
use crate::capture::Reader;
use crate::changes::{Selection, Source};
use crate::error::Failure;
use crate::input::{self, Bytes, Input};
use crate::worker::Worker;
use cells::Lines;
use heading::{Heading, Layout};
use rows::Rows;

fn lines(bytes: Bytes<'_>) -> io::Result<Lines<'_>> {
    Ok(Lines::new(input::text(bytes)?))
}

pub(crate) fn is_table(input: &mut Input) -> Result<bool, Failure> {
    Ok(Heading::find(lines(input.read_again()?)?)?.is_some())
}

pub(crate) struct Table {
    input: Input,
    layout: Layout,
}

impl Table {
    pub fn open(mut input: Input) -> Result<(Header, Box<dyn Reader>), Failure> {
        let heading = Heading::find(lines(input.read_again()?)?)?;
        let (header, layout) = heading
            .ok_or_else(|| Failure::malformed("the file changed while it was read; try again"))?
            .interpret()?;
        Ok((header, Box::new(Self { input, layout })))
    }
}

impl Reader for Table {
    fn preview(&mut self, selection: Selection) -> Result<Box<dyn Source + '_>, Failure> {
        Ok(Box::new(Rows::new(lines(self.input.read_again()?)?, &self.layout, &selection)))
    }

    fn stream(self: Box<Self>, selection: Selection) -> Result<Box<dyn Source>, Failure> {
        let rows = Rows::new(lines(self.input.read_once()?)?, &self.layout, &selection);
        Ok(Box::new(Worker::run_ahead(rows)?))
    }

    fn voltages(&mut self) -> Result<Vec<Channel>, Failure> {
        let mut channels =
            analog::scope::read(&crate::decode_text(&analog::read_whole(self.input.read_again()?)?))?;
        if channels.len() == self.layout.channel_names.len() {
            channels
                .iter_mut()
                .zip(&self.layout.channel_names)
                .for_each(|(channel, name)| channel.name.clone_from(name));
        }
        let (mut held, mut tracks, mut span_s) = (Vec::new(), Vec::new(), 0.0..0.0);
        for channel in &mut channels {
            if let Some(rate_hz) = self.layout.row_rate_hz {
                channel.times = Times::Even { start_s: 0.0, step_s: 1.0 / rate_hz as f64 };
            }
            channel.is_logic = channel.volts.iter().all(|&volts| volts == 0.0 || volts == 1.0);
            // Between rows that are changes a level holds, where a voltage slopes.
            if let (true, Times::Listed(times)) = (channel.is_logic, &channel.times) {
                let mut levels: Vec<(f64, bool)> = times
                    .iter()
                    .zip(&channel.volts)
                    .map(|(&time_s, &volts)| (time_s, volts != 0.0))
                    .collect();
                levels.dedup_by_key(|(_, level)| *level);
                span_s = times[0]..times[times.len() - 1];
                tracks.push((channel.name.clone(), levels));
                held.push(channel);
            }
        }
        let sampled = analog::held::sampled(tracks, span_s, crate::channels::PICOSECOND_S)?;
        held.into_iter().zip(sampled).for_each(|(channel, sampled)| *channel = sampled);
        Ok(channels)
    }
}
