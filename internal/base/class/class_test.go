package class

import (
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shared"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/dev/testkit"
)

func TestTheVectorsThatTheExtensionPassesToo(t *testing.T) {
	var vectors struct {
		Groups []struct {
			Name  string
			Scope scope.Scope
			Cases []struct {
				Request, Body, Claim, Class string
				Headers                     map[string]string
				Doubtful                    *bool
			}
		}
	}
	readVectors(t, &vectors)
	if len(vectors.Groups) == 0 {
		t.Fatal("there are no vectors")
	}
	for _, group := range vectors.Groups {
		for _, c := range group.Cases {
			req := request(t, c.Request, expand(c.Body))
			req.Claim = c.Claim
			for name, value := range c.Headers {
				req.Header[name] = []string{value}
			}
			if got := Of(req, &group.Scope); got.Class != c.Class || c.Doubtful != nil && got.Doubtful != *c.Doubtful {
				t.Errorf("%s: %s %q is %+v, want %s", group.Name, c.Request, c.Body, got, c.Class)
			}
		}
	}
}

func TestTheTokensThatTheExtensionChecksToo(t *testing.T) {
	var vectors struct {
		Tokens []struct {
			Name              string
			Scope             scope.Scope
			Accepted, Refused []scope.Token
		}
	}
	readVectors(t, &vectors)
	if len(vectors.Tokens) == 0 {
		t.Fatal("there are no vectors")
	}
	for _, group := range vectors.Tokens {
		site := group.Scope
		site.Domains, site.Page = []string{"shop.example"}, "https://shop.example/"
		for want, tokens := range map[bool][]scope.Token{true: group.Accepted, false: group.Refused} {
			for _, token := range tokens {
				site.Tokens = []scope.Token{token}
				_, err := scope.Normalize(site)
				if err == nil {
					err = CheckTokens(site)
				}
				if (err == nil) != want {
					t.Errorf("%s: for %+v the error is %v", group.Name, token, err)
				}
			}
		}
	}
}

func readVectors(t *testing.T, vectors any) {
	t.Helper()
	data, err := os.ReadFile("../../../protocol/testdata/classes.json")
	if err == nil {
		err = json.Unmarshal(data, vectors)
	}
	if err != nil {
		t.Fatalf("the vectors cannot be read: %v", err)
	}
}

var repetition = regexp.MustCompile(`<<(\d+) ([^>]+)>>`)

func expand(body string) string {
	return repetition.ReplaceAllStringFunc(body, func(written string) string {
		match := repetition.FindStringSubmatch(written)
		times, _ := strconv.Atoi(match[1])
		return strings.Repeat(match[2], times)
	})
}

func FuzzJSONScanner(f *testing.F) {
	for _, seed := range strings.Fields(`{"a":[1,-0.5e+3,1E-2,true,false,null,"\u00e9\n",{}]} [1,] [,1] [1"a"] {"a"1} {"a":} {1:1} {"a":1,} {"a" [1} 01 1. 1e - tru "\x" "\u12" "\ "a`) {
		f.Add([]byte(seed))
	}
	f.Add([]byte("\t[\r\n1 ] "))
	f.Add([]byte("\"\t\""))
	f.Add([]byte(strings.Repeat("[", shared.DeepestJSON+1) + strings.Repeat("]", shared.DeepestJSON+1)))
	f.Fuzz(func(t *testing.T, text []byte) {
		s := jsonScanner{text: text}
		if valid := s.skipValue() && s.peek() == endOfText; valid != json.Valid(text) && len(text) <= shared.MostJSONDigits {
			t.Errorf("valid is %v, and encoding/json disagrees", valid)
		}
	})
}

func FuzzOf(f *testing.F) {
	f.Add("action=view", "application/json", `[{"method":"get","query":"{a}"}]`)
	f.Add("", "multipart/form-data; boundary=b", "--b\r\nContent-Disposition: form-data; name=\"method\"\r\n\r\nget\r\n--b--")
	f.Add("method=get", "application/x-www-form-urlencoded", "a=1;b[c]=%u0041")
	site := &scope.Scope{GraphQL: []string{"/"}, Rules: []scope.Rule{{Request: "POST /", Match: map[string][]string{"method": {"get"}}, Class: Read}}}
	f.Fuzz(func(t *testing.T, query, label, body string) {
		req := request(t, "POST /", body)
		req.URL.RawQuery, req.Header["Content-Type"] = query, []string{label}
		if Of(req, site).Class != Read {
			return
		}
		var call struct{ Method, Query *string }
		if json.Unmarshal([]byte(body), &call) == nil && call.Query == nil && call.Method != nil && *call.Method != "get" && !strings.Contains(query, "query") {
			t.Errorf("a read, though encoding/json sees the method %q", *call.Method)
		}
		if Of(req, nil).Class == Read {
			t.Error("a POST is a read with no rule")
		}
	})
}

