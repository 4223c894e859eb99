package class

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/tabwire/tabwire/internal/base/scope"
)

func treatmentOf(v Verdict) string {
	switch {
	case v.Class != Read:
		return "refused"
	case v.Doubtful:
		return "doubtful"
	}
	return "plain"
}

// checkPastes reads an offered rule as a site's file would be read.
func checkPastes(t *testing.T, text string) *scope.Scope {
	t.Helper()
	var file struct{ Rules []scope.Rule }
	err := toml.Unmarshal([]byte(text), &file)
	site, wrong := scope.Normalize(scope.Scope{Domains: []string{"shop.example"}, Rules: file.Rules})
	if err != nil || wrong != nil || len(site.Rules) != 1 {
		t.Errorf("this rule cannot be pasted: %v, %v\n%s", err, wrong, text)
	}
	return &site
}

func TestTheLinksOfRealApplicationsOnBothSides(t *testing.T) {
	var file struct {
		Changing, Harmless []struct{ App, Is, Link string }
	}
	data, err := os.ReadFile("../../../protocol/testdata/links.json")
	if err != nil || json.Unmarshal(data, &file) != nil || len(file.Changing) == 0 || len(file.Harmless) == 0 {
		t.Fatalf("the links cannot be read: %v", err)
	}
	links := slices.Concat(file.Changing, file.Harmless)
	site := scope.Scope{Domains: []string{"shop.example"}, Capabilities: []string{scope.Fetch}}
	var questions []question
	for _, c := range links {
		questions = append(questions, question{Declaration: scope.Declaration{Name: "shop", Scope: site}, Method: "GET", URL: "https://shop.example" + c.Link})
	}
	for i, inExtension := range askExtension(t, questions) {
		c, req := links[i], questions[i].request(t)
		inGo := Of(req, nil)
		if treatmentOf(inGo) != c.Is || treatmentOf(inExtension.Verdict) != c.Is {
			t.Errorf("%s: %s should be %s\nGo: %+v\nextension: %+v", c.App, c.Link, c.Is, inGo, inExtension)
		}
		if inGo.Rule != "" && treatmentOf(Of(req, checkPastes(t, inGo.Rule))) != "plain" {
			t.Errorf("%s: this rule does not help %s:\n%s", c.App, c.Link, inGo.Rule)
		}
	}
}

func TestARefusalSaysHowToGoOnAndHoldsNoSecret(t *testing.T) {
	const (
		secret = "k3J9xQ7mZp2Lw8RtB5nY"
		drop   = "If it only reads, send it without its token, or the user can add "
		add    = "If it only reads, the user can add "
		rule   = "this rule to the site's file:\n[[rules]]\n"
		vague  = `a rule for it to the site, with class = "read".`
	)
	for line, want := range map[string]string{
		"GET /posts/7/delete?_token=" + secret:           drop + rule + "request = \"GET /posts/7/delete\"\nclass = \"read\"",
		"GET /7/approve/" + secret:                       drop + rule + "request = \"GET /7/approve/*\"\nclass = \"read\"",
		"GET /?action=recent&vote=7&_wpnonce=" + secret:  drop + rule + "request = \"GET /\"\nmatch = { \"action\" = [\"recent\"], \"vote\" = [\"*\"] }\nclass = \"read\"",
		"GET /a?action=" + secret + "&sesskey=" + secret: drop + rule + "request = \"GET /a\"\nmatch = { \"action\" = [\"*\"] }\nclass = \"read\"",
		"GET /list?action=trash":                         add + rule + "request = \"GET /list\"\nmatch = { \"action\" = [\"trash\"] }\nclass = \"read\"",
		"GET /" + secret + "/approve?token=" + secret:    drop + vague,
		"GET /a?_method=PUT":                             add + vague,
		"POST /search":                                   add + vague,
	} {
		verdict := Of(request(t, line, ""), nil)
		if got := verdict.ReadAdvice(); got != want || strings.Contains(verdict.Reason, secret) {
			t.Errorf("%s is %s\n%s", line, verdict.Describe(), got)
		}
	}
}

func TestAPageThatATabLoadsGetsNoTokenOfTheSite(t *testing.T) {
	site := &scope.Scope{Page: "https://shop.example/", Tokens: []scope.Token{{Query: "_wpnonce"}}}
	req := request(t, "GET /?action=activate", "")
	if got := Of(req, site); got.Class != Write || got.HasCallersToken {
		t.Errorf("when it is fetched, it is %+v", got)
	}
	if req.Rendered = true; treatmentOf(Of(req, site)) != "doubtful" {
		t.Errorf("when it is rendered, it is %+v", Of(req, site))
	}
}
