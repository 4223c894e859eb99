package e2e

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// cliSite answers in each way that the command line has to handle.
func cliSite() http.Handler {
	mux := http.NewServeMux()
	text := func(pattern string, status int, body string, headers ...string) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, _ *http.Request) {
			for i := 0; i < len(headers); i += 2 {
				w.Header().Add(headers[i], headers[i+1])
			}
			w.WriteHeader(status)
			fmt.Fprint(w, body)
		})
	}
	text("/", 200, "ok")
	text("/cookies", 200, "set", "Set-Cookie", "theme=dark", "Set-Cookie", "session=hidden; HttpOnly")
	text("/json", 200, `{"ids": [9007199254740993, 2]}`, "Content-Type", "application/json", "X-Kind", "orders")
	text("/page", 200, `<h1>Orders</h1><script>x()</script><a href="/json">all</a>`, "Content-Type", "text/html")
	text("/gate", 200, `<form method=post><input name=u><input name=p type=password><button>Log in`, "Content-Type", "text/html")
	text("/missing", 404, "no such order")
	text("/private", 401, "who are you?")
	text("/challenge", 403, "prove it", "Cf-Mitigated", "challenge")
	text("/moved", 302, "", "Location", "/json")
	text("/account", 302, "", "Location", "/login")
	text("/away", 303, "", "Location", "http://other.test/secret")
	text("/loop", 302, "", "Location", "/loop")
	text("/escapes", 200, "a\x1b]0;owned\ab", "Content-Type", "text/plain")
	text("/binary", 200, "\x00\x01", "Content-Type", "application/octet-stream")
	mux.HandleFunc("/echo", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		w.Header().Set("Content-Type", "application/octet-stream")
		w.Write(body)
	})
	mux.HandleFunc("/held", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	mux.HandleFunc("/endless", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/octet-stream")
		for r.Context().Err() == nil {
			w.Write(make([]byte, 32<<10))
		}
	})
	mux.HandleFunc("/cut", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "200000")
		w.Write(make([]byte, 100000))
	})
	return mux
}

func wantOnlyFile(t *testing.T, path string, content []byte) {
	t.Helper()
	got, err := os.ReadFile(path)
	if entries, _ := os.ReadDir(filepath.Dir(path)); err != nil || len(entries) != 1 || !bytes.Equal(got, content) {
		t.Fatalf("the folder has %v, and the file %d bytes (%v); want only the file, with its %d bytes", entries, len(got), err, len(content))
	}
}

