package policy

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

func request(t *testing.T, address string) *http.Request {
	t.Helper()
	req, err := http.NewRequestWithContext(t.Context(), http.MethodGet, address, nil)
	if err != nil {
		t.Fatal(err)
	}
	return req
}

func codeOf(err error) string {
	if failure, ok := errors.AsType[*bridge.Error](err); ok {
		return failure.Code
	}
	return fmt.Sprint(err)
}

func TestInput(t *testing.T) {
	req := request(t, "https://API.Bücher.example:0443/a%20b?%61=1%2f2#part")
	req.Method = "post"
	req.Header = http.Header{"Authorization": {" Bearer x"}, "Accept": {"a", "b"}}
	got, _ := json.Marshal(readings(req))
	const want = `[{"operation":"fetch","url":"https://api.xn--bcher-kva.example/a b?a=1%2F2","method":"POST",` +
		`"headers":{"accept":"a, b","authorization":"Bearer x"},` +
		`"url_parsed":{"scheme":"https","host":"api.xn--bcher-kva.example","port":null,"path":"/a b","query":"a=1%2F2"}}]`
	if string(got) != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if parsed := readings(request(t, "http://[::1]:8080"))[0].URLParsed; parsed.Host != "[::1]" || *parsed.Port != 8080 || parsed.Path != "/" {
		t.Errorf("got %+v", parsed)
	}
}

func TestARefusalNamesThePortAndLeavesOutTheQuery(t *testing.T) {
	p, _ := Load("all", []string{"no.rego"}, func(string) (Source, error) {
		return func(context.Context, Input) error { return ErrDenied }, nil
	})
	for address, want := range map[string]string{
		"https://x.example:443/a?key=secret":  `GET "x.example/a" `,
		"https://x.example:8443/a?key=secret": `GET "x.example:8443/a" `,
		"http://[::1]:8080":                   `GET "[::1]:8080/" `,
	} {
		if err := p.Check(request(t, address)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want it to name %s", address, err, want)
		}
	}
}

func TestEveryReadingOfAPathIsJudged(t *testing.T) {
	for path, want := range map[string][]string{
		"/public/../admin":      {"/admin"},
		"/public/%2e%2E/admin":  {"/admin"},
		"/public/.%2e/./admin/": {"/admin/"},
		"/../../admin/x/..":     {"/admin/"},
		"/%61dmin":              {"/admin"},
		"/caf%C3%A9":            {"/café"},
		"/100%252F":             {"/100%252F"},
		"/public/..%2fadmin":    {"/public/..%2Fadmin", "/admin"},
		`/public/..\admin`:      {"/admin"},
		"/public/a%2Fb c":       {"/public/a%2Fb c", "/public/a/b c"},
		"/100%/%%32%46":         {"/100%25/%252F"},
		"/%u0061dmin":           {"/%25u0061dmin", "/admin"},
		"/public/..%5cadmin":    {`/public/..\admin`, "/admin"},
		"/public/..;/admin":     {"/public/..;/admin", "/admin"},
		"//admin":               {"//admin", "/admin"},
	} {
		var judged []string
		p, _ := Load("all", []string{"any.rego"}, func(string) (Source, error) {
			return func(_ context.Context, input Input) error {
				judged = append(judged, input.URLParsed.Path)
				return Verdict(input.URLParsed.Path != want[len(want)-1])
			}, nil
		})
		req := request(t, "https://x.example")
		req.URL, _ = weburl.Parse("https://x.example"+path, nil)
		if asGo, err := url.Parse("https://x.example" + path); err == nil {
			req.URL = asGo
		}
		if err := p.Check(req); codeOf(err) != bridge.CodePolicyDenied || !slices.Equal(judged, want) {
			t.Errorf("%s was judged as %q, want %q; got %v", path, judged, want, err)
		}
	}
}

func TestModes(t *testing.T) {
	compile := func(name string) (Source, error) {
		return func(ctx context.Context, _ Input) error {
			if name == "hangs" {
				<-ctx.Done()
				return ctx.Err()
			}
			return Verdict(map[string]any{"yes": true, "no": false, "text": "true"}[name])
		}, nil
	}
	synctest.Test(t, func(t *testing.T) {
		for spec, want := range map[string]bool{
			"all yes yes": true, "all yes no": false, "all no yes": false, "all yes undefined": false, "all text": false, "all yes hangs": false,
			"any no yes": true, "any hangs yes": true, "any no undefined text hangs": false, "all": false, "any": false,
		} {
			words := strings.Fields(spec)
			p, _ := Load(words[0], words[1:], compile)
			if err := p.Check(request(t, "https://x.example/")); want != (err == nil) {
				t.Errorf("%s: got %v", spec, err)
			}
		}
	})
}

func TestARemoteThatMisbehavesDenies(t *testing.T) {
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the input followed a redirect") }))
	defer elsewhere.Close()
	for name, handler := range map[string]http.HandlerFunc{
		"fails": func(w http.ResponseWriter, _ *http.Request) {
			http.Error(w, `{"result":true,"message":"hunter2"}`, http.StatusInternalServerError)
		},
		"is not OPA": func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write([]byte("<html>hunter2")) },
		"redirects": func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, elsewhere.URL, http.StatusTemporaryRedirect)
		},
		"hangs up": func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
	} {
		server := httptest.NewServer(handler)
		p, _ := Load("all", []string{server.URL}, nil)
		if err := p.Check(request(t, "https://x.example/")); codeOf(err) != bridge.CodePolicyDenied || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("a server that %s: got %v", name, err)
		}
		server.Close()
	}
	if _, err := Load("all", []string{"http://opa.example:8181"}, nil); codeOf(err) != bridge.CodeBadConfig {
		t.Errorf("plain http: got %v", err)
	}
}
