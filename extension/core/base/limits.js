// The protocol's limits, and every timing of the extension.
//
// Keep each timing on one line, as a plain number: the browser tests shorten waits by rewriting these lines in the
// copy that they install.

// The client and the extension must agree on these.
export {
  FEATURES, HEARTBEAT_MS, INLINE_BODY, MAX_CHUNK, MAX_DEPTH, MAX_MESSAGES, MAX_PLAINTEXT, MAX_REQUEST_BODY, MAX_STREAMS,
  PROTOCOL, RESUME_GRACE_MS, SESSION_WINDOW, SILENT_BEATS, STREAM_WINDOW, WINDOW_FRAMES,
} from './shared.js'; // prettier-ignore

// Cards, grants and the log.

/** How many requests may share a card. */
export const LONGEST_LIST = 200;
/** How long a card waits for an answer, and how long "Allow once" waits for its request: 5 minutes. */
export const CARD_LIFETIME_MS = 300_000;
/** The length of the timed grant that a request card offers: 30 minutes. */
export const OFFERED_GRANT_MS = 1_800_000;
/** How long the popup says that an answered request was done or denied. */
export const RECEIPT_MS = 15_000;
/** How long a notification waits for more requests to join its card. */
export const NOTIFY_GATHER_MS = 300;
/** The longest timed grant: 8 hours. */
export const LONGEST_GRANT_MS = 28_800_000;
/** The longest wait that a client may ask for. setTimeout fires at once for anything longer. */
export const LONGEST_TIMER_MS = 2_147_483_647;
/** How often expired cards and grants are removed. */
export const SWEEP_MS = 1000;
/** The period over which pairing attempts are counted. */
export const PAIRING_RATE_PERIOD_MS = 60_000;
/** The period over which a site's refusals are counted, to notice a flood. */
export const REFUSAL_RATE_PERIOD_MS = 60_000;
/** How long a log entry waits for others, so that they are stored in one transaction. */
export const LOG_GATHER_MS = 250;

// Finding the host, and keeping the worker running.

/** The pause between two looks for a host. */
export const PROBE_MS = 500;
/** The pause just after a host has gone, when another client is probably about to take over. */
export const PROBE_FASTEST_MS = 15;
/** The pause for a short while after that. */
export const PROBE_FAST_MS = 100;
/** How long the program on the port has to answer a probe. */
export const PROBE_TIMEOUT_MS = 2000;
/** The extra pause while the port belongs to a program that is not a host. */
export const STRANGER_PAUSE_MS = 2000;
/** How often the worker calls the browser. The browser stops a worker that has been idle for 30 seconds. */
export const KEEP_ALIVE_MS = 20_000;
/**
 * How often an alarm restarts a stopped worker. A client waits three seconds for a browser, so this is shorter.
 * Chromium raises it to 30 seconds for an extension from its store.
 */
export const WAKE_ALARM_MS = 2000;

// Sessions and streams.

/** How long a head or a chunk waits for more, so that a small response takes one frame. */
export const FRAME_GATHER_MS = 2;
/** The same wait while many of the client's requests are queued, so that their answers share frames. */
export const BACKLOG_GATHER_MS = 15;
/** How long a part of a chunk waits for the rest, once a response has turned out to be large. */
export const CHUNK_GATHER_MS = 10;
/** How long an acknowledgement waits for another frame to carry it. */
export const ACK_DELAY_MS = 1000;
/** How long a session waits before it tries a congested link again. */
export const BACK_OFF_MS = 20;
/** The period over which a session's resent bytes are counted. */
export const RESEND_PERIOD_MS = 1000;
/** What an operation that reaches no site costs its session, so that a flood leaves time for other clients. */
export const OPERATION_MS = 4;
/** How long an upload may stall, or a response stay unread, before its stream fails. */
export const STALL_MS = 60_000;
/** How long a client may take nothing of a response of which Firefox holds too much. */
export const UNREAD_MS = 2000;
/** For how long after a new request large downloads slow down. */
export const GIVE_WAY_FOR_MS = 50;
/** How long such a download pauses after each full chunk. */
export const GIVE_WAY_PER_CHUNK_MS = 6;

// Sending, tabs and tokens.

