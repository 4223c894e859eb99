package named

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/output/form"
)

// An address is a tool's URL. Its origin has no holes, so no argument can change the host.
type address struct {
	origin   string
	segments []template
	rest     template // from the ? or # on
}

func (t *Tool) loadAddress() (a address, err error) {
	path := strings.TrimSpace(t.table.Path)
	if path == "" {
		return a, t.mistake("a tool needs a path", `Add a line like path = "api/orders". For the site's url itself, write "./".`, "path")
	}
	whole, err := t.site.Resolve(path)
	if err != nil {
		return a, t.mistake(err.Error(), `Give the site a url, or write a whole URL.`, "path")
	}
	scheme, afterScheme, _ := strings.Cut(whole, "://")
	hostEnd := strings.IndexAny(afterScheme+"/", `/?#\`)
	a.origin, path = scheme+"://"+afterScheme[:hostEnd], afterScheme[hostEnd:]
	if strings.ContainsAny(a.origin, "{}") {
		return a, t.mistake("an argument cannot be part of the host", "Write the host out.", "path")
	}
	if !t.isWithinDomains(a.origin) {
		return a, t.mistake("this is outside the site's domains", "Correct the path, or add its host to domains.", "path")
	}
	pathEnd := strings.IndexAny(path+"?", "?#")
	for text := range strings.SplitSeq(strings.ReplaceAll(path[:pathEnd], `\`, "/"), "/") {
		segment, err := t.parse(text, "path")
		if err != nil {
			return a, err
		}
		if argument := t.argument(segment.onlyName()); argument != nil && argument.mayBeAbsent() {
			return a, t.mistake(fmt.Sprintf("%q is a whole part of the path, so it cannot be left out", argument.Name), "Give it a default, or make it required.", "path")
		}
		a.segments = append(a.segments, segment)
	}
	a.rest, err = t.parse(path[pathEnd:], "path")
	return a, err
}

func (t *Tool) isWithinDomains(origin string) bool {
	if strings.HasPrefix(t.site.URL, origin+"/") {
		return true // Package config has checked the site's url.
	}
	u, err := weburl.Parse(origin, nil)
	return err == nil && u.User == nil && t.site.Covers(u)
}

// escapeAll leaves only letters, digits and -._~ as they are, so its result is data anywhere in a URL.
func escapeAll(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }

// slashAdvice explains a 404 that may come of a value such as owner/name. It returns "" if no value in the path has a slash.
func (a address) slashAdvice(values map[string]any) string {
	for _, p := range slices.Concat(a.segments...) {
		if p.name != "" && strings.Contains(textOf(values[p.name]), "/") {
			return fmt.Sprintf(`The "/" in %q was sent as %%2F, because an argument fills only one part of the path. Some sites need an argument for each part.`, p.name)
		}
	}
	return ""
}

func (a address) fill(values map[string]any, query map[string]any) (*url.URL, error) {
	segments := make([]string, len(a.segments))
	for i, segment := range a.segments {
		segments[i] = segment.fill(values, escapeAll)
		hole := slices.IndexFunc(segment, func(p piece) bool { return p.name != "" })
		// A browser reads %2e as a dot here, so no escape makes these into data. And an empty part names the parent.
		if dots := strings.ReplaceAll(strings.ToLower(segments[i]), "%2e", "."); hole >= 0 && (dots == "" || dots == "." || dots == "..") {
			return nil, failure.BadRequest(fmt.Sprintf(`the argument %q is part of the path, so it cannot be empty, "." or ".."`, segment[hole].name),
				"Correct it. Nothing was sent.")
		}
	}
	u, err := weburl.Parse(a.origin+strings.Join(segments, "/")+a.rest.fill(values, escapeAll), nil)
	if err != nil {
		return nil, failure.BadRequest("the tool's URL is not valid: "+err.Error(), "Correct its path.")
	}
	if _, more := form.Encode(form.Values(query), ""); len(more) > 0 {
		u.RawQuery = strings.TrimPrefix(u.RawQuery+"&"+string(more), "&")
	}
	return u, nil
}
