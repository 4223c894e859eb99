package class

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shared"
	"github.com/tabwire/tabwire/internal/base/weburl"
)

var (
	seed     = flag.Uint64("seed", 1, "the seed of the generated requests")
	requests = flag.Int("requests", 3000, "how many requests to generate")
)

// A generator makes requests out of the words and the odd spellings that the classifier cares about.
type generator struct{ *rand.Rand }

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g generator) some(most int, separator string, next func() string) string {
	return strings.Join(numbered(g.IntN(most+1), func(string) string { return next() }), separator)
}

var (
	wordLists = [][]string{
		shared.HarmVerbs, shared.DestructiveWords, shared.ChangeVerbs, shared.NounLikeVerbs, shared.StateWords, shared.ObjectWords,
		shared.OutputWords, shared.AskingWords, shared.BeforeVerb, strings.Fields(`list get view feed logout blob main docs repos tea 7 -1 0 false`),
	}
	nameLists = [][]string{
		shared.ActionFields, shared.LinkActionFields, shared.OverrideFields, shared.OtherPathFields, shared.BodyVerbFields, shared.TextFields,
		shared.FilterFields, shared.PageFields, shared.DecidingFields, shared.StoredDocumentFields, shared.DocumentFields,
		strings.Fields(`_wpnonce token auth hash key t sid page_token rest_route id start extensions kind breadcrumb submit view sql_query user_token`),
	}
	oddPieces = []string{" ", "\t", "\x00", "\u0085", "\u00a0", "\ufeff", "ſ", "İ", "ı", "K", "ß", "Σ", "é", "🍪", "\xff", "%", "%u0041", "%2", ";", "[", "]", "[]", ".", "?", `\`, "-0-"}
)

// spell changes text in one of the ways that some server sees through.
func (g generator) spell(text string) string {
	switch at := g.IntN(len(text) + 1); g.IntN(14) {
	case 0:
		return strings.ToUpper(text)
	case 1:
		return text[:at] + g.pick(oddPieces...) + text[at:]
	case 2:
		return g.pick(oddPieces...) + text
	case 3:
		return text + g.pick(oddPieces...)
	case 4:
		return g.pick("un", "re", "") + text + g.pick(shared.VerbEndings...)
	}
	return text
}

func (g generator) word() string { return g.pick(wordLists[g.IntN(len(wordLists))]...) }

func (g generator) phrase() string {
	text := g.word()
	for g.IntN(3) == 0 {
		next := g.word()
		text += g.pick("_"+next, "-"+next, "."+next, " "+next, next, strings.ToUpper(next[:1])+next[1:])
	}
	return g.spell(text)
}

func (g generator) name() string {
	name := g.spell(g.pick(nameLists[g.IntN(len(nameLists))]...))
	return g.pick(name, name, name, name, g.phrase(), name+"["+g.phrase()+"]", g.word()+"[0]["+name+"]")
}

func (g generator) value() string {
	if g.IntN(3) > 0 {
		return g.phrase()
	}
	return g.spell(g.pick("", "7", "ab12cd", "17:Zq8Lm2Xv9Tk4Wp7R", "9f86d081884c7d659a2feaa0c55ad015", "PUT", "DELETE", "/pay", "a/"+g.word(),
		"{a}", "mutation { "+g.word()+" }", "query { a } # b", `{"query":"{a}"}`, `[{"op":"remove"}]`, `{"persistedQuery":{"sha256Hash":"a"}}`))
}

func (g generator) path() string {
	segment := func() string {
		return g.pick(url.PathEscape(g.phrase()), url.PathEscape(g.value()), g.pick("7", "o/r/blob/main", "index.php", "api", "pay", "key", "..%2F", "a;b", ";stok=a", ""))
	}
	return g.pick("/", "/", "/", "/api/", "/pay", "/graphql") + g.some(3, "/", segment) + g.pick("", "", "", ".php", ".zip", "/")
}

func (g generator) form() string {
	return g.some(3, g.pick("&", "&", "&", ";"), func() string { return url.QueryEscape(g.name()) + "=" + url.QueryEscape(g.value()) })
}

func (g generator) json(depth int) string {
	quote := func(text string) string {
		quoted, _ := json.Marshal(text)
		return string(quoted)
	}
	switch kind := g.IntN(4); {
	case depth == 0 && kind > 0, depth < 3 && kind == 1:
		return "{" + g.some(3, ",", func() string { return quote(g.name()) + ":" + g.json(depth+1) }) + "}"
	case depth < 3 && kind == 0:
		return "[" + g.some(2, ", ", func() string { return g.json(depth + 1) }) + "]"
	}
	return g.pick(quote(g.value()), quote(g.value()), "true", "0", "null")
}

func (g generator) body() (label, body string) {
	part := func() string {
		return fmt.Sprintf("--b\r\nContent-Disposition: form-data; name=\"%s\"%s\r\n\r\n%s\r\n", g.name(), g.pick("", "", `; filename="a"`), g.value())
	}
	labels := []string{"application/x-www-form-urlencoded", "application/json", "multipart/form-data; boundary=b", "application/graphql"}
	kind := g.IntN(len(labels))
	label, body = labels[kind], []string{g.form(), g.json(0), g.some(3, "", part) + "--b--", g.value()}[kind]
	if g.IntN(6) == 0 {
		label = g.pick("", "text/plain", g.pick(labels...), label+"; charset=utf-16", label+", text/plain")
	}
	return label, g.pick(body, body, body, g.spell(body))
}

func (g generator) question(t *testing.T) question {
	typed := scope.Scope{Domains: []string{"shop.example"}, Page: "https://shop.example/"}
	if g.IntN(2) == 0 {
		typed.Reads, typed.GraphQL = []string{g.pick("POST /*", "GET /api/*", "POST /pay")}, []string{"/graphql"}
		typed.Rules = []scope.Rule{
			{Request: g.pick("GET /*", "* /api/*", "POST /*"), Match: map[string][]string{g.pick("action", "kind", "token"): {"*"}}, Class: Read},
			{Request: g.pick("GET /pay", "* /api/7*", "POST /index.php/pay"), Class: g.pick(Write, Destructive)},
		}
	}
	if g.IntN(4) == 0 {
		only := []string{g.pick("GET /api/*", "POST /*")}[:g.IntN(2)]
		typed.Tokens = []scope.Token{{From: "meta", Name: "m", Query: g.pick("_wpnonce", "sig"), Only: only}}
	}
	site, err := scope.Normalize(typed)
	if err != nil {
		t.Fatal(err)
	}
	q := question{
		Declaration: scope.Declaration{Name: "shop", Scope: site},
		Method:      g.pick("GET", "GET", "GET", "HEAD", "POST", "POST", "POST", "PUT"),
		URL:         g.pick("https://", "https://", "https://www.") + "shop.example" + g.path() + "?" + g.form(),
	}
	if !isSafe(q.Method) {
		label, body := g.body()
		q.Headers, q.Body = [][2]string{{"Content-Type", label}}, []byte(body)
	}
	if g.IntN(12) == 0 {
		q.Headers = append(q.Headers, [2]string{g.pick("X-CSRF-Token", "X_HTTP_Method", "X-Original-URL", "Content-Encoding"), g.pick("PUT", "get")})
	}
	if g.IntN(20) == 0 {
		q.Claim = g.pick(shared.Classes...)
	}
	return q
}

// request also spells the question's URL as a client sends it to the extension.
func (q *question) request(t *testing.T) Request {
	t.Helper()
	u, err := weburl.Parse(q.URL, nil)
	if err != nil {
		t.Fatal(err)
	}
	q.URL = weburl.String(scope.Canonical(u))
	req := Request{Method: q.Method, URL: u, Header: http.Header{}, Body: q.Body, Claim: q.Claim}
	for _, header := range q.Headers {
		req.Header.Add(header[0], header[1])
	}
	return req
}

// To try other requests: go test ./internal/base/class -run Agree -seed 2 -requests 100000
func TestBothClassifiersAgreeOnGeneratedRequests(t *testing.T) {
	g := generator{rand.New(rand.NewPCG(*seed, 0))}
	questions, verdicts := make([]question, *requests), make([]Verdict, *requests)
	for i := range questions {
		questions[i] = g.question(t)
		verdicts[i] = Of(questions[i].request(t), &questions[i].Declaration.Scope)
	}
	kinds, failures := map[string]bool{}, 0
	for i, got := range askExtension(t, questions) {
		q, want := questions[i], verdicts[i]
		if want.Rule != "" {
			checkPastes(t, want.Rule)
		}
		kinds[fmt.Sprint(want.Class, want.Doubtful)] = true
		if got.Error == "" && got.Class == want.Class && got.Doubtful == want.Doubtful && got.Advice == want.ReadAdvice() {
			continue
		}
		site, _ := json.Marshal(q.Declaration.Scope)
		t.Errorf("seed %d: %s %s %q %q\nsite: %s\nGo: %+v\nextension: %+v", *seed, q.Method, q.URL, q.Headers, q.Body, site, want, got)
		if failures++; failures == 10 {
			t.FailNow()
		}
	}
	if len(kinds) < 4 {
		t.Errorf("the requests were only of these kinds: %v", slices.Collect(maps.Keys(kinds)))
	}
}
