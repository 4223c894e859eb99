package draft

import (
	"cmp"
	"slices"
	"strings"
)

const (
	// maxOnly is the most entries that a token's only may have.
	maxOnly = 16
	// maxPathDepth is the most segments of a path that a pattern spells out.
	maxPathDepth = 16
)

func (d *Draft) addTokens(found []foundToken, requests []*request) {
	for _, token := range found {
		carriers := carriersOf(token, requests)
		if len(carriers) == 0 {
			continue
		}
		kind, name := token.Destination()
		hasNamesake := slices.ContainsFunc(found, func(other foundToken) bool {
			otherKind, otherName := other.Destination()
			return other.ID != token.ID && otherKind == kind && otherName == name && len(carriersOf(other, requests)) > 0
		})
		// A token in a query would also go with links, and a server may refuse a JSON key that it does not expect.
		isExact := token.Narrow || hasNamesake || kind == "query" || skipsSimilarBodies(token, found, requests) || isRare(token, carriers, requests)
		drafted := d.tokenSection(token, carriers, isExact)
		if d.check(append(slices.Clone(d.tokens), drafted)...) != nil {
			d.note("The token in the %s %s was found, but a site file cannot describe it beside the others.", kind, name)
			continue
		}
		d.tokens = append(d.tokens, drafted)
	}
}

func carriersOf(token foundToken, requests []*request) []*request {
	return slices.DeleteFunc(slices.Clone(requests), func(r *request) bool { return !slices.Contains(r.Tokens, token.ID) })
}

// skipsSimilarBodies reports whether a body that could have held the token did not: for a JSON token any JSON body,
// and for a form token a form that had another token.
func skipsSimilarBodies(token foundToken, found []foundToken, requests []*request) bool {
	return slices.ContainsFunc(requests, func(r *request) bool {
		hasFormToken := slices.ContainsFunc(found, func(other foundToken) bool { return other.Form != "" && slices.Contains(r.Tokens, other.ID) })
		return !slices.Contains(r.Tokens, token.ID) && (token.JSON != "" && r.Body.Kind == "json" || token.Form != "" && hasFormToken)
	})
}

// isRare reports whether a header that needs a tab went with few of the requests that are like its own.
// Every request that gets a token fails if the token cannot be read, so such a one is not spread to the others.
func isRare(token foundToken, carriers, requests []*request) bool {
	if token.Header == "" || token.From == "cookie" || token.From == "response" || token.From == "local_storage" {
		return false
	}
	readsCarry, alike := slices.ContainsFunc(carriers, (*request).hasReadMethod), 0
	for _, r := range requests {
		if !r.Navigates && r.Address.Origin == carriers[0].Address.Origin && (readsCarry || !r.hasReadMethod()) {
			alike++
		}
	}
	return len(carriers)*3 < alike && !strings.EqualFold(token.Header, "Authorization")
}

func (d *Draft) tokenSection(token foundToken, carriers []*request, isExact bool) section {
	s := section{heading: "[[tokens]]"}
	kind, name := token.Destination()
	s.keys = table{{kind, name}, {"from", token.From}}
	if token.URL != "" {
		s.keys.add("url", d.place(token.URL))
	}
	for _, e := range (table{
		{"name", token.Name}, {"attribute", token.Attribute}, {"between", token.Between},
		{"decode", token.Decode}, {"pointer", token.Pointer}, {"prefix", token.Prefix},
	}) {
		s.keys.add(e.key, e.value)
	}

	var origins []string
	for _, r := range carriers {
		origins = append(origins, r.Address.Origin)
	}
	origins = slices.Compact(slices.Sorted(slices.Values(origins)))
	pageOrigin := originOf(cmp.Or(d.page, d.base))
	s.keys.add("to", lacking(origins, []string{pageOrigin}))

	readsCarry := slices.ContainsFunc(carriers, (*request).hasReadMethod)
	methods := []string{"*"}
	if kind == "header" && !readsCarry && !strings.EqualFold(name, "Authorization") {
		methods = []string{"POST", "PUT", "PATCH", "DELETE"}
	}
	switch {
	case isExact:
		s.keys.add("only", d.exactEntries(carriers))
	case !slices.Contains(origins, pageOrigin):
		s.keys.add("only", wideEntries(methods, origins))
	case len(methods) > 1:
		s.keys.add("only", wideEntries(methods, []string{""}))
	}

	if token.Narrow {
		s.comments = append(s.comments, "This value may suit only the action that was recorded. If the site refuses others at the same path, remove it.")
	}
	if token.From == "request_header" && !readsCarry {
		s.comments = append(s.comments, "The page sent this header only with writes, so tabwire has it only after you have made one in the browser.")
	}
	if token.From == "session_storage" {
		s.comments = append(s.comments, "Each tab has its own session storage. Unless the page fills it as it loads, keep your tab open.")
	}
	return s
}

func wideEntries(methods, origins []string) (entries []string) {
	for _, origin := range origins {
		for _, method := range methods {
			entries = append(entries, method+" "+origin+"/*")
		}
	}
	return entries
}

// exactEntries lists the requests' methods and paths. If there are too many, it shortens the paths.
func (d *Draft) exactEntries(carriers []*request) (entries []string) {
	for depth := maxPathDepth; depth > 0 && (entries == nil || len(entries) > maxOnly); depth-- {
		entries = nil
		for _, r := range carriers {
			entries = append(entries, r.Method+" "+d.pattern(r, depth))
		}
		entries = slices.Compact(slices.Sorted(slices.Values(entries)))
	}
	return entries
}

// pattern is a request's path as a rule spells it: a * stands for its first ID, and for all that follows.
func (d *Draft) pattern(r *request, depth int) string {
	segments := strings.Split(r.Address.Path, "/")
	for i, segment := range segments {
		if i > 0 && (i >= depth || r.isVariable(i, segment) || strings.Contains(segment, "*")) {
			segments = append(segments[:i], "*")
			break
		}
	}
	return d.place(r.Address.Origin + strings.Join(segments, "/"))
}
