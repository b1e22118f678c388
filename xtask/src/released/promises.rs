//! A crate's public API as a set of promises, read from rustdoc's JSON.
//!
//! They are each public path with its exact types, each trait that a type implements, and each list
//! that a caller may spell out in full. A new version may add promises, but not drop or reword one.
//! Items that are hidden from the docs promise nothing.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::json::{list, text};

/// Auto traits that stable Rust can't name.
const UNSTABLE_TRAITS: [&str; 2] = ["Freeze", "UnsafeUnpin"];

/// What a promise is about, and its terms.
pub type Promises = BTreeSet<(String, String)>;

pub fn read(file: &Path) -> Result<Promises> {
    let subject = || format!("can't read an API from {}", file.display());
    let json: Value = serde_json::from_slice(&fs::read(file).with_context(subject)?)?;
    let mut walk = Crate { json: &json, promises: Promises::new() };
    let root = walk.item(&json["root"]);
    walk.visit(text(&root["name"]), root);
    // A format that this doesn't understand must not pass for an API with nothing to break.
    for kind in ["struct ", "function ", "impl ", "field ", "made of "] {
        ensure!(walk.promises.iter().any(|(_, terms)| terms.starts_with(kind)), subject());
    }
    Ok(walk.promises)
}

/// A line for each of the `old` promises that isn't kept.
pub fn broken(old: &Promises, new: &Promises) -> Vec<String> {
    let explain = |(subject, terms): &(String, String)| {
        if new.iter().any(|(other, _)| other == subject) {
            format!("{subject} is no longer: {terms}")
        } else {
            format!("{subject} is gone")
        }
    };
    let mut lines: Vec<_> = old.difference(new).map(explain).collect();
    lines.dedup();
    lines
}

/// A walk through one crate's JSON.
struct Crate<'a> {
    json: &'a Value,
    promises: Promises,
}

