package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
)

const logCapacity = 50_000

type exportedEntry struct {
	ID                                                                   int
	Time                                                                 time.Time
	Event, Site, Decision, Method, Host, Path, Class, Tool, Grant, Error string
	Status, Size, Count                                                  int
	Duration                                                             *float64
}

// export clicks one of the dashboard's export buttons, and reads the file that the browser saves.
func (s *pairedShop) export(dashboard *rig.Tab, button, ending string) (file string) {
	s.t.Helper()
	dir := s.rig.TempDir()
	dashboard.DevTools("Page.setDownloadBehavior", map[string]any{"behavior": "allow", "downloadPath": dir})
	dashboard.Click("", button)
	s.rig.Until("the export", func() bool {
		if saved, _ := filepath.Glob(filepath.Join(dir, "*."+ending)); len(saved) > 0 {
			data, _ := os.ReadFile(saved[0])
			file = string(data)
		}
		return file != ""
	})
	return file
}

func (s *pairedShop) exportLog(dashboard *rig.Tab) (file string, entries []exportedEntry) {
	s.t.Helper()
	file = s.export(dashboard, "Export JSON Lines", "jsonl")
	for line := range strings.Lines(file) {
		var entry exportedEntry
		if err := json.Unmarshal([]byte(line), &entry); err != nil {
			s.t.Fatalf("%q: %v", line, err)
		}
		entries = append(entries, entry)
	}
	return file, entries
}

// inLog runs script in a page of the extension, with `log` as the store in an open transaction.
func inLog(page *rig.Tab, script string) {
	page.Eval(`async () => {
		const {openDatabase} = await import('/core/stored/database.js');
		const log = (await openDatabase()).transaction('log', 'readwrite').objectStore('log');
		` + script + `
	}`)
}

func TestLogHoldsWhatWasDoneAndNoSecret(t *testing.T) {
	s := newPairedShop(t, rig.Ask)
	settings := s.browser.Open(s.browser.ExtensionURL("dashboard.html#settings"))
	settings.Click("", "Keep values in the history")
	settings.Wait(`document.querySelector('#settings [role=switch]').ariaChecked === 'false'`)
	defer func() {
		settings.Click("", "Keep values in the history")
		settings.Wait(`document.querySelector('#settings [role=switch]').ariaChecked === 'true'`)
	}()
	call := s.ask(attempt{
		line: "POST /orders?token=SECRET#SECRET", body: "SECRET", headers: []string{"X-Token: SECRET"},
		intent: bridge.Intent{Tool: "buy\u202e", Summary: "SECRET"},
	})
	s.popup().Click("/orders", "Allow for 30 minutes")
	call.Wait().Want(200)
	call = s.ask(attempt{line: "DELETE /orders/7?SECRET"})
	s.popup().Click("DELETE", "Deny")
	call.Wait()
	s.popup().Click("", "End")
	s.waitGrants(0)
	s.setMode("Writes", "never")
	s.try(attempt{line: "PUT /refused"}).WantError("policy_denied")
	_, _ = s.impatient.RequestGrant(t.Context(), bridge.GrantRequest{Class: bridge.ClassWrite, Reason: "SECRET"})
	s.try(attempt{line: "GET /old?to=/new"}).Want(200)

	dashboard := s.dashboard()
	dashboard.Fill("", "Search", "/new 200")
	dashboard.WaitText("Found 1 read")
	dashboard.Fill("", "Search", "")
	file, entries := s.exportLog(dashboard)
	wantNotShown(t, file, "SECRET", "\u202e")
	find := func(event, decision, path string) exportedEntry {
		t.Helper()
		i := slices.IndexFunc(entries, func(e exportedEntry) bool {
			return e.Event == event && e.Decision == decision && (path == "" || e.Path == path)
		})
		if i < 0 || entries[i].Site != "shop" || time.Since(entries[i].Time) > time.Hour {
			t.Fatalf("no %s of the shop's was %s at %q:\n%s", event, decision, path, file)
		}
		return entries[i]
	}
	find("pairing", "approved", "")
	find("request", "refused", "/refused")
	find("grant", "refused", "")
	grant := find("grant", "allowed for a time", "").Grant
	write := find("request", "allowed", "/orders")
	if grant == "" || write.Grant != grant || find("grant", "revoked", "").Grant != grant {
		t.Errorf("the write does not name its grant:\n%s", file)
	}
	if write.Method != http.MethodPost || write.Host != fmt.Sprint("shop.test:", s.server.Port) || write.Class != "write" ||
		write.Tool != "buy\u202e" || write.Status != 200 || write.Duration == nil {
		t.Errorf("got %+v", write)
	}
	if denied := find("request", "denied", "/orders/7"); denied.Error != "approval_denied" || denied.Class != "destructive" {
		t.Errorf("got %+v", denied)
	}
	if read := find("request", "allowed", "/new"); read.Grant != "" || read.Size != len("ok") {
		t.Errorf("got %+v", read)
	}

	dashboard.Select("", "Show", "Changes")
	dashboard.Fill("", "Search", "ORDERS approval_denied")
	dashboard.WaitText("Found 1 change")
	if _, entries = s.exportLog(dashboard); len(entries) != 1 || entries[0].Method != http.MethodDelete {
		t.Errorf("the filtered export has %+v", entries)
	}
}

