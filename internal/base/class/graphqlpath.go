package class

import (
	"net/url"
	"slices"

	"github.com/tabwire/tabwire/internal/base/scope"
)

// OnGraphQLPath reports whether a server may take u for one of the site's GraphQL paths.
func OnGraphQLPath(u *url.URL, site *scope.Scope) bool {
	return slices.ContainsFunc(site.GraphQL, func(place string) bool { return maybeAt(place, scope.Canonical(u)) })
}