func request(t testing.TB, line, body string) Request {
	t.Helper()
	method, path, _ := strings.Cut(line, " ")
	u, err := url.Parse("https://shop.example" + path)
	if err != nil {
		t.Fatal(err)
	}
	return Request{Method: method, URL: u, Header: http.Header{}, Body: []byte(body)}
}

func TestABodyThatWasNotReadIsNeverARead(t *testing.T) {
	req := request(t, "POST /search", "")
	req.Unread = true
	if got := Of(req, &scope.Scope{Reads: []string{"POST /search"}}).Class; got != Write {
		t.Errorf("got %s", got)
	}
	req.Method = http.MethodGet
	if got := Of(req, nil).Describe(); got != "a write, because it is a GET with a body" {
		t.Errorf("got %s", got)
	}
}

func TestHeadKnowsWhetherThereIsABody(t *testing.T) {
	for body, want := range map[io.ReadCloser]bool{nil: false, http.NoBody: false, io.NopCloser(strings.NewReader("a")): true} {
		if got := Head(&http.Request{Body: body}).Unread; got != want {
			t.Errorf("with the body %T, Unread is %v", body, got)
		}
	}
}

func TestOverriddenIsTrueIfAnyOverrideWrites(t *testing.T) {
	for query, want := range map[string]bool{"_method=HEAD": false, "_method=PUT&_method=HEAD": true} {
		if got := Of(request(t, "GET /?"+query, ""), nil).Overridden; got != want {
			t.Errorf("%s: got %v", query, got)
		}
	}
}

func TestSignsOut(t *testing.T) {
	for path, want := range map[string]bool{"/logout": true, "/?do=logout": true, "/?r=site/logout": true, "/?do=login": false} {
		if got := SignsOut(request(t, "GET "+path, "").URL); got != want {
			t.Errorf("%s: got %v", path, got)
		}
	}
}

func TestFieldsThatCannotAffectTheClassAreNotDecoded(t *testing.T) {
	for label, body := range map[string]string{
		"application/json":                  "[" + strings.Repeat(`{"title":"a","done":1},`, 5000) + "{}]",
		"application/x-www-form-urlencoded": strings.Repeat("title=a&done=1&", 5000),
	} {
		req := request(t, "POST /", body)
		req.Header.Set("Content-Type", label)
		if allocations := testing.AllocsPerRun(1, func() { Of(req, nil) }); allocations > 1000 {
			t.Errorf("%s: 10,000 fields take %v allocations", label, allocations)
		}
	}
}

func TestAStricterRuleCoversABodyThatWasNotRead(t *testing.T) {
	req := request(t, "POST /rpc", "")
	req.Unread = true
	rule := scope.Rule{Request: "POST /rpc", Match: map[string][]string{"method": {"stop"}}, Class: Destructive}
	if got := Of(req, &scope.Scope{Rules: []scope.Rule{rule}}).Class; got != Destructive {
		t.Errorf("got %s", got)
	}
}

func TestDestructiveWords(t *testing.T) {
	var vectors struct {
		Words struct{ Destructive, Harmless []string }
	}
	testkit.Vectors(t, &vectors)
	for want, texts := range map[bool][]string{true: vectors.Words.Destructive, false: vectors.Words.Harmless} {
		if len(texts) == 0 {
			t.Errorf("there are no vectors for %v", want)
		}
		for _, text := range texts {
			if HasDestructiveWord(text) != want {
				t.Errorf("%q: want %v", text, want)
			}
		}
	}
}

func TestAPathIsClassedAsItIsSent(t *testing.T) {
	reads := &scope.Scope{Reads: []string{"POST /query/*"}}
	for path, want := range map[string]string{"/query/100%": Read, "/query%2F100%": Write, "/query%2Fb c": Write} {
		u, _ := weburl.Parse("https://shop.example"+path, nil)
		if got := Of(Request{Method: "POST", URL: u}, reads).Class; got != want {
			t.Errorf("%s is a %s", path, got)
		}
	}
}
