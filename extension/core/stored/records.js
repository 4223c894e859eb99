// The shapes that the background stores and that the extension's pages show.
// Stored shapes are a released format: add optional fields, or migrate in database.js.
// Times are milliseconds since 1970.

/** @import {HeaderList} from '../base/headers.js' */

/**
 * @typedef {'cookie' | 'local_storage' | 'session_storage' | 'meta' | 'input' | 'global' | 'request_header'
 *   | 'response' | 'element' | 'sapisid'} TokenSource
 *
 * @typedef {object} Token
 * @property {string} header It is empty if the token goes into form, json or query instead.
 * @property {TokenSource} from
 * @property {string} name
 * @property {string} pointer It is empty if unused, and so are prefix and decode.
 * @property {string} prefix
 * @property {string} decode
 * @property {string[]} to
 * @property {string} [form]
 * @property {string} [json]
 * @property {string} [query]
 * @property {string} [url]
 * @property {string} [attribute]
 * @property {string[]} [between]
 * @property {string[]} [only]
 *
 * @typedef {{kind: 'header' | 'form' | 'json' | 'query', name: string}} Destination
 */

/**
 * What the user approves. Lists are sorted, and domains are in punycode.
 * @typedef {object} Scope
 * @property {string[]} domains
 * @property {string[]} capabilities
 * @property {string} page Empty if there is none.
 * @property {boolean} inTab
 * @property {string[]} reads
 * @property {Token[]} tokens
 * @property {Rule[]} [rules]
 * @property {string[]} [graphql]
 */

/**
 * @typedef {object} Rule
 * @property {string} request A method or *, a space, and a path.
 * @property {[name: string, values: string[]][]} match
 * @property {RequestClass} class
 */

/**
 * @typedef {'read' | 'write' | 'destructive'} RequestClass
 * @typedef {'allow' | 'ask'} ReadMode
 * @typedef {'never' | 'ask' | 'allow' | 'allow_all'} WriteMode
 * @typedef {{tool: string, summary: string, class: RequestClass | '', asker?: string, title?: string}} Intent
 *   The client's own claim.
 */

/**
 * The one record in the settings store.
 * @typedef {object} BrowserRecord
 * @property {'browser'} id
 * @property {CryptoKeyPair} keys
 * @property {string} name
 * @property {boolean} paused
 * @property {boolean} [staysAwake] It is true if it is missing.
 * @property {boolean} [keepsValues] The log keeps the values that a card shows. It is true if it is missing.
 * @property {number} port The port that the user chose, or 0 for the one that the extension was installed with.
 */

/** @typedef {{title: string, class: RequestClass}} Tool What a client says that it offers. Nothing checks it. */

/**
 * A paired site.
 * @typedef {object} Site
 * @property {number} format
 * @property {string} id The client's fingerprint.
 * @property {string} name
 * @property {string} version
 * @property {Scope} scope
 * @property {Tool[]} [tools]
 * @property {ReadMode} reads
 * @property {WriteMode} writes
 * @property {number} approved
 * @property {number} major The extension's major version when it was approved.
 */

/**
 * @typedef {object} CardBase
 * @property {string} id
 * @property {string} site The client's fingerprint.
 * @property {string} name
 * @property {number} created
 * @property {number} expires
 *
 * @typedef {{kind: 'pairing', version: string, scope: Scope, tools?: Tool[], code: string}} PairingDetails
 * @typedef {CardBase & PairingDetails} PairingCard
 *
 * @typedef {object} RequestDetails
 * @property {'request'} kind
 * @property {string} hash The hash of the request, to which a one-shot grant is bound.
 * @property {boolean} direct The client sends this request itself, so the extension can check none of it.
 * @property {RequestClass} class
 * @property {string} [reason] Why the request has its class.
 * @property {string[]} [actions] The request's own words for what it does, such as "action: trash".
 * @property {boolean} [hasOtherPath] A header or a field asks the server to use another path than the URL's.
 * @property {string} method
 * @property {string} url
 * @property {HeaderList} headers
 * @property {Preview} preview
 * @property {Intent} intent
 * @property {Summary} [summary]
 * @property {Likeness} [like] It is absent if no other request is like this one.
 * @property {string} [group] Requests of one group share a card on screen.
 * @typedef {CardBase & RequestDetails} RequestCard
 *
 * @typedef {object} GrantDetails
 * @property {'grant'} kind
 * @property {string} hash Identical requests for a grant have the same hash, and share a card.
 * @property {'read' | 'write'} class
 * @property {number} duration
 * @property {string} reason
 * @property {string[]} paths
 * @property {string[]} tools
 * @typedef {CardBase & GrantDetails} GrantCard
 *
 * @typedef {PairingDetails | RequestDetails | GrantDetails} CardDetails
 * @typedef {PairingCard | RequestCard | GrantCard} Card
 */

/**
 * What a card says about a request.
 * @typedef {object} Summary
 * @property {string} title
 * @property {Flag[]} flags
 * @property {number} moreFlags How many more there was no room for.
 * @property {Row[]} rows
 * @property {number} moreFields How many fields are left to the details.
 * @property {boolean} isWhole It is false if some of the request was not searched for words of harm.
 * @property {KeptValue[]} kept The values for the history and the notification.
 *
 * @typedef {object} Flag A field that is shown whatever the client picked, under its own name.
 * @property {'harm' | 'mention' | 'override' | 'token'} why A mention is a word of harm in a sentence, or in the name
 *   of a field that is switched off.
 * @property {string} word The word of harm, from tabwire's own lists.
 * @property {string} name
 * @property {string} value
 *
 * @typedef {object} Row
 * @property {string} label
 * @property {{text: string, choice?: string, size?: number}[]} values `choice` is the client's label, and `size` a file's.
 * @property {number} more How many more values the field has.
 * @property {string} [old]
 *
 * @typedef {{label: string, value: string, old?: string}} KeptValue
 */

