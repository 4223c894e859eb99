package e2e

import (
	"encoding/csv"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestHistoryIsSearchedExportedAndCleared(t *testing.T) {
	s := newPairedShop(t, rig.AllowAll)
	s.wantSent(attempt{line: "GET /one"}, attempt{line: "GET /two"}, attempt{line: "POST /orders/7/cancel"})
	year, month, day := time.Now().Date()
	earlier := time.Date(year, month, day-3, 12, 0, 0, 0, time.Local)
	inLog(s.popup(), fmt.Sprintf(`
		log.put({id: 0, time: %d, event: 'request', site: 'shop', client: '', decision: 'allowed', method: 'POST', host: 'shop.test',
			path: '/issues', class: 'write', status: 422, duration: 3, asker: 'Claude Desktop', title: '=1+1',
			values: [{label: 'Status', old: 'New', value: '<img src=x>\u202e'}]});
		await new Promise((resolve) => (log.transaction.oncomplete = resolve));`, earlier.UnixMilli()))

	dashboard := s.dashboard()
	dashboard.WaitText("2 changes, 2 reads")
	shown := dashboard.Text("")
	wantShown(t, shown, "Hard to undo", "Sent", "=1+1", "Claude Desktop", "New → <img src=x>U+202E", "Refused by the site")
	wantNotShown(t, shown, "/one", "422", "Revoke")
	dashboard.Click("", "2 reads on "+strings.TrimPrefix(s.server.URL(""), "http://"))
	dashboard.WaitText("/one")

	for query, found := range map[string]string{
		earlier.Format(time.DateOnly): "=1+1", earlier.Format("2 Jan"): "=1+1", earlier.Format("January 2"): "=1+1",
		"status new": "=1+1", "delete": "Hard to undo",
	} {
		dashboard.Fill("", "Search", query)
		wantShown(t, dashboard.Text(""), "Found 1 change\n", found)
	}
	dashboard.Fill("", "Search", "")
	dashboard.Select("", "Show", "Changes")
	wantShown(t, dashboard.Text(""), "Found 2 changes\n", "Hard to undo")

	file := strings.TrimPrefix(s.export(dashboard, "Export CSV", "csv"), "\ufeff")
	if rows, err := csv.NewReader(strings.NewReader(file)).ReadAll(); err != nil || len(rows) != 3 || rows[1][4] != "'=1+1" {
		t.Errorf("the CSV has %q, %v", rows, err)
	}

	dashboard.Click("", "Clear history…")
	dashboard.Click("", "Keep it")
	s.wantSent(attempt{line: "POST /orders"})
	dashboard.WaitText("Found 3 changes")
	dashboard.Click("", "Clear history…")
	dashboard.Click("", "Clear history")
	dashboard.WaitText("Nothing was found")
	if _, entries := s.exportLog(s.dashboard()); len(entries) != 1 || entries[0].Decision != "cleared" {
		t.Errorf("after clearing, the log has %+v", entries)
	}
}
