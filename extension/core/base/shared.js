// The words, limits, error codes and feature names that the extension and the Go code share. This file is their only
// source. After you change it, run `go generate ./internal/base/shared`, which writes the same names for Go.
//
// A value is a number, a list, or a pattern that means the same to JavaScript and to Go's package regexp.

/** @param {TemplateStringsArray} text */
const list = ([text]) => text.trim().split(/\s+/);

// The protocol.

export const PROTOCOL = 1;
/** What this extension enforces beyond release 0.1.0. A client refuses a site that needs a feature which is not here. */
export const FEATURES = list`rules tokens read_page learn reads`;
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
/** How many of a form's values are searched for harm if they hold JSON. */
export const MOST_JSON_VALUES = 16;
export const MOST_OVERRIDES = 4;
/** These three bound the work of matching rules against the other paths that a request's fields carry. */
export const MOST_OTHER_PATHS = 4;
export const DEEPEST_APPLICATION = 3;
export const LONGEST_OTHER_PATH = 4096;
/** How much of an action is searched for a way to sign out. Anything longer is prose. */
export const LONGEST_SIGN_OUT = 256;
/** A longer name, value or part of a path is not searched for change words. */
export const LONGEST_COMMAND = 128;
/** A value or a part of a path with more words is a title, as in /blog/how-we-add-milk-to-tea. */
export const MOST_COMMAND_WORDS = 5;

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
export const SWITCHED_OFF = /^(0|false|no|off|null)$/iu;

/** In a link, these choose what it does too. So does any other name that ends in the word "action". */
export const LINK_ACTION_FIELDS = list`
  action2 act subaction fuseaction doaction dopost cmnd subcmd subop operation func fn exec aktion accion acao azione
  actie akcja akce`;
/** A field whose name ends in one of these words searches or sorts, which explains a token: the form sent it along. */
export const SEARCH_FIELDS = list`
  q s k kw qs query search searchterm searchtext term terms keyword keywords phrase find pattern prefix contains jql cql
  suche recherche buscar busqueda busca sort sortby orderby`;
/** A field whose name ends in one of these words holds text, or says how to show a page. Its value is no change word. */
export const TEXT_FIELDS = [
  ...SEARCH_FIELDS,
  ...list`
    text title subject username user author login tag tags label labels topic category cat slug path file filename ref
    branch order by dir direction fields field columns include exclude expand embed select context tab lang language
    message msg notice source medium campaign content from redirect next return back referer referrer highlight`,
];
/** A field whose name ends in one of these words only chooses a page or its form, and names nothing to act on. */
export const PAGE_FIELDS = list`
  controller route r module option view page p tab lang locale server db table limit offset count start format callback
  v version expires`;
/** A field whose name ends in one of these words narrows a list, unless the link names one item. */
export const FILTER_FIELDS = list`
  status state type filter show scope kind folder mailbox box event assignee level mbox name`;
/** Beside the ID of an item, such a field may set its state, whatever the value is. */
export const STATE_FIELDS = list`status state`;
/** In a body, the value of a field whose name ends in one of these words can ask for harm. */
export const DECIDING_FIELDS = list`
  action do op cmd command operation verb intent mode event type status state submit commit button aktion accion`;
/** A name that starts with one of these words only asks or describes, as in can_delete. */
export const ASKING_WORDS = list`get is has can show preview include exclude with without no not only allow how`;
/** These names say where a list starts. */
export const PAGING_FIELDS = list`start stop end startpage`;

// Anti-forgery tokens.

/** The name of such a token has one of these in it. */
export const ANTI_FORGERY_PARTS = list`
  csrf xsrf nonce sectok sesskey forgery authenticitytoken verificationtoken securitytoken formtoken atltoken
  requesttoken xftoken pwgtoken formkey formhash postkey transientkey`;
