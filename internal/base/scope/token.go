package scope

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/net/http/httpguts"

	"github.com/tabwire/tabwire/internal/base/shared"
)

// Token says where the site keeps a value, and where in a request it is sent. bridge.Token explains the fields.
type Token struct {
	Header    string   `json:"header,omitempty"`
	From      string   `json:"from"`
	Name      string   `json:"name,omitempty"`
	Pointer   string   `json:"pointer,omitempty"`
	Prefix    string   `json:"prefix,omitempty"`
	Decode    string   `json:"decode,omitempty"`
	To        []string `json:"to,omitempty"`
	Form      string   `json:"form,omitempty"`
	JSON      string   `json:"json,omitempty"`
	Query     string   `json:"query,omitempty"`
	URL       string   `json:"url,omitempty"`
	Attribute string   `json:"attribute,omitempty"`
	Between   []string `json:"between,omitempty"`
	Only      []string `json:"only,omitempty"`
}

var (
	firstTokenSources = []string{"cookie", "local_storage", "session_storage", "meta", "input", "global", "request_header"}
	// TokenSources are the values of Token.From.
	TokenSources = slices.Concat(firstTokenSources, []string{"response", "element", "sapisid"})

	propertyPath = regexp.MustCompile(`^[\w$]+(\.[\w$]+)*$`)
	// A token is added after its request was classed, so it cannot say how the body is read.
	bodyLabel    = regexp.MustCompile(`(?i)^content[\W_](type|encoding)$`)
	prototypeKey = regexp.MustCompile(`(^|\.)(__proto__|constructor|prototype)(\.|$)`)
)

func (t Token) hasWildcard() bool {
	return (t.From == "cookie" || strings.HasSuffix(t.From, "_storage")) && strings.Contains(t.Name, "*")
}

// Destination returns the config key that says where the token goes, and its value.
func (t Token) Destination() (key, name string) {
	switch {
	case t.Form != "":
		return "form", t.Form
	case t.JSON != "":
		return "json", t.JSON
	case t.Query != "":
		return "query", t.Query
	}
	return "header", t.Header
}

func (t Token) place() string {
	return fmt.Sprintf("%q", []any{strings.ToLower(t.Header), t.Form, t.JSON, t.Query, t.Only})
}

func (s *Scope) setTokens(typed []Token) error {
	if len(typed) > shared.MostTokens {
		return &Error{"tokens", fmt.Errorf("there are %d tokens, and the limit is %d", len(typed), shared.MostTokens)}
	}
	for i, token := range typed {
		if key, err := s.addToken(token); err != nil {
			return &Error{fmt.Sprintf("tokens.%d.%s", i, key), err}
		}
	}
	slices.SortFunc(s.Tokens, func(a, b Token) int {
		return cmp.Or(strings.Compare(a.Header, b.Header), strings.Compare(a.place(), b.place()))
	})
	return nil
}

func (s *Scope) addToken(t Token) (key string, err error) {
	if t.From == "request_header" && t.Name == "" {
		t.Name = t.Header
	}
	for _, check := range []func() (string, error){t.checkDestination, t.checkSource, t.checkPreparation} {
		if key, err := check(); err != nil {
			return key, err
		}
	}
	if t.To, err = normalizeList(t.To, shared.MostTokenPlaces, s.normalizeOrigin); err != nil {
		return "to", err
	}
	if t.Only, err = normalizeList(t.Only, shared.MostTokenPlaces, s.normalizeRequest); err != nil {
		return "only", err
	}
	if t.URL, err = s.normalizeTokenURL(t.URL); err != nil {
		return "url", err
	}
	if key, err := t.checkLengths(); err != nil {
		return key, err
	}
	if key, name := t.Destination(); slices.ContainsFunc(s.Tokens, func(other Token) bool { return other.place() == t.place() }) {
		return key, fmt.Errorf("two tokens are sent as %s; keep one, or limit them to different requests with only", name)
	}
	s.Tokens = append(s.Tokens, t)
	return "", nil
}