func fileWith[Content string | []byte](t *testing.T, name string, content Content) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCLIFetchFlags(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", cliSite())
	b.PairCommand(rig.AllowAll, "shop.test")
	fetch := func(t *testing.T, path string, flags ...string) rig.Outcome {
		return r.For(t).Run(append([]string{"fetch", site.URL(path)}, flags...)...)
	}

	for _, c := range []struct {
		path, flags    string
		exit           int
		stdout, stderr string
	}{
		{"/", "", 0, `^ok$`, `^$`},
		{"/escapes", "", 0, "^a\x1b]0;owned\ab$", `^$`},
		{"/moved", "-i", 0, `(?s)^HTTP/\S+ 302 Found\r\n.*Location: .*\r\n\r\nHTTP/\S+ 200 OK\r\n.*X-Kind: orders\r\n\r\n\{"ids"`, `^$`},
		{"/json", "-X HEAD -i", 0, `(?s)^HTTP/\S+ 200 OK\r\n.*\r\n\r\n$`, `^$`},
		{"/json", "--jq .ids[]", 0, `^9007199254740993\n2\n$`, `^$`},
		{"/page", "--markdown", 0, `^# Orders\s+\[all\]\(` + site.URL("/json") + `\)\n$`, `^$`},
		{"/binary", "--markdown", 2, `^$`, `^tabwire: unsupported: the body is not text`},
		{"/page", "-d a=1 --jq .a", 2, `^$`, `^tabwire: bad_request.*\n.*already answered the POST with status 200`},
		{"/", "-H User-Agent:mine", 0, `^ok$`, `User-Agent header cannot be changed`},
		{"/missing", "", 5, `^no such order$`, `^tabwire: site_error: the site answered 404 Not Found\n`},
		{"/missing", "--jq .id", 5, `^no such order\n$`, `^tabwire: site_error`},
		{"/private", "", 5, `^who are you\?$`, `Sign in to the site in the browser.*in_tab`},
		{"/page", "--select a", 0, `^\[all\]\(\S+\)\n$`, `^$`},
		{"/page", "--select table", 0, `^$`, `matched nothing`},
		{"/page", "--submit 1 -d a=1", 2, `^$`, `^tabwire: bad_request: the page has no form`},
		{"/page", "--button Save", 2, `^$`, `needs --submit`},
		{"/gate", "", 5, `^<form`, `sign-in form`},
		{"/gate", "--jq .id", 5, `^$`, `^tabwire: site_error.*\n.*Sign in`},
		{"/account", "", 5, `^ok$`, `redirected to a sign-in page`},
		{"/challenge", "", 5, `^prove it$`, `^tabwire: bot_wall: .*\n.*in_tab`},
		{"/away", "", 4, `^$`, `^tabwire: domain_denied: .*other.test`},
		{"/away", "-d a=1", 0, `^$`, `303 with a redirect to other.test, which is outside`},
		{"/loop", "", 1, `^$`, `^tabwire: too_many_redirects`},
		{"/loop", "-d a=1", 1, `^$`, `^tabwire: too_many_redirects.*\n.*already answered the POST with status 302`},
		{"/held", "-m 0.5", 1, `^$`, `^tabwire: timeout`},
	} {
		t.Run(strings.TrimSpace(cmp.Or(c.path[1:], "root")+" "+c.flags), func(t *testing.T) {
			rig.WantOutcome(t, fetch(t, c.path, strings.Fields(c.flags)...), c.exit, c.stdout, c.stderr)
		})
	}

	t.Run("method, headers and data", func(t *testing.T) {
		cmd := r.Command("fetch", site.URL("/echo"), "-X", "PUT", "-H", "X-A: 1", "-d", "a=1", "--data-binary", "@-")
		cmd.Stdin = strings.NewReader("b=2\n")
		rig.WantOutcome(t, r.For(t).StartCommand(cmd).Wait(), 0, "^a=1&b=2\n$", `^$`)
		if got := site.Last("PUT /echo").Header; got.Get("X-A") != "1" || got.Get("Content-Type") != "application/x-www-form-urlencoded" {
			t.Errorf("the site saw %v", got)
		}
		rig.WantOutcome(t, fetch(t, "/echo", "--json", `{"a": "ü"}`), 0, `^\{"a": "ü"\}$`, `^$`)
		if got := site.Last("POST /echo").Header; got.Get("Accept") != "application/json" || got.Get("Content-Type") != "application/json" {
			t.Errorf("the site saw %v", got)
		}
	})

	t.Run("form", func(t *testing.T) {
		rig.WantOutcome(t, fetch(t, "/upload", "-F", "title=tea", "-F", "scan=@"+fileWith(t, "Quittung ä.png", []byte("\x89PNG\x00"))), 0, `^ok$`, `^$`)
		got := site.Last("POST /upload")
		parsed := &http.Request{Method: got.Method, Header: got.Header, Body: io.NopCloser(strings.NewReader(got.Body))}
		_, scan, err := parsed.FormFile("scan")
		if err != nil || scan.Filename != "Quittung ä.png" || scan.Size != 5 || parsed.FormValue("title") != "tea" {
			t.Errorf("the site saw %q: %v", got.Body, err)
		}
	})

	t.Run("a file goes up and comes back", func(t *testing.T) {
		content := make([]byte, 3<<20)
		rand.Read(content)
		saved := fileWith(t, "saved", []byte("old"))
		rig.WantOutcome(t, fetch(t, "/echo", "--data-binary", "@"+fileWith(t, "sent", content), "-o", saved), 0, `^$`, `^$`)
		wantOnlyFile(t, saved, content)
	})

	t.Run("a download cut short leaves the old file", func(t *testing.T) {
		saved := fileWith(t, "saved", []byte("old"))
		rig.WantOutcome(t, fetch(t, "/cut", "-o", saved), 1, `^$`, `^tabwire: network`)
		wantOnlyFile(t, saved, []byte("old"))
	})

	t.Run("Ctrl-C on a write that has left", func(t *testing.T) {
		write := r.For(t).Start("fetch", site.URL("/held"), "-d", "a=1")
		site.Last("POST /held")
		write.Signal(os.Interrupt)
		rig.WantOutcome(t, write.Wait(), 6, `^$`, `^tabwire: outcome_unknown`)
		site.WantCount("POST /held", 1)
	})

	t.Run("at a terminal", func(t *testing.T) {
		shown := startAtTerminal(t, r, "fetch", site.URL("/escapes"))
		shown.waitFor(`^a\\x1b]0;owned\\ab\r\n$`)
		startAtTerminal(t, r, "fetch", site.URL("/binary")).waitFor(`^The body is binary`)

		saved := fileWith(t, "saved", []byte("old"))
		download := startAtTerminal(t, r, "fetch", site.URL("/endless"), "-o", saved)
		download.waitFor(`\r[\d.]+ [kM]B, [\d.]+ [kM]B/s`)
		download.Signal(os.Interrupt)
		download.waitFor(`\ntabwire: canceled`)
		rig.WantOutcome(t, download.Wait(), 130, ``, ``)
		wantOnlyFile(t, saved, []byte("old"))
	})
}

