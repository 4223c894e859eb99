package proxy

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/terminal"
)

// errorHeader holds a failure's code. Both routes remove it from a site's own answer.
const errorHeader = "Tabwire-Error"

// describe returns the body of a failure's answer, and sets its headers.
func describe(failed *failure.Error, header http.Header) []byte {
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(struct {
		Code     string `json:"code"`
		Message  string `json:"message"`
		Remedy   string `json:"remedy"`
		Sent     bool   `json:"sent"`
		PairCode string `json:"pair_code,omitempty"`
	}{failed.Code, failed.Message, failed.Remedy, failed.Sent, failed.PairCode})
	header.Set(errorHeader, failed.Code)
	header.Set("Content-Type", "application/json")
	header.Set("Content-Length", strconv.Itoa(body.Len()))
	header.Set("Cache-Control", "no-store")
	return body.Bytes()
}

func writeFailure(w http.ResponseWriter, status int, failed *failure.Error) {
	body := describe(failed, w.Header())
	w.WriteHeader(status)
	_, _ = w.Write(body)
}

// notices tells the user what happens, since many programs show only the status of a failed request.
type notices struct {
	stderr io.Writer

	mu   sync.Mutex
	last []string
}

func (n *notices) failed(failed *failure.Error) {
	n.say(append([]string{"tabwire: " + failed.Error()}, strings.Split(failed.Remedy, "\n")...)...)
}

// say leaves out a notice that repeats the last one, as it would for a program that keeps trying.
func (n *notices) say(lines ...string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if slices.Equal(lines, n.last) {
		return
	}
	n.last = lines
	for _, line := range lines {
		terminal.Say(n.stderr, "%s", line)
	}
}
