//! The engine's table as a host's parameters.
//!
//! A switch, a choice or a short run of whole numbers is a stepped parameter. Any other is a
//! position from 0 to 1, which the table's own taper turns into a count.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicI32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use diptych::value;
use diptych_engine::{Kind, Param, Settings};
use nice_plug::context::gui::GuiContext;
use nice_plug::params::Param as _;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{
    BoolParam, FloatParam, FloatRange, IntParam, IntRange, ParamPtr, Params, RemoteControlsPage,
};

use crate::state::Extras;

/// Whether hosts and the panel move this parameter one count at a time.
pub(crate) fn is_stepped(param: Param) -> bool {
    const MOST_STEPS: i32 = 48;
    param.kind() != Kind::Number
        || (param.unit().is_empty() || param.unit() == "st")
            && param.decimals() == 0
            && param.max_count() - param.min_count() <= MOST_STEPS
}

/// A count, as a host's saved state holds it.
pub(crate) fn stored(param: Param, count: i32) -> ParamValue {
    match param.kind() {
        Kind::Switch => ParamValue::Bool(count != 0),
        _ if is_stepped(param) => ParamValue::I32(count),
        _ => ParamValue::F32(param.to_normalized(count) as f32),
    }
}

/// Every parameter's count, and a bit for each one that the audio thread has yet to see.
struct Counts {
    counts: [AtomicI32; Param::COUNT],
    changed: [AtomicU64; Param::COUNT.div_ceil(64)],
}

impl Counts {
    fn store(&self, param: Param, count: i32) {
        let index = param.index();
        self.counts[index].store(count, Ordering::Relaxed);
        self.changed[index / 64].fetch_or(1 << (index % 64), Ordering::Release);
    }
}

enum Control {
    Switch(BoolParam),
    Steps(IntParam),
    Position(FloatParam),
}

/// Evaluates `$body` with `$inner` as the framework's parameter, whichever type that has.
macro_rules! with_inner {
    ($control:expr, $inner:ident => $body:expr) => {
        match $control {
            Control::Switch($inner) => $body,
            Control::Steps($inner) => $body,
            Control::Position($inner) => $body,
        }
    };
}

impl Control {
    fn new(param: Param, counts: Arc<Counts>) -> Self {
        let format = move |count| value::format(param, count);
        let parse = move |text: &str| value::parse(param, text).ok();
        let store = move |count| counts.store(param, count);
        match stored(param, param.default_count()) {
            ParamValue::Bool(default) => {
                let switch = BoolParam::new(param.name(), default)
                    .with_value_to_string(Arc::new(move |on| format(on.into())))
                    .with_string_to_value(Arc::new(move |text| Some(parse(text)? != 0)))
                    .with_callback(Arc::new(move |on| store(on.into())));
                Self::Switch(if param == Param::BYPASS { switch.make_bypass() } else { switch })
            }
            ParamValue::F32(default) => {
                let count = move |position: f32| param.from_normalized(position.into());
                let position = move |count| param.to_normalized(count) as f32;
                Self::Position(
                    FloatParam::new(
                        param.name(),
                        default,
                        FloatRange::Linear { min: 0.0, max: 1.0 },
                    )
                    .with_value_to_string(Arc::new(move |at| format(count(at))))
                    .with_string_to_value(Arc::new(move |text| parse(text).map(position)))
                    .with_callback(Arc::new(move |at| store(count(at)))),
                )
            }
            _ => {
                let range = IntRange::Linear { min: param.min_count(), max: param.max_count() };
                Self::Steps(
                    IntParam::new(param.name(), param.default_count(), range)
                        .with_value_to_string(Arc::new(format))
                        .with_string_to_value(Arc::new(parse))
                        .with_callback(Arc::new(store)),
                )
            }
        }
    }
}

/// All that a host stores for one instance.
pub(crate) struct HostParams {
    controls: Box<[(Param, Control)]>,
    counts: Arc<Counts>,
    extras: Mutex<Extras>,
}

impl Default for HostParams {
    fn default() -> Self {
        let counts = Arc::new(Counts {
            counts: std::array::from_fn(|_| AtomicI32::new(0)),
            changed: std::array::from_fn(|_| AtomicU64::new(0)),
        });
        Param::all().for_each(|param| counts.store(param, param.default_count()));
        let controls =
            Param::all().map(|param| (param, Control::new(param, counts.clone()))).collect();
        Self { controls, counts, extras: Mutex::default() }
    }
}

impl HostParams {
    pub(crate) fn count(&self, param: Param) -> i32 {
        self.counts.counts[param.index()].load(Ordering::Relaxed)
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        Param::all().for_each(|param| settings.set(param, self.count(param)));
        settings
    }

    /// Visits the parameters that changed since the last call. With none, it costs a few loads.
    pub(crate) fn take_changes(&self, mut visit: impl FnMut(Param, i32)) {
        for (word, changed) in self.counts.changed.iter().enumerate() {
            if changed.load(Ordering::Relaxed) == 0 {
                continue;
            }
            let mut bits = changed.swap(0, Ordering::Acquire);
            while bits != 0 {
                let (param, _) = self.controls[word * 64 + bits.trailing_zeros() as usize];
                visit(param, self.count(param));
                bits &= bits - 1;
            }
        }
    }

    /// What the state holds besides parameters. Not for the audio thread.
    pub(crate) fn extras(&self) -> MutexGuard<'_, Extras> {
        self.extras.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn begin_gesture(&self, host: &GuiContext, param: Param) {
        with_inner!(self.control(param), inner => host.param_setter().begin_set_parameter(inner));
    }

    /// Asks the host for a change. It reaches [`Self::count`] with the host's next block.
    pub(crate) fn request(&self, host: &GuiContext, param: Param, count: i32) {
        let (setter, position) = (host.param_setter(), param.to_normalized(count) as f32);
        with_inner!(self.control(param), inner => setter.set_parameter_normalized(inner, position));
    }

    pub(crate) fn end_gesture(&self, host: &GuiContext, param: Param) {
        with_inner!(self.control(param), inner => host.param_setter().end_set_parameter(inner));
    }

    pub(crate) fn add_to_page(&self, page: &mut impl RemoteControlsPage, param: Param) {
        with_inner!(self.control(param), inner => page.add_param(inner));
    }

    fn control(&self, param: Param) -> &Control {
        &self.controls[param.index()].1
    }
}

#[allow(unsafe_code)]
// SAFETY: the trait asks that the pointers last as long as `self`. They point into a boxed slice
// that is never replaced.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |(param, control): &(Param, Control)| {
            let pointer = with_inner!(control, inner => inner.as_ptr());
            (param.id().to_owned(), pointer, param.group().to_owned())
        };
        self.controls.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.extras().to_fields()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        self.extras().load_fields(fields);
    }
}
