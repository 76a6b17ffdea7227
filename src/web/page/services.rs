//! Well-known third-party scripts, which leave a site's own elements alone.

use url::Url;

use Purpose::{Analytics, Consent, Embed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    Analytics,
    Consent,
    Embed,
}

#[derive(Debug)]
pub struct Service {
    pub name: &'static str,
    purpose: Purpose,
    /// A domain and the start of a path. With no domain it is the site's own server, and `*` is
    /// any server and folder.
    addresses: &'static [&'static str],
    /// Keep patterns for the names of what it adds, which sites often restyle.
    names: &'static [&'static str],
}

impl Service {
    /// The service behind a script, given by its full URL or its path from the root.
    pub fn at(script: &str) -> Option<&'static Self> {
        let url = Url::parse(script).ok();
        let (host, path) = match &url {
            Some(url) => (url.host_str()?, url.path()),
            None => ("", script),
        };
        let path = path.trim_start_matches('/');
        let fits = |address: &&str| match address.split_once('/') {
            Some(("*", file)) => !host.is_empty() && path.rsplit('/').next() == Some(file),
            Some((domain, start)) => {
                let subdomain = host.strip_suffix(domain);
                subdomain.is_some_and(|it| it.is_empty() || it.ends_with('.'))
                    && path.starts_with(start)
            }
            None => false,
        };
        SERVICES.iter().find(|service| service.addresses.iter().any(fits))
    }

    /// What it is for, as in "an analytics script".
    pub fn kind(&self) -> &'static str {
        match self.purpose {
            Analytics => "an analytics script",
            Consent => "a consent script",
            Embed => "an embed script",
        }
    }

    /// Keep patterns for the selectors of what it adds to a page.
    pub fn added_names(&self) -> impl Iterator<Item = &'static str> {
        self.names.iter().copied().chain((self.purpose == Embed).then_some("iframe"))
    }
}

const fn service(
    name: &'static str,
    purpose: Purpose,
    addresses: &'static [&'static str],
    names: &'static [&'static str],
) -> Service {
    Service { name, purpose, addresses, names }
}

