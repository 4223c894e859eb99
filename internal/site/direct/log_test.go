package direct

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := home.WriteFile(path, []byte(text)); err != nil {
		t.Fatal(err)
	}
}

func entriesIn(t *testing.T, path string) (entries []entry) {
	t.Helper()
	for line := range strings.Lines(read(t, path)) {
		var e entry
		if err := json.Unmarshal([]byte(line), &e); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		entries = append(entries, e)
	}
	return entries
}

func TestTheLogGoesOnInTheFirstFormat(t *testing.T) {
	f := newFixture(t, domains+bearer, func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "hello") })
	sample := read(t, "testdata/direct-1.jsonl")
	const torn = `{"version":1,"id":4`
	write(t, f.log.path, sample+torn)
	req, _ := http.NewRequestWithContext(bridge.WithIntent(t.Context(), bridge.Intent{Tool: "http_fetch"}), http.MethodGet, api+"/issues?private=1#private", nil)
	req.Header.Set("X-Private", "private")
	f.do(req).want(200)
	f.send("DELETE", api+"/issues/1", "private").wantFailure(bridge.CodePolicyDenied, false)

	times := regexp.MustCompile(`"(time|duration)":\d+`)
	want := sample + torn + "\n" + strings.NewReplacer(`"id":41`, `"id":43`, `"id":42`, `"id":44`).Replace(sample)
	if got := read(t, f.log.path); times.ReplaceAllString(got, "$1") != times.ReplaceAllString(want, "$1") {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestASecretInAPathIsNotLogged(t *testing.T) {
	f := newFixture(t, domains+bearer, nil)
	f.get(api + "/" + secret).want(200)
	if got := entriesIn(t, f.log.path)[0].Path; got != "/***REDACTED***" {
		t.Errorf("got %s", got)
	}
}

func TestANewerLogIsLeftUntouched(t *testing.T) {
	var warnings bytes.Buffer
	f := newFixture(t, domains, nil, func(o *Options) { o.Warn = func(w Warning) { warnings.WriteString(w.Message) } })
	const newer = `{"version":2,"id":"a"}` + "\n"
	write(t, f.log.path, newer)
	f.get(api).want(200)
	if read(t, f.log.path) != newer || !strings.Contains(warnings.String(), "newer tabwire") {
		t.Errorf("got %q and %q", read(t, f.log.path), warnings.String())
	}
}

func TestWritersShareOneRotatingLog(t *testing.T) {
	dirs := home.Locate(t.TempDir())
	const writers, each = 4, 300
	var running sync.WaitGroup
	for range writers {
		running.Go(func() {
			log := newRequestLog(dirs, nil)
			for range each {
				log.add(entry{Path: strings.Repeat("p", 20<<10)})
			}
		})
	}
	running.Wait()
	path := newRequestLog(dirs, nil).path
	next := int64(writers * each)
	for _, suffix := range []string{"", ".1", ".2", ".3"} {
		entries := entriesIn(t, path+suffix)
		if len(read(t, path+suffix)) > maxLogSize || entries[len(entries)-1].ID != next || entries[0].ID != next-int64(len(entries))+1 {
			t.Fatalf("%q runs from %d to %d, and should end at %d", suffix, entries[0].ID, entries[len(entries)-1].ID, next)
		}
		next = entries[0].ID - 1
	}
	if _, err := os.Stat(path + ".4"); next == 0 || err == nil {
		t.Error("nothing was dropped")
	}
}

func TestAFloodOfRefusalsBecomesOneEntry(t *testing.T) {
	f := newFixture(t, domains, nil)
	for range refusalsPerMinute + 70 {
		f.get("https://other.example")
	}
	f.Close()
	if entries := entriesIn(t, f.log.path); len(entries) != refusalsPerMinute+1 || entries[refusalsPerMinute].Count != 70 {
		t.Errorf("got %d entries, ending in %+v", len(entries), entries[len(entries)-1])
	}
}
