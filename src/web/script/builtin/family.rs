//! The browser's and jQuery's own objects, and the names of the functions that each has.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Family {
    Window,
    // Prototypes.
    Object,
    Array,
    Function,
    String,
    Number,
    RegExp,
    Promise,
    Iterator,
    Map,
    Set,
    Node,
    List,
    ClassList,
    Event,
    Request,
    Response,
    Observer,
    /// Ranges, selections and tree walkers.
    Range,
    /// `$.fn`.
    Query,
    // Constructors and namespaces.
    ObjectClass,
    ArrayClass,
    FunctionClass,
    StringClass,
    RegExpClass,
    PromiseClass,
    MapClass,
    SetClass,
    NodeClass,
    ListClass,
    ClassListClass,
    RangeClass,
    EventClass,
    ErrorClass,
    SymbolClass,
    RequestClass,
    Json,
    Math,
    Reflect,
    Storage,
    /// `$`.
    JQuery,
    /// `$.event`, `$.expr` and the other places where plugins leave functions, all as one.
    Hooks,
    /// The methods of the browser's other objects that matter.
    Host,
    // Where the properties that scripts put on the browser's objects are kept.
    HostExpando,
    QueryExpando,
    /// What `.data()` holds.
    Data,
}

/// Each constructor, with the prototype of what it makes.
const CLASSES: [(Family, Family); 15] = [
    (Family::ObjectClass, Family::Object),
    (Family::ArrayClass, Family::Array),
    (Family::FunctionClass, Family::Function),
    (Family::StringClass, Family::String),
    (Family::RegExpClass, Family::RegExp),
    (Family::PromiseClass, Family::Promise),
    (Family::MapClass, Family::Map),
    (Family::SetClass, Family::Set),
    (Family::NodeClass, Family::Node),
    (Family::ListClass, Family::List),
    (Family::ClassListClass, Family::ClassList),
    (Family::RangeClass, Family::Range),
    (Family::EventClass, Family::Event),
    (Family::RequestClass, Family::Request),
    (Family::JQuery, Family::Query),
];

