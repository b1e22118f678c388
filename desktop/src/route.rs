//! Routes and CC maps as people write them.

use diptych_engine::{Controllers, Param, Route, Routes, Source};

use crate::value::{self, excerpt};
use crate::{Error, Result, bail};

/// Reads `SOURCE:TARGET:AMOUNT`, such as `expression:wah.pedal:100`, in any letter case.
pub fn parse(text: &str) -> Result<Route> {
    let [source, target, amount] = text.split(':').collect::<Vec<_>>()[..] else {
        bail!(
            "`{}` isn't a route; the form is SOURCE:TARGET:AMOUNT, such as expression:wah.pedal:100",
            excerpt(text)
        );
    };
    let Some(source) = Source::find(&source.trim().to_lowercase()) else {
        let ids: Vec<_> = Source::all().map(Source::id).collect();
        bail!("unknown source `{}`; they are {}", excerpt(source), ids.join(", "));
    };
    let target = value::find(target)?;
    let digits = amount.trim().trim_end_matches('%').trim_end().replace(['−', '–'], "-");
    let Ok(percent @ -100.0..=100.0) = digits.replace(',', ".").parse() else {
        bail!("a route's amount can't be `{}`; it takes -100 to 100 %", excerpt(amount));
    };
    Route::new(source, target, percent).ok_or_else(|| {
        Error::new(format_args!("a route can only move a number, and {} isn't one", target.id()))
    })
}

/// The text that [`parse`] reads.
pub fn format(route: Route) -> String {
    format!("{}:{}:{}", route.source().id(), route.target().id(), route.percent())
}

/// [`Routes::set`], with an error if there is no room.
pub fn add(routes: &mut Routes, route: Route) -> Result<()> {
    if !routes.set(route) {
        bail!("no room for `{}`: a sound has at most {} routes", format(route), Routes::MOST);
    }
    Ok(())
}

/// Reads a controller, as `20` or `cc20`, and its parameter's id. `none`, or no id, frees it.
pub fn parse_controller(number: &str, id: &str) -> Result<(u8, Option<Param>)> {
    let digits = number.trim().trim_start_matches(['c', 'C']).trim_start();
    let Some(number) = digits.parse().ok().filter(|&number| number < Controllers::COUNT) else {
        bail!(
            "`{}` isn't a CC that can be mapped: 0 to {}",
            excerpt(number),
            Controllers::COUNT - 1
        );
    };
    let free = id.trim().is_empty() || id.trim().eq_ignore_ascii_case("none");
    Ok((number, (!free).then(|| value::find(id)).transpose()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_route_comes_back_from_its_text() {
        for source in Source::all() {
            for tenths in -1000..=1000 {
                let route = Route::new(source, Param::TEMPO, f64::from(tenths) / 10.0).unwrap();
                assert_eq!(parse(&format(route)).unwrap(), route);
            }
        }
        assert_eq!(
            format(parse(" LFO1 : Chorus.Depth : −12,5 % ").unwrap()),
            "lfo1:chorus.depth:-12.5"
        );
    }

    #[test]
    fn faults_are_named() {
        for (text, hint) in [
            ("expression:wah.pedal", "SOURCE:TARGET:AMOUNT"),
            ("foot:wah.pedal:1", "they are expression, macro1"),
            ("note:wah.pedl:1", "the nearest is `wah.pedal`"),
            ("note:wah.mode:1", "only move a number"),
            ("note:wah.pedal:101", "-100 to 100"),
            ("note:wah.pedal:NaN", "-100 to 100"),
        ] {
            let message = parse(text).unwrap_err().to_string();
            assert!(message.contains(hint), "{message}");
        }
        assert!(parse_controller("120", "bypass").unwrap_err().to_string().contains("0 to 119"));
        assert_eq!(parse_controller("CC 11", "None").unwrap(), (11, None));
    }
}
