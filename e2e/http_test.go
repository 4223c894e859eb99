package e2e

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/protocol"
)

// httpFixture is one paired client and a site to which each subtest adds its paths.
type httpFixture struct {
	*rig.Rig
	t       *testing.T
	mux     *http.ServeMux
	site    *rig.Server
	browser *rig.Browser
	client  *bridge.Client
}

func newHTTPFixture(t *testing.T) httpFixture {
	r, b := rig.Shared(t)
	mux := http.NewServeMux()
	return httpFixture{Rig: r, t: t, mux: mux, site: r.Serve("shop.test", mux), browser: b, client: b.Pair(heldShop, rig.AllowAll)}
}

func TestBehavesLikeNetHTTP(t *testing.T) {
	shared := newHTTPFixture(t)
	for name, test := range map[string]func(httpFixture){
		"methods": checkMethods, "headers": checkHeaders, "cookies": checkCookies, "empty": checkEmptyAnswers,
		"compressed": checkCompressed, "events": checkEventStream, "deadlines": checkDeadlines,
		"cut short": checkCutShort, "bad bodies": checkBadBodies,
		"large bodies": func(f httpFixture) { checkLargeBodies(f, protocol.SessionWindow+1) },
	} {
		t.Run(name, func(t *testing.T) {
			f := shared
			f.Rig, f.t = shared.For(t), t
			test(f)
		})
	}
}

func (f httpFixture) send(ctx context.Context, method, path string, body io.Reader) *http.Response {
	f.t.Helper()
	req, _ := http.NewRequestWithContext(ctx, method, f.site.URL(path), body)
	resp, err := f.client.RoundTrip(req)
	if err != nil {
		f.t.Fatal(err)
	}
	return resp
}

func checkMethods(f httpFixture) {
	f.mux.HandleFunc("/method", func(w http.ResponseWriter, req *http.Request) {
		body, _ := io.ReadAll(req.Body)
		fmt.Fprintf(w, "%s %s %s", req.Method, req.URL.RawQuery, body)
	})
	for method, body := range map[string]string{
		"GET": "", "OPTIONS": "", "POST": "\x00\xff", "PUT": "b", "PATCH": "c", "DELETE": "d", "PROPFIND": "e",
	} {
		if got := f.Do(f.client, method, f.site.URL("/method?a=%2F&a=2#part"), body).Want(200).Body; got != method+" a=%2F&a=2 "+body {
			f.t.Errorf("%s arrived as %q", method, got)
		}
	}
	f.Do(f.client, "TRACE", f.site.URL("/method"), "").WantError(bridge.CodeBadRequest)
	f.Do(f.client, "GET", f.site.URL("/method"), "a body").WantError(bridge.CodeBadRequest)
}

func checkHeaders(f httpFixture) {
	f.mux.HandleFunc("/headers", func(w http.ResponseWriter, req *http.Request) {
		w.Header()["Link"] = []string{"<a>, <b>", "<c>"}
		w.Header().Set("X-Echo", req.Header.Get("X-Name"))
		w.Header().Set(bridge.HeaderNote, "forged")
		w.Header().Set("WWW-Authenticate", `Basic realm="shop"`)
		w.WriteHeader(http.StatusUnauthorized)
	})
	got := f.Do(f.client, "GET", f.site.URL("/headers"), "", "X-Tag: a", "X-Tag: b", "X-Name: Zoë", "User-Agent: sdk", "Accept-Encoding: identity",
		"Expect: 100-continue", "Date: Thu, 01 Jan 2026 00:00:00 GMT").Want(401)
	links := []string{"<a>, <b>", "<c>"}
	if f.browser.IsFirefox { // It joins them before any extension sees them.
		links = []string{"<a>, <b>, <c>"}
	}
	if !slices.Equal(got.Header.Values("Link"), links) || got.Header.Get("X-Echo") != "Zoë" || got.Header.Get(bridge.HeaderNote) != "" {
		f.t.Errorf("the client got %v", got.Header)
	}
	if sent := f.site.Last("/headers").Header; sent.Get("X-Tag") != "a, b" || !strings.HasPrefix(sent.Get("User-Agent"), "Mozilla/") ||
		sent["Expect"] != nil || sent["Date"] != nil {
		f.t.Errorf("the site got %v", sent)
	}
	if refused := f.Do(f.client, "GET", f.site.URL("/headers"), "", "Cookie: a=b").WantError(bridge.CodeBadRequest); !strings.Contains(refused.Message, "Cookie") {
		f.t.Errorf("got %v, want the header named", refused)
	}
}

func checkCookies(f httpFixture) {
	f.mux.HandleFunc("/cookie/{status}", func(w http.ResponseWriter, req *http.Request) {
		http.SetCookie(w, &http.Cookie{Name: "s" + req.PathValue("status"), Value: "s3cret", HttpOnly: true, SameSite: http.SameSiteStrictMode})
		if req.PathValue("status") == "302" {
			http.Redirect(w, req, "/cookie/200", http.StatusFound)
		}
	})
	for _, path := range []string{"/cookie/302", "/cookie/200", "/cookie/last"} {
		resp := f.send(f.Context(), "GET", path, nil)
		resp.Body.Close()
		if strings.Contains(fmt.Sprint(resp.Header), "s3cret") {
			f.t.Errorf("%s gave the client %v", path, resp.Header)
		}
	}
	if sent := f.site.Last("/cookie/last").Header.Get("Cookie"); strings.Count(sent, "s3cret") != 2 {
		f.t.Errorf("the site got the cookies %q", sent)
	}
}

