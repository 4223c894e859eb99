// Code generated from extension/core/base/shared.js. DO NOT EDIT.

package shared

const AccessKeyName = `(access|private|api|app|feed|rss|ws|auth|bearer|circle)(token|key)$|signature$|^_?sid$`

var ActionFields = []string{
	"action", "do", "op", "cmd", "command", "task", "method", "_action", "_do", "_op", "_cmd", "_command", "_task",
	"_method",
}

var AntiForgeryNames = []string{
	"token", "_token", "sesc", "sessid",
}

var AntiForgeryParts = []string{
	"csrf", "xsrf", "nonce", "sectok", "sesskey", "forgery", "authenticitytoken", "verificationtoken", "securitytoken",
	"formtoken", "atltoken", "requesttoken", "xftoken", "pwgtoken", "formkey", "formhash", "postkey", "transientkey",
}

var AskingWords = []string{
	"get", "is", "has", "can", "show", "preview", "include", "exclude", "with", "without", "no", "not", "only", "allow",
	"how",
}

var BeforeObject = []string{
	"to", "from", "as", "all", "my", "new",
}

var BeforeVerb = []string{
	"do", "bulk", "mass", "batch", "quick", "force", "ajax",
}

var BesideVerb = []string{
	"is", "all", "selected", "id", "ids",
}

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

var ChangeVerbs = []string{
	"abandon", "abort", "accept", "ack", "acknowledge", "activate", "add", "adopt", "alter", "apply", "approve", "assign",
	"attach", "attend", "ban", "bump", "buy", "cancel", "checkin", "claim", "clear", "clone", "close", "convert", "create",
	"deactivate", "decline", "decrease", "decrement", "demote", "deny", "deregister", "detach", "disable", "disapprove",
	"discard", "disconnect", "dismiss", "downvote", "duplicate", "empty", "enable", "enqueue", "enrol", "enroll", "expire",
	"fave", "finish", "flip", "flush", "follow", "forget", "generate", "grant", "halt", "ignore", "impersonate", "increase",
	"increment", "insert", "invalidate", "invite", "join", "kick", "kill", "leave", "like", "lock", "loginas", "logoff",
	"logout", "make", "modify", "move", "movedown", "moveup", "mute", "optin", "optout", "pause", "pin", "poweroff",
	"promote", "publish", "purchase", "reboot", "recalculate", "recount", "redeem", "refund", "reindex", "reject",
	"reload", "rename", "renew", "reopen", "reorder", "repair", "replace", "reserve", "reset", "resolve", "restore",
	"resume", "retry", "retweet", "revert", "rollback", "rotate", "rsvp", "save", "send", "shutdown", "signoff", "signout",
	"snooze", "spam", "star", "steal", "stick", "submit", "subscribe", "suppress", "suspend", "swap", "switch", "take",
	"toggle", "trigger", "turnoff", "turnon", "unlink", "unsub", "upgrade", "upvote", "vote", "votedown", "voteup",
	"wake", "watch", "withdraw", "abbrechen", "abmelden", "abonnieren", "aendern", "ändern", "aktivieren", "anlegen",
	"ausloggen", "bestaetigen", "bestätigen", "deaktivieren", "entsperren", "freigeben", "freischalten", "hinzufuegen",
	"hinzufügen", "kuendigen", "kündigen", "leeren", "schliessen", "schließen", "senden", "speichern", "sperren", "stornieren",
	"verschieben", "zuruecksetzen", "zurücksetzen", "accepter", "activer", "ajouter", "annuler", "approuver", "deconnecter",
	"deconnexion", "déconnexion", "desabonner", "desactiver", "désactiver", "desinscription", "enregistrer", "envoyer",
	"fermer", "publier", "refuser", "retirer", "valider", "vider", "voter", "aceptar", "activar", "agregar", "anadir",
	"añadir", "anular", "aprobar", "bloquear", "cancelar", "cerrar", "confirmar", "desactivar", "desconectar", "enviar",
	"guardar", "publicar", "quitar", "rechazar", "salir", "vaciar", "votar", "aceitar", "adicionar", "aprovar", "ativar",
	"desativar", "fechar", "limpar", "sair", "salvar", "aggiungi", "annulla", "approva", "attiva", "chiudi", "conferma",
	"disattiva", "esci", "invia", "pubblica", "salva", "svuota", "vota", "activeren", "afmelden", "annuleren", "goedkeuren",
	"opslaan", "toevoegen", "uitloggen", "aktywuj", "anuluj", "dodaj", "wyloguj", "zapisz", "zatwierdz", "odhlasit",
	"pridat", "ulozit", "loggaut", "ekle", "onayla", "cikis", "tambah", "simpan", "keluar", "добавить", "выход", "выйти",
	"одобрить", "отменить", "сохранить", "添加", "退出", "取消", "追加",
}

