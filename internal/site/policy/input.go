package policy

import (
	"cmp"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// Input is a policy's input document.
type Input struct {
	Operation string            `json:"operation"`
	URL       string            `json:"url"`
	Method    string            `json:"method"`
	Headers   map[string]string `json:"headers"`
	URLParsed ParsedURL         `json:"url_parsed"`
}

// ParsedURL is the parts of Input.URL.
type ParsedURL struct {
	Scheme string `json:"scheme"`
	Host   string `json:"host"`
	Port   *int   `json:"port"` // nil if it is the scheme's own
	Path   string `json:"path"`
	Query  string `json:"query"`
}

func (u ParsedURL) hostAndPort() string {
	if u.Port == nil {
		return u.Host
	}
	return u.Host + ":" + strconv.Itoa(*u.Port)
}

var (
	escape         = regexp.MustCompile(`%[0-9A-Fa-f]{2}`)
	wideEscape     = regexp.MustCompile(`%25[uU][0-9A-Fa-f]{4}`) // %u0041, once its percent sign is escaped
	unreserved     = regexp.MustCompile(`^[A-Za-z0-9._~-]$`)
	pathParameters = regexp.MustCompile(`;[^/]*`)
	slashes        = regexp.MustCompile(`[/\\]+`)
)

// readings is req as the site will see it. Servers disagree on whether %2F, a
// backslash, a doubled slash or ";x" separates segments, and on whether %u0041
// is an escape. So a path with one of those has a second reading, and both must be allowed.
func readings(req *http.Request) []Input {
	u := weburl.Strict(scope.Canonical(req.URL))
	strict := unescape(u.EscapedPath(), func(char string) bool { return char != "/" && char != "%" })
	loose := wideEscape.ReplaceAllStringFunc(strict, func(escaped string) string {
		code, _ := strconv.ParseInt(escaped[len("%25u"):], 16, 32)
		return string(rune(code))
	})
	loose = pathParameters.ReplaceAllString(strings.ReplaceAll(loose, "%2F", "/"), "")
	loose = weburl.ResolveDots(slashes.ReplaceAllString(loose, "/"))
	inputs := []Input{newInput(req, u, strict)}
	if loose != strict {
		inputs = append(inputs, newInput(req, u, loose))
	}
	return inputs
}

func newInput(req *http.Request, u *url.URL, path string) Input {
	parsed := ParsedURL{
		Scheme: u.Scheme,
		Host:   strings.TrimSuffix(u.Host, ":"+u.Port()),
		Path:   path,
		Query:  unescape(u.RawQuery, unreserved.MatchString),
	}
	if port, err := strconv.Atoi(u.Port()); err == nil {
		parsed.Port = &port
	}
	input := Input{
		Operation: "fetch",
		URL:       u.Scheme + "://" + u.Host + strings.NewReplacer("?", "%3F", "#", "%23").Replace(path),
		Method:    strings.ToUpper(cmp.Or(req.Method, http.MethodGet)),
		Headers:   map[string]string{},
		URLParsed: parsed,
	}
	if parsed.Query != "" {
		input.URL += "?" + parsed.Query
	}
	merged := map[string][]string{}
	for name, values := range req.Header {
		name = strings.ToLower(name)
		for _, value := range values {
			merged[name] = append(merged[name], strings.Trim(value, " \t"))
		}
		input.Headers[name] = strings.Join(merged[name], ", ")
	}
	return input
}

// unescape decodes the escapes of the bytes wanted, and spells the rest in upper case.
func unescape(text string, wanted func(char string) bool) string {
	return escape.ReplaceAllStringFunc(text, func(escaped string) string {
		if char, _ := url.PathUnescape(escaped); wanted(char) {
			return char
		}
		return strings.ToUpper(escaped)
	})
}
