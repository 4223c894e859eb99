// Package class decides whether a request reads, writes or destroys.
//
// On the browser route the extension decides, in core/rules/classify.js, and
// the answer from this package says whether a request is safe to send again. On
// the direct route this package decides. Both pass the same vectors,
// protocol/testdata/classes.json. docs/reference/classes.md has the rules.
//
// Servers do not agree on how to read a request, so the classifier looks for
// every field that any common server might see. A request starts in the class of
// its method. The site's scope can make a POST a read. Everything else can only
// make the class stricter.
package class

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shared"
)

// The classes, from the least authority to the most.
const (
	Read        = "read"
	Write       = "write"
	Destructive = "destructive"
)

// Request is all that a class depends on, besides the site's scope.
type Request struct {
	Method string
	URL    *url.URL
	Header http.Header
	Body   []byte
	// Unread is true if the request has a body that Body does not hold. Such a request is never a read.
	Unread bool
	// Claim is the class that the program gave its request. It can only make the class stricter.
	Claim string
	// Rendered is true for a page that is loaded in a tab, which gets none of the site's tokens.
	Rendered bool
}

// Head describes req without reading its body.
func Head(req *http.Request) Request {
	return Request{
		Method: req.Method, URL: req.URL, Header: req.Header,
		Unread: req.Body != nil && req.Body != http.NoBody, Claim: intent.Of(req.Context()).Class,
	}
}

// A Verdict is a class and the reason for it.
type Verdict struct {
	Class string
	// Reason finishes the sentence "It is a write, because ...". It is empty for a read.
	Reason string
	// Overridden is true if the request asks the server to use a method that does not only read.
	Overridden bool
	// Doubtful is true for a read that may change something. The extension sends it without the page's Referer.
	Doubtful bool
	// Rule is the rule, in TOML, that would make a doubtful or refused GET a plain read. It is empty if there is none.
	Rule string
	// HasCallersToken is true if the request is no read because of an anti-forgery token that the caller put in.
	HasCallersToken bool
}

// raise keeps the first reason that was given for the strictest class.
func (v *Verdict) raise(class, reason string) {
	if Stricter(v.Class, class) != v.Class {
		v.Class, v.Reason, v.Doubtful = class, reason, false
	}
}

// Stricter returns the class that needs more authority.
func Stricter(a, b string) string {
	if slices.Index(shared.Classes, b) > slices.Index(shared.Classes, a) {
		return b
	}
	return a
}

// examination is one request while it is being classed.
type examination struct {
	Verdict
	*contents
	site       *scope.Scope
	method     string
	url        *url.URL
	header     http.Header
	tokenNames []string     // the parameters that the site's tokens will add to its query
	otherPaths []otherPath  // the paths that its fields carry
	readRules  []scope.Rule // those that apply
	vouched    []string     // the fields that those rules name, about which no guess is made
	suspects   []field      // the fields that a read rule would have to name
	change     changeWord   // the word that makes a GET a write if it has a token

	vouchedSegments int  // how many parts of the path the read rules spell out, or -1 if none applies
	onGraphQLPath   bool // as some server reads the path
}

// Of classes a request as it will be sent, with the site's tokens in its query. site is normalized, or nil for a site that has no rules.
func Of(req Request, site *scope.Scope) Verdict {
	e := examine(req, cmp.Or(site, new(scope.Scope)))
	if !isSafe(e.method) || e.isPlainRead() {
		return e.Verdict
	}
	// A rule is offered only if it would help.
	if rule, exists := e.readRule(); exists {
		ruled := *e.site
		ruled.Rules = append(slices.Clone(ruled.Rules), rule)
		if examine(req, &ruled).isPlainRead() {
			e.Rule = ruleText(rule)
		}
	}
	return e.Verdict
}

// AtWorst classes a GET as [Of] does, but takes a doubtful one for a write if its change word is surely a verb.
func AtWorst(u *url.URL, site *scope.Scope) Verdict {
	e := examine(Request{URL: u}, cmp.Or(site, new(scope.Scope)))
	if e.Doubtful && e.change.word != "" && e.change.weight != nounLikeWeight {
		e.raise(e.change.class(), fmt.Sprintf("it has the word %q", e.change.word))
	}
	return e.Verdict
}

func (v Verdict) isPlainRead() bool { return v.Class == Read && !v.Doubtful }

func examine(req Request, site *scope.Scope) *examination {
	e := &examination{
		Verdict: Verdict{Class: Read}, site: site, header: req.Header,
		method: strings.ToUpper(cmp.Or(req.Method, http.MethodGet)), url: scope.Canonical(req.URL),
	}
	if !req.Rendered {
		e.tokenNames = e.queryTokenNames()
	}
	e.onGraphQLPath = OnGraphQLPath(e.url, e.site)
	e.contents = readContents(req, e.wantedFields)
	e.otherPaths = otherPathsOf(e.contents)
	e.readRules = e.matchingReadRules()
	e.vouched = namesOf(e.readRules...)
	e.vouchedSegments = e.countVouchedSegments()
	others := overrides(req.Header, e.contents)

	onlyQueries := e.checkGraphQL(req)
	e.checkStricterRules(append(others, e.method))
	for _, method := range others {
		e.Overridden = e.Overridden || !isSafe(method)
		if method != e.method {
			e.checkMethod(method, false, "it asks the server to treat it as a "+method)
		}
	}
	e.checkPathOverrides(req.Header)
	e.checkBody(req)
	e.checkMethod(e.method, onlyQueries || len(e.readRules) > 0, "its method is "+e.method)
	actions := e.actions()
	e.guessFromRead(actions)
	e.raise(req.Claim, "the program says so")
	e.guessFromWrite(actions)
	return e
}

func (e *examination) checkPathOverrides(header http.Header) {
	for name := range header {
		if scope.OverridesPath(name) {
			e.raise(Write, "a header asks the server to use another path")
		}
	}
	if len(e.otherPaths) > shared.MostOtherPaths {
		e.raise(Destructive, "its fields name too many other paths to check")
	}
}

func (e *examination) checkMethod(method string, knownToRead bool, reason string) {
	listed := len(e.otherPaths) == 0 && slices.ContainsFunc(e.site.Reads, func(entry string) bool { return surelyCovers(entry, method, e.url) })
	if method == http.MethodDelete {
		e.raise(Destructive, reason)
	} else if !isSafe(method) && !listed && !knownToRead {
		e.raise(Write, reason)
	}
}

func (e *examination) checkBody(req Request) {
	switch {
	case e.body == hidden:
		e.raise(Destructive, "its body cannot be read, so it could ask for anything")
	case e.body == malformed:
		e.raise(Write, "its body cannot be read with certainty")
	case isSafe(e.method) && (req.Unread || len(req.Body) > 0):
		e.raise(Write, fmt.Sprintf("it is a %s with a body", e.method))
	case req.Unread:
		e.raise(Write, "its method is "+e.method)
	}
}

func isSafe(method string) bool {
	return method == http.MethodGet || method == http.MethodHead || method == http.MethodOptions
}

func (e *examination) wantedFields() []string { return wantedFields(e.site.Rules, e.onGraphQLPath) }
