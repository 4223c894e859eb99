package protocol

import (
	"time"

	"github.com/tabwire/tabwire/internal/base/shared"
)

// Version is the one protocol version that this release speaks.
const Version = shared.Protocol

// Paths on the host.
const (
	ClientPath  = "/v1/client"
	BrowserPath = "/v1/browser"
	PingPath    = "/v1/ping"
)

// Sizes that both ends rely on.
const (
	MaxChunk       = shared.MaxChunk // of any message's payload
	MaxDepth       = shared.MaxDepth // of JSON
	MaxPlaintext   = shared.MaxPlaintext
	MaxFrame       = HeaderSize + CounterSize + MaxPlaintext + TagSize
	MaxMessages    = shared.MaxMessages // in one sealed frame
	MaxStreams     = shared.MaxStreams  // open in one session
	MaxRequestBody = shared.MaxRequestBody
	InlineBody     = shared.InlineBody    // a request body up to this size needs no credit
	StreamWindow   = shared.StreamWindow  // the credit that a response starts with
	SessionWindow  = shared.SessionWindow // no frame is sealed while this much is unacknowledged
	WindowFrames   = shared.WindowFrames  // or this many frames
)

// Times that both ends rely on.
const (
	HelloDeadline = 15 * time.Second
	Heartbeat     = shared.HeartbeatMS * time.Millisecond
	SilentBeats   = shared.SilentBeats // a link that is silent for more heartbeats than this is dropped
	ResumeGrace   = shared.ResumeGraceMS * time.Millisecond
	CardLifetime  = 5 * time.Minute
)
