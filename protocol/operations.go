package protocol

import (
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
)

// Operations that a stream can carry.
const (
	OpIntroduce    = "introduce"
	OpStatus       = "status"
	OpPair         = "pair"
	OpAwaitPairing = "await_pairing"
	OpFetch        = "fetch"
	OpAuthorize    = "authorize"
	OpCookies      = "cookies"
	OpReadPage     = "read_page"
	OpGrant        = "grant"
	OpLearn        = "learn"
)

// Head opens a stream. Each operation uses a few of its fields.
type Head struct {
	Op string `json:"op"`

	// introduce
	Key         []byte `json:"key,omitempty"`
	Declaration string `json:"declaration,omitempty"` // JSON, exactly as signed
	Signature   []byte `json:"signature,omitempty"`

	// pair, await_pairing, learn
	Commitment []byte `json:"commitment,omitempty"`
	Card       string `json:"card,omitempty"`
	SiteTools  []Tool `json:"site_tools,omitempty"`

	// fetch, authorize, cookies
	Method    string      `json:"method,omitempty"`
	URL       string      `json:"url,omitempty"`
	Headers   [][2]string `json:"headers,omitempty"`
	Size      int64       `json:"size,omitempty"` // of the body; -1 if unknown
	TimeoutMS int64       `json:"timeout_ms,omitempty"`
	Intent    Intent      `json:"intent,omitzero"`
	Again     bool        `json:"again,omitempty"` // may have been sent already, so must be a read

	// grant, and WaitMS for any operation that can raise a card
	WaitMS     int64    `json:"wait_ms,omitempty"`
	Class      string   `json:"class,omitempty"`
	DurationMS int64    `json:"duration_ms,omitempty"`
	Reason     string   `json:"reason,omitempty"`
	Paths      []string `json:"paths,omitempty"`
	Tools      []string `json:"tools,omitempty"`
}

// Intent is what a client says of its own request.
type Intent struct {
	Tool     string `json:"tool,omitempty"`
	Summary  string `json:"summary,omitempty"`
	Class    string `json:"class,omitempty"`
	ReadOnly bool   `json:"read_only,omitempty"`
	intent.Labels
}

// Tool is what the pairing card says of one of a site's tools.
type Tool struct {
	Title string `json:"title"`
	Class string `json:"class"`
}

// Notice is the browser's word on a stream that it has yet to answer.
type Notice struct {
	Nonce   []byte `json:"nonce,omitempty"`   // pair
	Waiting bool   `json:"waiting,omitempty"` // a card waits for the user
	Stage   string `json:"stage,omitempty"`   // learn
}

// Values of Standing.Pairing.
const (
	Unpaired = "unpaired"
	Changed  = "changed"
	Paired   = "paired"
)

// Standing answers introduce, status, pair and await_pairing.
type Standing struct {
	Pairing   string  `json:"pairing"`
	Card      string  `json:"card"`   // open for this identity and scope
	Denied    string  `json:"denied"` // the card for them that the user last canceled
	Permitted bool    `json:"permitted"`
	Paused    bool    `json:"paused"`
	Reads     string  `json:"reads"`
	Writes    string  `json:"writes"`
	Grants    []Grant `json:"grants"`
}

// Grant answers the grant operation.
type Grant struct {
	Class   string   `json:"class"`
	Expires int64    `json:"expires"` // milliseconds since 1970
	Note    string   `json:"note"`
	Paths   []string `json:"paths"`
	Tools   []string `json:"tools"`
}

// Response answers fetch and, with only a note, authorize.
type Response struct {
	Status     int         `json:"status"`
	StatusText string      `json:"status_text"`
	Headers    [][2]string `json:"headers"`
	Decoded    bool        `json:"decoded"`  // the browser undid a Content-Encoding
	Withheld   string      `json:"withheld"` // the host of a Location outside the scope
	Upgraded   bool        `json:"upgraded"` // the browser used https for an http URL
	Class      string      `json:"class"`    // the one under which the extension allowed the request
	Note       string      `json:"note"`
	Token      string      `json:"token"`    // on a refused write: none, fresh, old or kept
	PageURL    string      `json:"page_url"` // where the tab of read_page ended
}

// Cookies answers the cookies operation.
type Cookies struct {
	Cookies []struct {
		Name     string `json:"name"`
		Value    string `json:"value"`
		Domain   string `json:"domain"`
		Path     string `json:"path"`
		Secure   bool   `json:"secure"`
		SameSite string `json:"same_site"`
		Expires  int64  `json:"expires"` // milliseconds since 1970; 0 for a session cookie
	} `json:"cookies"`
}

// Failure is an error with one of the documented codes.
type Failure struct {
	Code    string `json:"code"`
	Message string `json:"message"`
	Remedy  string `json:"remedy"`
	Sent    bool   `json:"sent"`
}

func (f *Failure) Error() string { return f.Code + ": " + f.Message }

// Describe returns the failure in the form in which callers see it.
func (f *Failure) Describe() *failure.Error {
	return &failure.Error{Code: f.Code, Message: f.Message, Remedy: f.Remedy, Sent: f.Sent}
}
