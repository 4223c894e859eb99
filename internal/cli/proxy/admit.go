package proxy

import (
	"crypto/subtle"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/site/sites"
)

var errNoPassword = failure.New(failure.CodeBadRequest, "the request does not have the proxy's password",
	"Use the whole value of HTTPS_PROXY or TABWIRE_URL. It is new for each run of tabwire exec.")

// serveFront admits a request that has come to the port.
func (p *Proxy) serveFront(w http.ResponseWriter, r *http.Request) {
	switch {
	case r.Method != http.MethodConnect && !r.URL.IsAbs():
		p.servePrefixed(w, r, r.RequestURI)
	case !p.hasProxyPassword(r):
		w.Header().Set("Proxy-Authenticate", `Basic realm="tabwire"`)
		turnAway(w, http.StatusProxyAuthRequired)
	case r.Method == http.MethodConnect:
		p.openTunnel(w, r)
	default:
		p.serveURL(w, r, r.RequestURI)
	}
}

// serveURL serves a request that was sent to the proxy as a proxy.
func (p *Proxy) serveURL(w http.ResponseWriter, r *http.Request, target string) {
	// A client that uses TABWIRE_URL may obey the proxy variables as well.
	if path, isOwn := strings.CutPrefix(target, "http://"+p.address+"/"); isOwn {
		p.servePrefixed(w, r, "/"+path)
		return
	}
	p.forward(w, r, target, "")
}

// servePrefixed serves a path of the form /PASSWORD/URL.
func (p *Proxy) servePrefixed(w http.ResponseWriter, r *http.Request, path string) {
	password, target, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	if !p.isPassword(password) {
		turnAway(w, http.StatusForbidden)
		return
	}
	// Some clients merge the two slashes, since to them these are part of a path.
	scheme, rest, found := strings.Cut(strings.TrimLeft(target, "/"), ":/")
	if found {
		target = scheme + "://" + strings.TrimPrefix(rest, "/")
	}
	r.Host = ""             // It names the proxy.
	r.Header.Del("Referer") // Clients send one after a redirect, even from https to http, since they see only the prefix.
	p.forward(w, r, target, p.prefix())
}

func (p *Proxy) prefix() string { return "http://" + p.address + "/" + p.password + "/" }

func (p *Proxy) hasProxyPassword(r *http.Request) bool {
	asAuthorization := http.Request{Header: http.Header{"Authorization": r.Header["Proxy-Authorization"]}}
	_, password, _ := asAuthorization.BasicAuth()
	return p.isPassword(password)
}

func (p *Proxy) isPassword(text string) bool {
	return subtle.ConstantTimeCompare([]byte(text), []byte(p.password)) == 1
}

// turnAway says nothing on stderr, or any web page could fill the user's terminal.
func turnAway(w http.ResponseWriter, status int) {
	w.Header().Set("Connection", "close")
	writeFailure(w, status, errNoPassword)
}

// siteFor reads a request's URL, and finds the site that serves it.
func (p *Proxy) siteFor(target string) (*sites.Site, *url.URL, error) {
	u, err := weburl.Parse(target, nil)
	if err != nil {
		return nil, nil, failure.BadRequest(err.Error(), "Give a whole URL, like https://shop.example/orders.")
	}
	site, err := sites.Among(p.sites, u)
	switch {
	case err != nil && failure.From(err).Code == failure.CodeDomainDenied:
		return nil, nil, err
	case err != nil:
		return nil, nil, failure.BadRequest(failure.From(err).Message, "Give tabwire exec only one of them.")
	case site == nil && u.User != nil:
		return nil, nil, failure.BadRequest("the URL has a user name or password", "Remove them; send an Authorization header if the site needs one.")
	case site == nil:
		return nil, nil, outside(u)
	}
	return site, u, nil
}

func outside(u *url.URL) *failure.Error {
	return failure.New(failure.CodeDomainDenied, fmt.Sprintf("%.260q is outside the sites that were given to tabwire exec", u.Host),
		fmt.Sprintf("Name it as another SITE. To let the program reach it without tabwire, add %.260s to NO_PROXY.", u.Hostname()))
}
