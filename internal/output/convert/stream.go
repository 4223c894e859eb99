package convert

import (
	"io"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"time"
)

const (
	// A stream that is only being read is left after this long without news, or this long in all.
	streamSilence = 2 * time.Second
	streamTime    = 10 * time.Second
	// anyBodyTime leaves a model time to get an answer before its MCP client gives up.
	anyBodyTime = 30 * time.Second
)

var streamTypes = []string{"text/event-stream", "application/x-ndjson", "application/ndjson", "application/stream+json", "application/json-seq"}

// IsStream reports whether the response's type is one that often stays open.
func IsStream(resp *http.Response) bool {
	mediaType, _ := contentType(resp.Header)
	return slices.Contains(streamTypes, mediaType)
}

// ReadSoFar is like [Read], but does not wait for ever for a body of unknown length.
// If it stops waiting, it closes resp.Body and the result's hints say that it is unfinished.
func ReadSoFar(resp *http.Response) (*Body, error) {
	if resp.ContentLength >= 0 {
		return Read(resp)
	}
	reader := &timedReader{body: resp.Body, deadline: time.Now().Add(anyBodyTime), silence: anyBodyTime}
	// To leave the answer to a write could stop the work that it reports on.
	if IsStream(resp) && (resp.Request == nil || resp.Request.Method == http.MethodGet) {
		reader.deadline, reader.silence = time.Now().Add(streamTime), streamSilence
	}
	timed := *resp
	timed.Body = io.NopCloser(reader)
	if IsStream(resp) {
		timed.Body = io.NopCloser(io.LimitReader(reader, MaxText))
	}
	body, err := Read(&timed)
	if err != nil {
		return nil, err
	}
	body.unfinished = !reader.ended
	if body.Kind != Text && reader.gaveUp.Load() {
		body.Kind, body.Image = Binary, nil
	} else if end := strings.LastIndexByte(body.Text, '\n'); body.unfinished && end >= 0 && !body.IsHTML() {
		body.Text = body.Text[:end+1] // Half a line would spoil a filter.
	}
	return body, nil
}

// A timedReader ends early, without an error, if the body is too slow.
type timedReader struct {
	body     io.ReadCloser
	deadline time.Time
	silence  time.Duration
	gaveUp   atomic.Bool
	ended    bool // the site itself ended the body
}

func (r *timedReader) Read(p []byte) (int, error) {
	if r.ended || r.gaveUp.Load() {
		return 0, io.EOF
	}
	timer := time.AfterFunc(min(r.silence, time.Until(r.deadline)), func() {
		r.gaveUp.Store(true)
		_ = r.body.Close() // Only this interrupts a Read.
	})
	n, err := r.body.Read(p)
	if !timer.Stop() || err == nil && time.Now().After(r.deadline) {
		r.gaveUp.Store(true)
		return n, io.EOF
	}
	r.ended = err == io.EOF
	return n, err
}
