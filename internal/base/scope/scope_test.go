package scope

import (
	"errors"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/shared"
	"github.com/tabwire/tabwire/internal/dev/testkit"
)

func TestVectors(t *testing.T) {
	var vectors struct {
		Domains struct{ Valid, Invalid []string }
		Covers  []struct {
			Domain, URL string
			Covered     bool
		}
		Forbidden []string `json:"forbidden_headers"`
	}
	testkit.Vectors(t, &vectors)
	for _, text := range vectors.Domains.Valid {
		if domain, err := ParseDomain(text); err != nil || domain.String() != text {
			t.Errorf("%q: got %v, %v", text, domain, err)
		}
	}
	for _, text := range vectors.Domains.Invalid {
		if domain, err := ParseDomain(text); err == nil {
			t.Errorf("%q was taken as %v", text, domain)
		}
	}
	for _, c := range vectors.Covers {
		domain, _ := ParseDomain(c.Domain)
		if u, _ := url.Parse(c.URL); domain.Covers(u) != c.Covered {
			t.Errorf("wrong for %+v", c)
		}
	}
	for _, name := range vectors.Forbidden {
		if !ForbiddenHeader(name) {
			t.Errorf("%s is let through", name)
		}
	}
}

// A name is a domain just when it has a registrable part, or is an intranet name.
func TestPublicSuffixList(t *testing.T) {
	cases := 0
	for line := range strings.Lines(string(testkit.Shared(t, "psl_tests.txt"))) {
		fields := strings.Fields(line)
		if len(fields) != 2 || strings.HasPrefix(line, "//") || fields[0] == "null" {
			continue
		}
		cases++
		want := fields[1] != "null" || fields[0] == "example"
		if _, err := ParseDomain(fields[0]); (err == nil) != want {
			t.Errorf("%s: got %v", fields[0], err)
		}
	}
	if cases < 70 {
		t.Errorf("only %d cases were read", cases)
	}
}

func TestDomainsAsPeopleTypeThem(t *testing.T) {
	for typed, want := range map[string]string{
		"https://Shop.Example/": "shop.example", "\tshop.example.\n": "shop.example", "Bücher.example": "xn--bcher-kva.example",
		"HTTP://localhost:08080": "localhost:8080", "::1": "[::1]",
	} {
		if domain, err := ParseDomain(typed); domain.String() != want {
			t.Errorf("%q: got %v, %v", typed, domain, err)
		}
	}
	if _, err := ParseDomain("https://me:s3cret@shop.example"); err == nil || strings.Contains(err.Error(), "s3cret") {
		t.Errorf("got %v", err)
	}
	for text, want := range map[string]string{
		"https://www.shop.example:8443/a": "shop.example", "https://www.github.io/": "www.github.io",
		"http://www.intranet/": "www.intranet", "http://127.0.0.1:8080/": "127.0.0.1:8080", "http://[::1]:81/": "[::1]:81",
	} {
		u, _ := url.Parse(text)
		if domain, err := DomainOf(u); domain.String() != want {
			t.Errorf("%s stands for %v, %v", text, domain, err)
		}
	}
}

func TestOrderAndSpellingDoNotCount(t *testing.T) {
	a, errA := Normalize(Scope{
		Domains: []string{"b.example", "a.example"}, Page: "https://A.example:443", Reads: []string{"post  /b", "POST /a*"},
		Tokens: []Token{{Header: "B", From: "meta", Name: "b", To: []string{"https://b.example/"}}, {Header: "A", From: "request_header"}},
	})
	b, errB := Normalize(Scope{
		Domains: []string{"a.example", "B.example", "a.example"}, Capabilities: []string{"fetch"}, Page: "https://a.example/", Reads: []string{"POST /a*", "POST /b"},
		Tokens: []Token{{Header: "A", From: "request_header", Name: "A"}, {Header: "B", From: "meta", Name: "b", To: []string{"https://b.example"}}},
	})
	if errA != nil || errB != nil || a.Hash() != b.Hash() {
		t.Errorf("got %+v, %v and %+v, %v", a, errA, b, errB)
	}
	if b.InTab = true; a.Hash() == b.Hash() {
		t.Error("a change keeps the hash")
	}
}