var Classes = []string{
	"read", "write", "destructive",
}

var DecidingFields = []string{
	"action", "do", "op", "cmd", "command", "operation", "verb", "intent", "mode", "event", "type", "status", "state",
	"submit", "commit", "button", "aktion", "accion",
}

const DeepestApplication = 3

const DeepestJSON = 10000

var DestructiveWords = []string{
	"delete", "remove", "trash", "drop", "purge", "revoke", "uninstall", "terminate", "destroy", "wipe", "erase", "expunge",
	"archive", "close", "cancel", "reject", "disable", "reset", "clear", "empty", "force", "override", "bypass",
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
	"rules", "tokens", "read_page", "learn", "reads",
}

const FileEnding = `\.(zip|gz|tgz|bz2|xz|tar|7z|jar|exe|dmg|deb|rpm|apk|iso|pdf|docx?|xlsx?|pptx?|csv|txt|md|log|patch|diff|sql|ics|atom|rss|png|jpe?g|gif|svg|webp|ico|mp[34]|webm|m3u8|js|css|map|woff2?)$`

var FilterFields = []string{
	"status", "state", "type", "filter", "show", "scope", "kind", "folder", "mailbox", "box", "event", "assignee",
	"level", "mbox", "name",
}

var ForbiddenHeaders = []string{
	"accept-charset", "accept-encoding", "access-control-request-headers", "access-control-request-method", "connection",
	"content-length", "cookie", "cookie2", "date", "dnt", "expect", "host", "keep-alive", "origin", "referer", "set-cookie",
	"te", "trailer", "transfer-encoding", "upgrade", "user-agent", "via",
}

var ForbiddenKeys = []string{
	"__proto__", "constructor", "prototype",
}

const FrontScript = `\/[^/]+\.(php\d?|f?cgi|pl|py|cfm|aspx?)\/`

const HarmfulStart = `(?i)^(delete|remove|purge|trash|destroy)([a-cf-z]|e[^d])[a-z]{2}`

var HarmfulWords = []string{
	"delete", "remove", "trash", "drop", "purge", "revoke", "uninstall", "terminate", "destroy", "wipe",
}

const HarmInsideWord = `(?:^|[^n]|[^u]n)(delete|remove|destroy|uninstall|loeschen|löschen|删除|刪除|削除|삭제)(?:$|[^dr]|d(?:oc|ata|ir|raft|evice|omain)|r[a-z]{2})`

var HarmVerbs = []string{
	"delete", "remove", "trash", "drop", "purge", "revoke", "uninstall", "terminate", "destroy", "wipe", "erase", "expunge",
	"del", "rm", "prune", "truncate", "löschen", "loeschen", "loschen", "lösche", "loesche", "entfernen", "supprimer",
	"suppr", "supprime", "effacer", "eliminar", "borrar", "excluir", "apagar", "remover", "deletar", "elimina", "eliminare",
	"cancella", "rimuovi", "verwijder", "verwijderen", "wissen", "usun", "usuń", "smazat", "odstranit", "radera", "slett",
	"slet", "poista", "torles", "törlés", "sterge", "sil", "hapus", "xoa", "удалить", "удаление", "udalit", "видалити",
	"shanchu", "删除", "刪除", "削除", "삭제",
}

const HeartbeatMS = 3000

const IDValue = `(?i)^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$|^[0-9a-f]{24}$`

const InlineBody = 65536

const LeastBesideWildcard = 4

var LinkActionFields = []string{
	"action2", "act", "subaction", "fuseaction", "doaction", "dopost", "cmnd", "subcmd", "subop", "operation", "func",
	"fn", "exec", "aktion", "accion", "acao", "azione", "actie", "akcja", "akce",
}

const LongestCommand = 128

const LongestDeclaration = 32768

const LongestDomain = 260

const LongestFieldName = 1024

const LongestOtherPath = 4096

const LongestPointer = 1024

const LongestSignOut = 256

const LongestText = 256

const LongestURL = 4096

const ManualPage = `\/(docs|documentation|manual|guides?|reference|faq|tagged)\/`

