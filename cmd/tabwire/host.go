package main

import (
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/client/link"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/config"
)

func newHostCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "host",
		Short: "Keep browsers connected, so that other commands start sooner",
		Long: `Act as the host until you interrupt the command. Browsers then stay connected
between commands, so a single "tabwire fetch" does not have to wait for them.

If another tabwire process is the host already, this one waits, and takes over when
that process exits.`,
		Example: "  tabwire host &",
		Args:    takes(),
		RunE:    runHost,
	}
}

func runHost(cmd *cobra.Command, _ []string) error {
	port, err := config.Port()
	if err != nil {
		return err
	}
	l := link.New(port, slog.New(slog.DiscardHandler))
	defer l.Close()
	if _, err := l.Connect(cmd.Context()); err != nil {
		return err
	}
	for announced := 0; ; {
		view, changed := l.Watch()
		if view.Wire != nil && view.HostPID != announced {
			announced = view.HostPID
			if view.Hosting {
				terminal.Say(cmd.ErrOrStderr(), "Hosting on 127.0.0.1:%d.", port)
			} else {
				terminal.Say(cmd.ErrOrStderr(), "Process %d hosts on 127.0.0.1:%d. Standing by to take over.", view.HostPID, port)
			}
		}
		select {
		case <-changed:
		case <-cmd.Context().Done():
			return nil
		}
	}
}
