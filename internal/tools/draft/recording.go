package draft

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// The placeholders that the extension puts into a recording.
const (
	secretMark = "‹secret›"
	tokenMark  = "‹token›"
	longMark   = "‹long›"
)

// maxRequests is more than the extension ever sends.
const maxRequests = 1000

// A Recording is what the user shared. extension/core/stored/recording.js explains its fields.
// All of its text comes from the site.
type Recording struct {
	Page     string
	Tokens   []foundToken
	Requests []*request
	Hosts    []string
	Omitted  struct{ Passwords, Overflow int }
}

type foundToken struct {
	scope.Token
	ID     int
	Narrow bool
}

type pair [2]string

type address struct {
	Origin, Path string
	Query        []pair
}

type request struct {
	Method    string
	Address   address
	Navigates bool
	Polls     bool
	Headers   []pair
	Body      struct {
		Kind   string
		Fields []pair
		JSON   any
	}
	Status, Count int
	Type          string
	// Each of these lists labels. A label names one place in the request, like "path 2", "query q" or "json /title".
	Typed, Varying, Missing []string
	Tokens                  []int
	Form                    *sentForm

	// link is the verdict on a GET of the request's address. The user may have clicked it to change something.
	link class.Verdict
}

type sentForm struct {
	Page             address
	Selector, Button string
	Fields           []struct{ Name, Type string }
}

// ParseRecording reads the browser's answer.
func ParseRecording(data []byte) (*Recording, error) {
	decoder, recording := json.NewDecoder(bytes.NewReader(data)), new(Recording)
	decoder.UseNumber()
	err := decoder.Decode(recording)
	if err != nil || max(len(recording.Requests), len(recording.Tokens)) > maxRequests || slices.Contains(recording.Requests, nil) {
		return nil, failure.New(failure.CodeVersionMismatch, "the browser's recording cannot be read",
			"Update the extension: run `tabwire extension install`, then reload it in the browser.")
	}
	return recording, nil
}

func (r *request) hasReadMethod() bool {
	return r.Method == http.MethodGet || r.Method == http.MethodHead
}

// isChangingLink reports whether a GET seems to change something.
func (r *request) isChangingLink() bool { return r.hasReadMethod() && r.link.Class != class.Read }

// url returns the request's address with these fields as its query.
func (r *request) url(fields []pair) *url.URL {
	u, err := weburl.Parse(r.Address.Origin+r.Address.Path+"?"+encodePairs(fields), nil)
	if err != nil {
		return nil
	}
	return u
}

func (r *request) header(name string) string {
	for _, header := range r.Headers {
		if strings.EqualFold(header[0], name) {
			return header[1]
		}
	}
	return ""
}

// topFields lists the text in the query, the form and the top level of a JSON body.
func (r *request) topFields() []pair {
	fields := slices.Concat(r.Address.Query, r.Body.Fields)
	object, _ := r.Body.JSON.(map[string]any)
	for _, name := range sortedKeys(object) {
		if text, isText := object[name].(string); isText {
			fields = append(fields, pair{name, text})
		}
	}
	return fields
}

// isHidden reports whether the extension kept back some of a text.
func isHidden(text string) bool {
	return strings.Contains(text, secretMark) || strings.Contains(text, longMark)
}
