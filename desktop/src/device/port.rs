//! A pedal on a serial port.

use std::io::ErrorKind;
use std::time::Duration;

use serialport::{SerialPort, SerialPortType};

use super::connection::{Connection, Transport};
use crate::{Context, Result, bail};

/// A USB serial port on this computer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// What [`Device::open`](super::Device::open) takes.
    pub name: String,
    /// The device's own name for itself.
    pub product: String,
    /// Whether that name is a Diptych pedal's.
    pub is_pedal: bool,
}

/// The USB serial ports, pedals first. None is opened.
pub fn ports() -> Result<Vec<Port>> {
    // Without this folder, as in many containers, there is nothing to list.
    if cfg!(target_os = "linux") && !std::path::Path::new("/sys/class/tty").is_dir() {
        return Ok(Vec::new());
    }
    let mut ports = Vec::new();
    for port in serialport::available_ports().context("can't list the serial ports")? {
        if let SerialPortType::UsbPort(usb) = port.port_type {
            let product = usb.product.unwrap_or_default();
            // Windows shows its driver's name as the product, but passes the serial number on.
            let names = format!("{product} {}", usb.serial_number.unwrap_or_default());
            ports.push(Port {
                name: port.port_name,
                product,
                is_pedal: names.to_lowercase().contains("diptych"),
            });
        }
    }
    ports.sort_by_key(|port| (!port.is_pedal, port.name.clone()));
    Ok(ports)
}

pub(super) fn open(name: &str) -> Result<Connection> {
    let subject = format!("can't open the port {name}");
    // USB ignores the baud rate. The timeout is how soon a closed port is let go.
    let mut port = match serialport::new(name, 115_200).timeout(Duration::from_millis(50)).open() {
        Ok(port) => port,
        Err(error) if error.kind == serialport::ErrorKind::Io(ErrorKind::PermissionDenied) => {
            bail!("{subject}: {error}; on Linux, join the group that owns it (dialout or uucp)")
        }
        Err(error) => bail!("{subject}: {error}; `diptych device list` shows the ports"),
    };
    let reader = port.try_clone().context(&subject)?;
    port.set_timeout(Duration::from_millis(500)).context(&subject)?;
    let hint = "flash it with this release's firmware";
    Ok(Connection::new(format!("the device on {name}"), hint, Duration::from_secs(4), port, reader))
}

impl Transport for Box<dyn SerialPort> {
    fn closed_because(&mut self) -> String {
        "was disconnected".to_owned()
    }
}
