package class

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/weburl"
)

// A route is a path that a field carries, and that a server may act on in place
// of the request's own, as WordPress does for /?rest_route=/wp/v2/posts.
type route struct {
	field string // as spellings gives it
	path  string
}

// WordPress reads this field from a form too, and on any of its pages.
const restRoute = "restroute"

// These are used by OpenCart, phpMyAdmin, Yii and Phalcon. They have other uses too, so their value needs a slash.
var queryRouteFields = strings.Fields(`route _route r _url`)

// These bound the work of matching rules.
const (
	maxRoutes          = 4
	deepestApplication = 3
	maxComparedPath    = 4096
)

// isRouteField reports whether a field of the query may carry a path.
// CodeIgniter takes the name itself for one: /index.php?/cart/add.
func isRouteField(name string) bool {
	return strings.HasPrefix(name, "/") || baseName(name) == restRoute || slices.Contains(queryRouteFields, baseName(name))
}

func routesOf(c *contents) (routes []route) {
	for _, f := range c.fields {
		path := f.value
		if strings.HasPrefix(f.name, "/") {
			path = f.written
		}
		if baseName(f.name) == restRoute && path != "" || f.call == inQuery && strings.Contains(path, "/") && isRouteField(f.name) {
			routes = append(routes, route{f.name, path})
		}
	}
	return routes
}

// routedURLs returns the paths that a site's rules may use for these routes.
// Nothing says in which folder the application is, so each of the first folders
// is tried. For /blog/index.php?r=a/b, the paths include /a/b and /blog/a/b.
func routedURLs(u *url.URL, routes []route) (urls []*url.URL) {
	for _, r := range routes[:min(len(routes), maxRoutes)] {
		endings := []string{loosePath("/" + r.path)}
		if baseName(r.field) == restRoute {
			endings = append(endings, "/wp-json"+endings[0])
		}
		segments := strings.SplitN(loosePath(weburl.Path(u)), "/", deepestApplication+2)
		for depth := range min(len(segments), deepestApplication+1) {
			for _, ending := range endings {
				path := strings.Join(segments[:depth+1], "/") + ending
				urls = append(urls, &url.URL{Path: cmp.Or(path[:min(len(path), maxComparedPath)], "/")})
			}
		}
	}
	return urls
}
