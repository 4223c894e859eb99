package scope

import (
	"encoding/json"
	"fmt"
	"slices"
	"unicode/utf16"

	"github.com/tabwire/tabwire/internal/base/shared"
)

// The extension refuses a declaration that is past these limits, and cannot name the line of a file. So they are checked here first.

// A limit is how long each text under one key may be.
type limit struct {
	key     string
	longest int
	texts   []string
}

func checkLimits(limits []limit) (key string, err error) {
	for _, l := range limits {
		for _, text := range l.texts {
			if length := LengthOf(text); length > l.longest {
				return l.key, fmt.Errorf("it has %d characters, and the limit is %d", length, l.longest)
			}
		}
	}
	return "", nil
}

// LengthOf counts the characters of text as JavaScript does.
func LengthOf(text string) int { return len(utf16.Encode([]rune(text))) }

func (t Token) checkLengths() (key string, err error) {
	return checkLimits([]limit{
		{"header", shared.LongestText, []string{t.Header}},
		{"form", shared.LongestText, []string{t.Form}},
		{"json", shared.LongestPointer, []string{t.JSON}},
		{"query", shared.LongestText, []string{t.Query}},
		{"name", shared.LongestPointer, []string{t.Name}},
		{"pointer", shared.LongestPointer, []string{t.Pointer}},
		{"prefix", shared.LongestText, []string{t.Prefix}},
		{"attribute", shared.LongestText, []string{t.Attribute}},
		{"between", shared.LongestText, t.Between},
		{"url", shared.LongestURL, []string{t.URL}},
		{"to", shared.LongestURL, t.To},
		{"only", shared.LongestURL, t.Only},
	})
}

func (r Rule) checkDeclarable() (key string, err error) {
	for _, name := range shared.ForbiddenKeys {
		if r.Match[name] != nil {
			return "match", fmt.Errorf("on the browser route, a rule cannot name the field %q", name)
		}
	}
	return checkLimits([]limit{{"request", shared.LongestURL, []string{r.Request}}})
}

func (s *Scope) checkLengths() error {
	key, err := checkLimits([]limit{
		{"domains", shared.LongestDomain, s.Domains},
		{"page", shared.LongestURL, []string{s.Page}},
		{"reads", shared.LongestURL, s.Reads},
		{"graphql", shared.LongestURL, s.GraphQL},
	})
	if err != nil {
		return &Error{key, err}
	}
	return s.checkSize()
}

// checkSize blames the key that takes the most room.
func (s *Scope) checkSize() error {
	sizeOf := func(value any) int {
		encoded, _ := json.Marshal(value)
		return len(encoded)
	}
	size := sizeOf(s)
	if size <= shared.LongestDeclaration {
		return nil
	}
	keys := []string{"domains", "reads", "tokens", "rules", "graphql"}
	sizes := []int{sizeOf(s.Domains), sizeOf(s.Reads), sizeOf(s.Tokens), sizeOf(s.Rules), sizeOf(s.GraphQL)}
	err := fmt.Errorf("the whole site takes %d bytes, and the limit is %d KiB", size, shared.LongestDeclaration>>10)
	return &Error{keys[slices.Index(sizes, slices.Max(sizes))], err}
}
