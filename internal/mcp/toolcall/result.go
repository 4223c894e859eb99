package toolcall

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mark3labs/mcp-go/mcp"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/output/convert"
	"github.com/tabwire/tabwire/internal/output/jsontext"
	"github.com/tabwire/tabwire/internal/tools/answer"
)

var usefulHeaders = strings.Fields(`allow content-disposition content-range etag last-modified link location retry-after
	tabwire-withheld-host www-authenticate x-next-page x-total x-total-count x-total-pages`)

// A View says how to show a response.
type View struct {
	MaxLength int // in code points; 0 is the default
	convert.Query
	// HowToSave is said of a body that cannot be shown.
	HowToSave string
}

// Check refuses a View that could not be applied. Call it before sending the request.
func (v View) Check() error {
	return cmp.Or(failure.Advise(v.Query.Check(), "Nothing was sent."), checkMaxLength(v.MaxLength))
}

// head is the first block of a result.
type head struct {
	Status      int               `json:"status,omitempty"`
	URL         string            `json:"url,omitempty"`
	ContentType string            `json:"content_type"`
	TotalLength int               `json:"total_length"`
	Headers     map[string]string `json:"headers,omitempty"`
	Hint        string            `json:"hint,omitempty"`
	Remarks
	More *pageArguments `json:"more,omitempty"`
}

// Show returns a result as two blocks. A refusal whose status says so is shown too, with the advice as its hint. Any other is an error.
func (s *Server) Show(ctx context.Context, r *answer.Result, view View) (*mcp.CallToolResult, error) {
	err := Require(ctx, r)
	resp := r.Response
	if resp == nil || err != nil && failure.From(err).Code != failure.CodeSiteError {
		return nil, err
	}
	h := head{Status: resp.StatusCode, URL: weburl.String(resp.Request.URL), ContentType: resp.Header.Get("Content-Type"), Headers: pickHeaders(resp.Header)}
	h.addHint(strings.Join(r.Hints, " "))
	if err != nil && resp.StatusCode/100 == 2 {
		return nil, failure.Advise(err, s.keepWhole(ctx, h, r, view))
	}
	h.addHint(r.Advice())
	// A filter is written for the answer that was hoped for, and would turn an error into null.
	if view.Narrows() && err != nil {
		h.addHint(view.narrowing() + " not applied, because the request did not succeed.")
		view.Query = convert.Query{RawHTML: view.RawHTML}
	}
	switch {
	case view.Narrows():
	case r.Kind() == convert.Image:
		return s.showImage(ctx, h, r, view), nil
	case r.Kind() == convert.Binary:
		return s.firstPage(ctx, h, fmt.Sprintf("The body is binary (%s), so it is not shown. %s", r.Describe(), view.HowToSave), 0), nil
	}
	result, err := r.Convert(ctx, view.Query)
	if err != nil {
		e := failure.From(err)
		if e.Code == failure.CodeUnsupported { // Like a binary body, a PDF without text is still the site's answer.
			return s.firstPage(ctx, h, "Nothing is shown, because "+e.Message+". "+view.HowToSave, 0), nil
		}
		if e.Code != failure.CodeCanceled && view.Narrows() {
			if kept := s.keepWhole(ctx, h, r, view); kept != "" {
				return nil, failure.WithRemedy(e, kept)
			}
		}
		return nil, e
	}
	if result.NoMatch {
		result.Text = result.Hints[0] // This hint says that nothing matched.
		result.Hints[0] += " " + s.keepWhole(ctx, h, r, view)
	}
	h.addHint(strings.Join(result.Hints, " "))
	return s.firstPage(ctx, h, result.Text, view.MaxLength), nil
}

func (s *Server) showImage(ctx context.Context, h head, r *answer.Result, view View) *mcp.CallToolResult {
	picture, err := r.Picture(ctx)
	if err != nil {
		return s.firstPage(ctx, h, fmt.Sprintf("The image (%s) could not be made fit to show: %v. %s", r.Describe(), err, view.HowToSave), 0)
	}
	h.addHint(picture.Hint)
	h.Remarks = callOf(ctx).takeRemarks()
	return blocks(jsonBlock(h), mcp.NewImageContent(base64.StdEncoding.EncodeToString(picture.Data), picture.MediaType))
}

func (v View) narrowing() string {
	switch {
	case v.Select == "":
		return "jq was"
	case v.JQ == "":
		return "select was"
	}
	return "select and jq were"
}

// keepWhole stores a response that is not shown, or that a filter failed on, since a write
// cannot be asked for again. It returns how to read it, or "" if there is nothing to read.
func (s *Server) keepWhole(ctx context.Context, h head, r *answer.Result, view View) string {
	whole, _ := r.Convert(ctx, convert.Query{RawHTML: view.RawHTML})
	if whole.Text == "" {
		return ""
	}
	h.addHint(strings.Join(whole.Hints, " "))
	id := s.results.put(newResult(h, whole.Text))
	return fmt.Sprintf("The response is kept. To see it unfiltered, call read_more with %s.", marshal(pageArguments{ResultID: id}))
}

// ShowText returns text as a result of one block or, if it must be cut, of two.
func (s *Server) ShowText(ctx context.Context, contentType, text string) *mcp.CallToolResult {
	if utf8.RuneCountInString(text) <= defaultMaxLength && strings.TrimSpace(text) != "" {
		return mcp.NewToolResultText(text)
	}
	return s.firstPage(ctx, head{ContentType: contentType}, text, 0)
}

func (h *head) addHint(hint string) { h.Hint = strings.TrimSpace(h.Hint + " " + hint) }

func pickHeaders(header http.Header) map[string]string {
	picked := map[string]string{}
	for name, values := range header {
		name = strings.ToLower(name)
		if slices.Contains(usefulHeaders, name) || strings.Contains(strings.ReplaceAll(name, "-", ""), "ratelimit") {
			picked[name] = fmt.Sprintf("%.4000s", strings.Join(values, ", "))
		}
	}
	return picked
}

// JSONResult is a result of one block, which holds value.
func JSONResult(value any) *mcp.CallToolResult { return blocks(jsonBlock(value)) }

func blocks(content ...mcp.Content) *mcp.CallToolResult { return &mcp.CallToolResult{Content: content} }

func jsonBlock(value any) mcp.Content { return mcp.NewTextContent(string(marshal(value))) }

// marshal is for this module's own values, which always have a JSON form.
func marshal(value any) json.RawMessage {
	text, err := jsontext.Marshal(value)
	if err != nil {
		panic(err)
	}
	return json.RawMessage(text)
}
