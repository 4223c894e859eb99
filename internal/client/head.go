package client

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/protocol"
)

// SDKs send these as a matter of course, and the browser sets its own or does without.
var browserOwned = []string{"accept-encoding", "connection", "content-length", "date", "expect", "user-agent"}

func (c *Client) need(capability string) error {
	if c.declaration.Has(capability) {
		return nil
	}
	return &failure.Error{
		Code:    failure.CodeCapabilityDenied,
		Message: fmt.Sprintf("site %q does not have the %s capability", c.declaration.Name, capability),
		Remedy:  fmt.Sprintf("Add %q to its capabilities, and approve the new card.", capability),
	}
}

// CheckURL fails early for a URL that the extension would refuse.
func (c *Client) CheckURL(u *url.URL) error {
	denied := func(remedy, format string, args ...any) error {
		return &failure.Error{Code: failure.CodeDomainDenied, Message: fmt.Sprintf(format, args...), Remedy: remedy}
	}
	switch {
	case u == nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https":
		return failure.BadRequest("the URL is not a full http or https URL", "Write it like https://www.shop.example/orders.")
	case u.User != nil:
		return denied("Remove them; send an Authorization header if the site needs one.", "the URL has a user name or password")
	case scope.Port(u) == strconv.Itoa(c.options.Port):
		return denied("Use the site's own port.", "port %d is tabwire's own", c.options.Port)
	case !c.declaration.Covers(u):
		return denied("Add it to the site's domains, and approve the new card.",
			"%q is outside the domains of site %q: %s", u.Host, c.declaration.Name, strings.Join(c.declaration.Domains, ", "))
	}
	return nil
}

// checkFetch refuses by name whatever a browser would drop or alter in silence.
func (c *Client) checkFetch(req *http.Request) error {
	if err := cmp.Or(c.need(scope.Fetch), c.CheckURL(req.URL)); err != nil {
		return err
	}
	if req.Host != "" && !strings.EqualFold(req.Host, req.URL.Host) {
		return failure.BadRequest("a browser does not let tabwire set the Host header", "Put the host in the URL.")
	}
	if len(req.Trailer) > 0 {
		return failure.BadRequest("a browser cannot send trailers", "Send them as headers.")
	}
	return nil
}

func (c *Client) requestHead(op string, req *http.Request) (protocol.Head, error) {
	head := protocol.Head{
		Op:        op,
		Method:    cmp.Or(req.Method, http.MethodGet),
		URL:       weburl.String(req.URL),
		TimeoutMS: milliseconds(c.options.HeaderTimeout),
		WaitMS:    milliseconds(c.options.ApprovalWait),
		Intent:    intentOf(req.Context()),
	}
	if !httpguts.ValidHeaderFieldName(head.Method) {
		return head, failure.BadRequest(fmt.Sprintf("%q is not a method", head.Method), "Use a method like GET or POST.")
	}
	for _, name := range slices.Sorted(maps.Keys(req.Header)) {
		values, lower := req.Header[name], strings.ToLower(name)
		// http.Client adds a Referer to each redirect by itself.
		if op == protocol.OpFetch && (slices.Contains(browserOwned, lower) || lower == "referer" && req.Response != nil) {
			continue
		}
		for _, value := range values {
			switch {
			case !httpguts.ValidHeaderFieldName(name):
				return head, failure.BadRequest(fmt.Sprintf("%.100q is not a header name", name), "Remove its spaces and punctuation.")
			case !httpguts.ValidHeaderFieldValue(value):
				return head, failure.BadRequest(fmt.Sprintf("header %s has a line break or control character", name), "Remove it, or encode the value.")
			case op == protocol.OpFetch && scope.ForbiddenHeader(name):
				return head, failure.BadRequest(fmt.Sprintf("a browser does not let tabwire set the %s header", name),
					"Leave it out. The browser adds cookies itself, and Origin and Referer follow the site's `page`.")
			}
			head.Headers = append(head.Headers, [2]string{name, bytesAsRunes(value)})
		}
	}
	// Labels only add comfort, so they must not put a request over the limit.
	if len(head.Intent.Fields) > 0 && !fits(head) {
		head.Intent.Fields = nil
	}
	return head, nil
}

func intentOf(ctx context.Context) protocol.Intent {
	stated := intent.Of(ctx)
	return protocol.Intent{Tool: stated.Tool, Summary: stated.Summary, Class: stated.Class, ReadOnly: stated.ReadOnly, Labels: intent.LabelsOf(ctx)}
}

// fits leaves room for the keys that are set later.
func fits(head protocol.Head) bool {
	encoded, _ := json.Marshal(head) // It holds only text, numbers and lists.
	return len(encoded) < protocol.MaxChunk/2
}

// bytesAsRunes is how a browser's script sees a header: one code point for each byte.
func bytesAsRunes(value string) string {
	var text strings.Builder
	for _, b := range []byte(value) {
		text.WriteRune(rune(b))
	}
	return text.String()
}

func runesAsBytes(text string) string {
	var value strings.Builder
	for _, r := range text {
		if r > 0xFF {
			return text
		}
		value.WriteByte(byte(r))
	}
	return value.String()
}
