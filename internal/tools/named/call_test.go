package named

import (
	"encoding/json"
	"encoding/xml"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"reflect"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/intent"
	"github.com/tabwire/tabwire/internal/base/lenient"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/dev/fakeroute"
	"github.com/tabwire/tabwire/internal/tools/answer"
	"github.com/tabwire/tabwire/internal/tools/submit"
)

// A site answers in this process, and keeps each request as a server would parse it.
type site struct {
	answer   http.HandlerFunc
	requests []*http.Request
	bodies   []string
}

func (s *site) RoundTrip(req *http.Request) (*http.Response, error) {
	var body []byte
	if req.Body != nil {
		body, _ = io.ReadAll(req.Body)
	}
	seen := httptest.NewRequestWithContext(req.Context(), req.Method, weburl.String(req.URL), strings.NewReader(string(body)))
	seen.Header = req.Header
	s.requests, s.bodies = append(s.requests, seen), append(s.bodies, string(body))
	recorder := httptest.NewRecorder()
	if s.answer != nil {
		s.answer(recorder, seen)
	}
	resp := recorder.Result()
	resp.Request = req
	return resp, nil
}

func (s *site) last() (*http.Request, string) {
	return s.requests[len(s.requests)-1], s.bodies[len(s.bodies)-1]
}

func (s *site) call(t *testing.T, tool *Tool, arguments string) (string, error) {
	t.Helper()
	given, _ := lenient.Decode(arguments)
	object, _ := given.(map[string]any)
	result, query := tool.Call(t.Context(), Caller{Caller: answer.Caller{Route: fakeroute.Over(s)}, Prefix: "wiki_", Forms: new(submit.Waiting)}, object)
	if result.Err != nil {
		return "", result.Err
	}
	converted, err := result.Convert(t.Context(), query)
	return converted.Text, err
}

func answering(status int, contentType, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentType)
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func wantFailure(t *testing.T, err error, code, mention string) {
	t.Helper()
	if err == nil {
		t.Errorf("it succeeded, want %s", code)
	} else if e := failure.From(err); e.Code != code || !strings.Contains(e.Message+e.Remedy, mention) {
		t.Errorf("got %v (%s), want %s with %q", e, e.Remedy, code, mention)
	}
}