/** How long to wait for webRequest to report where a redirect leads. */
export const REDIRECT_WAIT_MS = 5000;
/** How long after a doubtful read's redirect a request for its target counts as the next hop. */
export const NEXT_HOP_MS = 10_000;
/** How long to wait for webRequest to report repeated headers, or why a request failed. */
export const DETAIL_WAIT_MS = 250;
/** How long a request that could not connect waits for the proof that it was never sent. */
export const UNSENT_WAIT_MS = 1000;
/** How long a tab has to answer a script before it counts as stuck. */
export const TAB_ANSWER_MS = 2000;
/** How long after a tab's fetch fails its port may close, if the cause was that the tab left the page. */
export const TAB_LEAVING_MS = 100;
/** The pause between two looks for a token in a page that is loading. */
export const TOKEN_POLL_MS = 50;
/** How long the GET for a token from a response may take. */
export const TOKEN_FETCH_MS = 20_000;
/** The period over which a site's page loads for refused tokens are counted. */
export const TOKEN_RELOAD_PERIOD_MS = 60_000;
/** How long a helper tab stays open after its last request. */
export const HELPER_TAB_IDLE_MS = 30_000;
/** How long a helper tab has to load its page. */
export const HELPER_TAB_LOAD_MS = 20_000;
/** How long a loaded helper tab has for its script to fetch a token, or for single sign-on to come back. */
export const HELPER_TAB_AFTER_LOAD_MS = 5000;

// Reading a page in a tab.

/** The pause between two looks at a page that is being read. */
export const PAGE_POLL_MS = 100;
/** How long a look may go unanswered before it is repeated. The wait doubles each time. */
export const PAGE_ASK_AGAIN_MS = 2000;
/** How long a page must stay the same to count as settled. A hidden tab's intervals fire only once a second. */
export const PAGE_QUIET_MS = 1200;
/** The same for a page that is nearly empty, or says that it is loading. */
export const PAGE_SPARSE_QUIET_MS = 3000;
/** How long one of the page's own requests is waited for. One that takes longer is probably a long poll. */
export const PAGE_REQUEST_MS = 4000;
/** How long a page may keep changing after it has loaded. Then it is read as it is. */
export const PAGE_SETTLE_MS = 15_000;
/** How long a tab may stay outside the site's domains, so that single sign-on can come back. */
export const PAGE_AWAY_MS = 5000;
/** How long reading a page may take in all, once its tab is open. */
export const PAGE_TOTAL_MS = 30_000;

// Learning.

/** How long the user is watched unless they click Stop: 15 minutes. */
export const LEARN_WATCH_MS = 900_000;
/** How long a recording waits for Share or Discard: 15 minutes. */
export const LEARN_REVIEW_MS = 900_000;
/** How long the GETs that look for tokens may take in all. */
export const LEARN_SEARCH_MS = 45_000;
/** How long one of those GETs may take. It may be a poll that the site holds open. */
export const LEARN_GET_MS = 8000;
/** The shortest pause between two requests to a tab to look at its page. */
export const LEARN_LOOK_MS = 50;
/** The shortest pause between two readings of a page's global variables. */
export const LEARN_GLOBALS_MS = 2000;

// The popup and the dashboard.

/** How long a button stays disabled after it appears or moves. This is longer than a double click. */
export const BUTTON_SETTLE_MS = 600;
/** A card that has just appeared takes in more requests, ticked, until none has come for this long. */
export const LIST_QUIET_MS = 1000;
/** It does so for this long at most, because by then the user may have read it. */
export const LIST_GATHER_MS = 3000;
/** How long changes to a long list of cards or grants wait for more, before the popup is told. */
export const VIEW_GATHER_MS = 150;
/** How long a view waits before it connects again to a background that has stopped. */
export const VIEW_RECONNECT_MS = 250;
/** How often countdowns are redrawn. */
export const COUNTDOWN_TICK_MS = 1000;
/** How long the user can undo Revoke. */
export const UNDO_REVOKE_MS = 15_000;
/** The shortest pause between two looks of the dashboard at new log entries. */
export const LOG_REFRESH_MS = 1000;
/** How long an exported log stays in memory for the browser to save. */
export const EXPORT_LIFETIME_MS = 60_000;
