// The words, limits, error codes and feature names that the extension and the Go code share. This file is their only
// source. After you change it, run `go generate ./internal/base/shared`, which writes the same names for Go.
//
// A value is a number, a list, or a pattern that means the same to JavaScript and to Go's package regexp.

/** @param {TemplateStringsArray} text */
const list = ([text]) => text.trim().split(/\s+/);

// The protocol.

export const PROTOCOL = 1;
/** What this extension enforces beyond release 0.1.0. A client refuses a site that needs a feature which is not here. */
export const FEATURES = list`rules tokens read_page learn`;
export const MAX_CHUNK = 256 << 10;
export const MAX_DEPTH = 32;
export const MAX_PLAINTEXT = MAX_CHUNK + (64 << 10);
export const MAX_MESSAGES = 64;
export const MAX_STREAMS = 256;
export const MAX_REQUEST_BODY = 128 << 20;
export const INLINE_BODY = 64 << 10;
export const STREAM_WINDOW = 2 << 20;
export const SESSION_WINDOW = 4 << 20;
export const WINDOW_FRAMES = 1024;
/** How often each end of the link sends a heartbeat. */
export const HEARTBEAT_MS = 3000;
/** The link is dropped after this many heartbeats with no frame from the other end. */
export const SILENT_BEATS = 3;
/** How long a client has to introduce itself, or to resume its session after the link drops. */
export const RESUME_GRACE_MS = 10_000;
/** The keys that no JSON from a client may have, because they reach a prototype. */
export const FORBIDDEN_KEYS = list`__proto__ constructor prototype`;

/** docs/reference/errors.md says what each one means. */
export const ERROR_CODES = /** @type {const} */ ([
  'bad_request', 'bad_config', 'too_large', 'unsupported',
  'no_browser', 'port_taken', 'host_stuck', 'browser_unknown', 'browser_ambiguous', 'version_mismatch',
  'pairing_required', 'pairing_denied', 'domain_denied', 'capability_denied', 'permission_missing',
  'approval_required', 'approval_denied', 'policy_denied', 'paused', 'rate_limited',
  'site_error', 'bot_wall', 'outcome_unknown',
  'network', 'timeout', 'canceled', 'too_many_redirects', 'token_missing', 'credential_failed', 'internal',
]); // prettier-ignore

// A site's declaration. The length of a text is in UTF-16 code units.

export const CAPABILITIES = list`fetch read_cookies read_page authorize learn`;
/** From the least authority to the most. */
export const CLASSES = /** @type {const} */ (['read', 'write', 'destructive']);
/** The whole declaration, as JSON. */
export const LONGEST_DECLARATION = 32 << 10;
/** A site's name or version, a field's name or value in a rule, and each text of a token that is not below. */
export const LONGEST_TEXT = 256;
/** A token's name, pointer or json. */
export const LONGEST_POINTER = 1024;
/** A URL, an origin or a path, with the method before it if there is one. */
export const LONGEST_URL = 4096;
export const LONGEST_DOMAIN = 260;
export const MOST_IN_FLIGHT = 64;
export const MOST_DOMAINS = 64;
export const MOST_READS = 64;
export const MOST_RULES = 64;
export const MOST_GRAPHQL_PATHS = 16;
export const MOST_MATCH_FIELDS = 16;
export const MOST_MATCH_VALUES = 64;
export const MOST_TOKENS = 16;
/** The entries of one token's `to`, or of its `only`. */
export const MOST_TOKEN_PLACES = 16;
/** A * with fewer characters beside it could match any cookie or storage item. */
export const LEAST_BESIDE_WILDCARD = 4;

// What browsers refuse.

/** The Fetch standard's forbidden request headers, and User-Agent, which Chromium also keeps to itself. */
export const FORBIDDEN_HEADERS = list`
  accept-charset accept-encoding access-control-request-headers access-control-request-method connection content-length
  cookie cookie2 date dnt expect host keep-alive origin referer set-cookie te trailer transfer-encoding upgrade
  user-agent via`;
/** The Fetch standard's bad ports, which belong to other protocols. */
export const BLOCKED_PORTS = [
  1, 7, 9, 11, 13, 15, 17, 19, 20, 21, 22, 23, 25, 37, 42, 43, 53, 69, 77, 79, 87, 95, 101, 102, 103, 104, 109, 110,
  111, 113, 115, 117, 119, 123, 135, 137, 139, 143, 161, 179, 389, 427, 465, 512, 513, 514, 515, 526, 530, 531, 532,
  540, 548, 554, 556, 563, 587, 601, 636, 989, 990, 993, 995, 1719, 1720, 1723, 2049, 3659, 4045, 4190, 5060, 5061,
  6000, 6566, 6665, 6666, 6667, 6668, 6669, 6679, 6697, 10080,
];

