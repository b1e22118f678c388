//! The computer's side of USB: it enumerates the board and finds its serial and MIDI ports.

use anyhow::{Context, Result, ensure};

use crate::Seed;
use crate::chip::PACKET_BYTES;
use crate::link::Port;

/// How long the board may take over each step, in milliseconds.
const PATIENCE: f64 = 1_000.0;

// Each is a `bmRequestType` and a `bRequest`.
const GET_DESCRIPTOR: [u8; 2] = [0x80, 6];
const SET_ADDRESS: [u8; 2] = [0, 5];
const SET_CONFIGURATION: [u8; 2] = [0, 9];
const SET_CONTROL_LINES: [u8; 2] = [0x21, 0x22];

// Each is an interface's class and subclass.
const SERIAL_DATA: [u8; 2] = [0x0a, 0];
const MIDI_STREAMING: [u8; 2] = [1, 3];

/// Reads a configuration as a class driver would. A MIDI endpoint counts only if the audio control
/// interface lists its interface, and it leads to an embedded input jack.
fn ports(configuration: &[u8]) -> Result<Port> {
    let stated =
        configuration.get(2..4).map(|bytes| usize::from(bytes[0]) | usize::from(bytes[1]) << 8);
    ensure!(stated == Some(configuration.len()), "the configuration isn't as long as it says");
    let (mut port, mut rest) = (Port::default(), configuration);
    let (mut class, mut interface, mut bulk) = ([0; 2], 0, 0);
    let (mut listed, mut jacks) = (Vec::new(), Vec::new());
    while let Some(descriptor) = rest.first().and_then(|&n| rest.split_off(..n.max(1).into())) {
        match (class, descriptor) {
            (_, &[_, 4, number, _, _, kind, subclass, ..]) => {
                (class, interface) = ([kind, subclass], number);
            }
            (SERIAL_DATA, &[_, 5, address @ ..0x80, 2, ..]) => port.to_board = address.into(),
            (SERIAL_DATA, &[_, 5, address, 2, ..]) => port.from_board = (address & 0xf).into(),
            ([1, 1], [_, 0x24, 1, _, _, _, _, _, interfaces @ ..]) => listed = interfaces.to_vec(),
            (MIDI_STREAMING, &[_, 0x24, 2, 1, jack, _]) => jacks.push(jack),
            (MIDI_STREAMING, &[_, 5, address, 2, ..]) => bulk = address,
            (MIDI_STREAMING, &[_, 0x25, 1, 1, jack])
                if bulk < 0x80 && jacks.contains(&jack) && listed.contains(&interface) =>
            {
                port.midi = Some(bulk.into());
            }
            _ => {}
        }
    }
    Ok(port)
}

impl Seed {
    /// Enumerates the board once it attaches, and gives its names for itself.
    pub fn plug_in(&mut self) -> Result<Vec<String>> {
        self.run_until(3_000.0, |seed| seed.chip().usb.is_attached()).context("no USB device")?;
        self.chip().usb.reset_bus();
        self.run(3.0)?;
        self.chip().usb.end_reset();
        self.run(3.0)?;

        let device = self.control(GET_DESCRIPTOR, 0x100, 64)?;
        self.control(SET_ADDRESS, 7, 0)?;
        let configuration = self.control(GET_DESCRIPTOR, 0x200, 255)?;
        let mut names = Vec::new();
        for &index in device.get(14..17).context("a short device descriptor")? {
            if index != 0 {
                let text = self.control(GET_DESCRIPTOR, 0x300 | u16::from(index), 255)?;
                let units = text.as_chunks().0.iter().skip(1).map(|&unit| u16::from_le_bytes(unit));
                names.push(char::decode_utf16(units).collect::<Result<_, _>>()?);
            }
        }
        self.control(SET_CONFIGURATION, 1, 0)?;
        self.control(SET_CONTROL_LINES, 3, 0)?;

        self.port = ports(&configuration)?;
        Ok(names)
    }

    /// A control transfer that sends no data.
    fn control(&mut self, request: [u8; 2], value: u16, length: u16) -> Result<Vec<u8>> {
        let setup = [request, value.to_le_bytes(), [0; 2], length.to_le_bytes()];
        self.chip().usb.give_setup(setup.as_flattened());
        let mut reply = Vec::new();
        loop {
            self.run_until(PATIENCE, |seed| seed.chip().usb.has_packet(0))
                .with_context(|| format!("no answer to the USB request {setup:02x?}"))?;
            let packet = self.chip().usb.take_packet(0);
            reply.extend(&packet);
            if packet.len() < PACKET_BYTES || reply.len() >= usize::from(length) {
                break;
            }
        }
        if length > 0 {
            self.run_until(PATIENCE, |seed| seed.chip().usb.has_room(0))?;
            self.chip().usb.give_packet(0, &[]);
        }
        self.run(0.3)?;
        Ok(reply)
    }
}
