package redirect

import (
	"net/http"
	"net/url"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
)

// A Sender sends one request, and follows no redirect.
type Sender func(*http.Request) (*Hop, error)

// A Hop is the site's answer to one request, with what the route knows about it.
type Hop struct {
	// The response's Request holds no credential.
	*http.Response
	// Class is the one under which the request was allowed.
	Class string
	// Doubt is the verdict on a read that was sent as the address bar would send it, and otherwise nil.
	Doubt *class.Verdict
	// Note is what the user wrote on the card.
	Note string
	// Token says how old the token of a refused write was: none, fresh, old or kept.
	Token string
	// Withheld is the host of a Location outside the site's domains, which was taken out of the response.
	Withheld string
	// Earlier is the redirect that led here, or nil.
	Earlier *Hop

	location *standIn
}

// A program that gets only the response finds the route's facts in these headers. tabwire itself reads the [Hop].
const (
	NoteHeader     = "Tabwire-Note"
	TokenHeader    = "Tabwire-Token"
	WithheldHeader = "Tabwire-Withheld-Host"
)

func (h *Hop) addHeaders() {
	for name, value := range map[string]string{NoteHeader: url.PathEscape(h.Note), TokenHeader: h.Token, WithheldHeader: h.Withheld} {
		if value != "" {
			h.Header.Set(name, value)
		}
	}
}

// LastWrite returns the last write among h and the hops before it. Both it and h may be nil.
func (h *Hop) LastWrite() *Hop {
	for h != nil && h.Class == class.Read {
		h = h.Earlier
	}
	return h
}

// Notes returns what the user wrote on the cards of all the hops, in order. h may be nil.
func (h *Hop) Notes() []string {
	if h == nil {
		return nil
	}
	if h.Note == "" {
		return h.Earlier.Notes()
	}
	return append(h.Earlier.Notes(), h.Note)
}

// Then is for an error that came after h, which may be nil. If the site may have acted on a write by then, the remedy says so.
func (h *Hop) Then(err error) *failure.Error {
	write := h.LastWrite()
	if write != nil && write.StatusCode/100 != 4 {
		return failure.AfterWrite(err, write.Request.Method, write.StatusCode)
	}
	failed := failure.From(err)
	failed.Sent = failed.Sent || write != nil
	return failed
}
