package config

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"unicode"

	"github.com/tabwire/tabwire/internal/base/weburl"
)

// A place is a URL or a path in a site's keys. With url = "https://wiki.example/w/":
//
//	api.php                  is https://wiki.example/w/api.php
//	/api.php                 is https://wiki.example/api.php
//	https://other.example/a  stays as it is

// The slashes are needed, since a name such as Special:Search is a relative place.
var hasScheme = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*://`)

var errNoBase = errors.New("this is not a whole URL, and the site has no url that it could be relative to")

// Resolve returns a place as a whole URL. It escapes nothing, so a query, a * or a {name}
// stays as it is. The caller checks that the result lies within the site's domains.
func (s *Site) Resolve(place string) (string, error) {
	if place = strings.TrimSpace(place); hasScheme.MatchString(place) {
		return place, nil
	}
	if s.URL == "" {
		return "", errNoBase
	}
	origin, folder := splitOrigin(s.URL)
	path, rest := place, ""
	if end := strings.IndexAny(place, "?#"); end >= 0 {
		path, rest = place[:end], place[end:]
	}
	if strings.HasPrefix(path, "/") {
		return origin + weburl.ResolveDots(path) + rest, nil
	}
	if first, _, _ := strings.Cut(path, "/"); strings.ContainsAny(first, ".:") && s.namesDomainOf(&url.URL{Scheme: "https", Host: first}) {
		return "", fmt.Errorf("this starts with the host %s, so it would be taken for a folder; leave the host out, or write a whole URL", first)
	}
	return origin + weburl.ResolveDots(folder+path) + rest, nil
}

// splitOrigin takes a whole URL that has a path.
func splitOrigin(whole string) (origin, path string) {
	start := len(hasScheme.FindString(whole))
	end := start + strings.Index(whole[start:], "/")
	return whole[:end], whole[end:]
}

// resolvePath is Resolve for keys that match requests. There, a path from the root matches on each of the site's domains.
func (s *Site) resolvePath(place string) (string, error) {
	if place = strings.TrimSpace(place); strings.HasPrefix(place, "/") {
		return place, nil
	}
	whole, err := s.Resolve(place)
	if errors.Is(err, errNoBase) {
		err = errors.New("the path does not start with /, and the site has no url that it could be relative to")
	}
	return whole, err
}

// resolveRequest resolves the place in an entry such as "POST api.php". It leaves an entry of any other shape for the scope to refuse.
func resolveRequest(entry string, resolve func(place string) (string, error)) (string, error) {
	words := strings.FieldsFunc(entry, unicode.IsSpace)
	if len(words) != 2 {
		return entry, nil
	}
	place, err := resolve(words[1])
	return words[0] + " " + place, err
}

// resolveRead keeps only the path of a relative place, since an entry of reads has no origin.
func (s *Site) resolveRead(place string) (string, error) {
	resolved, err := s.resolvePath(place)
	if err == nil && resolved != place {
		_, resolved = splitOrigin(resolved)
	}
	return resolved, err
}

// resolvePlaces rewrites every place in the site, so that nothing after it meets a relative one.
func resolvePlaces(k key, site *Site) *problem {
	var err error
	if site.Page != "" || site.URL != "" && site.Via == ViaBrowser {
		if site.Page, err = site.Resolve(site.Page); err != nil {
			return placeProblem(k.with("page"), err)
		}
	}
	for i, entry := range site.Reads {
		if site.Reads[i], err = resolveRequest(entry, site.resolveRead); err != nil {
			return placeProblem(k.with("reads", i), err)
		}
	}
	for i, place := range site.GraphQL {
		if site.GraphQL[i], err = site.resolvePath(place); err != nil {
			return placeProblem(k.with("graphql", i), err)
		}
	}
	for i, rule := range site.Rules {
		if site.Rules[i].Request, err = resolveRequest(rule.Request, site.resolvePath); err != nil {
			return placeProblem(k.with("rules", i, "request"), err)
		}
	}
	for i := range site.Tokens {
		if p := resolveToken(k.with("tokens", i), site, &site.Tokens[i]); p != nil {
			return p
		}
	}
	return nil
}

func resolveToken(k key, site *Site, token *Token) *problem {
	var err error
	// With no base address, the scope takes a path from the root to be on the page's origin.
	if token.URL != "" && (site.URL != "" || token.URL[0] != '/') {
		if token.URL, err = site.Resolve(token.URL); err != nil {
			return placeProblem(k.with("url"), err)
		}
	}
	for i, entry := range token.Only {
		if token.Only[i], err = resolveRequest(entry, site.resolvePath); err != nil {
			return placeProblem(k.with("only", i), err)
		}
	}
	return nil
}

func placeProblem(k key, err error) *problem {
	return problemAt(k, "%v", err).advise(`With url = "https://wiki.example/w/", the path api.php means https://wiki.example/w/api.php.`)
}
