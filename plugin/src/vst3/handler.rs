//! Tells the host of the panel's edits. All of this belongs to the host's UI thread.

use std::sync::Mutex;

use vst3::ComPtr;
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
};

use crate::instance::{Edit, Instance};
use crate::lock;
use crate::params::host_id;

#[derive(Default)]
pub(super) struct Handler(Mutex<Option<ComPtr<IComponentHandler>>>);

impl Handler {
    pub(super) fn set(&self, handler: Option<ComPtr<IComponentHandler>>) {
        *lock(&self.0) = handler;
    }

    pub(super) fn deliver(&self, instance: &Instance) {
        // The lock is let go first, since the host may call straight back in.
        let handler = lock(&self.0).clone();
        let Some(host) = handler else { return instance.edits.deliver(|_| true) };
        // SAFETY: we hold a reference to the handler.
        unsafe {
            instance.edits.deliver(|edit| {
                match edit {
                    Edit::Begin(param) => host.beginEdit(host_id(param)),
                    Edit::Set(param, position) => host.performEdit(host_id(param), position.into()),
                    Edit::End(param) => host.endEdit(host_id(param)),
                };
                true
            });
            if instance.take_dirty() {
                host.cast::<IComponentHandler2>().map(|host| host.setDirty(1));
            }
        }
    }
}