// How much of a request is read to class it.

/** A request whose fields need more than these two may hold any field. */
export const MOST_FIELDS = 50_000;
export const MOST_FIELD_BYTES = 2 << 20;
/** How much of a field's name is looked at. */
export const LONGEST_FIELD_NAME = 1024;
/** Past these three limits of PHP, Express and Tomcat, a server drops some or all of a form's fields and carries on. */
export const SERVER_FIELDS = 1000;
export const SERVER_FORM_BYTES = 2 << 20;
export const SERVER_MULTIPART_BYTES = 8 << 20;
export const DEEPEST_JSON = 10_000;
export const MOST_JSON_DIGITS = 64 << 10;
export const MOST_GRAPHQL_TOKENS = 50_000;
export const MOST_OVERRIDES = 4;
/** These three bound the work of matching rules against the other paths that a request's fields carry. */
export const MOST_OTHER_PATHS = 4;
export const DEEPEST_APPLICATION = 3;
export const LONGEST_OTHER_PATH = 4096;
/** How much of an action is searched for a way to sign out. Anything longer is prose. */
export const LONGEST_SIGN_OUT = 256;

// The fields that say what a request does. Each is in lower case, without the marks between its words.

export const ACTION_FIELDS = list`action do op cmd command task method _action _do _op _cmd _command _task _method`;
/** The last three are those of Salesforce, Google and Firebase. */
export const OVERRIDE_FIELDS = list`_method _httpmethod $httpmethod xhttpmethodoverride`;
/** OpenCart, phpMyAdmin, Yii and Phalcon put a path in these. They have other uses too, so their value needs a slash. */
export const OTHER_PATH_FIELDS = list`route _route r _url`;
export const DOCUMENT_FIELDS = list`query operations`;
/** With one of these fields, a server may run a stored GraphQL document and ignore the one that was sent. */
export const STORED_DOCUMENT_FIELDS = list`id docid documentid queryid operationid hash queryhash sha256hash`;
/** The names by which a button at the top of a body asks for harm. */
export const BODY_VERB_FIELDS = list`delete _delete deleteall deleteselected removeall destroy _destroy purge`;
/** The same in a query. Reads have names such as trash, drop_off and remove_duplicates, so those are not among these. */
export const QUERY_VERB_FIELD =
  /^_?(?:(?:remove|destroy|purge|revoke|uninstall|terminate|wipe)(?:all|selected|ids?)?\d*$|delete)/;
/** The names of buttons that change something. No token may go into such a field. */
export const BUTTON_FIELD =
  /^_?(change|save|update|dismiss|(de)?activate|approve|enable|disable|cancel|reset|clear)(it|all)?\d*$/;
export const SWITCHED_OFF = /^(0|false|no|off|null)$/i;

// Anti-forgery tokens.

export const ANTI_FORGERY_NAME =
  /csrf|xsrf|nonce|sectok|sesskey|crumb$|^_?token$|(authenticity|verification|security|form|atl)token|formkey|formhash/;
/** These ordinary words hold one of those names. */
export const TOKEN_LOOKALIKE = /annonce|breadcrumb|platform/g;

// Words.

/** These mean harm even in a link that has no token. */
export const HARMFUL_WORDS = list`delete remove trash drop purge revoke uninstall terminate destroy wipe`;
/** Some sites run the words of an action together, as in deletecomment. The word "deleted" only describes. */
export const HARMFUL_START = /^(delete|remove|purge|trash|destroy)([a-cf-z]|e[^d])[a-z]{2}/i;
/** These make a write destructive. In a link, the extra ones often name a view, such as an archive. */
export const DESTRUCTIVE_WORDS = [
  ...HARMFUL_WORDS,
  ...list`archive close cancel reject disable reset clear empty force override bypass`,
];
export const SIGN_OUT_ACTION = /(?:^|[^a-z]|user)(?:(?:log|sign)[^a-z]?(?:out|off)|end[^a-z]?session)(?:[^a-z]|$)/;
/** A name counts only if it has nothing but these beside the word, so /blog/logout-tips is not a way to sign out. */
export const SIGN_OUT_NAME = new RegExp(
  '^(?:special|user|account|customer|member|admin|session|do|force|global|single|sso|saml|oidc|cas|auth|ajax|wp|jspringsecurity)*' +
    '(?:(?:log|sign)(?:out|off)|endsession)(?:all|everywhere|now|user|sessions?)*$',
);
export const SCRIPT_ENDING = /\.(php\d?|aspx?|ashx|jspa?|do|action|cgi|pl|cfm|html?|json)$/;
