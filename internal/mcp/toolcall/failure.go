package toolcall

import (
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
)

const answerTheCard = "Ask the user to answer the card in the tabwire extension, then make the same call again."

// explain is the text of a tool error: the code and message, then what to do.
func (c *call) explain(err error) string {
	e := failure.From(err)
	c.mu.Lock()
	for _, hop := range slices.Backward(c.writes) {
		e = hop.Then(e)
	}
	c.mu.Unlock()
	switch {
	case e.PairCode != "":
		e = failure.WithRemedy(e, tellUser(e.PairCode)+" Then make the same call again.")
	case e.Code == failure.CodeApprovalRequired && e.Sent:
		e = failure.WithRemedy(e, answerTheCard)
	case e.Code == failure.CodeApprovalRequired:
		e = failure.WithRemedy(e, "Nothing was sent. "+answerTheCard)
	}
	lines := []string{e.Error(), e.Remedy}
	for _, site := range c.server.Sites() {
		lines = append(lines, site.FileProblem) // The call may have counted on a change that was not taken up.
	}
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