#[rustfmt::skip]
const FUNCTIONS: &[(Family, &str)] = &[
    (Family::Window, "setTimeout setInterval setImmediate requestAnimationFrame requestIdleCallback \
        webkitRequestAnimationFrame mozRequestAnimationFrame queueMicrotask eval execScript fetch \
        parseInt parseFloat Number BigInt isNaN isFinite Boolean encodeURI encodeURIComponent \
        decodeURI decodeURIComponent escape unescape atob structuredClone URL Proxy WeakRef Image Option \
        Audio Text Comment DocumentFragment getSelection MutationObserver \
        WebKitMutationObserver IntersectionObserver ResizeObserver addEventListener attachEvent \
        dispatchEvent postMessage"),
    (Family::Object, "hasOwnProperty isPrototypeOf propertyIsEnumerable toString toLocaleString \
        valueOf __defineGetter__ __defineSetter__"),
    (Family::Array, "at concat copyWithin entries every fill filter find findIndex findLast \
        findLastIndex flat flatMap forEach includes indexOf join keys lastIndexOf map pop push \
        reduce reduceRight reverse shift slice some sort splice toReversed toSorted toSpliced \
        toString unshift values with @@iterator"),
    (Family::Function, "apply bind call toString"),
    (Family::String, "at charAt charCodeAt codePointAt concat endsWith includes indexOf lastIndexOf \
        localeCompare match matchAll normalize padEnd padStart repeat replace replaceAll search \
        slice split startsWith substr substring toLocaleLowerCase toLocaleUpperCase toLowerCase \
        toString toUpperCase trim trimEnd trimLeft trimRight trimStart valueOf big bold italics \
        link small strike sup"),
    (Family::Number, "toString toFixed toPrecision toExponential toLocaleString valueOf"),
    (Family::RegExp, "exec test"),
    (Family::Promise, "then catch finally done fail always pipe progress promise state resolve \
        resolveWith reject rejectWith notify notifyWith success error complete add fire fireWith"),
    (Family::Iterator, "next return throw toArray take drop"),
    (Family::Map, "get set has delete clear forEach keys values entries @@iterator"),
    (Family::Set, "add has delete clear forEach keys values entries union intersection difference \
        symmetricDifference deref @@iterator"),
    (Family::Node, "querySelector querySelectorAll getElementById getElementsByClassName \
        getElementsByTagName getElementsByTagNameNS getElementsByName closest matches \
        matchesSelector msMatchesSelector webkitMatchesSelector mozMatchesSelector elementFromPoint \
        elementsFromPoint getRootNode assignedNodes assignedElements evaluate createTreeWalker \
        createNodeIterator item namedItem \
        createElement createElementNS createTextNode createComment createDocumentFragment \
        createAttribute createEvent createRange getSelection cloneNode importNode adoptNode \
        attachShadow splitText appendChild append prepend insertBefore moveBefore before after \
        replaceWith replaceChild replaceChildren insertAdjacentElement insertAdjacentHTML \
        insertAdjacentText setHTML setHTMLUnsafe getHTML write writeln remove removeChild \
        normalize add insertRow insertCell createTHead createTFoot createTBody createCaption \
        deleteRow deleteCell deleteTHead deleteTFoot deleteCaption appendData insertData \
        replaceData deleteData execCommand \
        getAttribute getAttributeNS getAttributeNames getAttributeNode setAttribute setAttributeNS \
        setAttributeNode removeAttribute removeAttributeNS removeAttributeNode toggleAttribute \
        hasAttribute hasAttributeNS hasAttributes hasChildNodes contains isEqualNode isSameNode \
        addEventListener attachEvent removeEventListener detachEvent dispatchEvent fireEvent \
        click focus blur select submit requestSubmit reset checkValidity reportValidity \
        setCustomValidity setSelectionRange setRangeText stepUp stepDown scroll scrollTo scrollBy \
        scrollIntoView scrollIntoViewIfNeeded getBoundingClientRect getClientRects getBBox getCTM \
        getScreenCTM getTotalLength getPointAtLength getComputedTextLength createSVGPoint \
        getContext toDataURL toBlob play pause load canPlayType decode show showModal close \
        showPicker showPopover hidePopover togglePopover requestFullscreen exitFullscreen \
        webkitRequestFullscreen webkitRequestFullScreen webkitExitFullscreen mozRequestFullScreen \
        mozCancelFullScreen msRequestFullscreen msExitFullscreen requestPointerLock \
        exitPointerLock setPointerCapture releasePointerCapture hasPointerCapture setCapture \
        releaseCapture animate getAnimations compareDocumentPosition hasFocus checkVisibility \
        startViewTransition attachInternals computedStyleMap queryCommandSupported doScroll \
        queryCommandState createTextRange createEventObject createStyleSheet setActive"),
    (Family::List, "item namedItem add remove"),
    (Family::ClassList, "add remove toggle replace contains item supports toString getNamedItem \
        setNamedItem removeNamedItem"),
    (Family::Event, "preventDefault stopPropagation stopImmediatePropagation isDefaultPrevented \
        isPropagationStopped isImmediatePropagationStopped composedPath initEvent initCustomEvent \
        initMouseEvent getModifierState"),
    (Family::Request, "open send addEventListener"),
    (Family::Response, "text json clone"),
    (Family::Observer, "observe unobserve disconnect takeRecords"),
    (Family::Range, "insertNode surroundContents extractContents cloneContents deleteContents \
        deleteFromDocument createContextualFragment getRangeAt cloneRange nextNode previousNode \
        iterateNext snapshotItem parentNode firstChild lastChild nextSibling previousSibling"),
    (Family::Query, "add addBack andSelf children closest contents end eq even filter find first \
        has is last map next nextAll nextUntil not odd offsetParent parent parents parentsUntil \
        prev prevAll prevUntil pushStack siblings slice each get toArray index size sort push splice \
        uniqueSort init extend ready \
        addClass removeClass toggleClass hasClass attr removeAttr prop removeProp val data removeData \
        append appendTo prepend prependTo before after insertBefore insertAfter replaceWith \
        replaceAll wrap wrapAll wrapInner unwrap clone remove detach empty html text load \
        on one bind delegate live off unbind undelegate die trigger triggerHandler hover toggle \
        blur change click contextmenu dblclick error focus focusin focusout keydown keypress keyup \
        mousedown mouseenter mouseleave mousemove mouseout mouseover mouseup resize scroll select \
        submit unload ajaxComplete ajaxError ajaxSend ajaxStart ajaxStop ajaxSuccess \
        css width height innerWidth innerHeight outerWidth outerHeight scrollTop scrollLeft offset \
        position serialize serializeArray promise show hide animate fadeIn fadeOut fadeTo \
        fadeToggle slideDown slideUp slideToggle stop finish delay queue dequeue clearQueue"),
    (Family::ObjectClass, "assign create defineProperty defineProperties entries freeze seal \
        preventExtensions fromEntries getOwnPropertyDescriptor getOwnPropertyDescriptors \
        getOwnPropertyNames getOwnPropertySymbols getPrototypeOf setPrototypeOf keys values \
        hasOwn is isFrozen isSealed isExtensible"),
    (Family::NodeClass, "parseHTML parseHTMLUnsafe"),
    (Family::ArrayClass, "from of isArray"),
    (Family::StringClass, "fromCharCode fromCodePoint raw"),
    (Family::PromiseClass, "resolve reject all allSettled any race"),
    (Family::SymbolClass, "for"),
    (Family::Math, "abs acos asin atan atan2 cbrt ceil cos exp floor hypot imul log log10 log2 max min \
        pow random round sign sin sqrt tan trunc"),
    (Family::Json, "parse stringify"),
    (Family::Reflect, "apply construct get set has ownKeys defineProperty deleteProperty \
        getOwnPropertyDescriptor getPrototypeOf setPrototypeOf"),
    (Family::Storage, "getItem setItem removeItem clear key"),
    (Family::JQuery, "extend each map grep merge makeArray proxy trim inArray isArray isFunction \
        isPlainObject isEmptyObject isNumeric isWindow isXMLDoc contains type now noop noConflict \
        holdReady error param camelCase escapeSelector nodeName unique uniqueSort parseHTML \
        parseXML parseJSON globalEval data _data removeData _removeData hasData cleanData css style \
        attr prop removeAttr text find queue dequeue ajax get post getJSON getScript \
        ajaxSetup ajaxPrefilter ajaxTransport Deferred Callbacks when speed"),
    (Family::Hooks, "add trigger fix createPseudo"),
    (Family::Host, "addEventListener define parseFromString serializeToString createHTMLDocument \
        createPolicy pushState replaceState getPropertyValue setProperty setData"),
];

