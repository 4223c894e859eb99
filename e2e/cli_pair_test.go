package e2e

import (
	"fmt"
	"net"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestCLIMakesANewBrowserKnownOnlyOnPurpose(t *testing.T) {
	r := rig.New(t)
	site := r.Serve("shop.test", nil)
	r.Host()
	work := r.Browser()
	work.Rename("Work")

	canceled := r.Start("pair", "shop.test")
	work.Popup().Click(canceled.WaitOutput(rig.PairCode), "Cancel")
	rig.WantOutcome(t, canceled.Wait(), 4, `^$`, `tabwire: pairing_denied`)
	work.PairCommand(rig.Never, "https://Shop.Test/")
	rig.WantOutcome(t, r.Run("pair", "Shop.Test"), 0, `^$`, `^shop.test is paired with "Work".\n$`)

	home := r.Browser()
	home.Rename("Home")
	var id string
	r.Until("the new browser to be listed", func() bool {
		row := regexp.MustCompile(`\nWork +yes +yes .*\nHome +no +yes +\S+ +(\w+)\n`).FindStringSubmatch(r.Run("browsers").Stdout)
		if row != nil {
			id = row[1]
		}
		return row != nil
	})
	home.Open(home.ExtensionURL("dashboard.html")).Wait(`(id) => document.body.textContent.includes(id)`, id)

	for _, notEnough := range []string{"Home", id[:len(id)-1]} {
		piped := r.Command("pair", "wiki.test", "--browser", notEnough)
		piped.Stdin = strings.NewReader("y\n")
		refused := r.StartCommand(piped)
		refused.WaitOutput(`tabwire: |Pair code`)
		if strings.Contains(refused.Stderr(), "Pair code") {
			t.Fatalf("--browser %s made the browser known with no terminal", notEnough)
		}
		rig.WantOutcome(t, refused.Wait(), 3, `^$`, `full ID.*\ntabwire: browser_unknown`)
	}
	no := startAtTerminal(t, r, "pair", "wiki.test", "--browser", "Home")
	no.answer(`(?s)"Home".*`+id+`.*\[y/N\]`, "")
	rig.WantOutcome(t, no.Wait(), 3, ``, ``)
	rig.WantOutcome(t, r.Run("browsers"), 0, `\nHome +no `, `^$`)

	yes := startAtTerminal(t, r, "pair", "wiki.test", "--browser", "Home")
	yes.answer(`\[y/N\]`, "y")
	home.Approve(yes.waitFor(rig.PairCode), rig.Never)
	yes.waitFor(`wiki.test is paired with "Home"`)
	rig.WantOutcome(t, r.Run("browsers"), 0, `\nHome +yes `, `^$`)

	rig.WantOutcome(t, r.Run("browsers", "forget", "Home"), 0, `^$`, `Forgot "Home"`)
	home.PairCommand(rig.Never, "shop.test", "--browser", id)
	rig.WantOutcome(t, r.Run("fetch", site.URL("/")), 3, `^$`, `^tabwire: browser_ambiguous: .*"Work".*"Home"`)
	site.WantCount("", 0)
}

func TestCLINamesEachWayThatAFirstFetchFails(t *testing.T) {
	r := rig.New(t)
	site := r.Serve("shop.test", nil)
	fetch := func() rig.Outcome { return r.Run("fetch", site.URL("/"), "--no-wait") }
	rig.WantOutcome(t, fetch(), 3, `^$`, `^tabwire: no_browser: .+\n.*tabwire setup`)

	silent, err := net.Listen("tcp4", fmt.Sprint("127.0.0.1:", r.Port))
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	rig.WantOutcome(t, fetch(), 3, `^$`, `^tabwire: port_taken: .+\n.*TABWIRE_PORT`)
	silent.Close()

	r.Host()
	r.Browser()
	rig.WantOutcome(t, fetch(), 4, `^$`, `^tabwire: pairing_required: .*`+rig.PairCode+`.*\n.*popup`)
	site.WantCount("", 0)
}

func TestCLIHostStandsByAndTakesOver(t *testing.T) {
	r := rig.New(t)
	first := r.Host()
	second := r.Start("host")
	second.WaitOutput(fmt.Sprintf("Process %d hosts", first.PID()))
	first.Signal(os.Interrupt)
	rig.WantOutcome(t, first.Wait(), 0, `^$`, ``)
	second.WaitOutput("Hosting on")
}
