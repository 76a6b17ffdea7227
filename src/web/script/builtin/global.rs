//! The properties and functions of `window`.

use base64::Engine;

use super::{Family, lists};
use crate::web::dom::MarkerId;
use crate::web::script::flow::{Arguments, Flow, Key, Kind, Name, Slot, Value, Values};
use crate::web::text::{BagKind, Hole, TextId};

/// Names that no browser has, by which scripts look for module systems and for jQuery.
const NEVER_THE_BROWSERS: &str = "define module exports require global process jQuery $";

const NUMBERS: &str = "innerWidth innerHeight outerWidth outerHeight scrollX scrollY pageXOffset \
    pageYOffset devicePixelRatio screenX screenY";

/// What gives data from outside the site.
const OUTSIDE: &str = "location history navigator prompt URLSearchParams FormData FileReader \
    WebSocket EventSource Worker BroadcastChannel indexedDB cookieStore caches TextDecoder";

/// What is known to bring no names and change no document, whatever else the page loads.
const HARMLESS: &str = "console performance screen visualViewport matchMedia alert confirm print \
    open close focus blur scroll scrollTo scrollBy clearTimeout clearInterval cancelAnimationFrame \
    cancelIdleCallback removeEventListener detachEvent customElements trustedTypes CSS AbortController Blob File \
    Headers ArrayBuffer DataView Uint8Array Uint16Array Uint32Array Int32Array Float32Array \
    Float64Array Notification opener getComputedStyle Date Intl btoa crypto DOMParser XMLSerializer";

fn class_named(name: &str) -> Option<Family> {
    Some(match name {
        "Object" => Family::ObjectClass,
        "Array" => Family::ArrayClass,
        "Function" => Family::FunctionClass,
        "String" => Family::StringClass,
        "RegExp" => Family::RegExpClass,
        "Promise" => Family::PromiseClass,
        "Map" | "WeakMap" => Family::MapClass,
        "Set" | "WeakSet" => Family::SetClass,
        "Symbol" => Family::SymbolClass,
        "JSON" => Family::Json,
        "Math" => Family::Math,
        "Reflect" => Family::Reflect,
        "XMLHttpRequest" => Family::RequestClass,
        "localStorage" | "sessionStorage" => Family::Storage,
        "NodeList" | "HTMLCollection" => Family::ListClass,
        "DOMTokenList" => Family::ClassListClass,
        "Range" | "Selection" => Family::RangeClass,
        "window" | "self" | "globalThis" | "top" | "parent" | "frames" => Family::Window,
        "Node" | "Element" | "CharacterData" | "Document" | "HTMLDocument" | "EventTarget"
        | "ShadowRoot" => Family::NodeClass,
        "Error" | "TypeError" | "RangeError" | "SyntaxError" | "ReferenceError" => {
            Family::ErrorClass
        }
        "Event" | "CustomEvent" | "MouseEvent" | "KeyboardEvent" | "PointerEvent"
        | "FocusEvent" | "InputEvent" => Family::EventClass,
        _ if name.ends_with("Element") && (name.starts_with("HTML") || name.starts_with("SVG")) => {
            Family::NodeClass
        }
        _ => return None,
    })
}

