package config

import (
	"time"
)

// Site is one [sites.NAME] table, or one site file. Its relative paths have been resolved.
// A key with a route tag is refused on the other route.
type Site struct {
	Via     string   `toml:"via"`     // ViaBrowser or ViaDirect, never empty
	Domains []string `toml:"domains"` // each as scope.Domain spells it, or AnyPublicName
	// URL is the application's base address. It is empty, or ends in a slash.
	URL     string            `toml:"url"`
	Headers map[string]string `toml:"headers"` // by canonical name
	Policy  *Policy           `toml:"policy"`
	// Browser serves the site or, on the direct route, shows its cards.
	Browser string           `toml:"browser"`
	Rules   []Rule           `toml:"rules"`
	GraphQL []string         `toml:"graphql"`
	Tools   map[string]*Tool `toml:"tools"`

	Capabilities []string `toml:"capabilities" route:"browser"`
	Page         string   `toml:"page" route:"browser"`
	InTab        bool     `toml:"in_tab" route:"browser"`
	Reads        []string `toml:"reads" route:"browser"`
	Tokens       []Token  `toml:"tokens" route:"browser"`
	MaxInFlight  int      `toml:"max_in_flight" route:"browser"`

	Writes       string       `toml:"writes" route:"direct"` // never, ask or allow; never empty on this route
	AllowPrivate bool         `toml:"allow_private" route:"direct"`
	Credentials  []Credential `toml:"credentials" route:"direct"`

	file *file
	key  key // of its table; empty in a site file
}

// Rule is one [[sites.NAME.rules]] table.
type Rule struct {
	Request string            `toml:"request"`
	Match   map[string]Values `toml:"match"`
	Class   string            `toml:"class"`
}

// Values is one value of a field, or a list of them. Each is text, a whole number, true or false.
type Values any

// Token is one [[sites.NAME.tokens]] table. It converts to a bridge.Token.
type Token struct {
	Header  string   `toml:"header"`
	From    string   `toml:"from"`
	Name    string   `toml:"name"`
	Pointer string   `toml:"pointer"`
	Prefix  string   `toml:"prefix"`
	Decode  string   `toml:"decode"`
	To      []string `toml:"to"`

	Form      string   `toml:"form"`
	JSON      string   `toml:"json"`
	Query     string   `toml:"query"`
	URL       string   `toml:"url"`
	Attribute string   `toml:"attribute"`
	Between   []string `toml:"between"`
	Only      []string `toml:"only"`
}

// Credential is one [[sites.NAME.credentials]] table.
type Credential struct {
	Host        string    `toml:"host"`   // as scope.Canonical spells it, with a port if one was typed
	Type        string    `toml:"type"`   // bearer, basic, header, client_credentials or oauth
	Secret      string    `toml:"secret"` // "env:NAME" or "vault:NAME"; only oauth may have none
	User        string    `toml:"user"`
	Header      string    `toml:"header"`
	TokenURL    string    `toml:"token_url"`
	ClientID    string    `toml:"client_id"`
	Issuer      string    `toml:"issuer"`
	Scopes      []string  `toml:"scopes"`
	RenewBefore *Duration `toml:"renew_before"` // nil if not given
	CallerWins  bool      `toml:"caller_wins"`

	AuthorizationURL string            `toml:"authorization_url"`
	Params           map[string]string `toml:"params"`
	AuthMethod       string            `toml:"auth_method"`
}

// Policy is a [sites.NAME.policy] table.
type Policy struct {
	Mode    string   `toml:"mode"`    // all or any, never empty
	Sources []string `toml:"sources"` // URLs of OPA servers, and absolute paths
}

// Server is one [servers.NAME] table.
type Server struct {
	Command []string          `toml:"command"` // a program given by path is made absolute
	Env     map[string]string `toml:"env"`
	Secrets map[string]string `toml:"secrets"` // each "env:NAME" or "vault:NAME"
}

// Duration is a length of time written like "30s".
type Duration struct{ time.Duration }

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Duration) UnmarshalText(text []byte) (err error) {
	d.Duration, err = time.ParseDuration(string(text))
	return err
}
