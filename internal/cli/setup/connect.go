package setup

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/shell"
	"github.com/tabwire/tabwire/internal/output/terminal"
)

// addToEach goes on after a failure, and returns the first.
func (g Guide) addToEach(clients []mcpClient, s server) (first error) {
	for _, client := range clients {
		if err := g.addTo(client, s); err != nil {
			failed := failure.New(failure.CodeBadConfig, fmt.Sprintf("%s was left untouched: %v", client.path, err),
				"Correct that and run setup again, or add the settings above by hand.")
			if first != nil {
				terminal.Say(g.Stderr, "%s.", failed.Message)
			}
			first = cmp.Or(first, g.printSnippets([]mcpClient{client}, s), error(failed))
		}
	}
	return first
}

// A settingsEdit is a client's settings with tabwire's entry, not yet written.
type settingsEdit struct {
	file settingsFile
	text []byte
	args []any // of the entry's command
}

func (c mcpClient) planEdit(s server) (edit settingsEdit, err error) {
	if edit.file, err = readSettings(c.path); err == nil {
		edit.text, edit.args, err = c.withEntry(edit.file.text, s)
	}
	return edit, err
}

func (e settingsEdit) changesNothing() bool { return bytes.Equal(e.text, e.file.text) }

func (g Guide) addTo(client mcpClient, s server) error {
	edit, err := client.planEdit(s)
	if err != nil {
		return err
	}
	runs := "tabwire " + strings.TrimSpace(fmt.Sprintln(edit.args...))
	if edit.changesNothing() {
		terminal.Say(g.Stderr, "%s runs %q already, so %s is unchanged.", client.name, runs, client.path)
		return nil
	}
	backup, err := edit.file.replace(edit.text)
	if err != nil {
		return err
	}
	terminal.Say(g.Stderr, "Wrote %s. Restart %s, and it will run %q.", client.path, client.name, runs)
	if backup != "" {
		terminal.Say(g.Stderr, "The file as it was is in %s.", backup)
	}
	return nil
}

// offer asks about each installed client that lacks the entry. If the user takes none, it prints settings to paste.
func (g Guide) offer(ctx context.Context, s server, isSample bool) error {
	known, _ := knownClients() // With no home folder, none is installed.
	installed := slices.DeleteFunc(known, func(c mcpClient) bool { return !c.isInstalled() })
	if len(installed) == 0 {
		return g.printSnippets(clientsUnder("", ""), s)
	}
	var lacking, chosen []mcpClient
	for _, client := range installed {
		if edit, err := client.planEdit(s); err == nil && edit.changesNothing() {
			terminal.Say(g.Stderr, "%s is set up already, in %s.", client.name, client.path)
			continue
		}
		lacking = append(lacking, client)
		if !g.canAsk() || isSample {
			command := slices.Concat([]string{"tabwire", "setup"}, s.Args[1:], []string{"--client", client.id})
			terminal.Say(g.Stderr, "%s is installed. To add tabwire to it, run: %s", client.name, shell.Command(command...))
		} else if ctx.Err() == nil && terminal.Confirm(ctx, g.Stdin, g.Stderr, fmt.Sprintf("Add tabwire to %s, in %s?", client.name, client.path)) {
			chosen = append(chosen, client)
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if len(chosen) == 0 {
		return g.printSnippets(lacking, s)
	}
	return g.addToEach(chosen, s)
}

func (g Guide) printSnippets(clients []mcpClient, s server) error {
	for _, snippet := range snippets(s, runtime.GOOS) {
		if slices.ContainsFunc(clients, func(c mcpClient) bool { return c.name == snippet.client }) {
			if _, err := fmt.Fprintf(g.Stdout, "\n%s: %s\n\n%s\n", snippet.client, snippet.where, snippet.text); err != nil {
				return err
			}
		}
	}
	return nil
}
