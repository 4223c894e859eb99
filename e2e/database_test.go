package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// A database is the rows of each store of the extension's IndexedDB.
type database map[string][]map[string]any

// inDatabase runs an async function of the extension's open database and args. The function can also use
// resultOf and importKeys. The page has the extension's origin, and runs none of its code.
func inDatabase(b *rig.Browser, script string, args ...any) rig.Value {
	page := b.Open(b.ExtensionURL("tabwire.json"))
	defer page.Close()
	return page.Eval(`async (...args) => {`+databaseHelpers+`
		const database = await resultOf(indexedDB.open('tabwire'));
		try {
			return await (`+script+`)(database, ...args);
		} finally {
			database.close();
		}
	}`, args...)
}

const databaseHelpers = `
	const resultOf = (request) => new Promise((resolve, reject) => {
		request.onsuccess = () => resolve(request.result);
		request.onerror = () => reject(request.error);
	});
	const importKeys = async ({d, ...open}) => ({
		privateKey: await crypto.subtle.importKey('jwk', {d, ...open}, 'X25519', false, ['deriveBits']),
		publicKey: await crypto.subtle.importKey('jwk', open, 'X25519', true, []),
	});`

func dumpDatabase(b *rig.Browser) (version int, stores database) {
	var dump struct {
		Version int
		Stores  database
	}
	inDatabase(b, `async (database) => {
		const stores = {};
		for (const name of database.objectStoreNames) stores[name] = await resultOf(database.transaction(name).objectStore(name).getAll());
		return {version: database.version, stores};
	}`).Decode(&dump)
	return dump.Version, dump.Stores
}

// seedDatabase replaces the database as another version would have written it. It leaves the extension
// with no background, which would interfere. A key, which JSON cannot hold, is given as a JWK.
func seedDatabase(b *rig.Browser, version int, stores database) {
	b.EditExtension("background/main.js", `(?s).+`, "")
	b.ReloadExtension()
	b.Open(b.ExtensionURL("tabwire.json")).Eval(`async (version, stores) => {`+databaseHelpers+`
		for (const row of stores.settings) row.keys = await importKeys(row.keys);
		indexedDB.deleteDatabase('tabwire');
		const request = indexedDB.open('tabwire', version);
		request.onupgradeneeded = () => {
			for (const [name, rows] of Object.entries(stores)) {
				const store = request.result.createObjectStore(name, {keyPath: 'id'});
				rows.forEach((row) => store.put(row));
			}
		};
		(await resultOf(request)).close();
	}`, version, stores)
}

func readSampleDatabase(t *testing.T) database { return readDatabase(t, sampleDatabasePath) }

// readDatabase moves each expiry to the year 2100, since the real cards and grants expired minutes after the dump.
func readDatabase(t *testing.T, path string) (sample database) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &sample)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range slices.Concat(sample["cards"], sample["grants"]) {
		row["expires"] = 4102444800000.0
	}
	return sample
}

func rowWith(t *testing.T, rows []map[string]any, field string, value any) map[string]any {
	t.Helper()
	found := slices.IndexFunc(rows, func(row map[string]any) bool { return row[field] == value })
	if found < 0 {
		t.Fatalf("no row has the %s %v: %v", field, value, rows)
	}
	return rows[found]
}

func TestDatabaseVersion1OpensWhole(t *testing.T) {
	r, sample := rig.New(t), readSampleDatabase(t)
	server, b := r.Serve("shop.test", nil), r.Chromium()
	useSampleHome(t, r)
	for store, rows := range readDatabase(t, "testdata/database-1-history.json") {
		sample[store] = append(sample[store], rows...)
	}
	sample["settings"][0]["keepsValues"] = false
	seedDatabase(b, 1, sample)
	b.Reinstall()

	var shown struct{ Sites, Cards, Grants []map[string]any }
	b.View().Decode(&shown)
	for store, rows := range (database{"sites": shown.Sites, "cards": shown.Cards, "grants": shown.Grants}) {
		if len(rows) != len(sample[store]) {
			t.Fatalf("%s has %v", store, rows)
		}
		for _, stored := range sample[store] {
			row := rowWith(t, rows, "id", stored["id"])
			for field, want := range stored {
				if !reflect.DeepEqual(row[field], want) {
					t.Errorf("%s of %v in %s is %v, want %v", field, row["id"], store, row[field], want)
				}
			}
		}
	}
	dashboard := b.Open(b.ExtensionURL("dashboard.html"))
	dashboard.WaitText("/cart/oolong")
	dashboard.Fill("", "Search", "bank")
	dashboard.WaitText("/transfers")
	dashboard.Fill("", "Search", "kettle")
	wantShown(t, dashboard.Text(""), "Place an order", "Your assistant", "Quantity", "Done")
	dashboard.Wait(`document.querySelector('#settings [role=switch]').ariaChecked === 'false'`)

	b.Popup().WaitText(fmt.Sprint(rowWith(t, sample["cards"], "kind", "pairing")["code"]))
	b.Popup().Click("shop.test", "Give access") // Site access is the browser's record, not the extension's.
	b.Popup().Wait(`() => chrome.permissions.contains({origins: ['http://shop.test/*']})`)
	r.Host()
	if got := r.Run("fetch", "--no-wait", "-d", "tea", server.URL("/cart")); got.Exit != 0 || got.Stdout != "ok" {
		t.Errorf("a write under the stored key, pairing and grant gave %+v", got)
	}
}

func TestANewerDatabaseIsNamedAndLeftUntouched(t *testing.T) {
	b := rig.New(t).Chromium()
	seedDatabase(b, 999, readSampleDatabase(t))
	before := fmt.Sprint(dumpDatabase(b))
	b.Reinstall()
	b.Popup().WaitText("A newer tabwire wrote this extension's records")
	if after := fmt.Sprint(dumpDatabase(b)); after != before || !strings.Contains(after, "/cart/oolong") {
		t.Errorf("the database was\n%s\nand is\n%s", before, after)
	}
}
