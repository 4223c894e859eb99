// Package browsers lists the known browsers and the connected ones, and forgets a known one.
package browsers

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/identity"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/client/link"
	"github.com/tabwire/tabwire/internal/output/terminal"
)

// Gather returns the link's view once every browser has had time to connect.
func Gather(ctx context.Context, l *link.Link) (link.View, error) {
	return l.Await(ctx, func(view link.View) bool { return view.Gathered && len(view.Browsers) > 0 })
}

// Merge lists the known browsers, then those that are only connected.
func Merge(known identity.Browsers, view link.View) []bridge.Browser {
	var list []bridge.Browser
	for _, browser := range known {
		list = append(list, bridge.Browser{ID: browser.ID, Name: browser.Name, Known: true})
	}
	for _, browser := range view.Browsers {
		i := slices.IndexFunc(list, func(listed bridge.Browser) bool { return listed.ID == browser.ID })
		if i < 0 {
			i, list = len(list), append(list, bridge.Browser{ID: browser.ID})
		}
		list[i].Name, list[i].Version, list[i].Connected = browser.Name, browser.Version, true
	}
	return list
}

// Print writes a table, or nothing for an empty list.
func Print(w io.Writer, list []bridge.Browser) error {
	if len(list) == 0 {
		return nil
	}
	yesNo := map[bool]string{true: "yes", false: "no"}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "NAME\tKNOWN\tCONNECTED\tEXTENSION\tID")
	for _, b := range list {
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n",
			terminal.Line(b.Name), yesNo[b.Known], yesNo[b.Connected], terminal.Line(cmp.Or(b.Version, "-")), terminal.Line(b.ID))
	}
	return table.Flush()
}

// Forget removes the one known browser that nameOrID means, and returns it.
func Forget(ctx context.Context, dirs home.Dirs, nameOrID string) (identity.Browser, error) {
	known, err := identity.NewStore(dirs).Browsers()
	if err != nil {
		return identity.Browser{}, err
	}
	matches := known.Matching(nameOrID)
	if len(matches) == 1 {
		return matches[0], identity.NewStore(dirs).ForgetBrowser(ctx, matches[0].ID)
	}
	if len(matches) == 0 {
		return identity.Browser{}, &bridge.Error{
			Code:    bridge.CodeBadRequest,
			Message: fmt.Sprintf("no known browser has the name or ID %q", nameOrID),
			Remedy:  `Run "tabwire browsers" to list them, and give the ID of one that has been renamed.`,
		}
	}
	var ids []string
	for _, browser := range matches {
		ids = append(ids, browser.ID)
	}
	return identity.Browser{}, &bridge.Error{
		Code:    bridge.CodeBrowserAmbiguous,
		Message: fmt.Sprintf("%d known browsers go by %q", len(matches), nameOrID),
		Remedy:  "Give one of their IDs: " + strings.Join(ids, ", "),
	}
}