/** Or it is one of these, or ends in "crumb". */
export const ANTI_FORGERY_NAMES = list`token _token sesc sessid`;
/** The names that Joomla and SMF give it are random. */
export const RANDOM_TOKEN_NAME = /^([0-9a-f]{32}|[a-f][0-9a-f]{6,11})$/;
/** Feeds and ordinary pages have a token under such a name too, so it raises doubt only beside something to act on. */
export const SHARED_TOKEN_NAME = /(token|tok|tkn|jeton)$|^_?(hash|h|t)$/;
export const SHORTEST_SHARED_TOKEN = 8;
/** Request Tracker answers a link that it has stopped with a link that resumes it. That one has only this field. */
export const RESUMING_FIELDS = list`CSRF_Token`;
/** These ordinary words hold one of those names. */
export const TOKEN_LOOKALIKE = /annonce|breadcrumb|platform/g;
/** A name with such an ending, or one of the names after that, may be that of such a token or of a key that gives access. */
export const POSSIBLE_TOKEN_ENDINGS = list`
  token tok tkn jeton hash key auth sig signature secret security checksum hmac sess session sessionid`;
export const POSSIBLE_TOKEN_NAMES = list`sid _sid sec _sec`;
/** Of those, these are surely keys. With one, only a word that is surely a verb makes a GET a write. */
export const ACCESS_KEY_NAME = /(access|private|api|app|feed|rss|ws|auth|bearer|circle)(token|key)$|signature$|^_?sid$/;
/** These do only if the value has letters and digits. */
export const VAGUE_TOKEN_NAME = /(code|check|stamp|ticket|verify|confirm)$|^_?(t|h|k|c|cs|st)$/;
export const MIXED_VALUE = /^[^ ]{3,}(\d[a-z]|[a-z]\d)|^[^ ]{0,2}(\d[a-z]|[a-z]\d)[^ ]{3}/iu;
/** Under any other name, a token is known by its look. */
export const SHORTEST_RANDOM = 16;
export const RANDOM_VALUE = /^[\w+=-]+$/;
export const TWICE_MIXED = /\d[a-z].*\d[a-z]/i;
/** These are no tokens, whatever they look like. */
export const NO_TOKEN_NAME =
  /(page|paging|next|continuation|sync|sort|cache)(token|key)$|(build|issue|plan|project|space)key$|cursor$|[^s]id$|^id$|ids$|sha$|commit$/;
/** OpenWrt and some Java applications put the token after a semicolon in the path. */
export const TOKEN_IN_PATH = /;[\w.]*(stok|csrf|nonce|token)=[^/;]/iu;
export const TOKEN_HEADER = /csrf|xsrf|nonce/i;
/** A UUID, or an ID of MongoDB. */
export const ID_VALUE = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$|^[0-9a-f]{24}$/i;

// Words.

