package e2e

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

// The page keeps each of its tokens in another way, and sends each to another place.
const pageOfTokens = `<!doctype html>
<meta name="csrf-token" content="{meta}">
<body data-guard="{attribute}">
<form method="post" action="/app/form"><input type="hidden" value="{input}" name="_token"><input name="title"><button>Save</button></form>
<script>
window.app = {config: {nonce: [...'{reversed}'].reverse().join('')}};
localStorage.setItem('sb-9f86d081884c7d659a2f-auth', JSON.stringify({state: JSON.stringify({access: '{bearer}'})}));
const boot = {csrfKey: '{script}'};
const post = (path, headers, body = {}) => fetch(path, {method: 'POST', body: JSON.stringify(body),
	headers: {'Content-Type': 'application/json', 'X-Client': 'web', ...headers}}).then((answer) => answer.status);
const ready = fetch('/app/session', {headers: {'X-Client': 'web', 'X-Memory': [...'{memory}'].reverse().join('')}}).then((answer) => answer.json());
window.use = async () => Promise.all([
	post('/app/meta', {'X-CSRF-Token': document.querySelector('meta').content}),
	post('/app/cookie', {'X-XSRF-TOKEN': decodeURIComponent(document.cookie.match(/XSRF-TOKEN=([^;]+)/)[1])}),
	post('/app/attribute', {'X-Guard': document.body.dataset.guard}),
	post('/app/script?csrf=' + boot.csrfKey),
	post('/app/global', {}, {auth: {nonce: app.config.nonce}}),
	post('/app/call', {'X-Session-Token': (await ready).user.sessionToken}),
	post('/app/memory', {'X-Memory': [...'{memory}'].reverse().join('')}),
	post('{api}/bearer', {Authorization: 'Bearer {bearer}'}),
	fetch('{other}/v1/x', {mode: 'no-cors'}).then(() => 200),
]);
</script>`

// A siteOfTokens refuses a request that lacks the token of its path.
type siteOfTokens struct {
	mu         sync.Mutex
	tokens     map[string]string
	api, other string
}

func (s *siteOfTokens) renew() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tokens = map[string]string{"cookie": rand.Text() + "/=="}
	for _, name := range strings.Fields("meta attribute input reversed bearer script call memory") {
		s.tokens[name] = "7x9" + rand.Text()
	}
}

func reversed(text string) (result string) {
	for _, letter := range text {
		result = string(letter) + result
	}
	return result
}

func (s *siteOfTokens) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	w.Header().Set("Access-Control-Allow-Origin", "*")
	w.Header().Set("Access-Control-Allow-Headers", "*, Authorization")
	var body struct{ Auth struct{ Nonce string } }
	if request.Header.Get("Content-Type") == "application/json" {
		_ = json.NewDecoder(request.Body).Decode(&body) // A bad body has no token.
	}
	header := request.Header.Get
	pair, isGuarded := map[string][2]string{
		"/app/meta":      {header("X-CSRF-Token"), s.tokens["meta"]},
		"/app/cookie":    {header("X-XSRF-TOKEN"), s.tokens["cookie"]},
		"/app/attribute": {header("X-Guard"), s.tokens["attribute"]},
		"/app/script":    {request.URL.Query().Get("csrf"), s.tokens["script"]},
		"/app/global":    {body.Auth.Nonce, reversed(s.tokens["reversed"])},
		"/app/call":      {header("X-Session-Token"), s.tokens["call"]},
		"/app/memory":    {header("X-Memory") + header("X-Client"), reversed(s.tokens["memory"]) + "web"},
		"/app/form":      {request.PostFormValue("_token"), s.tokens["input"]},
		"/bearer":        {header("Authorization"), "Bearer " + s.tokens["bearer"]},
	}[request.URL.Path]
	switch {
	case request.Method == http.MethodOptions:
	case isGuarded && pair[0] != pair[1]:
		http.Error(w, "wrong token", http.StatusForbidden)
	case isGuarded:
		fmt.Fprint(w, "accepted ", request.PostFormValue("title"))
	case request.URL.Path == "/app/session":
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, `{"user": {"sessionToken": %q}}`, s.tokens["call"])
	default:
		page := strings.NewReplacer("{api}", s.api, "{other}", s.other).Replace(pageOfTokens)
		for name, value := range s.tokens {
			page = strings.ReplaceAll(page, "{"+name+"}", value)
		}
		http.SetCookie(w, &http.Cookie{Name: "XSRF-TOKEN", Value: url.QueryEscape(s.tokens["cookie"]), Path: "/"})
		_, _ = io.WriteString(w, page)
	}
}

func TestLearnFindsEveryKindOfToken(t *testing.T) {
	r, b := rig.Shared(t)
	handler := new(siteOfTokens)
	handler.renew()
	site := r.Serve("shop.test", handler)
	handler.mu.Lock()
	handler.api, handler.other = site.URLAt("api.test", ""), site.URLAt("elsewhere.test", "")
	handler.mu.Unlock()
	args := []string{site.URL("/app/index.html?from=bar"), "--name", "shop", "--domain", "api.test"}
	use := func() {
		tab := b.Open(site.URL("/app/"))
		if statuses := tab.Eval(`use()`).String(); strings.Contains(statuses, "403") {
			t.Fatalf("the page's own requests got %s", statuses)
		}
		tab.Fill("", "title", "Green tea")
		tab.Click("", "Save")
		tab.WaitText("accepted Green tea")
		tab.Close()
	}
	rig.WantOutcome(t, b.Learn(use, args...), 0, `(?s)elsewhere\.test.*--domain.*tabwire check shop`, "")
	path := filepath.Join(r.Home, "sites", "shop.toml")
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Log(string(file))
	for _, want := range []string{`name = "sb-*-auth"`, `url = "session"`, `from = "global"`, `from = "request_header"`} {
		if !strings.Contains(string(file), want) {
			t.Errorf("the file lacks %s", want)
		}
	}
	for _, path := range []string{"meta", "cookie", "attribute", "script", "global", "call", "memory", "form"} {
		site.WantCount("/app/"+path, 1) // Learning repeats no write.
	}

	// New values show that the file says where the tokens are, and not what they were.
	handler.renew()
	b.Open(site.URL("/app/")).Close()
	b.PairCommand(rig.Allow, "shop")
	for _, path := range []string{"meta", "cookie", "attribute", "script", "global", "call", "memory"} {
		rig.WantOutcome(t, r.Run("fetch", site.URL("/app/"+path), "--json", `{"auth": {}}`), 0, "accepted", "")
	}
	rig.WantOutcome(t, r.Run("fetch", site.URLAt("api.test", "/bearer"), "--json", "{}"), 0, "accepted", "")
	rig.WantOutcome(t, r.Run("fetch", site.URL("/app/form"), "-d", "title=Black"), 0, "accepted Black", "")
	rig.WantOutcome(t, r.Run("call", "shop", "submit_form_2", "title=Oolong"), 0, "accepted Oolong", "")

	again := b.Learn(func() {
		use()
		b.Open(site.URL("/app/")).Eval(`fetch('/app/notes/7', {method: 'DELETE'}).then(() => 0)`)
	}, args...)
	rig.WantOutcome(t, again, 0, `^(#.*\n)*\[tools.delete_notes\]\n(.+\n)+$`, "was not changed")
	if after, _ := os.ReadFile(path); string(after) != string(file) {
		t.Errorf("without --force, the file became:\n%s", after)
	}
	rig.WantOutcome(t, r.Run("call", "shop", "post_meta"), 0, "accepted", "^$") // The site's own approval is untouched.
}