impl Flow<'_> {
    /// A global that is written bare. If nothing read defines it, code that was not read may.
    pub fn load_global(&mut self, name: TextId) -> Values {
        let window = self.builtin_value(Family::Window).into();
        let values = self.load(&window, &Value::Text(name).into());
        let is_undefined = values.contains(Value::Opaque)
            && !self.is_ever_stored(name)
            && !lists(HARMLESS, &self.dom.texts[name]);
        if is_undefined && self.has_unread_scripts() {
            values.union(&self.unknown())
        } else {
            values
        }
    }

    pub(super) fn window_property(&mut self, text: TextId, is_stored: bool) -> Values {
        let name = &*self.dom.texts.get(text);
        if let Some(family) = class_named(name) {
            let value = Values::from(self.builtin_value(family));
            return if family == Family::Window { value } else { value.with(Value::Undefined) };
        }
        match name {
            "document" => return Value::node(MarkerId::DOCUMENT).into(),
            "frameElement" => {
                return self.load_named(&Value::node(MarkerId::DOCUMENT).into(), name);
            }
            "event" => return self.builtin_value(Family::Event).into(),
            _ if lists(NUMBERS, name) => return [Value::Number, Value::Undefined].into(),
            _ if lists(OUTSIDE, name) => return Value::Outside.into(),
            _ if lists(HARMLESS, name) => return Value::Opaque.into(),
            _ => {}
        }
        let found = self.named_elements(text).with(Value::Undefined);
        if is_stored || found.len() > 1 || !self.is_late() {
            return found.with(if is_stored { Value::Idle } else { Value::Undefined });
        }
        match name {
            "jQuery" | "$" if self.scripts.may_include_jquery => self.install_jquery(),
            _ if lists(NEVER_THE_BROWSERS, name) => found,
            _ if self.scripts.has_ignored => found.union(&self.unknown()),
            _ => found.with(Value::Opaque),
        }
    }

    pub(super) fn call_global(&mut self, name: &str, arguments: &Arguments) -> Values {
        let first = arguments.get(0);
        match name {
            "eval" | "execScript" => self.run_code(&first),
            "parseInt" | "parseFloat" | "Number" | "BigInt" => Value::Number.into(),
            "isNaN" | "isFinite" | "Boolean" => Values::either(),
            "structuredClone" => first,
            "atob" => {
                self.texts_of(&first).into_iter().map(|text| self.decode_base64(text)).collect()
            }
            _ if name.contains("URI") || name.ends_with("escape") => {
                let mut texts = self.texts_of(&first);
                if name.starts_with("de") || name.starts_with("un") {
                    for text in &mut texts {
                        let coded = self.dom.texts.get(*text);
                        *text = self.dom.texts.intern(
                            &percent_encoding::percent_decode_str(&coded).decode_utf8_lossy(),
                        );
                    }
                    return texts.into_iter().map(Value::Text).collect();
                }
                let is_kept = |text: &TextId| {
                    self.dom.texts[*text]
                        .chars()
                        .all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
                };
                let (kept, coded): (Vec<_>, Vec<_>) = texts.into_iter().partition(is_kept);
                self.mixed(&coded).union(&kept.into_iter().map(Value::Text).collect())
            }
            "WeakRef" => {
                let held = self.array_of(first);
                self.call_constructor(Family::SetClass, &Values::new(), &Arguments::of([held]))
            }
            "Proxy" => self.proxy(&first, &arguments.get(1)),
            "setTimeout" | "setInterval" | "setImmediate" | "queueMicrotask" => {
                self.run_code(&first.filter(|value| value.text().is_some()));
                self.call_back(&first, &Value::Undefined.into(), &arguments.skip(2));
                Value::Number.into()
            }
            _ if name.ends_with("AnimationFrame") || name == "requestIdleCallback" => {
                let time =
                    if name == "requestIdleCallback" { Value::Opaque } else { Value::Number };
                self.call_back(&first, &Value::Undefined.into(), &Arguments::of([time.into()]));
                Value::Number.into()
            }
            _ => self.call_browser_global(name, arguments),
        }
    }

    /// A proxy inherits from its target, and has what its traps give for any name in the script.
    fn proxy(&mut self, targets: &Values, handlers: &Values) -> Values {
        let proxy = self.make("proxy", Kind::Plain, None);
        let this = Values::from(Value::Object(proxy));
        self.add_to(proxy, Key::Slot(Slot::Prototype), targets);
        let script = self.here.script;
        let names: Vec<TextId> = (0..self.scripts[script].program.strings.len() as u32)
            .map(|at| self.script_text(script, at))
            .collect();
        let keys =
            self.keys(&this, true).with(Value::Text(self.bag_of("names", BagKind::Words, names)));
        let given = Arguments::of([
            targets.clone(),
            keys,
            self.get(proxy, Key::AnyRead).union(&this),
            this.clone(),
        ]);
        let (traps, getters) =
            (self.get_all(handlers, Key::AnyRead), self.load_named(handlers, "get"));
        self.call_back(&traps, handlers, &given);
        let got = self.call_back(&getters, handlers, &given);
        let any = Name::Vague(self.dom.texts.hole(Hole::Idle));
        self.store_in_object(proxy, any, &got);
        self.assign(targets, &this);
        let appliers = self
            .load_named(handlers, "apply")
            .union(&self.load_named(handlers, "construct"))
            .callables();
        self.escape(&appliers);
        this.union(&targets.callables()).union(&self.unknown().filter(|_| !appliers.is_empty()))
    }

    pub(super) fn symbol(&mut self, name: &str) -> Value {
        Value::Symbol(self.dom.texts.intern(&format!("@@{name}")))
    }

    fn decode_base64(&mut self, text: TextId) -> Value {
        let bytes = base64::engine::general_purpose::STANDARD_NO_PAD
            .decode(self.dom.texts[text].trim_end_matches('='));
        bytes.map_or(Value::Outside, |bytes| {
            self.text(&bytes.into_iter().map(char::from).collect::<String>())
        })
    }
}