/// The families that have a function of each name, as bits.
static OWNERS: LazyLock<FxHashMap<&str, u64>> = LazyLock::new(|| {
    let mut owners = FxHashMap::with_capacity_and_hasher(1024, Default::default());
    for &(family, names) in FUNCTIONS {
        for name in names.split_ascii_whitespace() {
            *owners.entry(name).or_default() |= 1 << family as u8;
        }
    }
    owners
});

impl Family {
    pub const COUNT: usize = Family::Data as usize + 1;

    pub fn has(self, name: &str) -> bool {
        OWNERS.get(name).is_some_and(|owners| owners >> self as u8 & 1 == 1)
    }

    pub fn any_has(name: &str) -> bool {
        OWNERS.contains_key(name)
    }

    pub fn functions(self) -> impl Iterator<Item = &'static str> {
        FUNCTIONS
            .iter()
            .filter(move |(family, _)| *family == self)
            .flat_map(|(_, names)| names.split_ascii_whitespace())
    }

    /// Whether its functions are features that some browser may lack.
    pub fn is_browsers(self) -> bool {
        !matches!(self, Family::Query | Family::JQuery | Family::Hooks)
    }

    pub fn prototype(self) -> Option<Family> {
        CLASSES.iter().find(|(class, _)| *class == self).map(|&(_, prototype)| prototype)
    }

    pub fn class(self) -> Option<Family> {
        CLASSES.iter().find(|(_, prototype)| *prototype == self).map(|&(class, _)| class)
    }

    pub fn inherits(self) -> Option<Family> {
        match self {
            Family::Object | Family::HostExpando | Family::Data => None,
            Family::QueryExpando => Some(Family::Query),
            Family::List | Family::ClassList | Family::Iterator => Some(Family::Array),
            _ if self.prototype().is_some() => Some(Family::Function),
            _ => Some(Family::Object),
        }
    }
}