func TestErrorsNameTheKey(t *testing.T) {
	shop := []string{"shop.example"}
	token := func(token Token) Scope {
		return Scope{Domains: shop, Page: "https://shop.example/", Tokens: []Token{token}}
	}
	for _, c := range []struct {
		key   string
		scope Scope
	}{
		{"domains", Scope{}},
		{"domains", Scope{Domains: make([]string, 65)}},
		{"domains", Scope{Domains: shop, Capabilities: []string{"authorize"}}},
		{"capabilities", Scope{Domains: shop, Capabilities: []string{"eval"}}},
		{"page", Scope{Domains: shop, InTab: true}},
		{"page", Scope{Domains: shop, Page: "https://evil.example/"}},
		{"reads", Scope{Domains: shop, Reads: []string{"/search"}}},
		{"reads", Scope{Domains: shop, Reads: []string{"DELETE /x"}}},
		{"tokens.0.header", token(Token{Header: "Cookie", From: "meta", Name: "a"})},
		{"tokens.0.from", token(Token{Header: "A", From: "script", Name: "a"})},
		{"tokens.0.name", token(Token{Header: "A", From: "global", Name: "a.constructor"})},
		{"tokens.0.name", token(Token{Header: "A", From: "global", Name: "f()"})},
		{"tokens.0.to", token(Token{Header: "A", From: "meta", Name: "a", To: []string{"https://evil.example"}})},
	} {
		_, err := Normalize(c.scope)
		if wrong, ok := errors.AsType[*Error](err); !ok || wrong.Key != c.key {
			t.Errorf("%+v: got %v, want an error for %s", c.scope, err, c.key)
		}
	}
}

func FuzzParseDomain(f *testing.F) {
	for _, seed := range []string{"https://Shop.Example/", "[::1]:80", "bücher.example", "a@b", "0x7f.1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		domain, err := ParseDomain(typed)
		if err != nil {
			return
		}
		if again, err := ParseDomain(domain.String()); again != domain {
			t.Errorf("%v reads back as %v, %v", domain, again, err)
		}
		if !domain.Covers(&url.URL{Scheme: "http", Host: domain.String()}) {
			t.Errorf("%v does not cover itself", domain)
		}
	})
}

func FuzzNormalizeRead(f *testing.F) {
	f.Add("post /api/é*")
	f.Add("POST //a%2F")
	f.Fuzz(func(t *testing.T, typed string) {
		if entry, err := new(Scope).normalizeRead(typed); err == nil {
			if again, err := new(Scope).normalizeRead(entry); again != entry {
				t.Errorf("%q reads back as %q, %v", entry, again, err)
			}
		}
	})
}

func TestPathsInAScopeKeepTheirEscapes(t *testing.T) {
	got, err := Normalize(Scope{Domains: []string{"shop.example"}, Page: "https://shop.example/a%2Fb c", Reads: []string{"POST /a%2Fcafé"}})
	if err != nil || got.Page != "https://shop.example/a%2Fb%20c" || got.Reads[0] != "POST /a%2Fcaf%C3%A9" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestASiteThatIsTooLargeAsAWholeNamesItsLargestKey(t *testing.T) {
	typed := Scope{Domains: []string{"shop.example"}, GraphQL: []string{"/graphql"}}
	for _, letter := range "abcdefghi" {
		typed.Reads = append(typed.Reads, "POST /"+strings.Repeat(string(letter), 4000))
	}
	if _, err := Normalize(typed); err == nil || !strings.HasPrefix(err.Error(), "reads: the whole site takes") {
		t.Errorf("got %v", err)
	}
}

func TestEveryFeatureAndCapabilityIsOneThatTheExtensionHas(t *testing.T) {
	everything := Scope{Capabilities: []string{Fetch, ReadCookies, ReadPage, Authorize, Learn}, GraphQL: []string{"/"}, Tokens: []Token{{Query: "a"}}}
	if !slices.Equal(everything.Capabilities, shared.Capabilities) {
		t.Errorf("the extension's capabilities are %v", shared.Capabilities)
	}
	for _, feature := range everything.Features() {
		if !slices.Contains(shared.Features, feature) {
			t.Errorf("the extension lacks %q", feature)
		}
	}
}
