package class

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shared"
)

// wantedFields returns the base names of the fields of a body that can affect its class.
func wantedFields(rules []scope.Rule, onGraphQLPath bool) []string {
	names := slices.Concat(shared.ActionFields, shared.BodyVerbFields, shared.OverrideFields, []string{wordPressPathField}, shared.DocumentFields)
	if onGraphQLPath {
		names = append(append(names, extensionsField), shared.StoredDocumentFields...)
	}
	for _, rule := range rules {
		for name := range rule.Match {
			names = append(names, baseName(spellings(name)[0]))
		}
	}
	return names
}

// CheckTokens refuses a token that fills a field which the class rests on, because a token is added after
// its request was classed. The extension enforces this rule. Here it lets an error name the line of a file.
func CheckTokens(site scope.Scope) error {
	for i, token := range site.Tokens {
		if fillsDecidingField(token, site) {
			key, name := token.Destination()
			err := fmt.Errorf("a token cannot go into %q, because that field says what a request does", name)
			return &scope.Error{Key: fmt.Sprintf("tokens.%d.%s", i, key), Err: err}
		}
	}
	return nil
}

var (
	// In a batch, a token's pointer starts with the call's number.
	callNumber     = regexp.MustCompile(`^(\d+|-)$`)
	pointerEscapes = strings.NewReplacer("~1", "/", "~0", "~")
)

func fillsDecidingField(token scope.Token, site scope.Scope) bool {
	kind, written := token.Destination()
	switch kind {
	case "header":
		return false
	case "json":
		keys := slices.DeleteFunc(strings.Split(written, "/")[1:], callNumber.MatchString)
		if len(keys) == 0 {
			return true // It would replace a whole call.
		}
		written = pointerEscapes.Replace(keys[0])
	}
	deciding := wantedFields(site.Rules, len(site.GraphQL) > 0)
	if len(site.GraphQL) > 0 {
		deciding = append(deciding, "operationname")
	}
	return slices.ContainsFunc(spellings(written), func(name string) bool {
		f := field{name: name, written: written}
		decidesInQuery := isOtherPathField(name) || harmfulWordInName(f) != "" || buttonField().MatchString(baseName(name))
		return slices.Contains(deciding, baseName(name)) || kind == "query" && decidesInQuery
	})
}