const MaxChunk = 262144

const MaxDepth = 32

const MaxMessages = 64

const MaxPlaintext = 327680

const MaxRequestBody = 134217728

const MaxStreams = 256

const MixedValue = `(?i)^[^ ]{3,}(\d[a-z]|[a-z]\d)|^[^ ]{0,2}(\d[a-z]|[a-z]\d)[^ ]{3}`

const MostCommandWords = 5

const MostDomains = 64

const MostFields = 50000

const MostFieldBytes = 2097152

const MostGraphQLPaths = 16

const MostGraphQLTokens = 50000

const MostInFlight = 64

const MostJSONDigits = 65536

const MostJSONValues = 16

const MostMatchFields = 16

const MostMatchValues = 64

const MostOtherPaths = 4

const MostOverrides = 4

const MostReads = 64

const MostRules = 64

const MostRuleSegments = 16

const MostTokens = 16

const MostTokenPlaces = 16

const NounEnding = `^(?:[\s\S]{0,3}$|ment|ation|ance|able|ee|er|or|ing|ed|ion)`

var NounLikeVerbs = []string{
	"archive", "backup", "block", "bookmark", "boost", "build", "change", "checkout", "clean", "cleanup", "complete",
	"confirm", "copy", "deploy", "execute", "fav", "favorite", "favourite", "flag", "fork", "hide", "import", "install",
	"launch", "mark", "merge", "migrate", "moderate", "pay", "protect", "rate", "refresh", "register", "run", "scan",
	"set", "share", "start", "sticky", "stop", "sync", "transfer", "update", "upload", "verify",
}

const NoTokenName = `(page|paging|next|continuation|sync|sort|cache)(token|key)$|(build|issue|plan|project|space)key$|cursor$|[^s]id$|^id$|ids$|sha$|commit$`

var ObjectWords = []string{
	"account", "address", "admin", "album", "all", "answer", "article", "attachment", "banner", "basket", "blog", "bookmark",
	"branch", "cache", "cart", "cat", "category", "cmd", "comment", "contact", "copy", "coupon", "cron", "customer",
	"data", "default", "device", "doc", "draft", "entry", "event", "fav", "favorite", "feed", "file", "folder", "forum",
	"friend", "group", "image", "issue", "it", "item", "job", "lang", "language", "light", "line", "link", "mail",
	"member", "message", "metadata", "module", "msg", "news", "note", "notice", "notification", "now", "option", "order",
	"page", "password", "photo", "plugin", "poll", "post", "product", "profile", "project", "read", "record", "reply",
	"review", "role", "row", "rule", "seen", "selected", "session", "setting", "shipping", "site", "state", "status",
	"tag", "task", "theme", "thread", "ticket", "topic", "unread", "url", "user", "version", "watch", "watcher", "wishlist",
}

var OtherPathFields = []string{
	"route", "_route", "r", "_url",
}

var OutputWords = []string{
	"download", "export", "feed", "rss", "atom", "ical", "calendar", "list", "search", "query", "status", "log", "logs",
	"console", "artifact", "artifacts", "badge", "raw", "history", "info", "details", "diff", "report", "results",
	"stats", "preview", "thumbnail", "json", "notes", "progress",
}

var OverrideFields = []string{
	"_method", "_httpmethod", "$httpmethod", "xhttpmethodoverride",
}

var PageFields = []string{
	"controller", "route", "r", "module", "option", "view", "page", "p", "tab", "lang", "locale", "server", "db", "table",
	"limit", "offset", "count", "start", "format", "callback", "v", "version", "expires",
}

var PagingFields = []string{
	"start", "stop", "end", "startpage",
}

const PlainRuleText = `^([\w.:@,=+~/[\]-]|%[0-9A-F]{2}){0,64}$`

var PossibleTokenEndings = []string{
	"token", "tok", "tkn", "jeton", "hash", "key", "auth", "sig", "signature", "secret", "security", "checksum", "hmac",
	"sess", "session", "sessionid",
}

var PossibleTokenNames = []string{
	"sid", "_sid", "sec", "_sec",
}

const Protocol = 1

const QueryVerbField = `^_?(?:(?:remove|destroy|purge|revoke|uninstall|terminate|wipe)(?:all|selected|ids?)?\d*$|delete)`

const RandomTokenName = `^([0-9a-f]{32}|[a-f][0-9a-f]{6,11})$`

const RandomValue = `^[\w+=-]+$`

