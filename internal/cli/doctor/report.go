package doctor

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/terminal"
)

// Values of Check.Status.
const (
	statusOK      = "ok"
	statusWarning = "warning" // it works, but should be seen to
	statusFailed  = "failed"
	statusSkipped = "skipped" // an earlier check failed
)

// A Check is one finding.
type Check struct {
	Name    string `json:"name"`
	Status  string `json:"status"`
	Code    string `json:"code,omitempty"`
	Message string `json:"message"`
	Remedy  string `json:"remedy,omitempty"`
}

// A Report lists the checks in the order in which they were made.
type Report struct {
	OK      bool    `json:"ok"`
	Version string  `json:"version"`
	Checks  []Check `json:"checks"`
}

func (r *Report) pass(name, format string, args ...any) {
	r.Checks = append(r.Checks, Check{Name: name, Status: statusOK, Message: fmt.Sprintf(format, args...)})
}

func (r *Report) warn(name, message, remedy string) {
	r.Checks = append(r.Checks, Check{Name: name, Status: statusWarning, Message: message, Remedy: remedy})
}

func (r *Report) skip(name, why string) {
	r.Checks = append(r.Checks, Check{Name: name, Status: statusSkipped, Message: why})
}

func (r *Report) fail(name string, err error) {
	failed := failure.From(err)
	r.Checks = append(r.Checks, Check{name, statusFailed, failed.Code, failed.Message, failed.Remedy})
	r.OK = false
}

// failIf records err as a failure if it keeps something from working, and otherwise as a warning.
func (r *Report) failIf(breaks bool, name string, err error) {
	if breaks {
		r.fail(name, err)
		return
	}
	failed := failure.From(err)
	r.warn(name, failed.Message, failed.Remedy)
}

// FirstBroken is the first failed check as an error, or nil.
func (r *Report) FirstBroken() error {
	for _, check := range r.Checks {
		if check.Status == statusFailed {
			return &bridge.Error{Code: check.Code, Message: check.Message, Remedy: check.Remedy}
		}
	}
	return nil
}

// Print writes a line for each check, and one more for a remedy.
func (r *Report) Print(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, check := range r.Checks {
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\n", check.Status, terminal.Line(check.Name), terminal.Line(check.Message))
		for line := range strings.Lines(check.Remedy) {
			_, _ = fmt.Fprintf(table, "\t\t%s\n", terminal.Line(strings.TrimSuffix(line, "\n")))
		}
	}
	return table.Flush()
}

func broken(code, remedy, format string, args ...any) error {
	return &bridge.Error{Code: code, Message: fmt.Sprintf(format, args...), Remedy: remedy}
}
