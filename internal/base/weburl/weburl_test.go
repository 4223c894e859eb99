package weburl_test

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"net/url"
	"os/exec"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/dev/testkit"
)

const origin = "https://shop.example"

func TestAPathKeepsItsEscapes(t *testing.T) {
	for typed, want := range map[string][2]string{ // as it is sent, and in the strict form
		"/f/a%2Fb c":     {"/f/a%2Fb%20c"},
		"/f/a%2fcafé":    {"/f/a%2fcaf%C3%A9"},
		"/a%3Bb|c?d e'%": {"/a%3Bb%7Cc?d%20e%27%"},
		`/a%5Cb\c`:       {"/a%5Cb/c"},
		"/caf\xe9":       {"/caf%E9"},
		"/e/100%":        {"/e/100%", "/e/100%25"},
		"/a%2F%%41%4 b":  {"/a%2F%%41%4%20b", "/a%2F%25%41%254%20b"},
	} {
		u, err := weburl.Parse(origin+typed, nil)
		if err != nil || weburl.String(u) != origin+want[0] {
			t.Fatalf("%s became %v, %v", typed, weburl.String(u), err)
		}
		if want[1] == "" {
			want[1] = want[0]
		}
		if got := weburl.Strict(u).String(); got != origin+want[1] {
			t.Errorf("the strict form of %s is %s", typed, got)
		}
	}
}

func TestAPathThatAProgramSetsIsNotEscapedYet(t *testing.T) {
	u, _ := url.Parse(origin + "/earlier%2Fpath")
	u.Path = `100%\a%2F?`
	if got := weburl.String(u); got != origin+"/100%25%5Ca%252F%3F" {
		t.Errorf("got %s", got)
	}
}

type sample struct {
	Input string  `json:"input"`
	Base  *string `json:"base"`
}

// Node's URL leaves | in a path as it is, and older versions leave ^ too. Chromium escapes both.
const askNode = `
const answers = JSON.parse(require('fs').readFileSync(0, 'utf8')).map(({ input, base }) => {
	let url;
	try { url = new URL(input, base ?? undefined); } catch { return ''; }
	if (!/^https?:$/.test(url.protocol)) return '';
	url.hash = '';
	if (url.username || url.password) return 'has a user';
	return url.href.replace(/^[^?]*/, (start) => start.replaceAll('|', '%7C').replaceAll('^', '%5E'));
});
process.stdout.write(JSON.stringify(answers));`

func inNode(t *testing.T, samples []sample) (answers []string) {
	t.Helper()
	question, _ := json.Marshal(samples)
	node := exec.CommandContext(t.Context(), "node", "-e", askNode)
	node.Stdin = bytes.NewReader(question)
	output, err := node.Output()
	if err == nil {
		err = json.Unmarshal(output, &answers)
	}
	if err != nil || len(answers) != len(samples) {
		t.Fatalf("Node gave %d answers: %v", len(answers), err)
	}
	return answers
}

func sent(u *url.URL) string {
	if u.User != nil {
		return "has a user"
	}
	return weburl.String(scope.Canonical(u))
}

// compareWithNode lets tabwire refuse a host that Node takes, such as 0x7f.1, but never read a URL in another way.
func compareWithNode(t *testing.T, samples []sample) (same int) {
	t.Helper()
	for i, want := range inNode(t, samples) {
		s := samples[i]
		var base *url.URL
		if s.Base != nil {
			if base, _ = weburl.Parse(*s.Base, nil); base == nil {
				continue
			}
		}
		u, err := weburl.Parse(s.Input, base)
		switch {
		case err == nil && scope.HasHost(u) && sent(u) != want:
			t.Errorf("%q, relative to %v, is %q here and %q in Node", s.Input, base, sent(u), want)
		case err == nil && scope.HasHost(u):
			same++
		case strings.HasPrefix(want, origin+"/") && base != nil:
			t.Errorf("%q, relative to %v, is refused (%v), but is %q in Node", s.Input, base, err, want)
		}
		// A program that uses the library reads its URLs with net/url, which keeps a space at the end.
		if u, err := url.Parse(s.Input); err == nil && strings.HasPrefix(s.Input, origin+"/") && !strings.HasSuffix(s.Input, " ") && sent(u) != want {
			t.Errorf("%q, read by net/url, is %q here and %q in Node", s.Input, sent(u), want)
		}
	}
	t.Logf("%d of %d samples are URLs that tabwire would send", same, len(samples))
	return same
}

func TestGeneratedURLsAreReadAsNodeReadsThem(t *testing.T) { compareGenerated(t, 5000) }

func compareGenerated(t *testing.T, count int) {
	starts := []string{origin + "/", origin + "/", origin, "", "", "/", "//", `\\`, "https:", "HTTP:", "https://sh%6Fp.example:443", " //@shop.example:/"}
	parts := append(strings.Fields(`/ / / \ . .. %2e %2E%2e %2F %2f %25 %20 %00 %5C %3F % %4 %zz ? # a b 41 é 😀 shop.example`), " ", "\t", "\n")
	random := rand.New(rand.NewPCG(1, 1))
	var samples []sample
	for i := range count {
		input := starts[random.IntN(len(starts))]
		for range random.IntN(8) {
			if random.IntN(4) == 0 {
				input += string(rune(random.IntN(0x82)))
			} else {
				input += parts[random.IntN(len(parts))]
			}
		}
		bases := []*string{nil, new(origin), new(origin + "/a%2Fb c/100%/é?q r")}
		samples = append(samples, sample{input, bases[i%len(bases)]})
	}
	if same := compareWithNode(t, samples); same < len(samples)/2 {
		t.Errorf("only %d were compared", same)
	}
}

func TestPublicURLsAreReadAsNodeReadsThem(t *testing.T) {
	var entries []json.RawMessage
	if err := json.Unmarshal(testkit.Shared(t, "urltestdata.json"), &entries); err != nil {
		t.Fatal(err)
	}
	var samples []sample
	for _, entry := range entries {
		if s := (sample{}); json.Unmarshal(entry, &s) == nil { // The others are comments.
			samples = append(samples, s)
		}
	}
	if same := compareWithNode(t, samples); same < 150 {
		t.Errorf("only %d were compared", same)
	}
}