const ReadNoun = `^feed([^b]|$)|^(count|index|info|details?|history|diff|raw|help|stats|summary|overview|rss|atom|ical|logs?|results|ping|version|and|or|eq)$`

const ReadVerb = `^(get|list|view|show|search)|^(query|filter|find|fetch|read|display|browse|lookup|load|print|preview|export|download|describe|compare|render|parse|suggest|autocomplete|opensearch|anzeigen|ansehen|suchen?|voir|afficher|rechercher|ver|buscar|mostrar|consultar)$`

const RepositoryFile = `\/[^/]+\/[^/]+\/((blob|tree|raw|blame)\/[0-9]*[^/0-9][^/]*|(src|commits)\/(branch|tag|commit|main|master|[0-9a-f]{7,40}))\/[^/]|\/(repos|repository)\/[\s\S]*\/(contents|browse|entry|raw|annotate|changes)\/[\s\S]*\.\w+$`

const ResumeGraceMS = 10000

var ResumingFields = []string{
	"CSRF_Token",
}

const ScriptEnding = `\.(php\d?|aspx?|ashx|jspa?|do|action|cgi|pl|cfm|html?|json)$`

var SearchFields = []string{
	"q", "s", "k", "kw", "qs", "query", "search", "searchterm", "searchtext", "term", "terms", "keyword", "keywords",
	"phrase", "find", "pattern", "prefix", "contains", "jql", "cql", "suche", "recherche", "buscar", "busqueda", "busca",
	"sort", "sortby", "orderby",
}

const SecretLook = `\d{10}|([a-z][A-Z]+){5}`

const ServerFields = 1000

const ServerFormBytes = 2097152

const ServerMultipartBytes = 8388608

const SessionWindow = 4194304

const SharedTokenName = `(token|tok|tkn|jeton)$|^_?(hash|h|t)$`

const ShortestLongVerb = 6

const ShortestRandom = 16

const ShortestSharedToken = 8

const SignOutAction = `(?:^|[^a-z]|user)(?:(?:log|sign)[^a-z]?(?:out|off)|end[^a-z]?session)(?:[^a-z]|$)`

const SignOutName = `^(?:special|user|account|customer|member|admin|session|do|force|global|single|sso|saml|oidc|cas|auth|ajax|wp|jspringsecurity)*(?:(?:log|sign)(?:out|off)|endsession)(?:all|everywhere|now|user|sessions?)*$`

const SilentBeats = 3

var StateFields = []string{
	"status", "state",
}

var StateWords = []string{
	"done", "paid", "sent", "hidden", "taken", "built", "active", "inactive", "geloescht", "gelöscht", "supprimé",
	"eliminado", "borrado",
}

var StoredDocumentFields = []string{
	"id", "docid", "documentid", "queryid", "operationid", "hash", "queryhash", "sha256hash",
}

const StreamWindow = 2097152

const SwitchedOff = `(?i)^(0|false|no|off|null)$`

var TextFields = []string{
	"q", "s", "k", "kw", "qs", "query", "search", "searchterm", "searchtext", "term", "terms", "keyword", "keywords",
	"phrase", "find", "pattern", "prefix", "contains", "jql", "cql", "suche", "recherche", "buscar", "busqueda", "busca",
	"sort", "sortby", "orderby", "text", "title", "subject", "username", "user", "author", "login", "tag", "tags",
	"label", "labels", "topic", "category", "cat", "slug", "path", "file", "filename", "ref", "branch", "order", "by",
	"dir", "direction", "fields", "field", "columns", "include", "exclude", "expand", "embed", "select", "context",
	"tab", "lang", "language", "message", "msg", "notice", "source", "medium", "campaign", "content", "from", "redirect",
	"next", "return", "back", "referer", "referrer", "highlight",
}

const TokenHeader = `(?i)csrf|xsrf|nonce`

const TokenInPath = `(?i);[\w.]*(stok|csrf|nonce|token)=[^/;]`

const TokenLookalike = `annonce|breadcrumb|platform`

const TwiceMixed = `(?i)\d[a-z].*\d[a-z]`

const VagueTokenName = `(code|check|stamp|ticket|verify|confirm)$|^_?(t|h|k|c|cs|st)$`

var VerbsBeforeObject = []string{
	"change", "hide", "mark", "set", "update",
}

var VerbEndings = []string{
	"ed", "s", "ing", "ion", "al",
}

const WindowFrames = 1024
