package class

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/extension"
	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shared"
)

// A question is for extension/test/judge.js.
type question struct {
	Declaration scope.Declaration `json:"declaration"`
	Method      string            `json:"method"`
	URL         string            `json:"url"`
	Headers     [][2]string       `json:"headers"`
	Body        []byte            `json:"body"`
	Claim       string            `json:"claim"`
}

type answer struct {
	Verdict
	Advice, Error string
}

func askExtension(t *testing.T, questions []question) (answers []answer) {
	t.Helper()
	// With the extension's source in the test binary, Go does not reuse a result from before that source changed.
	if _, err := fs.Stat(extension.Source, "core/rules/classify.js"); err != nil {
		t.Fatal(err)
	}
	input, _ := json.Marshal(questions)
	node := exec.Command("node", "../../../extension/test/judge.js")
	node.Stdin, node.Stderr = bytes.NewReader(input), os.Stderr
	output, err := node.Output()
	if err == nil {
		err = json.Unmarshal(output, &answers)
	}
	if err != nil || len(answers) != len(questions) {
		t.Fatalf("the extension gave %d answers to %d questions: %v", len(answers), len(questions), err)
	}
	return answers
}

// padded returns start, with letters after it up to that length.
func padded(start string, length int) string { return start + strings.Repeat("a", length-len(start)) }

func numbered[T any](count int, entry func(number string) T) (list []T) {
	for i := range count {
		list = append(list, entry(fmt.Sprint(i)))
	}
	return list
}

func TestGoAndTheExtensionPutTheSameLimitsOnASite(t *testing.T) {
	type (
		site  = scope.Scope
		token = scope.Token
	)
	const origin = "https://shop.example"
	entries := func(count int, start, end string) []string {
		return numbered(count, func(number string) string { return start + number + end })
	}
	withToken := func(t token) site {
		if t.From == "" {
			t.From = "element"
		}
		if t.Name == "" {
			t.Name = "m"
		}
		if _, name := t.Destination(); name == "" {
			t.Header = "X-A"
		}
		return site{Tokens: []token{t}}
	}
	withRule := func(request string, match map[string][]string) site {
		return site{Rules: []scope.Rule{{Request: request, Match: match, Class: Write}}}
	}
	limits := []struct {
		key  string
		most int
		site func(n int) site
	}{
		{"domains", shared.MostDomains, func(n int) site { return site{Domains: append(entries(n-1, "a", ".example"), "shop.example")} }},
		{"page", shared.LongestURL, func(n int) site { return site{Page: padded(origin+"/", n)} }},
		{"reads", shared.MostReads, func(n int) site { return site{Reads: entries(n, "POST /", "")} }},
		{"reads", shared.LongestURL, func(n int) site { return site{Reads: []string{padded("POST /", n)}} }},
		{"graphql", shared.MostGraphQLPaths, func(n int) site { return site{GraphQL: entries(n, "/", "")} }},
		{"graphql", shared.LongestURL, func(n int) site { return site{GraphQL: []string{padded("/", n)}} }},
		{"rules", shared.MostRules, func(n int) site {
			return site{Rules: numbered(n, func(i string) scope.Rule { return scope.Rule{Request: "GET /" + i, Class: Write} })}
		}},
		{"rules.0.request", shared.LongestURL, func(n int) site { return withRule(padded("GET /", n), nil) }},
		{"rules.0.match", shared.MostMatchFields, func(n int) site {
			match := map[string][]string{}
			for _, name := range entries(n, "a", "") {
				match[name] = []string{"b"}
			}
			return withRule("GET /", match)
		}},
		{"rules.0.match", shared.MostMatchValues, func(n int) site { return withRule("GET /", map[string][]string{"a": entries(n, "", "")}) }},
		{"rules.0.match", shared.LongestText, func(n int) site { return withRule("GET /", map[string][]string{padded("", n): {"b"}}) }},
		{"rules.0.match", shared.LongestText, func(n int) site { return withRule("GET /", map[string][]string{"a": {padded("", n)}}) }},
		{"rules.0.match", len("prototyp"), func(n int) site { return withRule("GET /", map[string][]string{"prototype"[:n]: {"b"}}) }},
		{"tokens", shared.MostTokens, func(n int) site {
			return site{Tokens: numbered(n, func(i string) token { return token{From: "meta", Name: "m", Header: "X-" + i} })}
		}},
		{"tokens.0.header", shared.LongestText, func(n int) site { return withToken(token{Header: padded("", n)}) }},
		{"tokens.0.form", shared.LongestText, func(n int) site { return withToken(token{Form: padded("", n)}) }},
		{"tokens.0.query", shared.LongestText, func(n int) site { return withToken(token{Query: padded("", n-2) + "🍪"}) }},
		{"tokens.0.json", shared.LongestPointer, func(n int) site { return withToken(token{JSON: padded("/", n)}) }},
		{"tokens.0.name", shared.LongestPointer, func(n int) site { return withToken(token{Name: strings.Repeat("é", n)}) }},
		{"tokens.0.pointer", shared.LongestPointer, func(n int) site { return withToken(token{Pointer: padded("/", n)}) }},
		{"tokens.0.prefix", shared.LongestText, func(n int) site { return withToken(token{Prefix: padded("", n)}) }},
		{"tokens.0.attribute", shared.LongestText, func(n int) site { return withToken(token{Attribute: padded("", n)}) }},
		{"tokens.0.between", shared.LongestText, func(n int) site { return withToken(token{Between: []string{"a", padded("", n)}}) }},
		{"tokens.0.url", shared.LongestURL, func(n int) site { return withToken(token{From: "response", URL: padded(origin+"/", n)}) }},
		{"tokens.0.to", shared.MostTokenPlaces, func(n int) site { return withToken(token{To: entries(n, "https://a", ".shop.example")}) }},
		{"tokens.0.only", shared.MostTokenPlaces, func(n int) site { return withToken(token{Only: entries(n, "POST /", "")}) }},
		{"tokens.0.only", shared.LongestURL, func(n int) site { return withToken(token{Only: []string{padded("POST /", n)}}) }},
	}
	var questions []question
	for _, limit := range limits {
		for _, n := range []int{limit.most, limit.most + 1} {
			typed := limit.site(n)
			typed.Capabilities = []string{scope.Fetch}
			if typed.Domains == nil {
				typed.Domains = []string{"shop.example"}
			}
			if typed.Page == "" {
				typed.Page = origin + "/"
			}
			_, err := scope.Normalize(typed)
			wrong, isRefused := errors.AsType[*scope.Error](err)
			if isRefused != (n > limit.most) || isRefused && wrong.Key != limit.key {
				t.Errorf("%s with %d: Go says %v", limit.key, n, err)
			}
			questions = append(questions, question{Declaration: scope.Declaration{Name: "shop", Scope: typed}})
		}
	}
	for i, got := range askExtension(t, questions) {
		if limit, isOver := limits[i/2], i%2 == 1; (got.Error != "") != isOver {
			t.Errorf("%s with %d: the extension says %q", limit.key, limit.most+i%2, got.Error)
		}
	}
}
