package named

import (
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
		isListed := len(token.Only) == 0 || slices.ContainsFunc(token.Only, func(entry string) bool { return class.SurelyCovers(entry, method, sent) })
		if token.Query != "" && goesToOrigin && isListed {
			sent.RawQuery = strings.TrimPrefix(sent.RawQuery+"&"+url.QueryEscape(token.Query)+"=x", "&")
		}
	}
	return sent
}
