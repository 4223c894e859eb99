package named

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/scope"
)

// withQueryTokens returns u with a field for each token that the extension will add to its query.
// The extension counts those fields when it classes a request: ?action=activate is a write once it gets a _wpnonce.
func withQueryTokens(method string, u *url.URL, site *scope.Scope) *url.URL {
	sent := scope.Canonical(u)
	origin := sent.Scheme + "://" + sent.Host
	for _, token := range site.Tokens {
		goesToOrigin := strings.HasPrefix(site.Page, origin+"/") || slices.Contains(token.To, origin)
		isListed := len(token.Only) == 0 || slices.ContainsFunc(token.Only, func(entry string) bool { return covers(entry, method, u) })
		if token.Query != "" && goesToOrigin && isListed {
			sent.RawQuery = strings.TrimPrefix(sent.RawQuery+"&"+url.QueryEscape(token.Query)+"=x", "&")
		}
	}
	return sent
}

// covers reports whether an entry such as "GET /admin/*" covers a request. The classifier matches
// the entries of reads in the same way, so this asks whether the entry would make a bare POST there a read.
func covers(entry, method string, u *url.URL) bool {
	wanted, place, _ := strings.Cut(entry, " ")
	bare := *u
	bare.RawQuery = ""
	verdict := class.Of(class.Request{Method: http.MethodPost, URL: &bare}, &scope.Scope{Reads: []string{"POST " + place}})
	return (wanted == "*" || wanted == method) && verdict.Class == class.Read
}