func (t Token) checkDestination() (key string, err error) {
	key, name := t.Destination()
	switch {
	case name == "" || name != t.Header+t.Form+t.JSON+t.Query:
		return key, errors.New(`a token goes to exactly one of header, form, json and query, like header = "X-CSRF-Token"`)
	case key == "header" && !httpguts.ValidHeaderFieldName(name):
		return key, fmt.Errorf("%q is not a header name, like X-CSRF-Token", name)
	case key == "header" && (ForbiddenHeader(name) || OverridesMethod(name) || OverridesPath(name) || bodyLabel.MatchString(name)):
		return key, fmt.Errorf("a token cannot be sent as %s", name)
	case key == "json" && name[0] != '/':
		return key, fmt.Errorf("%q is not a JSON pointer; write %q", name, "/"+strings.ReplaceAll(name, ".", "/"))
	case key != "json" && strings.ContainsFunc(name, func(r rune) bool { return r == '"' || r == '\\' || !unicode.IsPrint(r) }):
		return key, fmt.Errorf("%q is not the name of a field", name)
	case strings.Count(t.Header, "*") > 1 && t.hasWildcard():
		return key, errors.New("a header takes the text that * matched only once")
	}
	return "", nil
}

func (t Token) checkSource() (key string, err error) {
	namesHeader := t.From == "request_header" || t.From == "response" && t.Name != ""
	switch {
	case !slices.Contains(TokenSources, t.From):
		return "from", fmt.Errorf("%q is not a source; use %s", t.From, strings.Join(TokenSources, ", "))
	case t.Name == "" && t.From != "response" && t.From != "sapisid":
		return "name", errors.New("give the name under which the page keeps the token")
	case t.From == "response" && t.URL == "":
		return "url", errors.New("give the URL whose answer holds the token")
	case t.From != "response" && t.URL != "":
		return "url", errors.New(`only a token with from = "response" has a url; other tokens are read from the site's page`)
	case t.From != "element" && t.Attribute != "":
		return "attribute", errors.New(`only a token with from = "element" has an attribute`)
	case t.From == "global" && (!propertyPath.MatchString(t.Name) || prototypeKey.MatchString(t.Name)):
		return "name", fmt.Errorf("%q is not a dotted path of plain properties, like app.config.csrf", t.Name)
	case namesHeader && (!httpguts.ValidHeaderFieldName(t.Name) || ForbiddenHeader(t.Name) || strings.EqualFold(t.Name, "Location")):
		return "name", fmt.Errorf("%q is not a header that a page's script can send or read", t.Name)
	case t.hasWildcard() && (strings.Count(t.Name, "*") > 1 || len([]rune(t.Name)) <= shared.LeastBesideWildcard):
		return "name", fmt.Errorf(`a name may hold one * beside at least %d other characters, like "CSRF-Token-*"`, shared.LeastBesideWildcard)
	}
	return "", nil
}

func (t Token) checkPreparation() (key string, err error) {
	switch {
	case len(t.Between) > 0 && (len(t.Between) != 2 || t.Between[0]+t.Between[1] == ""):
		return "between", errors.New(`give the text before the token and the text after it, like ["token: '", "'"]`)
	case t.Pointer != "" && t.Pointer[0] != '/':
		return "pointer", fmt.Errorf("%q is not a JSON pointer, like /auth/token", t.Pointer)
	case strings.ContainsFunc(t.Prefix, func(r rune) bool { return r < ' ' || r > '~' }):
		return "prefix", errors.New("a prefix is printable ASCII, like \"Bearer \"")
	case t.Decode != "" && t.Decode != "url":
		return "decode", fmt.Errorf("%q is not a decoding; the only one is \"url\"", t.Decode)
	}
	return "", nil
}

// normalizeTokenURL takes a URL that starts with a slash to be on the page's origin.
func (s *Scope) normalizeTokenURL(typed string) (string, error) {
	if typed == "" {
		return "", nil
	}
	if page, err := url.Parse(s.Page); err == nil && strings.HasPrefix(typed, "/") {
		typed = page.Scheme + "://" + page.Host + typed
	}
	u, err := s.parseWithin(typed)
	if err != nil {
		return "", err
	}
	u.Fragment = ""
	return u.String(), nil
}

// impliedPage lets a site do without a page if all its tokens come from responses. The page
// then only says which origin gets the tokens, and that is the origin of the first one's URL.
func impliedPage(typed Scope) string {
	if typed.InTab || len(typed.Tokens) == 0 || slices.ContainsFunc(typed.Tokens, func(t Token) bool { return t.From != "response" }) {
		return ""
	}
	u, err := url.Parse(typed.Tokens[0].URL)
	if err != nil || u.Host == "" {
		return ""
	}
	return u.Scheme + "://" + u.Host
}

func (s *Scope) normalizeOrigin(typed string) (string, error) {
	u, err := s.parseWithin(typed)
	if err != nil {
		return "", err
	}
	origin := u.Scheme + "://" + u.Host
	if strings.Trim(u.Path, "/") != "" || u.RawQuery != "" || u.Fragment != "" {
		return "", fmt.Errorf("an origin has no path or query; write %q", origin)
	}
	return origin, nil
}