#[rustfmt::skip]
const SERVICES: &[Service] = &[
    service("Google Analytics", Analytics, &["google-analytics.com/", "googletagmanager.com/gtag/"], &[]),
    service("Google Tag Manager", Analytics, &["googletagmanager.com/"], &[]),
    service("Plausible", Analytics, &["plausible.io/js/"], &[]),
    service("Fathom", Analytics, &["cdn.usefathom.com/"], &[]),
    service("Simple Analytics", Analytics, &["scripts.simpleanalyticscdn.com/"], &[]),
    service("Umami", Analytics, &["umami.is/"], &[]),
    service("Matomo", Analytics, &["matomo.cloud/", "*/matomo.js", "*/piwik.js"], &[]),
    service("GoatCounter", Analytics, &["gc.zgo.at/"], &[]),
    service("Pirsch", Analytics, &["api.pirsch.io/"], &[]),
    service("Cloudflare Web Analytics", Analytics, &["static.cloudflareinsights.com/"], &[]),
    service("Vercel Analytics", Analytics, &["/_vercel/insights/", "/_vercel/speed-insights/", "va.vercel-scripts.com/", "cdn.vercel-insights.com/"], &[]),
    service("Netlify Analytics", Analytics, &["/.netlify/scripts/rum"], &[]),
    service("Microsoft Clarity", Analytics, &["clarity.ms/"], &[]),
    service("Microsoft Advertising", Analytics, &["bat.bing.com/"], &[]),
    service("Hotjar", Analytics, &["static.hotjar.com/", "script.hotjar.com/"], &["_hj*"]),
    service("Segment", Analytics, &["cdn.segment.com/"], &[]),
    service("Mixpanel", Analytics, &["cdn.mxpnl.com/"], &[]),
    service("Amplitude", Analytics, &["cdn.amplitude.com/"], &[]),
    service("Heap", Analytics, &["cdn.heapanalytics.com/"], &[]),
    service("PostHog", Analytics, &["posthog.com/static/"], &[]),
    service("FullStory", Analytics, &["edge.fullstory.com/"], &[]),
    service("Statcounter", Analytics, &["statcounter.com/counter/"], &["statcounter"]),
    service("Clicky", Analytics, &["static.getclicky.com/"], &[]),
    service("Yandex Metrica", Analytics, &["mc.yandex.ru/metrika/"], &[]),
    service("Baidu Tongji", Analytics, &["hm.baidu.com/"], &[]),
    service("WordPress Stats", Analytics, &["stats.wp.com/"], &["wpstats"]),
    service("Adobe Tags", Analytics, &["assets.adobedtm.com/"], &[]),
    service("LinkedIn Insight", Analytics, &["snap.licdn.com/"], &[]),
    service("Sentry", Analytics, &["sentry-cdn.com/"], &["sentry-*"]),
    service("New Relic", Analytics, &["js-agent.newrelic.com/"], &[]),
    service("Datadog", Analytics, &["datadoghq-browser-agent.com/"], &[]),
    service("Cookiebot", Consent, &["consent.cookiebot.com/", "consent.cookiebot.eu/"], &["Cybot*", "Cookiebot*", "CookieDeclaration*", "cookieconsent-*"]),
    service("OneTrust", Consent, &["cdn.cookielaw.org/", "onetrust.com/", "optanon.blob.core.windows.net/"], &["onetrust-*", "ot-*", "optanon-*", "otFlat", "otPcCenter"]),
    service("CookieYes", Consent, &["cdn-cookieyes.com/"], &["cky-*"]),
    service("Usercentrics", Consent, &["usercentrics.eu/"], &["usercentrics-*", "uc-*"]),
    service("iubenda", Consent, &["iubenda.com/"], &["iubenda*", "iub-*"]),
    service("Osano", Consent, &["cmp.osano.com/"], &["osano-*"]),
    service("Termly", Consent, &["app.termly.io/"], &["termly-*"]),
    service("Didomi", Consent, &["sdk.privacy-center.org/"], &["didomi-*"]),
    service("TrustArc", Consent, &["consent.trustarc.com/"], &["truste*", "consent_blackbar"]),
    service("Axeptio", Consent, &["static.axept.io/"], &["axeptio*"]),
    service("CookieScript", Consent, &["cdn.cookie-script.com/"], &["cookiescript*"]),
    service("CookieFirst", Consent, &["consent.cookiefirst.com/"], &["cookiefirst*"]),
    service("Klaro", Consent, &["cdn.kiprotect.com/klaro/"], &["klaro*", "cookie-notice*", "cookie-modal", "cm-*", "cn-*"]),
    service("YouTube", Embed, &["youtube.com/iframe_api", "youtube.com/player_api"], &[]),
    service("Vimeo", Embed, &["player.vimeo.com/api/"], &[]),
    service("Wistia", Embed, &["fast.wistia.com/", "fast.wistia.net/"], &["wistia*"]),
    service("Spotify", Embed, &["open.spotify.com/embed/"], &[]),
    service("SoundCloud", Embed, &["w.soundcloud.com/player/"], &[]),
    service("X", Embed, &["platform.twitter.com/", "platform.x.com/"], &["twitter-*"]),
    service("Facebook", Embed, &["connect.facebook.net/"], &["fb-*", "fb_*"]),
    service("Instagram", Embed, &["instagram.com/embed.js", "platform.instagram.com/"], &["instagram-*"]),
    service("TikTok", Embed, &["tiktok.com/embed.js", "analytics.tiktok.com/"], &["tiktok-*"]),
    service("Bluesky", Embed, &["embed.bsky.app/"], &["bluesky-*"]),
    service("LinkedIn", Embed, &["platform.linkedin.com/"], &["IN-*"]),
    service("Pinterest", Embed, &["assets.pinterest.com/js/"], &["PIN_*"]),
    service("Reddit", Embed, &["embed.reddit.com/"], &["reddit-*"]),
    service("GitHub buttons", Embed, &["buttons.github.io/"], &["span"]),
    service("CodePen", Embed, &["codepen.io/assets/embed/", "codepenassets.com/embed/"], &["cp_embed*"]),
    service("Disqus", Embed, &["disqus.com/embed.js", "disqus.com/count.js"], &["disqus*", "dsq-*"]),
    service("giscus", Embed, &["giscus.app/client.js"], &["giscus*"]),
    service("utterances", Embed, &["utteranc.es/client.js"], &["utterances*"]),
    service("reCAPTCHA", Embed, &["google.com/recaptcha/", "recaptcha.net/recaptcha/", "gstatic.com/recaptcha/"], &["grecaptcha*", "g-recaptcha*"]),
    service("hCaptcha", Embed, &["hcaptcha.com/1/"], &["h-captcha*"]),
    service("Turnstile", Embed, &["challenges.cloudflare.com/turnstile/"], &["cf-*"]),
    service("Stripe", Embed, &["js.stripe.com/"], &["StripeElement*", "__PrivateStripe*"]),
    service("Calendly", Embed, &["assets.calendly.com/"], &["calendly-*"]),
    service("Typeform", Embed, &["embed.typeform.com/"], &["tf-*"]),
    service("Intercom", Embed, &["widget.intercom.io/", "js.intercomcdn.com/"], &["intercom-*"]),
    service("Crisp", Embed, &["client.crisp.chat/"], &["crisp-*"]),
    service("tawk.to", Embed, &["embed.tawk.to/"], &["tawk-*"]),
    service("Google AdSense", Embed, &["pagead2.googlesyndication.com/"], &["adsbygoogle*", "google-auto-placed", "[data-ad*]", "ins"]),
];

#[cfg(test)]
mod tests {
    use super::Service;

    #[test]
    fn a_service_is_told_by_its_domain_and_path() {
        for (script, name) in [
            ("https://www.googletagmanager.com/gtag/js?id=G-1", Some("Google Analytics")),
            ("http://blog.disqus.com/embed.js", Some("Disqus")),
            ("https://stats.example/x/matomo.js", Some("Matomo")),
            ("_vercel/insights/script.js", Some("Vercel Analytics")),
            ("https://notplausible.io/js/script.js", None),
            ("https://plausible.io.example/js/script.js", None),
            ("https://example.com/plausible.io/js/script.js", None),
            ("https://www.google.com/jsapi", None),
            ("js/matomo.js", None),
        ] {
            assert_eq!(Service::at(script).map(|service| service.name), name, "{script}");
        }
    }
}
