//! Requests.

use super::Receiver;
use crate::web::dom::MarkerId;
use crate::web::script::browser::{Axis, Spot};
use crate::web::script::builtin::Family;
use crate::web::script::flow::{Arguments, Flow, Key, Kind, Slot, Value, Values};

impl Flow<'_> {
    /// `$.ajax`, `$.get`, `$.post`, `$.getJSON` and `$.getScript`.
    pub(super) fn request(&mut self, name: &str, arguments: &Arguments) -> Values {
        let all = arguments.from(0);
        let settings = all.filter(|it| matches!(it, Value::Unknown(_)) || matches!(it, Value::Object(object) if !matches!(self.kind(object), Kind::Builtin(_))));
        let urls = self
            .load_named(&settings, "url")
            .union(&arguments.get(0))
            .filter(|it| it.text().is_some() || it.is_vague());
        let kinds = self.load_named(&settings, "dataType").union(&arguments.from(1));
        if name == "getScript" || kinds.texts().any(|it| &self.dom.texts[it] == "script") {
            self.load_scripts(&urls);
        }
        let mut bodies = self.responses(&urls);
        let (filters, given) =
            (self.load_named(&settings, "dataFilter"), Arguments::repeating(bodies.clone()));
        bodies.add(&self.case("filtered", |flow| flow.call_back(&filters, &settings, &given)));
        let mut data = self.parse_json(&bodies, &Values::new());
        if name != "getJSON" {
            data.add(&bodies);
        }
        let request = self.promise_of(&data);
        let receivers = self.load_named(&settings, "context").union(&settings).with(Value::Opaque);
        request.objects().for_each(|it| self.add_to(it, Key::Slot(Slot::Receiver), &receivers));
        self.store_named(&request, "responseText", &bodies);
        self.store_named(&request, "responseJSON", &data);
        let statuses =
            ["success", "error", "timeout", "abort", "parsererror"].map(|it| self.text(it)).into();
        if ["ajaxSend", "ajaxSuccess", "ajaxComplete", "ajaxError"]
            .into_iter()
            .any(|it| self.mentions(it))
        {
            self.share(Family::Event, &settings.clone().union(&request).union(&data));
        }
        let by_status = self.load_named(&settings, "statusCode");
        let on_success = self
            .load_named(&settings, "success")
            .union(&all)
            .union(&self.get_all(&by_status, Key::AnyRead));
        let on_success = self.flattened(&on_success);
        self.call_back(
            &on_success,
            &receivers,
            &Arguments::of([data, Values::clone(&statuses), request.clone()]),
        );
        let others = ["error", "complete", "beforeSend", "xhr"]
            .iter()
            .fold(Values::new(), |all, it| all.union(&self.load_named(&settings, it)));
        let given = Arguments::of([
            request.clone().with(Value::Outside),
            statuses.with(Value::Outside),
            Value::Outside.into(),
        ]);
        self.case("others", |flow| flow.call_back(&others, &receivers, &given));
        request
    }

    /// `load("page.html #part")`.
    pub(super) fn load_into(&mut self, own: &Receiver, arguments: &Arguments) {
        let callbacks = arguments.from(0).callables();
        self.account_for(&callbacks);
        if own.marker == MarkerId::NOTHING {
            return;
        }
        for text in self.subjects(&arguments.get(0).filter(|it| !it.is_callable())) {
            let whole = self.dom.texts.get(text);
            let (url, selector) = whole
                .trim()
                .split_once(' ')
                .map_or((whole.trim(), None), |(url, rest)| (url, Some(rest)));
            let url = self.text(url).into();
            let bodies = self.responses(&url);
            self.case(text, |flow| {
                let Some(selector) = selector else { return flow.set_query_markup(own, &bodies) };
                let (holder, made, selector) = (
                    flow.create_fragment(),
                    flow.query_markup(&bodies),
                    flow.text(selector).into(),
                );
                flow.put(made, Spot::Inside, holder);
                let guard = flow.select(holder, Axis::Descendants, &selector);
                let parts = flow.derive("parts", guard);
                flow.set_query_markup(own, &Value::node(parts).into());
            });
            self.call_back(
                &callbacks,
                &own.items,
                &Arguments { fixed: vec![bodies], rest: Value::Outside.into() },
            );
        }
    }
}
