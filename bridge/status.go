package bridge

import "context"

// Values of [Status.Pairing].
const (
	PairingNone    = "unpaired"
	PairingPending = "pending" // a card is open
	PairingChanged = "changed" // approved with another scope; only what both scopes allow can be used
	PairingDone    = "paired"
)

// Browser is one browser profile with the extension.
type Browser struct {
	ID        string `json:"id"`   // the fingerprint of its key
	Name      string `json:"name"` // the user can edit it in the popup
	Version   string `json:"version,omitempty"`
	Known     bool   `json:"known"` // the user has paired with it
	Connected bool   `json:"connected"`
}

// Status is the state of the link, the browser, the pairing and the grants.
type Status struct {
	Port        int       `json:"port"`
	Hosting     bool      `json:"hosting"` // this client holds the port
	HostPID     int       `json:"host_pid,omitempty"`
	HostVersion string    `json:"host_version,omitempty"`
	Browsers    []Browser `json:"browsers"`         // those known or connected
	Browser     Browser   `json:"browser,omitzero"` // the one that serves this site

	Pairing   string  `json:"pairing,omitempty"`
	PairCode  string  `json:"pair_code,omitempty"` // while a card is open
	Permitted bool    `json:"permitted"`           // the browser lets the extension reach the site's hosts
	Paused    bool    `json:"paused"`
	Reads     string  `json:"reads,omitempty"`  // "allow" or "ask"
	Writes    string  `json:"writes,omitempty"` // "never", "ask", "allow" or "allow_all"
	Grants    []Grant `json:"grants,omitempty"`
}

// Status asks the browser how things stand. It raises no card and writes no
// file. With an error it returns what it had learned by then.
func (c *Client) Status(ctx context.Context) (Status, error) {
	found, err := c.workings().Status(ctx)
	status := Status{
		Port: found.Port, Hosting: found.Link.Hosting, HostPID: found.Link.HostPID, HostVersion: found.Link.HostVersion,
		Browsers: []Browser{}, Browser: Browser(found.Browser),
		Pairing: found.Pairing, PairCode: found.PairCode, Permitted: found.Permitted, Paused: found.Paused, Reads: found.Reads, Writes: found.Writes,
	}
	for _, browser := range found.Browsers {
		status.Browsers = append(status.Browsers, Browser(browser))
	}
	for _, grant := range found.Grants {
		status.Grants = append(status.Grants, newGrant(grant))
	}
	if status.Pairing == PairingNone && status.PairCode != "" {
		status.Pairing = PairingPending
	}
	return status, err
}