impl<'a> Crate<'a> {
    fn item(&self, id: &Value) -> &'a Value {
        &self.json["index"][id.to_string()]
    }

    fn promise(&mut self, path: &str, terms: String) {
        self.promises.insert((path.to_owned(), terms));
    }

    fn visit_all(&mut self, path: &str, ids: &'a Value) {
        for id in list(ids) {
            let item = self.item(id);
            match &item["inner"]["use"] {
                Value::Null if item.is_null() => {}
                Value::Null => self.visit(&format!("{path}::{}", text(&item["name"])), item),
                export => self.export(path, export),
            }
        }
    }

    fn export(&mut self, module: &str, export: &'a Value) {
        let (item, path) =
            (self.item(&export["id"]), format!("{module}::{}", text(&export["name"])));
        if item.is_null() {
            self.promise(&path, format!("an export of {}", self.name(&export["id"])));
        } else if export["is_glob"] == true {
            self.visit_all(module, &item["inner"]["module"]["items"]);
            self.visit_all(module, &item["inner"]["enum"]["variants"]);
        } else {
            self.visit(&path, item);
        }
    }

    fn visit(&mut self, path: &str, item: &'a Value) {
        let Some((kind, inner)) = item["inner"].as_object().and_then(|inner| inner.iter().next())
        else {
            return;
        };
        let open = list(&item["attrs"]).any(|attribute| attribute == "non_exhaustive");
        for layout in list(&item["attrs"]).filter_map(|attribute| attribute.get("repr")) {
            self.promise(path, format!("repr {}", self.show(layout)));
        }
        let terms = match kind.as_str() {
            "struct_field" => format!("field {}", self.show(inner)),
            "function" => self.function(path, inner),
            _ => {
                let parts =
                    ["generics", "bounds", "type", "is_unsafe", "is_mutable", "discriminant"];
                format!("{kind} {}", self.show(&parts.map(|part| inner[part].clone()).into()))
            }
        };
        self.promise(path, terms);
        match kind.as_str() {
            "struct" | "variant" => self.fields(path, &inner["kind"], open),
            "enum" => self.variants(path, inner, open),
            "trait" => self.requirements(path, inner),
            _ => {}
        }
        self.visit_all(path, &inner["items"]);
        list(&inner["impls"])
            .for_each(|id| self.implementation(path, &self.item(id)["inner"]["impl"]));
    }

    /// A function may become `const`, and its arguments may be renamed.
    fn function(&mut self, path: &str, function: &Value) -> String {
        let (header, signature) = (&function["header"], &function["sig"]);
        if header["is_const"] == true {
            self.promise(path, "const".to_owned());
        }
        let receiver = signature["inputs"][0][0] == "self";
        let inputs: Vec<_> = list(&signature["inputs"]).map(|input| self.show(&input[1])).collect();
        format!(
            "function {}({}{}) -> {}, unsafe: {}, async: {}, ABI: {}",
            self.show(&function["generics"]),
            if receiver { "self: " } else { "" },
            inputs.join(", "),
            self.show(&signature["output"]),
            header["is_unsafe"],
            header["is_async"],
            header["abi"],
        )
    }

    /// `shape` is a unit, a tuple with null for each private field, or named fields.
    fn fields(&mut self, path: &str, shape: &'a Value, open: bool) {
        let named = shape.get("plain").or(shape.get("struct"));
        let ids = named.map_or(&shape["tuple"], |named| &named["fields"]);
        self.visit_all(path, ids);
        let private = named.is_some_and(|named| named["has_stripped_fields"] == true)
            || list(ids).any(Value::is_null);
        if !open && !private {
            let brackets = if named.is_some() {
                "{}"
            } else if ids.is_null() {
                ""
            } else {
                "()"
            };
            self.promise(path, format!("made of {brackets}{:?}", self.names(list(ids))));
        }
    }

    fn variants(&mut self, path: &str, inner: &'a Value, open: bool) {
        self.visit_all(path, &inner["variants"]);
        // A variant's place is its value in a cast, its rank in a comparison and its number on the link.
        for (place, id) in list(&inner["variants"]).enumerate() {
            let variant = format!("{path}::{}", text(&self.item(id)["name"]));
            self.promise(&variant, format!("variant number {place}"));
        }
        if !open && inner["has_stripped_variants"] == false {
            self.promise(path, format!("made of {:?}", self.names(list(&inner["variants"]))));
        }
    }

    fn requirements(&mut self, path: &str, inner: &Value) {
        let required = list(&inner["items"]).filter(|id| {
            let item = &self.item(id)["inner"];
            item["function"]["has_body"] != true
                && item["assoc_const"]["value"].is_null()
                && item["assoc_type"]["type"].is_null()
        });
        self.promise(path, format!("implemented with {:?}", self.names(required)));
        if inner["is_dyn_compatible"] == true {
            self.promise(path, "usable as dyn".to_owned());
        }
    }

    fn implementation(&mut self, path: &str, block: &'a Value) {
        let target =
            format!("{} where {}", self.show(&block["for"]), self.show(&block["generics"]));
        let items: Vec<_> = list(&block["items"]).map(|id| self.item(id)).collect();
        if block["trait"].is_null() {
            self.visit_all(path, &block["items"]);
            for item in items {
                self.promise(&format!("{path}::{}", text(&item["name"])), format!("on {target}"));
            }
        } else if block["is_negative"] == false
            && block["blanket_impl"].is_null()
            && !UNSTABLE_TRAITS.contains(&text(&block["trait"]["path"]))
        {
            let types = items.iter().filter_map(|item| item["inner"].get("assoc_type").cloned());
            let (name, types) = (self.show(&block["trait"]), self.show(&types.collect()));
            self.promise(path, format!("impl {name} for {target} {types}"));
        }
    }

    fn names<'b>(&self, ids: impl Iterator<Item = &'b Value>) -> BTreeSet<&'a str> {
        ids.map(|id| text(&self.item(id)["name"])).collect()
    }

    /// Our own types go by their crate and name, so that they can move between private modules.
    fn name(&self, id: &Value) -> String {
        let path: Vec<_> = list(&self.json["paths"][id.to_string()]["path"]).map(text).collect();
        match path[..] {
            [first, .., last] if first.starts_with("diptych") => format!("{first}::{last}"),
            [] => text(&self.item(id)["name"]).to_owned(),
            _ => path.join("::"),
        }
    }

    /// Any type, bound or list of generics as text, with names in place of rustdoc's ids.
    fn show(&self, value: &Value) -> String {
        let shown: Vec<_> = match value {
            Value::Null | Value::Bool(false) => return String::new(),
            Value::String(word) => return word.clone(),
            Value::Object(path) if path.contains_key("id") => {
                return self.name(&path["id"]) + &self.show(&value["args"]);
            }
            Value::Object(parts) => (parts.iter().map(|(key, part)| (key, self.show(part))))
                .filter(|(key, part)| !part.is_empty() || *key == "tuple")
                .map(|(key, part)| format!("{key} {part}"))
                .collect(),
            Value::Array(parts) => {
                parts.iter().map(|part| self.show(part)).filter(|part| !part.is_empty()).collect()
            }
            other => return other.to_string(),
        };
        if shown.is_empty() { String::new() } else { format!("({})", shown.join(", ")) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shell::{self, Run};

    const RELEASED: &str = "
        mod inner { #[derive(Clone)] pub struct Moved(u8); }
        pub use inner::Moved;
        pub use std::ops::Range as Foreign;
        pub struct Closed { pub a: u8 }
        #[non_exhaustive] pub struct Open { pub b: u8 }
        pub struct Generic<T>(T);
        impl<T: Clone> Generic<T> { pub fn method(&self) {} }
        impl Iterator for Open { type Item = u8; fn next(&mut self) -> Option<Self::Item> { None } }
        pub enum Exhaustive { A, B(u8) }
        #[non_exhaustive] pub enum Growing { C, D }
        pub trait Trait { fn required(&self); fn provided(&self) {} }
        pub const fn constant(_: &[u8]) {}
        pub fn function(argument: Moved) -> Vec<u32> { todo!() }
        pub const LIMIT: u16 = 1;
        pub type Alias = i32;";

    /// The API of a crate with a module for each of `sources`.
    fn api(sources: impl Iterator<Item = String>) -> Promises {
        let module = |(n, source)| format!("pub mod case{n} {{ {source} }}");
        let source: String = sources.enumerate().map(module).collect();
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("diptych.rs"), source).unwrap();
        shell::command(
            "rustdoc",
            &["--edition=2024", "-Zunstable-options", "--output-format=json"],
        )
        .arg("diptych.rs")
        .env("RUSTC_BOOTSTRAP", "1")
        .current_dir(&folder)
        .read()
        .unwrap();
        read(&folder.path().join("doc/diptych.json")).unwrap()
    }

    /// What each replacement in `RELEASED` breaks.
    fn broken_by(edits: &[(&str, &str)]) -> Vec<String> {
        assert!(edits.iter().all(|(from, _)| RELEASED.contains(from)));
        let old = api(edits.iter().map(|_| RELEASED.to_owned()));
        let lines = broken(&old, &api(edits.iter().map(|(from, to)| RELEASED.replace(from, to))));
        let case = |n| {
            let prefix = format!("diptych::case{n}::");
            lines.iter().filter_map(|line| line.strip_prefix(&prefix)).collect()
        };
        (0..edits.len()).map(case).collect()
    }

    #[test]
    fn what_breaks_a_caller_is_named() {
        let cases = [
            ("pub use inner::Moved", "use inner::Moved", "Moved is gone"),
            ("ops::Range ", "ops::RangeTo ", "Foreign"),
            ("#[derive(Clone)]", "", "Clone"),
            ("Moved(u8)", "Moved(*const u8)", "Send"),
            ("pub a: u8", "pub a: i8", "Closed::a"),
            ("pub a: u8", "pub a: u8, pub more: u8", "Closed"),
            ("pub a: u8", "pub a: u8, private: u8", "Closed"),
            ("pub struct Closed", "#[non_exhaustive] pub struct Closed", "Closed"),
            ("pub b", "b", "Open::b is gone"),
            ("T: Clone", "T: Copy", "Generic::method"),
            ("method(&self)", "method(&mut self)", "Generic::method"),
            ("method(&self)", "method(_: &Self)", "Generic::method"),
            ("Item = u8", "Item = i8", "Iterator"),
            ("B(u8)", "B(u8), More", "Exhaustive"),
            ("B(u8)", "B(u8, u8)", "Exhaustive::B"),
            ("{ A,", "{ A {},", "Exhaustive::A"),
            ("C, D", "C, More, D", "Growing::D"),
            ("fn provided(&self) {}", "fn provided(&self);", "Trait"),
            ("fn provided(&self) {}", "fn provided(&self) {} fn more() {}", "dyn"),
            ("trait Trait", "trait Trait: Send", "Trait"),
            ("const fn", "fn", "constant"),
            ("pub fn function", "pub unsafe fn function", "function"),
            ("pub fn function", "#[doc(hidden)] pub fn function", "function is gone"),
            ("Vec<u32>", "Vec<u64>", "function"),
            ("LIMIT: u16", "LIMIT: u32", "LIMIT"),
            ("= i32", "= i64", "Alias"),
        ];
        for ((_, to, named), broken) in cases.iter().zip(broken_by(&cases.map(|c| (c.0, c.1)))) {
            assert!(broken.contains(named), "{to}: {broken}");
        }
    }

    #[test]
    fn additions_and_private_changes_pass() {
        let edits = [
            ("inner", "elsewhere"),
            ("argument", "renamed"),
            ("Moved(u8)", "Moved(u64, u8)"),
            ("derive(Clone)", "derive(Clone, Debug)"),
            ("pub b: u8", "pub b: u8, pub more: u8"),
            ("C, D", "C, D, More"),
            ("fn required(&self);", "fn required(&self); fn more(&self) {}"),
            ("pub fn method", "pub const fn method"),
        ];
        assert_eq!(broken_by(&edits), edits.map(|_| ""));
    }
}
