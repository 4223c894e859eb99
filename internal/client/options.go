package client

import (
	"log/slog"
	"net/http"
	"time"

	"github.com/tabwire/tabwire/protocol"
)

// Options are what the options of package bridge set. They are documented there.
type Options struct {
	Port          int
	Home          string
	Logger        *slog.Logger
	HeaderTimeout time.Duration
	ApprovalWait  time.Duration
	Firefox       bool
	OnScopeChange func(site, pairCode string)
	// Tools, if it is set, lists the site's tools for its pairing card.
	Tools func() []protocol.Tool
	// Site, if it is set, answers each request in this process. The client then has no browser.
	Site func(*http.Request) *http.Response
}

// milliseconds rounds up, so that a short time does not become none.
func milliseconds(d time.Duration) int64 {
	const longestTimer = 1<<31 - 1 // in JavaScript
	if d <= 0 {
		return 0
	}
	return min((d-1).Milliseconds()+1, longestTimer)
}
