// Package draft writes a site file from a recording of what the user did on the site.
//
// The extension has found the tokens' sources. This package decides which requests get each token, which headers
// are fixed, and which requests become tools. It knows no application. A recording's text is the site's, so it
// reaches the file only through toml.go, and each token and tool is loaded as a user's would be before it is kept.
package draft

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/tools/named"
)

const maxTools = 60

// A Draft is a site file that has yet to be written.
type Draft struct {
	// Notes say what could not be worked out. They are also comments in the file.
	Notes []string
	// Hosts are outside the domains, and may serve the site's API.
	Hosts []string

	base, page string
	domains    []string
	browser    string
	headers    table
	graphQL    []string
	tokens     []section
	tools      []section
}

// Target is the site that a draft is for.
type Target struct {
	// URL is the base address, which ends in a slash.
	URL string
	// Domains are all that were watched. The first is that of URL.
	Domains []string
	// Browser may be empty.
	Browser string
	// Taken are names that no tool may get.
	Taken []string
	// Rules are the stricter rules of the sites that the user already has on these domains.
	Rules []scope.Rule
}

// New drafts a site file.
func New(recording *Recording, target Target) *Draft {
	d := &Draft{base: target.URL, domains: target.Domains, browser: target.Browser}
	requests := slices.DeleteFunc(splitBatches(recording.Requests), isNoise)
	for _, r := range requests {
		r.link = class.AtWorst(r.url(r.Address.Query), &scope.Scope{Rules: target.Rules})
	}
	d.setPage(recording.Page, requests)
	d.addHeaders(requests)
	d.addGraphQL(requests)
	d.addTokens(recording.Tokens, requests)
	d.addTools(recording, requests, slices.Concat(target.Taken, named.BuiltIn))
	d.Hosts = slices.DeleteFunc(slices.Clone(recording.Hosts), isTrackingHost)
	d.noteGaps(recording, requests)
	return d
}

// setPage also follows the site to another of its origins, as from shop.example to www.shop.example.
func (d *Draft) setPage(page string, requests []*request) {
	u, err := weburl.Parse(page, nil)
	if err != nil {
		return
	}
	typed, origin := d.base, u.Scheme+"://"+u.Host
	if !slices.ContainsFunc(requests, func(r *request) bool { return r.Address.Origin == originOf(typed) }) {
		d.base = origin + strings.TrimPrefix(typed, originOf(typed))
	}
	d.page = page
	if d.check() != nil {
		d.base, d.page = typed, ""
	}
}

func originOf(whole string) string {
	scheme, rest, _ := strings.Cut(whole, "://")
	host, _, _ := strings.Cut(rest, "/")
	return scheme + "://" + host
}

// place spells a whole URL as briefly as a site file allows.
func (d *Draft) place(whole string) string {
	relative, isBelow := strings.CutPrefix(whole, d.base)
	first, _, _ := strings.Cut(relative, "/")
	switch {
	case isBelow && (relative == "" || relative[0] == '?'):
		return "./" + relative
	case isBelow && first != "" && !strings.Contains(first, ":") && !slices.Contains(d.domains, first):
		return relative
	case originOf(whole) == originOf(d.base):
		return strings.TrimPrefix(whole, originOf(whole))
	}
	return whole
}

func (d *Draft) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(d.Notes, text) {
		d.Notes = append(d.Notes, text)
	}
}

func (d *Draft) noteGaps(recording *Recording, requests []*request) {
	if len(d.Hosts) > 0 {
		d.note("The pages also called %s. If the site's API is there, learn again with --domain and that name.", strings.Join(d.Hosts, ", "))
	}
	if count := recording.Omitted.Passwords; count > 0 {
		d.note("Requests with a password or a one-time code were left out: %d.", count)
	}
	if count := recording.Omitted.Overflow; count > 0 {
		d.note("The recording was full, so requests were left out: %d. Learn fewer things at a time.", count)
	}
	if !slices.ContainsFunc(requests, func(r *request) bool { return !r.hasReadMethod() }) {
		d.note("No change was recorded, so a token that only writes need may be missing.")
	}
}

// head holds the keys at the top of the file.
func (d *Draft) head() section {
	keys := table{{"url", d.base}}
	if u, err := weburl.Parse(d.base, nil); err != nil || len(d.domains) != 1 || d.domains[0] != u.Hostname() && d.domains[0] != u.Host {
		keys.add("domains", d.domains)
	}
	if d.page != "" && d.page != d.base {
		keys.add("page", d.place(d.page))
	}
	keys.add("browser", d.browser)
	keys.add("headers", d.headers)
	keys.add("graphql", d.graphQL)
	return section{keys: keys}
}

// check loads the head of the file with some sections.
func (d *Draft) check(sections ...section) error {
	site, err := config.ParseSite("draft", writeSections(append([]section{d.head()}, sections...)))
	if err == nil {
		_, err = named.Load(site)
	}
	return err
}

// Text returns the site file.
func (d *Draft) Text() []byte {
	intro := section{comments: []string{
		`Written by "tabwire learn". The tools are drafts: name them, describe them, and remove those that you do not need.`,
		`"tabwire guide" explains the keys, and "tabwire check" tries the tools that read.`,
	}}
	return writeSections(slices.Concat([]section{intro, {comments: d.Notes}, d.head()}, d.tokens, d.tools))
}
