package curl

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/site/config"
)

// examinedBody is more than a command line can hold, so a longer body was not pasted.
const examinedBody = 2 << 20

var (
	tokenHeader = regexp.MustCompile(`(?i)csrf|xsrf|nonce|token|authorization|api-?key|secret|session-?id|crumb`)
	tokenField  = regexp.MustCompile(`(?i)^((access|auth|api)[_-]?token|api[_-]?key)$`)
)

// A place is where a request holds a value, in the words of a site's tokens: a key such as "form", and a name.
type place struct{ key, name string }

// Warnings says what will go wrong with a pasted request, now or later. It quotes no value.
// dropped is what DropBrowserHeaders returned.
func Warnings(req *http.Request, dropped http.Header, site *config.Site) (warnings []string) {
	fields, emptyFiles := suspectFields(req)
	for _, name := range emptyFiles {
		warnings = append(warnings, fmt.Sprintf("the file in the field %q is empty, because a browser does not copy a file's content. Send the form with -F instead.", name))
	}
	for _, name := range slices.Sorted(maps.Keys(req.Header)) {
		if at := (place{"header", name}); tokenHeader.MatchString(name) && !isDeclared(at, site) {
			warnings = append(warnings, tokenWarning(at, site, sourceOf(name, req.Header.Get(name), dropped["Cookie"])))
		}
	}
	for _, at := range fields {
		if !isDeclared(at, site) {
			warnings = append(warnings, tokenWarning(at, site, fmt.Sprintf(`from = "input", name = %q`, strings.TrimPrefix(at.name, "/"))))
		}
	}
	own := scope.Canonical(req.URL)
	if origin := dropped.Get("Origin"); site.Via == config.ViaBrowser && site.Page == "" && strings.HasPrefix(origin, "http") && origin != own.Scheme+"://"+own.Host {
		warnings = append(warnings, fmt.Sprintf("the request came from a page on another origin. If the site checks that, give it page = %q.", origin+"/"))
	}
	return warnings
}

func tokenWarning(at place, site *config.Site, source string) string {
	found := fmt.Sprintf("the %s field %q", at.key, at.name)
	if at.key == "header" {
		found = "the header " + at.name
	}
	if site.Via == config.ViaDirect {
		return found + " looks like a pasted secret. Give the site a credential instead, which stays out of your shell's history."
	}
	return fmt.Sprintf("%s looks like a pasted token, which will expire. Declare it in the site's config instead, perhaps as tokens = [{ %s = %q, %s }].",
		found, at.key, at.name, source)
}

// sourceOf is where a header's token can be read: the cookie that has the same value, or else the page's own requests.
func sourceOf(header, value string, cookieLines []string) string {
	for pair := range strings.SplitSeq(strings.Join(cookieLines, ";"), ";") {
		name, held, _ := strings.Cut(strings.TrimSpace(pair), "=")
		held = strings.Trim(held, `"`)
		if decoded, _ := url.PathUnescape(held); value != "" && held == value {
			return fmt.Sprintf(`from = "cookie", name = %q`, name)
		} else if value != "" && decoded == value {
			return fmt.Sprintf(`from = "cookie", name = %q, decode = "url"`, name)
		}
	}
	return fmt.Sprintf(`from = "request_header", name = %q`, header)
}

// isDeclared reports whether tabwire will put its own value in that place.
func isDeclared(at place, site *config.Site) bool {
	for _, credential := range site.Credentials {
		if at == (place{"header", credential.HeaderName()}) && !credential.CallerWins {
			return true
		}
	}
	return slices.ContainsFunc(site.Tokens, func(token config.Token) bool {
		key, name := scope.Token(token).Destination()
		if key != "header" {
			return at == place{key, name}
		}
		pasted := strings.ToLower(at.name)
		start, end, isPattern := strings.Cut(strings.ToLower(name), "*")
		return at.key == key && (pasted == start || isPattern && strings.HasPrefix(pasted, start) && strings.HasSuffix(pasted, end))
	})
}

// suspectFields finds, in the query and the body's top level, the fields that are named like a token, and the empty files.
func suspectFields(req *http.Request) (fields []place, emptyFiles []string) {
	add := func(key, name string) {
		bare := strings.TrimPrefix(name, "/")
		if (class.IsAntiForgeryField(bare) || tokenField.MatchString(bare)) && !slices.Contains(fields, place{key, name}) {
			fields = append(fields, place{key, name})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(req.URL.Query())) {
		add("query", name)
	}
	if req.GetBody == nil || req.ContentLength > examinedBody {
		return fields, nil
	}
	body, err := req.GetBody()
	if err != nil {
		return fields, nil
	}
	defer func() { _ = body.Close() }()
	switch mediaType, parameters, _ := mime.ParseMediaType(req.Header.Get("Content-Type")); mediaType {
	case "application/x-www-form-urlencoded":
		text, _ := io.ReadAll(body)
		values, _ := url.ParseQuery(string(text)) // It returns the fields that it could read.
		for _, name := range slices.Sorted(maps.Keys(values)) {
			add("form", name)
		}
	case "multipart/form-data":
		parts := multipart.NewReader(body, parameters["boundary"])
		for part, err := parts.NextRawPart(); err == nil; part, err = parts.NextRawPart() {
			if size, _ := io.Copy(io.Discard, part); size == 0 && part.FileName() != "" {
				emptyFiles = append(emptyFiles, part.FormName())
			}
			add("form", part.FormName())
		}
	default:
		var object map[string]json.RawMessage
		_ = json.NewDecoder(body).Decode(&object) // Anything but an object has no fields.
		for _, name := range slices.Sorted(maps.Keys(object)) {
			add("json", "/"+name)
		}
	}
	return fields, emptyFiles
}
