package toolcall

import (
	"slices"
	"strings"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/redirect"
)

// explain is the text of a tool error: the code and message, then what to do.
func (c *call) explain(err error) string {
	e := failure.From(err)
	switch {
	case e.PairCode != "":
		e.Remedy = tellUser(e.PairCode) + " Then make the same call again."
	case e.Code == bridge.CodeApprovalRequired:
		e.Remedy = "Nothing was sent. Ask the user to answer the card in the tabwire extension, then make the same call again."
	}
	c.mu.Lock()
	// The call may already have changed something, so the model must not be told that nothing was sent.
	// The exception is an error which says that the site did not act on that write.
	if c.lastWrite != nil && !redirect.IsLost(err) {
		e.Remedy = strings.TrimPrefix(e.Remedy, "Nothing was sent. ")
		e = redirect.AfterAnswer(c.lastWrite, e)
	}
	c.mu.Unlock()
	lines := []string{e.Error(), e.Remedy}
	remarks := c.takeRemarks()
	if remarks.UserNote != "" {
		lines = append(lines, "The user's note: "+remarks.UserNote)
	}
	repeatsRemedy := e.PairCode != "" && strings.Contains(remarks.Pairing, e.PairCode) && !strings.Contains(remarks.Pairing, "\n")
	if !repeatsRemedy {
		lines = append(lines, remarks.Pairing)
	}
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n")
}
