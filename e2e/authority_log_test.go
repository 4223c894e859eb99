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

// exportLog clicks the dashboard's export button, and reads the file that the browser saves.
func (s *pairedShop) exportLog(dashboard *rig.Tab) (file string, entries []exportedEntry) {
	s.t.Helper()
	dir := s.rig.TempDir()
	dashboard.DevTools("Page.setDownloadBehavior", map[string]any{"behavior": "allow", "downloadPath": dir})
	dashboard.Click("", "Export JSON Lines")
	s.rig.Until("the export", func() bool {
		if saved, _ := filepath.Glob(filepath.Join(dir, "*.jsonl")); len(saved) > 0 {
			data, _ := os.ReadFile(saved[0])
			file = string(data)
		}
		return file != ""
	})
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
	call := s.ask(attempt{
		line: "POST /orders?token=SECRET#SECRET", body: "SECRET", headers: []string{"X-Token: SECRET"},
		intent: bridge.Intent{Tool: "buy\u202e", Summary: "SECRET"},
	})
	s.popup().Click("/orders", "Allow for 30 minutes")
	call.Wait().Want(200)
	call = s.ask(attempt{line: "DELETE /orders/7?SECRET"})
	s.popup().Click("DELETE", "Deny")
	call.Wait()
	s.popup().Click("", "Revoke")
	s.waitGrants(0)
	s.setMode("Writes", "never")
	s.try(attempt{line: "PUT /refused"}).WantError("policy_denied")
	_, _ = s.impatient.RequestGrant(t.Context(), bridge.GrantRequest{Class: bridge.ClassWrite, Reason: "SECRET"})
	s.try(attempt{line: "GET /old?to=/new"}).Want(200)

	dashboard := s.dashboard()
	dashboard.Wait(`/\/new.*200/s.test(document.querySelector('#log-rows tr').innerText)`)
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

	dashboard.Select("", "Class", "destructive")
	dashboard.Fill("", "Filter", "ORDERS approval_denied")
	dashboard.WaitText("Entries 1 to 1,")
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
	dashboard.WaitText("/last")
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

// checkFullLog stores the newest count entries of a full log. The log drops entries by their ID alone.
func checkFullLog(t *testing.T, count int) {
	s := newPairedShop(t, rig.Allow)
	inLog(s.popup(), fmt.Sprintf(`
		const newest = await new Promise((resolve) => (log.getAllKeys().onsuccess = (event) => resolve(event.target.result.at(-1))));
		for (let n = 1; n <= %[2]d; n++) {
			const id = newest + %[1]d - %[2]d + n;
			log.put({id, time: Date.now(), event: 'request', site: 'shop', client: '', decision: 'allowed',
				method: 'GET', host: 'shop.test', path: '/item/' + n + '/', class: 'read', status: 200, size: 2, duration: 3});
		}
		await new Promise((resolve) => (log.transaction.oncomplete = resolve));`, logCapacity, count))
	s.browser.StopWorker()
	s.popup().WaitText("Connected")
	s.rig.Until("the browser to be back", func() bool { return s.try(attempt{line: "GET /"}).Err == nil })
	s.wantSent(attempt{line: "POST /one"}, attempt{line: "POST /newest"})

	dashboard := s.dashboard()
	dashboard.Eval(`() => {
		window.longest = 0;
		new PerformanceObserver((tasks) => (longest = Math.max(longest, ...tasks.getEntries().map((task) => task.duration))))
			.observe({type: 'longtask'});
		window.largestRead = 0;
		const getAll = IDBObjectStore.prototype.getAll;
		IDBObjectStore.prototype.getAll = function (...range) {
			const request = getAll.apply(this, range);
			request.addEventListener('success', () => (largestRead = Math.max(largestRead, request.result.length)));
			return request;
		};
	}`)
	dashboard.Click("", "Older")
	dashboard.WaitText("Entries 101 to 200")
	if rows := dashboard.Eval(`document.querySelectorAll('#log-rows tr').length`).Int(); rows != 100 {
		t.Errorf("the page holds %d rows, want 100", rows)
	}
	began := time.Now()
	dashboard.Fill("", "Filter", "/item/100/")
	dashboard.WaitText("Entries 1 to 1,")
	t.Logf("searching the whole log took %v; its longest task over 50 ms took %s ms", time.Since(began), dashboard.Eval(`longest`))
	if largest := dashboard.Eval(`largestRead`).Int(); largest == 0 || largest > 1000 {
		t.Errorf("the page read %d entries in one task", largest)
	}

	dashboard.Fill("", "Filter", "")
	_, entries := s.exportLog(dashboard)
	if len(entries) != min(count+3, logCapacity) || entries[0].Event == "pairing" || entries[len(entries)-1].Path != "/newest" {
		t.Errorf("the log has %d entries, from %+v to %+v", len(entries), entries[0], entries[len(entries)-1])
	}
}
