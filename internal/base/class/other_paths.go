package class

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shared"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

// An otherPath is a path that a field carries, and that a server may act on in place
// of the request's own, as WordPress does for /?rest_route=/wp/v2/posts.
type otherPath struct {
	field field
	path  string
}

// WordPress reads this field from a form too, and on any of its pages.
const wordPressPathField = "restroute"

// isOtherPathField reports whether a field of the query may carry a path.
// CodeIgniter takes the name itself for one: /index.php?/cart/add.
func isOtherPathField(name string) bool {
	return strings.HasPrefix(name, "/") || baseName(name) == wordPressPathField || slices.Contains(shared.OtherPathFields, baseName(name))
}

func otherPathsOf(c *contents) (others []otherPath) {
	for _, f := range c.fields {
		path := f.value
		if strings.HasPrefix(f.name, "/") {
			path = f.written
		}
		if baseName(f.name) == wordPressPathField && path != "" || f.call == inQuery && strings.Contains(path, "/") && isOtherPathField(f.name) {
			others = append(others, otherPath{f, path})
		}
	}
	return others
}

// urlsForRules returns the paths that a site's rules may use for these other paths.
// Nothing says in which folder the application is, so each of the first folders
// is tried. For /blog/index.php?r=a/b, the paths include /a/b and /blog/a/b.
func urlsForRules(u *url.URL, others []otherPath) (urls []*url.URL) {
	for _, other := range others[:min(len(others), shared.MostOtherPaths)] {
		endings := []string{loosePath("/" + other.path)}
		if baseName(other.field.name) == wordPressPathField {
			endings = append(endings, "/wp-json"+endings[0])
		}
		segments := strings.SplitN(loosePath(weburl.Path(u)), "/", shared.DeepestApplication+2)
		for depth := range min(len(segments), shared.DeepestApplication+1) {
			for _, ending := range endings {
				path := strings.Join(segments[:depth+1], "/") + ending
				urls = append(urls, &url.URL{Path: cmp.Or(path[:min(len(path), shared.LongestOtherPath)], "/")})
			}
		}
	}
	return urls
}