/** These mean harm even in a link that has no token. */
export const HARMFUL_WORDS = list`delete remove trash drop purge revoke uninstall terminate destroy wipe`;
/** Some sites run the words of an action together, as in deletecomment. The word "deleted" only describes. */
export const HARMFUL_START = /^(delete|remove|purge|trash|destroy)([a-cf-z]|e[^d])[a-z]{2}/i;
/** These make a write destructive. In a link, the extra ones often name a view, such as an archive. */
export const DESTRUCTIVE_WORDS = [
  ...HARMFUL_WORDS,
  ...list`erase expunge archive close cancel reject disable reset clear empty force override bypass`,
];
/** The change words that mean harm. */
export const HARM_VERBS = [
  ...HARMFUL_WORDS,
  ...list`
    erase expunge del rm prune truncate
    löschen loeschen loschen lösche loesche entfernen supprimer suppr supprime effacer eliminar borrar excluir apagar
    remover deletar elimina eliminare cancella rimuovi verwijder verwijderen wissen usun usuń smazat odstranit radera
    slett slet poista torles törlés sterge sil hapus xoa удалить удаление udalit видалити shanchu 删除 刪除 削除 삭제`,
];
/** These mean harm even inside a longer word, as in doremovepage. They do not in undelete, deleted or remover. */
export const HARM_INSIDE_WORD = new RegExp(
  '(?:^|[^n]|[^u]n)(delete|remove|destroy|uninstall|loeschen|löschen|删除|刪除|削除|삭제)' +
    '(?:$|[^dr]|d(?:oc|ata|ir|raft|evice|omain)|r[a-z]{2})',
);
/** The other change words. Each also counts after "un" or "re". */
export const CHANGE_VERBS = list`
  abandon abort accept ack acknowledge activate add adopt alter apply approve assign attach attend ban bump buy cancel
  checkin claim clear clone close convert create deactivate decline decrease decrement demote deny deregister detach
  disable disapprove discard disconnect dismiss downvote duplicate empty enable enqueue enrol enroll expire fave
  finish flip flush follow forget generate grant halt ignore impersonate increase increment insert invalidate invite
  join kick kill leave like lock loginas logoff logout make modify move movedown moveup mute optin optout pause pin
  poweroff promote publish purchase reboot recalculate recount redeem refund reindex reject reload rename renew reopen
  reorder repair replace reserve reset resolve restore resume retry retweet revert rollback rotate rsvp save send
  shutdown signoff signout snooze spam star steal stick submit subscribe suppress suspend swap switch take toggle
  trigger turnoff turnon unlink unsub upgrade upvote vote votedown voteup wake watch withdraw

  abbrechen abmelden abonnieren aendern ändern aktivieren anlegen ausloggen bestaetigen bestätigen deaktivieren entsperren
  freigeben freischalten hinzufuegen hinzufügen kuendigen kündigen leeren schliessen schließen senden speichern sperren
  stornieren verschieben zuruecksetzen zurücksetzen
  accepter activer ajouter annuler approuver deconnecter deconnexion déconnexion desabonner desactiver désactiver
  desinscription enregistrer envoyer fermer publier refuser retirer valider vider voter
  aceptar activar agregar anadir añadir anular aprobar bloquear cancelar cerrar confirmar desactivar desconectar enviar
  guardar publicar quitar rechazar salir vaciar votar
  aceitar adicionar aprovar ativar desativar fechar limpar sair salvar
  aggiungi annulla approva attiva chiudi conferma disattiva esci invia pubblica salva svuota vota
  activeren afmelden annuleren goedkeuren opslaan toevoegen uitloggen
  aktywuj anuluj dodaj wyloguj zapisz zatwierdz odhlasit pridat ulozit loggaut ekle onayla cikis tambah simpan keluar
  добавить выход выйти одобрить отменить сохранить 添加 退出 取消 追加`;
/** These change words also name things, as in /archive/2020.zip. */
export const NOUN_LIKE_VERBS = list`
  archive backup block bookmark boost build change checkout clean cleanup complete confirm copy deploy execute fav
  favorite favourite flag fork hide import install launch mark merge migrate moderate pay protect rate refresh
  register run scan set share start sticky stop sync transfer update upload verify`;
/** Of those, these are surely verbs before an object, as in mark_read and setstatus. */
export const VERBS_BEFORE_OBJECT = list`change hide mark set update`;
/** The inflections that no ending gives away, and the other words for the state of an item. */
export const STATE_WORDS = list`done paid sent hidden taken built active inactive geloescht gelöscht supprimé eliminado borrado`;
/** What a verb is run together with, as in addtocart or userban. */
export const OBJECT_WORDS = list`
  account address admin album all answer article attachment banner basket blog bookmark branch cache cart cat category
  cmd comment contact copy coupon cron customer data default device doc draft entry event fav favorite feed file
  folder forum friend group image issue it item job lang language light line link mail member message metadata module
  msg news note notice notification now option order page password photo plugin poll post product profile project read
  record reply review role row rule seen selected session setting shipping site state status tag task theme thread
  ticket topic unread url user version watch watcher wishlist`;
