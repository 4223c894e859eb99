package config

import (
	"maps"
	"net/textproto"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/tabwire/tabwire/internal/base/scope"
)

// maxHeadersSize leaves most of a request's head to the caller.
const maxHeadersSize = 8 << 10

// checkHeaders quotes no value, which may be a secret pasted by mistake.
func (f *file) checkHeaders(k key, site *Site) *problem {
	if len(site.Headers) == 0 {
		return nil
	}
	checked, size := map[string]string{}, 0
	for _, typed := range slices.Sorted(maps.Keys(site.Headers)) {
		name, value := textproto.CanonicalMIMEHeaderKey(typed), strings.Trim(site.Headers[typed], " \t")
		if p := f.checkHeader(k, typed, value); p != nil {
			return p
		}
		if _, repeated := checked[name]; repeated {
			return problemAt(k.with(typed), "the header %s is set twice, since case does not matter", name).advise("Keep one of the two.")
		}
		checked[name], size = value, size+len(name)+len(value)
	}
	if size > maxHeadersSize {
		return problemAt(k, "the headers are over the limit of %d KiB", maxHeadersSize>>10).advise("Keep only those that the site needs.")
	}
	if site.URL == "" && !slices.ContainsFunc(site.Domains, func(domain string) bool { return domain != AnyPublicName }) {
		return problemAt(k, "headers go only to domains that the site names, and it has only %q", AnyPublicName).advise("Add the domain that needs them.")
	}
	site.Headers = checked
	return nil
}

func (f *file) checkHeader(k key, name, value string) *problem {
	switch {
	case !httpguts.ValidHeaderFieldName(name):
		// The key is left out, since it may be a whole line such as "Authorization: Bearer abc".
		p := problemAt(k, "a header's name has a space, a colon or the like").advise(`Write it like headers = { X-Requested-With = "XMLHttpRequest" }.`)
		p.line = f.lines.nearest(k.with(name))
		return p
	case typeOfKey(reflect.TypeFor[Site](), name) != nil:
		return problemAt(k.with(name), "this is a key of the site, but here it would be sent as a header").
			advise("Move it above the heading [%s]. For a header of that name, start it with a capital letter.", k)
	case scope.ForbiddenHeader(name) || scope.TransportHeader(name):
		return problemAt(k.with(name), "only the browser, or tabwire itself, may set this header").
			advise("Remove it. The browser adds cookies itself, and Origin and Referer follow the site's page.")
	case scope.OverridesMethod(name):
		return problemAt(k.with(name), "this header would change the method of every request").advise("Remove it, and set it on the requests that need it.")
	case !httpguts.ValidHeaderFieldValue(value):
		return problemAt(k.with(name), "the value has a line break or a control character").advise("Write it on one line.")
	}
	return nil
}

// HeadersFor returns the fixed headers of a request for u. They go to the origin of url and to the
// domains that the site names, and never to a host that only AnyPublicName covers.
func (s *Site) HeadersFor(u *url.URL) map[string]string {
	if s.namesDomainOf(u) || strings.HasPrefix(s.URL, u.Scheme+"://"+scope.Canonical(u).Host+"/") {
		return s.Headers
	}
	return nil
}
