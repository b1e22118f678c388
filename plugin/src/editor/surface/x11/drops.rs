//! Files that are dropped on the window, by XDND. The framework hears drops and passes none on, so the
//! window names one of ours as its proxy.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use super::Result;

const VERSION: u32 = 5;
/// The most of a list that is read, in words.
const LONGEST: u32 = 1 << 16;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndActionCopy, XdndAware, XdndDrop, XdndEnter, XdndFinished, XdndPosition, XdndProxy, XdndSelection,
        XdndStatus, XdndTypeList,
        UriList: b"text/uri-list",
    }
}

pub(super) struct Drops {
    /// Its own, so that its events can be taken on any thread.
    x: RustConnection,
    atoms: Atoms,
    window: Window,
    proxy: Window,
    /// The window whose drag is over ours, if it offers files.
    source: Option<Window>,
    pub files: Vec<PathBuf>,
}

impl Drops {
    pub(super) fn new(window: Window) -> Result<Self> {
        let (x, screen) = x11rb::connect(None)?;
        let (atoms, proxy, root) =
            (Atoms::new(&x)?.reply()?, x.generate_id()?, x.setup().roots[screen].root);
        x.create_window(
            0,
            proxy,
            root,
            0,
            0,
            1,
            1,
            0,
            WindowClass::INPUT_ONLY,
            0,
            &Default::default(),
        )?;
        x.change_property32(PropMode::REPLACE, proxy, atoms.XdndAware, AtomEnum::ATOM, &[VERSION])?;
        for owner in [proxy, window] {
            x.change_property32(
                PropMode::REPLACE,
                owner,
                atoms.XdndProxy,
                AtomEnum::WINDOW,
                &[proxy],
            )?
            .check()?;
        }
        Ok(Self { x, atoms, window, proxy, source: None, files: Vec::new() })
    }

    /// Answers whatever has come. An error means that a source has gone, and ends only its drag.
    pub(super) fn serve(&mut self) {
        while let Ok(Some(event)) = self.x.poll_for_event() {
            _ = match event {
                Event::ClientMessage(message) => {
                    self.answer(message.type_, message.data.as_data32())
                }
                Event::SelectionNotify(notice) => self.receive(notice.property),
                _ => Ok(()),
            };
        }
    }

    fn answer(&mut self, kind: Atom, [source, flags, rest @ ..]: [u32; 5]) -> Result<()> {
        let (atoms, is_wanted) = (self.atoms, self.source == Some(source));
        if kind == atoms.XdndEnter {
            let mut types = rest.to_vec();
            if flags & 1 != 0 {
                let more = self.x.get_property(
                    false,
                    source,
                    atoms.XdndTypeList,
                    AtomEnum::ATOM,
                    0,
                    LONGEST,
                )?;
                types.extend(more.reply()?.value32().into_iter().flatten());
            }
            self.source = types.contains(&atoms.UriList).then_some(source);
        } else if kind == atoms.XdndPosition {
            self.tell(source, atoms.XdndStatus, [is_wanted.into(), 0, 0, self.action(is_wanted)])?;
        } else if kind == atoms.XdndDrop && is_wanted {
            let selection = atoms.XdndSelection;
            self.x
                .convert_selection(self.proxy, selection, atoms.UriList, selection, rest[0])?
                .check()?;
        } else if kind == atoms.XdndDrop {
            self.tell(source, atoms.XdndFinished, [0; 4])?;
        }
        Ok(())
    }

    fn receive(&mut self, property: Atom) -> Result<()> {
        let source = self.source.take().ok_or("no drag is under way")?;
        let list =
            self.x.get_property(true, self.proxy, property, AtomEnum::ANY, 0, LONGEST)?.reply();
        let files = list.map(|list| paths(&list.value)).unwrap_or_default();
        let taken = !files.is_empty();
        self.files.extend(files);
        self.tell(source, self.atoms.XdndFinished, [taken.into(), self.action(taken), 0, 0])
    }

    fn action(&self, is_wanted: bool) -> Atom {
        if is_wanted { self.atoms.XdndActionCopy } else { x11rb::NONE }
    }

    fn tell(&self, source: Window, kind: Atom, [a, b, c, d]: [u32; 4]) -> Result<()> {
        let message = ClientMessageEvent::new(32, source, kind, [self.window, a, b, c, d]);
        Ok(self.x.send_event(false, source, EventMask::NO_EVENT, message)?.check()?)
    }
}

/// The files in a list of URIs, each of which may name a host.
fn paths(list: &[u8]) -> Vec<PathBuf> {
    let path = |line: &[u8]| {
        let rest = line.strip_prefix(b"file:")?;
        let path = match rest.strip_prefix(b"//") {
            Some(hosted) => &hosted[hosted.iter().position(|&byte| byte == b'/')?..],
            None => rest,
        };
        Some(OsString::from_vec(percent_encoding::percent_decode(path).collect()).into())
    };
    list.split(|byte| matches!(byte, b'\r' | b'\n' | 0)).filter_map(path).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_file_managers_list_gives_its_files() {
        let list = b"# two\r\nfile:///a%20b/%C3%A9.nam\r\nfile://studio/c.wav\nfile:/d\r\nhttps://e/f.nam\r\n\0";
        assert_eq!(
            super::paths(list),
            ["/a b/é.nam", "/c.wav", "/d"].map(std::path::PathBuf::from)
        );
    }
}
