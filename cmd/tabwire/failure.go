package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/output/terminal"
)

const exitInterrupted = 130 // as a shell reports Ctrl-C

// exitStatus ends the process with that status, and prints nothing.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func usageError(cmd *cobra.Command, format string, args ...any) error {
	return failure.BadRequest(fmt.Sprintf(format, args...), fmt.Sprintf(`Run "%s --help" for usage and examples.`, cmd.CommandPath()))
}

// report prints a command's failure, and returns the exit status.
func report(stderr io.Writer, err error, interrupted bool) int {
	var status exitStatus
	if err == nil || errors.As(err, &status) {
		return int(status)
	}
	failed := failure.From(err)
	status = exitStatus(failure.HandlingOf(failed.Code).Exit)
	if interrupted && failed.Code == failure.CodeCanceled {
		status = exitInterrupted
	}
	if interrupted && terminal.Is(stderr) {
		terminal.Say(stderr, "") // past the ^C
	}
	terminal.Say(stderr, "tabwire: %s: %s", failed.Code, failed.Message)
	for line := range strings.Lines(failed.Remedy) {
		terminal.Say(stderr, "%s", strings.TrimSuffix(line, "\n"))
	}
	return int(status)
}
