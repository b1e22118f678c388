//! The table as the framework's parameters, for their names, steps and text.
//!
//! They hold no values, which are the instance's, so every instance shares one listing.

use std::sync::{Arc, LazyLock};

use diptych::value;
use diptych_engine::{Kind, Param};
use nice_plug::params::Param as _;
use nice_plug::prelude::{
    BoolParam, FloatParam, FloatRange, IntParam, IntRange, ParamPtr, Params, RemoteControlsPage,
};

use crate::layout;
use crate::params::{count_at, position_of, steps};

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
    fn new(param: Param) -> Self {
        let (name, default) = (param.name(), param.default_count());
        let format = move |count| value::format(param, count);
        let parse = move |text: &str| value::parse(param, text).ok();
        if param.kind() == Kind::Switch {
            let switch = BoolParam::new(name, default != 0)
                .with_value_to_string(Arc::new(move |on| format(on.into())))
                .with_string_to_value(Arc::new(move |text| Some(parse(text)? != 0)));
            Self::Switch(if param == Param::BYPASS { switch.make_bypass() } else { switch })
        } else if let Some(steps) = steps(param) {
            let range = IntRange::Linear { min: param.min_count(), max: param.min_count() + steps };
            Self::Steps(
                IntParam::new(name, default, range)
                    .with_value_to_string(Arc::new(format))
                    .with_string_to_value(Arc::new(parse)),
            )
        } else {
            let position = move |count| position_of(param, count);
            Self::Position(
                FloatParam::new(name, position(default), FloatRange::Linear { min: 0.0, max: 1.0 })
                    .with_value_to_string(Arc::new(move |at| format(count_at(param, at))))
                    .with_string_to_value(Arc::new(move |text| parse(text).map(position))),
            )
        }
    }
}

pub(super) struct Listing(Box<[Control]>);

impl Listing {
    pub(super) fn shared() -> Arc<Self> {
        static LISTING: LazyLock<Arc<Listing>> =
            LazyLock::new(|| Arc::new(Listing(Param::all().map(Control::new).collect())));
        LISTING.clone()
    }

    pub(super) fn add_to_page(&self, page: &mut impl RemoteControlsPage, param: Param) {
        with_inner!(&self.0[param.index()], inner => page.add_param(inner));
    }
}

#[allow(unsafe_code)]
// SAFETY: the trait asks that the pointers last as long as `self`. They point into a boxed slice
// that is never replaced.
unsafe impl Params for Listing {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |&param: &Param| {
            let pointer = with_inner!(&self.0[param.index()], inner => inner.as_ptr());
            (param.id().to_owned(), pointer, param.group().to_owned())
        };
        layout::listed().iter().map(entry).collect()
    }
}