/** What may stand before a verb or before its object in such a word, as in bulkapprove and addtocart. */
export const BEFORE_VERB = list`do bulk mass batch quick force ajax`;
export const BEFORE_OBJECT = list`to from as all my new`;
export const VERB_ENDINGS = list`ed s ing ion al`;
/** A long verb with anything after it is a hint, as in updatehardware, unless the rest makes it a noun. */
export const NOUN_ENDING = /^(?:[\s\S]{0,3}$|ment|ation|ance|able|ee|er|or|ing|ed|ion)/u;
export const SHORTEST_LONG_VERB = 6;
/** These words leave a button's name as plain as the verb alone, as in delete_all. */
export const BESIDE_VERB = list`is all selected id ids`;
/** An action that has such a word only reads, unless it has a change word too. */
export const READ_VERB = new RegExp(
  '^(get|list|view|show|search)|^(query|filter|find|fetch|read|display|browse|lookup|load|print|preview|export|download|' +
    'describe|compare|render|parse|suggest|autocomplete|opensearch|anzeigen|ansehen|suchen?|voir|afficher|rechercher|' +
    'ver|buscar|mostrar|consultar)$',
);
/** So does an action that starts with such a word. The last three join or compare the terms of a filter. */
export const READ_NOUN =
  /^feed([^b]|$)|^(count|index|info|details?|history|diff|raw|help|stats|summary|overview|rss|atom|ical|logs?|results|ping|version|and|or|eq)$/;
/** A path that ends in one of these words gives something out, so a noun-like verb before it is a noun. */
export const OUTPUT_WORDS = list`
  download export feed rss atom ical calendar list search query status log logs console artifact artifacts badge raw
  history info details diff report results stats preview thumbnail json notes progress`;
/** A path with such an ending names a file, and not something to do. */
export const FILE_ENDING = new RegExp(
  '\\.(zip|gz|tgz|bz2|xz|tar|7z|jar|exe|dmg|deb|rpm|apk|iso|pdf|docx?|xlsx?|pptx?|csv|txt|md|log|patch|diff|sql|' +
    'ics|atom|rss|png|jpe?g|gif|svg|webp|ico|mp[34]|webm|m3u8|js|css|map|woff2?)$',
);
/** The words in the path of a file in a repository ask for nothing. After "blob" and the like comes a branch, not an ID. */
export const REPOSITORY_FILE = new RegExp(
  '/[^/]+/[^/]+/((blob|tree|raw|blame)/[0-9]*[^/0-9][^/]*|(src|commits)/(branch|tag|commit|main|master|[0-9a-f]{7,40}))/[^/]|' +
    '/(repos|repository)/[\\s\\S]*/(contents|browse|entry|raw|annotate|changes)/[\\s\\S]*\\.\\w+$',
);
/** Such a page is about signing out, and does not do it. */
export const MANUAL_PAGE = /\/(docs|documentation|manual|guides?|reference|faq|tagged)\//;
export const SIGN_OUT_ACTION = /(?:^|[^a-z]|user)(?:(?:log|sign)[^a-z]?(?:out|off)|end[^a-z]?session)(?:[^a-z]|$)/;
/** A name counts only if it has nothing but these beside the word, so /blog/logout-tips is not a way to sign out. */
export const SIGN_OUT_NAME = new RegExp(
  '^(?:special|user|account|customer|member|admin|session|do|force|global|single|sso|saml|oidc|cas|auth|ajax|wp|jspringsecurity)*' +
    '(?:(?:log|sign)(?:out|off)|endsession)(?:all|everywhere|now|user|sessions?)*$',
);
/** A script that may stand before the real path, as in /index.php/cart. */
export const FRONT_SCRIPT = /\/[^/]+\.(php\d?|f?cgi|pl|py|cfm|aspx?)\//;
export const SCRIPT_ENDING = /\.(php\d?|aspx?|ashx|jspa?|do|action|cgi|pl|cfm|html?|json)$/;

// The read rule that a refusal offers.

export const MOST_RULE_SEGMENTS = 16;
/** Such a name, value or part of a path needs no escape in a rule. */
export const PLAIN_RULE_TEXT = /^([\w.:@,=+~/[\]-]|%[0-9A-F]{2}){0,64}$/;
/** Besides MIXED_VALUE, this is how a secret looks. */
export const SECRET_LOOK = /\d{10}|([a-z][A-Z]+){5}/;