func TestWriteIsLoggedBeforeItIsSent(t *testing.T) {
	s := newPairedShop(t, rig.Allow)
	// A transaction that is kept busy holds up every other write to the log.
	inLog(s.popup(), `
		window.locked = true;
		const spin = () => locked && (log.count().onsuccess = spin);
		await new Promise((resolve) => (log.count().onsuccess = () => resolve(spin())));`)
	call := s.start(t.Context(), s.impatient, attempt{line: "POST /hold"})
	for range 3 {
		s.wantWrites(0)
	}
	s.popup().Eval(`window.locked = false`)
	s.server.Last("POST /hold")

	s.browser.StopWorker()
	call.Wait().WantError("outcome_unknown")
	s.dashboard().WaitText("/hold")
}

func TestFloodOfRefusalsIsCounted(t *testing.T) {
	s := newPairedShop(t, rig.Never)
	const flood = 400
	for range flood {
		s.try(attempt{line: "POST /orders"}).WantError("policy_denied")
	}
	s.wantSent(attempt{line: "GET /last"})
	dashboard := s.dashboard()
	dashboard.WaitText("1 read")
	_, entries := s.exportLog(dashboard)
	refusals := 0
	for _, entry := range entries {
		if entry.Decision == "refused" {
			refusals += max(entry.Count, 1)
		}
	}
	if refusals != flood || len(entries) >= flood {
		t.Errorf("%d entries count %d refusals, want %d in fewer entries", len(entries), refusals, flood)
	}
}

func TestFullLog(t *testing.T) { checkFullLog(t, 2500) }

// checkFullLog puts more reads after a change than the log keeps. The log goes by IDs, so count reads
// that are spread out can stand for a full log.
func checkFullLog(t *testing.T, count int) {
	s := newPairedShop(t, rig.Allow)
	s.wantSent(attempt{line: "POST /oldest"})
	inLog(s.popup(), fmt.Sprintf(`
		const newest = await new Promise((resolve) => (log.getAllKeys().onsuccess = (event) => resolve(event.target.result.at(-1))));
		for (let id = newest + 1; id <= newest + %d; id += %d) {
			log.put({id, time: Date.now(), event: 'request', site: 'shop', client: '', decision: 'allowed', method: 'GET',
				host: 'shop.test', path: '/item/' + (id - newest) + '/', class: 'read', status: 200, size: 2, duration: 3});
		}
		await new Promise((resolve) => (log.transaction.oncomplete = resolve));`, logCapacity+2000, logCapacity/count))
	dashboard := s.dashboard()
	dashboard.Fill("", "Search", "/item/1/")
	dashboard.WaitText("shop.test/item/1/")

	s.browser.StopWorker()
	s.browser.WaitConnected()
	s.rig.Until("the browser to be back", func() bool { return s.try(attempt{line: "POST /newest"}).Err == nil })
	dashboard.WaitText("Nothing was found")
	dashboard.Fill("", "Search", "")
	dashboard.WaitText("2 changes")
	dashboard.WaitText("/oldest")

	dashboard.Fill("", "Search", "/item/")
	dashboard.Click("", "Show 100 more")
	dashboard.Wait(`document.querySelectorAll('.entry').length === 120`)
	dashboard.Fill("", "Search", "/item/2101/")
	dashboard.WaitText("shop.test/item/2101/")
}