/**
 * The requests that are like one that the user saw.
 * @typedef {object} Likeness
 * @property {string} key A hash that all of them have. The rest describes them to the user.
 * @property {string} host
 * @property {string} request The method, and the path with "…" for each ID.
 * @property {string[]} terms What else they share, such as "action: update".
 */

/**
 * What became of the requests that one click answered.
 * @typedef {'denied' | 'allowed' | 'retry' | 'queued' | 'sent' | 'done' | 'refused' | 'unanswered' | 'failed'} Progress
 *   allowed: the rest is up to the client. retry: the client had stopped waiting. failed: it could not be sent.
 * @typedef {{id: string, site: string, title: string, where: string, counts: Partial<Record<Progress, number>>}} Receipt
 */

/**
 * A request body, made readable.
 * @typedef {object} Preview
 * @property {'empty' | 'json' | 'form' | 'multipart' | 'text' | 'binary'} kind
 * @property {number} size The size of the whole body, in bytes.
 * @property {string} text For json and text.
 * @property {{name: string, value?: string, filename?: string, size?: number}[]} fields For form and multipart.
 * @property {boolean} cut Some of the body is not shown.
 */

/**
 * @typedef {object} Grant
 * @property {string} id
 * @property {string} site
 * @property {RequestClass} class
 * @property {string} hash The hash of the one request that a one-shot grant allows. It is empty on a timed grant.
 * @property {string} label A one-shot grant's method, host and path, or a timed grant's reason.
 * @property {string[]} paths Prefixes that narrow a timed grant.
 * @property {string[]} tools Tool names that narrow a timed grant. The client names its own tools, unchecked.
 * @property {Likeness} [like] Narrows a timed grant to the requests that are like the one on its card.
 * @property {string} [title] The title of that card, or of a one-shot grant's.
 * @property {string} note
 * @property {number} expires
 */

/**
 * @typedef {object} LogEntry
 * @property {number} id Rises by one with each entry.
 * @property {number} time
 * @property {'request' | 'page' | 'cookies' | 'authorize' | 'pairing' | 'grant' | 'settings'} event
 * @property {string} site The site's name.
 * @property {string} client Its fingerprint.
 * @property {string} decision "allowed", "refused", "approved", "denied", "revoked" and so on.
 * @property {string} [method]
 * @property {string} [host]
 * @property {string} [path]
 * @property {RequestClass} [class]
 * @property {string} [tool]
 * @property {string} [asker] Who asked, in the client's words.
 * @property {string} [title] The title of the request's card.
 * @property {{label: string, value: string, old?: string}[]} [values] The card's values, cut short.
 * @property {string} [grant] The grant behind the decision; absent if the site's mode allowed it.
 * @property {string} [error] The error code that the client got.
 * @property {number} [status]
 * @property {number} [size] The size of the response body, in bytes.
 * @property {number} [duration] In milliseconds.
 * @property {number} [count] How many refusals this entry stands for, in a flood.
 */

/**
 * Everything that the popup and the dashboard show, except the log.
 * @typedef {object} View
 * @property {{connected: boolean, port: number, installedPort: number, clients: number, problem: string}} link
 * @property {{id: string, name: string, staysAwake: boolean, keepsValues: boolean}} browser
 * @property {boolean} paused
 * @property {Card[]} cards Oldest first.
 * @property {(Site & {permitted: boolean, stale: boolean})[]} sites
 *   permitted: the browser gives access to its hosts. stale: a new major version asks for approval again.
 * @property {Grant[]} grants
 * @property {Receipt[]} [receipts] Newest first.
 * @property {import('./recording.js').LearningView} [learning]
 */

/**
 * What the popup and the dashboard may ask of the background.
 * @typedef {{do: 'pair', card: string, reads: ReadMode, writes: WriteMode}
 *   | {do: 'accessRefused', site: string}
 *   | {do: 'allowOnce', card: string, note: string}
 *   | {do: 'allowTimed', card: string, note: string, duration: number, paths?: string[], tools?: string[], wide?: boolean}
 *   | {do: 'answerList', allowed: string[], denied: string[], note: string}
 *   | {do: 'dismiss', receipt: string}
 *   | {do: 'deny', card: string, note: string}
 *   | {do: 'setModes', site: string, reads: ReadMode, writes: WriteMode}
 *   | {do: 'revokeSite' | 'undoRevoke', site: string}
 *   | {do: 'revokeGrant', grant: string}
 *   | {do: 'stopLearning' | 'discardRecording', site: string}
 *   | {do: 'shareRecording', site: string, unticked: number[]}
 *   | {do: 'pause', paused: boolean}
 *   | {do: 'stayAwake' | 'keepValues', on: boolean}
 *   | {do: 'clearLog'}
 *   | {do: 'rename', name: string}
 *   | {do: 'setPort', port: number}} Command
 */

export {};
