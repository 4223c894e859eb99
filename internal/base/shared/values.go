// Code generated from extension/core/base/shared.js. DO NOT EDIT.

package shared

var ActionFields = []string{
	"action", "do", "op", "cmd", "command", "task", "method", "_action", "_do", "_op", "_cmd", "_command", "_task",
	"_method",
}

const AntiForgeryName = `csrf|xsrf|nonce|sectok|sesskey|crumb$|^_?token$|(authenticity|verification|security|form|atl)token|formkey|formhash`

var BlockedPorts = []int{
	1, 7, 9, 11, 13, 15, 17, 19, 20, 21, 22, 23, 25, 37, 42, 43, 53, 69, 77, 79, 87, 95, 101, 102, 103, 104, 109, 110,
	111, 113, 115, 117, 119, 123, 135, 137, 139, 143, 161, 179, 389, 427, 465, 512, 513, 514, 515, 526, 530, 531, 532,
	540, 548, 554, 556, 563, 587, 601, 636, 989, 990, 993, 995, 1719, 1720, 1723, 2049, 3659, 4045, 4190, 5060, 5061,
	6000, 6566, 6665, 6666, 6667, 6668, 6669, 6679, 6697, 10080,
}

var BodyVerbFields = []string{
	"delete", "_delete", "deleteall", "deleteselected", "removeall", "destroy", "_destroy", "purge",
}

const ButtonField = `^_?(change|save|update|dismiss|(de)?activate|approve|enable|disable|cancel|reset|clear)(it|all)?\d*$`

var Capabilities = []string{
	"fetch", "read_cookies", "read_page", "authorize", "learn",
}

var Classes = []string{
	"read", "write", "destructive",
}

const DeepestApplication = 3

const DeepestJSON = 10000

var DestructiveWords = []string{
	"delete", "remove", "trash", "drop", "purge", "revoke", "uninstall", "terminate", "destroy", "wipe", "archive",
	"close", "cancel", "reject", "disable", "reset", "clear", "empty", "force", "override", "bypass",
}

var DocumentFields = []string{
	"query", "operations",
}

var ErrorCodes = []string{
	"bad_request", "bad_config", "too_large", "unsupported", "no_browser", "port_taken", "host_stuck", "browser_unknown",
	"browser_ambiguous", "version_mismatch", "pairing_required", "pairing_denied", "domain_denied", "capability_denied",
	"permission_missing", "approval_required", "approval_denied", "policy_denied", "paused", "rate_limited", "site_error",
	"bot_wall", "outcome_unknown", "network", "timeout", "canceled", "too_many_redirects", "token_missing", "credential_failed",
	"internal",
}

var Features = []string{
	"rules", "tokens", "read_page", "learn",
}

var ForbiddenHeaders = []string{
	"accept-charset", "accept-encoding", "access-control-request-headers", "access-control-request-method", "connection",
	"content-length", "cookie", "cookie2", "date", "dnt", "expect", "host", "keep-alive", "origin", "referer", "set-cookie",
	"te", "trailer", "transfer-encoding", "upgrade", "user-agent", "via",
}

var ForbiddenKeys = []string{
	"__proto__", "constructor", "prototype",
}

const HarmfulStart = `(?i)^(delete|remove|purge|trash|destroy)([a-cf-z]|e[^d])[a-z]{2}`

var HarmfulWords = []string{
	"delete", "remove", "trash", "drop", "purge", "revoke", "uninstall", "terminate", "destroy", "wipe",
}

const HeartbeatMS = 3000

const InlineBody = 65536

const LeastBesideWildcard = 4

const LongestDeclaration = 32768

const LongestDomain = 260

const LongestFieldName = 1024

const LongestOtherPath = 4096

const LongestPointer = 1024

const LongestSignOut = 256

const LongestText = 256

const LongestURL = 4096

const MaxChunk = 262144

const MaxDepth = 32

const MaxMessages = 64

const MaxPlaintext = 327680

const MaxRequestBody = 134217728

const MaxStreams = 256

const MostDomains = 64

const MostFields = 50000

const MostFieldBytes = 2097152

const MostGraphQLPaths = 16

const MostGraphQLTokens = 50000

const MostInFlight = 64

const MostJSONDigits = 65536

const MostMatchFields = 16

const MostMatchValues = 64

const MostOtherPaths = 4

const MostOverrides = 4

const MostReads = 64

const MostRules = 64

const MostTokens = 16

const MostTokenPlaces = 16

var OtherPathFields = []string{
	"route", "_route", "r", "_url",
}

var OverrideFields = []string{
	"_method", "_httpmethod", "$httpmethod", "xhttpmethodoverride",
}

const Protocol = 1

const QueryVerbField = `^_?(?:(?:remove|destroy|purge|revoke|uninstall|terminate|wipe)(?:all|selected|ids?)?\d*$|delete)`

const ResumeGraceMS = 10000

const ScriptEnding = `\.(php\d?|aspx?|ashx|jspa?|do|action|cgi|pl|cfm|html?|json)$`

const ServerFields = 1000

const ServerFormBytes = 2097152

const ServerMultipartBytes = 8388608

const SessionWindow = 4194304

const SignOutAction = `(?:^|[^a-z]|user)(?:(?:log|sign)[^a-z]?(?:out|off)|end[^a-z]?session)(?:[^a-z]|$)`

const SignOutName = `^(?:special|user|account|customer|member|admin|session|do|force|global|single|sso|saml|oidc|cas|auth|ajax|wp|jspringsecurity)*(?:(?:log|sign)(?:out|off)|endsession)(?:all|everywhere|now|user|sessions?)*$`

const SilentBeats = 3

var StoredDocumentFields = []string{
	"id", "docid", "documentid", "queryid", "operationid", "hash", "queryhash", "sha256hash",
}

const StreamWindow = 2097152

const SwitchedOff = `(?i)^(0|false|no|off|null)$`

const TokenLookalike = `annonce|breadcrumb|platform`

const WindowFrames = 1024