func TestAnArgumentStaysDataInEveryPlace(t *testing.T) {
	pieces := []string{"../admin", "..", ".", "%2e%2e", "%", "/", `\`, "?", "#", "a&admin=1", "=", ";", "+", " ", `"},"x":{"`, `"`, "\n", "\r\n", "{other}", "{{", "}", "</a>", "@evil.example", "é", "茶"}
	const arguments = "\nargs.v = ''\nargs.other = { default = 'expanded' }\n"
	places := map[string]func(*http.Request, string) any{
		"path = 'a/{v}/z{other}'": func(r *http.Request, _ string) any {
			segments := strings.Split(r.URL.EscapedPath(), "/")
			value, _ := url.PathUnescape(segments[min(3, len(segments)-1)])
			return []any{r.Host, len(segments), r.URL.RawQuery, value}
		},
		"path = 'a?k={v}&o={other}'":                                                                                              func(r *http.Request, _ string) any { return r.URL.Query() },
		"path = 'a'\nquery = { k = '{v}', o = '{other}' }":                                                                        func(r *http.Request, _ string) any { return r.URL.Query() },
		"path = 'a'\nform = { k = '{v}', o = '{other}' }":                                                                         valuesInForm,
		"path = 'a'\njson = { k = ['{v}'], o = ['{other}'] }":                                                                     valuesInJSON,
		"path = 'a'\nbody = '{{\"k\": [\"{v}\"], \"o\": [{other}]}}'":                                                             valuesInJSON,
		"path = 'a'\nheaders.Content-Type = 'text/plain'\nbody = '{{\"k\": [\"{v}\"], \"o\": [{other}]}}'":                        valuesInJSON,
		"path = 'a'\nheaders.Content-Type = 'application/x-www-form-urlencoded'\nbody = '{{\"k\": [\"{v}\"], \"o\": [{other}]}}'": valuesInJSON,
		"path = 'a'\nbody = '{{\"k\": [{v}], \"o\": [\"{other}\"]}}'":                                                             valuesInJSON,
		"path = 'a'\nheaders.Content-Type = 'application/x-www-form-urlencoded'\nbody = 'k={v}&o={other}'":                        valuesInForm,
		"path = 'a'\nbody = '<r><k>{v}</k><o>{other}</o></r>'": func(_ *http.Request, body string) any {
			var parsed struct {
				K []string `xml:"k"`
				O []string `xml:"o"`
			}
			_ = xml.Unmarshal([]byte(body), &parsed)
			return url.Values{"k": parsed.K, "o": parsed.O}
		},
		"path = 'a'\nheaders = { K = '<{v}>', O = '{other}' }": func(r *http.Request, _ string) any {
			return url.Values{"k": {strings.TrimSuffix(strings.TrimPrefix(r.Header.Get("K"), "<"), ">")}, "o": r.Header["O"]}
		},
	}
	for keys, seen := range places {
		tool, s, random := mustLoad(t, toolA+keys+arguments)[0], new(site), rand.New(rand.NewPCG(1, 2))
		for i := range len(pieces) + 200 {
			value := pieces[i%len(pieces)]
			for range min(i/len(pieces), 4) {
				value += pieces[random.IntN(len(pieces))]
			}
			var want any = url.Values{"k": {value}, "o": {"expanded"}}
			inPath := strings.Contains(keys, "/{v}/")
			if inPath {
				want = []any{"wiki.example", 5, "", value}
			}
			_, err := s.call(t, tool, string(encodeJSON(map[string]any{"v": value})))
			if inPath && strings.Trim(value, ".") == "" && len(value) < 3 || strings.Contains(keys, "headers =") && strings.Contains(value, "\n") {
				wantFailure(t, err, failure.CodeBadRequest, "Nothing was sent")
			} else if err != nil {
				t.Errorf("%s with %q: %v", keys, value, err)
			} else if got := seen(s.last()); !reflect.DeepEqual(got, want) {
				t.Errorf("%s: the site saw %q, want %q", keys, got, want)
			}
		}
	}

	t.Run("after an escaped quote in JSON", func(t *testing.T) {
		s := new(site)
		if _, err := s.call(t, mustLoad(t, withPath+`body = '{{"a": "\"", "k": "{v}"}}'`+"\nargs.v = ''")[0], `{"v": ", "}`); err != nil {
			t.Fatal(err)
		}
		if _, body := s.last(); body != `{"a": "\"", "k": ", "}` {
			t.Errorf("the site got %s", body)
		}
	})
	t.Run("where it would name the parent", func(t *testing.T) {
		for path, value := range map[string]string{"a/{v}": "", "a/%2E{v}/z": "."} {
			_, err := new(site).call(t, mustLoad(t, toolA+"path = '"+path+"'\nargs.v = ''")[0], `{"v": "`+value+`"}`)
			wantFailure(t, err, failure.CodeBadRequest, "part of the path")
		}
	})
}

func valuesInForm(r *http.Request, _ string) any {
	_ = r.ParseForm()
	return r.PostForm
}

func valuesInJSON(_ *http.Request, body string) any {
	var values url.Values
	_ = json.Unmarshal([]byte(body), &values)
	return values
}

func TestAValueKeepsItsTypeAndAnAbsentOneIsLeftOut(t *testing.T) {
	tool, s := mustLoad(t, toolA+`path = 'a/{id}'
query = { tag = '{tags}', note = '{note}', fixed = 1 }
json = { id = '{id}', tags = '{tags}', note = '{note}', text = '{{#{id}}}', list = ['{note}', 2], on = '{on}' }
args = { id.type = 'integer', tags.type = 'array', note.optional = true, on = { type = 'boolean', default = false } }`)[0], new(site)
	for _, arguments := range []string{`{"id": 9007199254740993, "tags": ["a", 1], "note": null}`, `{"id": "9007199254740993.0", "tags": "[\"a\", 1]"}`} {
		if _, err := s.call(t, tool, arguments); err != nil {
			t.Fatal(err)
		}
		req, body := s.last()
		if req.URL.RequestURI() != "/w/a/9007199254740993?fixed=1&tag=a&tag=1" || body != `{"id":9007199254740993,"list":[2],"on":false,"tags":["a",1],"text":"{#9007199254740993}"}` {
			t.Errorf("got %s with %s", req.URL, body)
		}
	}
	for arguments, mention := range map[string]string{
		`{"id": 1.5, "tags": []}`: "integer", `{"id": 1e999999, "tags": []}`: "integer", `{"id": 1, "tags": "a"}`: "array",
		`{"tags": []}`: `"id" is missing`, `{"id": 1, "tags": [], "notes": ""}`: `Did you mean "note"?`,
	} {
		_, err := s.call(t, tool, arguments)
		wantFailure(t, err, failure.CodeBadRequest, mention)
	}
}

func TestARefusalIsASiteErrorWhateverItsStatus(t *testing.T) {
	const graphQL = "graphql = 'query ($n: Int = 1) { a(n: $n) }'"
	for _, c := range []struct {
		keys    string
		answer  http.HandlerFunc
		mention string // empty for a success
	}{
		{"fail = '.error.info'", answering(200, jsonType, `{"error": {"info": "Bad token"}}`), "Bad token"},
		{"fail = '.error.info'", answering(200, jsonType, `{"edit": 1}`), ""},
		{"fail = '.error'", answering(200, "text/html", `<p>Fine</p><p class="error">Too long</p>`), "Too long"},
		{"", answering(404, "text/html", `<h1>No such page</h1>`), "No such page"},
		{"", answering(304, "", ""), "304"},
		{"method = 'PUT'\nselect = '.notice'", answering(204, "", ""), ""},
		{"method = 'PUT'\njq = '.id'\nfail = '.error'", answering(200, jsonType, ""), ""},
		{graphQL, answering(200, jsonType, `{"errors": [{"message": "Not allowed"}]}`), "Not allowed"},
		{graphQL, answering(200, jsonType, `{"data": {"a": null}, "errors": [{"message": "Not allowed"}]}`), "Not allowed"},
		{graphQL, answering(200, jsonType, `{"data": {"a": 1}, "errors": [{"message": "In part"}]}`), ""},
	} {
		_, err := (&site{answer: c.answer}).call(t, mustLoad(t, withPath+c.keys)[0], `{}`)
		if c.mention != "" {
			wantFailure(t, err, failure.CodeSiteError, c.mention)
		} else if err != nil {
			t.Errorf("%s: %v", c.keys, err)
		}
	}
}

func TestWithFillsAValueFromAnotherTool(t *testing.T) {
	const file = toolA + "path = 'save'\njson = { base = '{revision}', text = '{text}' }\nwith.revision = 'b'\nargs = { title = '', text = '' }\n" +
		"[tools.b]\ndescription = 'B'\npath = 'pages/{title}'\nargs.title = ''\n"
	for _, c := range []struct{ reading, contentType, answer, base, mention string }{
		{"jq = '.[]'", jsonType, `[9007199254740993]`, "9007199254740993", ""},
		{"select = 'b'", "text/html", `<p>Revision <b>a_*b*</b>`, `"a_*b*"`, ""},
		{"select = 'p@data-r'", "text/html", `<p data-r="7">Revision`, `"7"`, ""},
		{"jq = '.[]'", jsonType, `[1, 2]`, "", "several results"},
		{"jq = '.id'", jsonType, `{}`, "", "no result"},
	} {
		s := &site{answer: answering(200, c.contentType, c.answer)}
		_, err := s.call(t, mustLoad(t, file+c.reading)[0], `{"title": "Tea", "text": "{revision}"}`)
		if c.mention != "" {
			if wantFailure(t, err, failure.CodeSiteError, c.mention); len(s.requests) != 1 {
				t.Error("the write was sent")
			}
			continue
		}
		write, body := s.last()
		if err != nil || body != `{"base":`+c.base+`,"text":"{revision}"}` || s.requests[0].URL.Path != "/w/pages/Tea" {
			t.Errorf("%s: got %s, %v", c.reading, body, err)
		}
		if first, second := intent.Of(s.requests[0].Context()), intent.Of(write.Context()); !first.ReadOnly || second.ReadOnly || second.Tool != "wiki_a" {
			t.Errorf("the intents are %+v and %+v", first, second)
		}
	}
}

func TestSubmitChangesAFormOfThePage(t *testing.T) {
	s := &site{answer: answering(200, "text/html", `<h1>Edit</h1><form id="f" method="post" action="save"><input type="hidden" name="token" value="t">
		<input name="a"><input name="b" value="kept"><button name="do" value="preview">Preview</button><button name="do" value="save">Save</button></form>`)}
	tool := mustLoad(t, withPath+"submit = '#f'\nbutton = 'Save'\nform = { a = '{a}', b = '{b}' }\nargs = { a = '', b.optional = true }\nselect = 'body'\nfields.title = 'h1'")[0]
	text, err := s.call(t, tool, `{"a": "x&y"}`)
	if _, body := s.last(); err != nil || body != "token=t&a=x%26y&b=kept&do=save" || text != `{"title":"Edit"}` {
		t.Errorf("sent %q, and got %q, %v", body, text, err)
	}
}

func TestAFormThatIsAGETIsStillClaimedToWrite(t *testing.T) {
	s := &site{answer: answering(200, "text/html", `<form id="f" action="apply"><input name="a"></form>`)}
	if _, err := s.call(t, mustLoad(t, withPath+"submit = '#f'\nform.a = 1")[0], `{}`); err != nil || len(s.requests) != 2 {
		t.Fatalf("got %v after %d requests", err, len(s.requests))
	}
	if page, form := intent.Of(s.requests[0].Context()), intent.Of(s.requests[1].Context()); !page.ReadOnly || page.Class != "" || form.Class != "write" {
		t.Errorf("the intents are %+v and %+v", page, form)
	}
}

func TestA404SaysHowASlashInThePathWasSent(t *testing.T) {
	tool := mustLoad(t, toolA+"path = '{repo}/issues?q={text}'\nargs.repo = ''\nargs.text = { default = 'a/b' }")[0]
	for _, c := range []struct {
		status    int
		repo      string
		isAdvised bool
	}{{404, "ann/tea", true}, {404, "tea", false}, {500, "ann/tea", false}} {
		_, err := (&site{answer: answering(c.status, "text/plain", "No.")}).call(t, tool, `{"repo": "`+c.repo+`"}`)
		wantFailure(t, err, failure.CodeSiteError, "No.")
		if remedy := failure.From(err).Remedy; strings.Contains(remedy, "%2F") != c.isAdvised {
			t.Errorf("%+v: the remedy is %q", c, remedy)
		}
	}
}

func TestTheGETAfterARedirectIsNotClaimedToDestroy(t *testing.T) {
	s := &site{answer: func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			http.Redirect(w, r, "/done", http.StatusSeeOther)
		}
	}}
	if _, err := s.call(t, mustLoad(t, base+"[tools.close_issue]\ndescription = 'A'\npath = 'a'\nform.a = 1")[0], `{}`); err != nil || len(s.requests) != 2 {
		t.Fatalf("got %v after %d requests", err, len(s.requests))
	}
	if write, result := intent.Of(s.requests[0].Context()), intent.Of(s.requests[1].Context()); write.Class != "destructive" || result.Class != "" {
		t.Errorf("the claims are %q and %q", write.Class, result.Class)
	}
}