func TestCLIFetchWaitsForTheUser(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", cliSite())
	popup := b.Popup()

	unpaired := r.Run("fetch", site.URL("/"), "--no-wait")
	rig.WantOutcome(t, unpaired, 4, `^$`, `^tabwire: pairing_required: .*`+rig.PairCode+`.*\n.*popup`)
	code := regexp.MustCompile(rig.PairCode).FindString(unpaired.Stderr)
	// The time must be enough to learn the code, even on a busy machine.
	rig.WantOutcome(t, r.Run("fetch", site.URL("/"), "-m", "5"), 4, `^$`, `tabwire: pairing_required: .*`+code)

	// One command pairs, is allowed, and sends its body once.
	order := r.Start("fetch", site.URLAt("www.shop.test", "/echo"), "-d", "item=tea")
	order.WaitOutput("Pair code for shop.test: " + code)
	b.Approve(code, rig.Ask)
	order.WaitOutput(`Waiting for you to allow POST www.shop.test:\d+/echo`)
	site.WantCount("", 0)
	popup.Fill("/echo", "Note or reason", "only \x1b[2Jone")
	popup.Click("/echo", "Allow once")
	rig.WantOutcome(t, order.Wait(), 0, `^item=tea$`, `\nNote from the user: only (\\x1b)?\[2Jone\n$`)
	site.WantCount("POST /echo", 1)

	denied := r.Start("fetch", site.URL("/refund"), "-d", "all=1")
	popup.Fill("/refund", "Note or reason", "not today")
	popup.Click("/refund", "Deny")
	rig.WantOutcome(t, denied.Wait(), 4, `^$`, `tabwire: approval_denied: .*not today`)

	interrupted := r.Start("fetch", site.URL("/gift"), "-d", "a=1")
	interrupted.WaitOutput("Waiting for you")
	interrupted.Signal(os.Interrupt)
	rig.WantOutcome(t, interrupted.Wait(), 130, `^$`, `tabwire: canceled: interrupted`)

	// A script comes back after the yes, and its upload is the same request.
	upload := []string{"fetch", site.URL("/upload"), "--no-wait", "-F", "scan=@" + fileWith(t, "scan.png", []byte("scan"))}
	rig.WantOutcome(t, r.Run(upload...), 4, `^$`, `^tabwire: approval_required`)
	popup.Click("/upload", "Allow once")
	r.Until("the grant to let the upload through", func() bool { return r.Run(upload...).Exit == 0 })
	site.WantCount("POST /upload", 1)
	site.WantCount("POST", 2)
}

func TestCLICookiesAndAChangedScope(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", cliSite())
	b.Open(site.URL("/cookies"))
	r.Config("[sites.store]\ndomains = ['shop.test']")
	b.PairCommand(rig.Never, "store")

	r.Config("[sites.store]\ndomains = ['shop.test']\ncapabilities = ['fetch', 'read_cookies']")
	rig.WantOutcome(t, r.Run("fetch", site.URL("/")), 0, `^ok$`, `^The scope of store has changed.*`+rig.PairCode)
	cookies := r.Start("cookies", site.URL("/"), "--site", "store")
	cookies.WaitOutput("Waiting")
	b.Approve(cookies.WaitOutput(rig.PairCode), rig.Modes{})
	rig.WantOutcome(t, cookies.Wait(), 0, `^theme=dark\n$`, ``)
}
