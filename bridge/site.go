package bridge

import "github.com/tabwire/tabwire/internal/base/scope"

// Values of [Site.Capabilities].
const (
	CapabilityFetch       = scope.Fetch       // send requests
	CapabilityReadCookies = scope.ReadCookies // [Client.Cookies]
	CapabilityReadPage    = scope.ReadPage    // [Client.ReadPage]
	CapabilityAuthorize   = scope.Authorize   // [Client.Authorize]
)

// Values of [Token.From].
const (
	FromCookie         = "cookie"
	FromLocalStorage   = "local_storage"
	FromSessionStorage = "session_storage"
	FromMeta           = "meta"
	FromInput          = "input"
	FromGlobal         = "global"
	FromRequestHeader  = "request_header"
	FromResponse       = "response"
	FromElement        = "element"
	FromSAPISID        = "sapisid"
)

// Site says who a client is and what it asks the user to approve. All but
// Name, Version, Browser and MaxInFlight is its scope: a change to that raises
// a new pairing card.
type Site struct {
	// Name is shown on the card, and picks the identity that the client uses.
	Name string
	// Version is shown on the card.
	Version string
	// Domains are the hosts that requests may go to. Each covers its
	// subdomains. An IP address or a name of one label matches exactly and may
	// carry a port.
	Domains []string
	// Capabilities say what the client may do. The default is [CapabilityFetch] alone.
	Capabilities []string
	// Page is the URL that requests seem to come from, and where tokens are read.
	Page string
	// InTab sends requests from a tab on Page instead of the extension's background.
	InTab bool
	// Reads lists requests that write by method but only read, such as
	// "POST /api/search". A trailing * makes the path a prefix.
	Reads []string
	// Rules say what requests do where the method does not, as on a site whose
	// calls all go to one URL.
	Rules []Rule
	// GraphQL lists the paths of the site's GraphQL servers, such as "/graphql".
	// There a request that holds only queries is a read.
	GraphQL []string
	// Tokens are values that the extension reads from Page and adds to requests.
	Tokens []Token
	// Browser is the name or ID of the browser to use. It is needed only when
	// several could serve the site.
	Browser string
	// MaxInFlight is how many requests may await response headers at once,
	// from 1 to 64. Zero means 6.
	MaxInFlight int
}

// Rule gives a class to the requests that it matches. When several rules match,
// the strictest wins. This one makes two calls of a JSON API reads:
//
//	Rule{Request: "POST /rpc", Match: map[string][]string{"method": {"list", "get*"}}, Class: ClassRead}
type Rule struct {
	// Request is a method, or * for any, and a path. A trailing * makes the path a prefix.
	Request string
	// Match gives the values of fields in the query, the form or the top level of
	// a JSON body. A value may end in *. A read rule needs every occurrence of
	// each field to match. For a stricter rule, one occurrence of each is enough.
	Match map[string][]string
	// Class is [ClassRead], [ClassWrite] or [ClassDestructive].
	Class string
}

// Token says where the site keeps a CSRF or bearer token, and where in a request
// it goes. The value is read and added inside the browser, and never handed to
// the client. Set exactly one of Header, Form, JSON and Query.
type Token struct {
	// Header is the request header that carries the token. A * in it stands for
	// the text that the * in Name matched.
	Header string
	// From is where the site keeps the token, such as [FromCookie] or [FromMeta].
	From string
	// Name is the cookie, key, element name, dotted property path, header or CSS
	// selector to read. The name of a cookie or a key may hold one *.
	Name string
	// Pointer is a JSON pointer into the value, if that is JSON.
	Pointer string
	// Prefix goes before the value, as in "Bearer ".
	Prefix string
	// Decode is "url" if the value is percent-encoded.
	Decode string
	// To lists origins besides Page's that may receive the token.
	To []string

	// Form is the field of a URL-encoded or multipart body that carries the token.
	Form string
	// JSON is the place in a JSON body that carries the token, as a JSON pointer.
	JSON string
	// Query is the query parameter that carries the token.
	Query string
	// URL is fetched with a GET for a token from "response". The value is its
	// body, or its response header Name.
	URL string
	// Attribute is read in place of the text, for a token from "element".
	Attribute string
	// Between holds two markers. The token is the text between them.
	Between []string
	// Only limits the token to these requests, such as "POST /api.php".
	Only []string
}

func (s Site) declaration() scope.Declaration {
	typed := scope.Scope{Domains: s.Domains, Capabilities: s.Capabilities, Page: s.Page, InTab: s.InTab, Reads: s.Reads, GraphQL: s.GraphQL}
	for _, rule := range s.Rules {
		typed.Rules = append(typed.Rules, scope.Rule(rule))
	}
	for _, token := range s.Tokens {
		typed.Tokens = append(typed.Tokens, scope.Token(token))
	}
	return scope.Declaration{Name: s.Name, Version: s.Version, MaxInFlight: s.MaxInFlight, Scope: typed}
}
