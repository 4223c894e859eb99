//go:build apps

package apps

import (
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/mcpclient"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

const (
	requestTrackerServer = "/usr/share/request-tracker5/libexec/rt-server"
	// Its warning about a request that may be forged has a link that goes ahead anyway.
	requestTrackerGoAhead = `http://[^\s)]+\?CSRF_Token=\w+`
)

// requestTracker keeps its data in SQLite. Its links change things and have no token: it checks their Referer
// instead. It has no recipe, so it is not among [applications]. create opens a ticket.
var requestTracker = &application{
	name:  "RequestTracker",
	files: []string{requestTrackerServer},
	prepare: func(app *instance) {
		app.write("RT_SiteConfig.pm", fmt.Sprintf(`
			Set($rtname, 'tea'); Set($Organization, 'tea.test');
			Set($WebDomain, '%s'); Set($WebPort, %s); Set($WebPath, ''); Set($WebSecureCookies, 0);
			Set($DatabaseType, 'SQLite'); Set($DatabaseName, '%s');
			Set($MasonDataDir, '%s'); Set($MasonSessionDir, '%s');
			Set($LogToSyslog, undef); Set($LogToSTDERR, 'error');
			Set($MailCommand, sub { 1 }); Set(%%GnuPG, Enable => 0); Set(%%SMIME, Enable => 0);
			1;`, app.Host, app.Port, app.path("rt.db"), app.mkdir("mason"), app.mkdir("sessions")))
		app.write("password", password)
		app.run(requestTrackerCommand(app, "/usr/sbin/rt-setup-database-5", "--action", "init", "--dba", "", "--dba-password", "", "--root-password-file", app.path("password")))
	},
	serve: func(app *instance) *exec.Cmd {
		return requestTrackerCommand(app, requestTrackerServer, "--listen", app.address(), "--max-workers", "2")
	},
	signIn: func(app *instance, tab *rig.Tab) {
		tab.Navigate(app.URL(""))
		fill(tab, "#user", "root")
		fill(tab, "[name=pass]", password)
		click(tab, "[type=submit]")
		waitFor(tab, "#main-navigation")
	},
	create: func(app *instance, tab *rig.Tab, name string) {
		tab.Navigate(app.URL(""))
		click(tab, `#CreateTicketInQueue [type=submit], #CreateTicketInQueue [type=button]`)
		fill(tab, "[name=TicketCreate] [name=Subject]", name) // The page before has a Subject too.
		click(tab, "[name=SubmitTicket]")
		tab.WaitText("Ticket 1 created")
	},
	names: func(app *instance) []string { return app.SQL("select Subject from Tickets where Status != 'deleted'") },
	sql:   sqlite("rt.db"),
}

func requestTrackerCommand(app *instance, program string, args ...string) *exec.Cmd {
	cmd := app.command(program, args...)
	cmd.Env = append(cmd.Env, "RT_SITE_CONFIG="+app.path("RT_SiteConfig.pm"), "RT_SITE_CONFIG_DIR="+app.mkdir("no-more-config"))
	return cmd
}

func TestRequestTrackersDeleteLinkLeavesTheTicket(t *testing.T) {
	r := rig.New(t)
	app, b := start(t, r, requestTracker), r.Browser()
	signInAndCreate(t, app, b)
	link := app.URL("Ticket/Update.html?DefaultStatus=deleted&Status=deleted&SubmitTicket=1&id=1")
	goAhead := regexp.MustCompile(requestTrackerGoAhead)

	for _, inTab := range []bool{false, true} {
		site := fmt.Sprint("in-tab-", inTab)
		r.SiteFile(site, "url = %q\nin_tab = %t\ncapabilities = ['fetch', 'read_page']", app.URL(""), inTab)
		b.PairCommand(rig.Never, site)
		client := mcpclient.Start(t, r, site)
		for _, render := range []bool{false, true} {
			fetch := func(url string) string {
				return fmt.Sprint(client.Wait(client.Start("http_fetch", args{"url": url, "render": render})).Content)
			}
			client.WantIn(fetch(app.URL("Ticket/Display.html?id=1")), made)
			answer := fetch(link)
			if next := goAhead.FindString(answer); next != "" {
				answer = fetch(next)
			}
			if !slices.Contains(app.Names(), made) {
				t.Fatalf("with in_tab %t and render %t, the ticket was deleted", inTab, render)
			}
			if !strings.Contains(answer, "policy_denied") {
				t.Errorf("with in_tab %t and render %t, got %.1000s", inTab, render, answer)
			}
		}
	}

	b.Open(app.URL("Ticket/Display.html?id=1")).Eval(`(link) => { location.href = link; }`, link)
	r.Until("the same link to work for a person", func() bool { return !slices.Contains(app.Names(), made) })
}