func checkEmptyAnswers(f httpFixture) {
	f.mux.HandleFunc("/204", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) })
	f.mux.HandleFunc("/file", func(w http.ResponseWriter, req *http.Request) {
		w.Header().Set("ETag", `"1"`)
		w.Header().Set("Cache-Control", "max-age=600")
		http.ServeContent(w, req, "a.txt", time.Time{}, strings.NewReader("0123456789"))
	})
	f.Get(f.client, f.site.URL("/204")).Want(204)
	head := f.send(f.Context(), "HEAD", "/file", nil)
	defer head.Body.Close()
	if body, err := io.ReadAll(head.Body); head.ContentLength != 10 || len(body) > 0 || err != nil || head.Status != "200 OK" {
		f.t.Errorf("HEAD gave %+v, %q, %v", head, body, err)
	}
	f.Get(f.client, f.site.URL("/file")).Want(200)
	f.Get(f.client, f.site.URL("/file")).Want(200)
	f.site.WantCount("GET /file", 2) // the browser's cache answers nothing
	f.Do(f.client, "GET", f.site.URL("/file"), "", `If-None-Match: "1"`).Want(304)
	if got := f.Do(f.client, "GET", f.site.URL("/file"), "", "Range: bytes=2-4").Want(206); got.Body != "234" {
		f.t.Errorf("a range gave %v", got)
	}
}

func checkCompressed(f httpFixture) {
	text := strings.Repeat("tea ", 1000)
	f.mux.HandleFunc("/gzip", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		zipped := gzip.NewWriter(w)
		_, _ = io.WriteString(zipped, text)
		zipped.Close()
	})
	resp := f.send(f.Context(), "GET", "/gzip", nil)
	defer resp.Body.Close()
	body, err := io.ReadAll(resp.Body)
	if string(body) != text || err != nil || !resp.Uncompressed || resp.ContentLength != -1 || resp.Header.Get("Content-Encoding") != "" {
		f.t.Errorf("got %+v, %d bytes, %v", resp, len(body), err)
	}
}

// startEvents sends the head of an event stream. Firefox shows none until a byte of the body has come.
func (f httpFixture) startEvents(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "text/event-stream")
	if f.browser.IsFirefox {
		_, _ = io.WriteString(w, "\n")
	}
	w.(http.Flusher).Flush()
}

func checkEventStream(f httpFixture) {
	events, left := make(chan string), make(chan struct{})
	f.mux.HandleFunc("/events", func(w http.ResponseWriter, req *http.Request) {
		defer close(left)
		f.startEvents(w)
		for {
			select {
			case event := <-events:
				_, _ = io.WriteString(w, event)
				w.(http.Flusher).Flush()
			case <-req.Context().Done():
				return
			}
		}
	})
	resp := f.send(f.Context(), "GET", "/events", nil)
	lines := bufio.NewReader(resp.Body)
	if f.browser.IsFirefox {
		_, _ = lines.Discard(1)
	}
	// The site sends each event only after the last has been read.
	for i := range 3 {
		event := fmt.Sprintf("data: %d\n", i)
		events <- event
		if line, err := lines.ReadString('\n'); line != event {
			f.t.Fatalf("got %q, %v", line, err)
		}
	}
	resp.Body.Close()
	f.Until("closing the body to end the site's request", func() bool { return hasClosed(left) })
}

func hasClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

func checkDeadlines(f httpFixture) {
	left := make(chan struct{}, 8)
	f.mux.HandleFunc("/hang/{when}", func(w http.ResponseWriter, req *http.Request) {
		if req.PathValue("when") == "body" {
			f.startEvents(w)
		}
		<-req.Context().Done()
		left <- struct{}{}
	})
	call := f.Go(f.client, "GET", f.site.URL("/hang/head"), "")
	f.site.Last("/hang/head")
	call.Cancel()
	if e := call.Wait().WantError(bridge.CodeCanceled); !errors.Is(e, context.Canceled) || !e.Sent {
		f.t.Errorf("got %+v", e)
	}
	ctx, cancel := context.WithCancel(f.Context())
	resp := f.send(ctx, "GET", "/hang/body", nil)
	defer resp.Body.Close()
	cancel()
	if _, err := io.ReadAll(resp.Body); !errors.Is(err, context.Canceled) {
		f.t.Errorf("reading after a cancel gave %v", err)
	}
	f.Until("both requests to end at the site", func() bool { return len(left) == 2 })

	hasty := f.Client(heldShop, bridge.WithHeaderTimeout(50*time.Millisecond))
	if e := f.Get(hasty, f.site.URL("/hang/head")).WantError(bridge.CodeTimeout); !e.Timeout() {
		f.t.Errorf("got %+v", e)
	}
	if e := f.Get(f.client, fmt.Sprintf("http://shop.test:%d/", f.FreePort())).WantError(bridge.CodeNetwork); !strings.Contains(e.Message, "REFUSED") {
		f.t.Errorf("got %v, want the browser's reason", e)
	}
}

func checkCutShort(f httpFixture) {
	cut := make(chan struct{})
	f.mux.HandleFunc("/cut/{length}", func(w http.ResponseWriter, req *http.Request) {
		if req.PathValue("length") == "known" {
			w.Header().Set("Content-Length", "9000000")
		}
		w.Write(make([]byte, 3_000_000))
		w.(http.Flusher).Flush()
		<-cut
		panic(http.ErrAbortHandler)
	})
	for _, length := range []string{"known", "unknown"} {
		resp := f.send(f.Context(), "GET", "/cut/"+length, nil)
		defer resp.Body.Close()
		if _, err := io.CopyN(io.Discard, resp.Body, 2_500_000); err != nil {
			f.t.Fatal(err)
		}
		cut <- struct{}{}
		if _, err := io.ReadAll(resp.Body); !errors.Is(err, io.ErrUnexpectedEOF) {
			f.t.Errorf("a body of %s length, cut short, ended with %v", length, err)
		}
	}
}

func checkLargeBodies(f httpFixture, largest int) {
	f.mux.HandleFunc("/echo", func(w http.ResponseWriter, req *http.Request) {
		body, _ := io.ReadAll(req.Body)
		// The extension reads a large body differently when it knows its length.
		if req.URL.RawQuery == "known" {
			w.Header().Set("Content-Length", fmt.Sprint(len(body)))
		}
		w.Write(body)
	})
	data := make([]byte, largest)
	rand.Read(data)
	for _, size := range []int{64 << 10, 64<<10 + 1, 64<<10 + 1 + 256<<10, len(data)} {
		for kind, body := range map[string]io.Reader{"known": bytes.NewReader(data[:size]), "unknown": io.MultiReader(bytes.NewReader(data[:size]))} {
			resp := f.send(f.Context(), "PUT", "/echo?"+kind, body)
			hash := sha256.New()
			n, err := io.Copy(hash, resp.Body)
			resp.Body.Close()
			if err != nil || [32]byte(hash.Sum(nil)) != sha256.Sum256(data[:size]) {
				f.t.Errorf("%d bytes of %s length came back as %d with another hash: %v", size, kind, n, err)
			}
		}
	}
}

func checkBadBodies(f httpFixture) {
	large := func() io.Reader { return bytes.NewReader(make([]byte, 1<<20)) }
	for _, c := range []struct {
		body   io.Reader
		length int64
		want   string
	}{
		{io.MultiReader(large(), iotest.ErrReader(io.ErrUnexpectedEOF)), 0, bridge.CodeBadRequest},
		{large(), 2 << 20, bridge.CodeBadRequest},
		{large(), 1 << 19, bridge.CodeBadRequest},
		{strings.NewReader("short"), 6, bridge.CodeBadRequest},
		{large(), 128<<20 + 1, bridge.CodeTooLarge},
	} {
		req, _ := http.NewRequest(http.MethodPost, f.site.URL("/bad"), io.MultiReader(c.body))
		req.ContentLength = c.length
		if e := f.Send(f.client, req).Wait().WantError(c.want); e.Sent {
			f.t.Errorf("got %+v", e)
		}
	}
	f.site.WantCount("/bad", 0)
}

func TestRequestsSeemToComeFromThePage(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.ServeTLS("www.shop.test", nil)
	page := site.URL("/account?tab=1")
	withPage := b.Pair(bridge.Site{Name: "with", Domains: []string{"shop.test", "pay.test"}, Page: page}, rig.Allow)
	without := b.Pair(bridge.Site{Name: "without", Domains: []string{"shop.test"}}, rig.Allow)
	tab := b.Open(page)
	provenance := func(path string) string {
		header := site.Last(path).Header
		return fmt.Sprintf("%q", [][]string{header["Origin"], header["Referer"], header["Sec-Fetch-Site"]})
	}
	// The page's own fetch is the reference.
	for i, host := range []string{"www.shop.test", "api.shop.test", "pay.test"} {
		for _, method := range []string{"GET", "POST"} {
			path := fmt.Sprint("/", i, method)
			tab.Eval(`(url, method) => fetch(url, {method, credentials: "include"}).then(() => 1, () => 1)`, site.URLAt(host, path+"/page"), method)
			r.Do(withPage, method, site.URLAt(host, path), "").Want(200)
			if got, want := provenance(path), provenance(path+"/page"); got != want {
				t.Errorf("%s to %s: tabwire sent %s, and the page %s", method, host, got, want)
			}
		}
	}
	r.Do(without, "POST", site.URLAt("api.shop.test", "/own"), "").Want(200)
	if got := site.Last("/own").Header; got.Get("Origin") != site.URLAt("api.shop.test", "") || got.Get("Sec-Fetch-Site") != "same-origin" {
		t.Errorf("with no page the site got %v", got)
	}
}
