package class

import (
	"regexp"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/parser"

	"github.com/tabwire/tabwire/internal/base/shared"
)

// A document is what one GraphQL text would do.
type document struct {
	onlyQueries     bool
	mutates         bool
	destructiveWord string // in a top-level field of a mutation
}

var (
	// Servers disagree on whether these characters end a comment, and on which of four quotes end a block string.
	disputed = regexp.MustCompile(`[\x00-\x08\x0b\x0c\x0e-\x1f\x{85}\x{2028}\x{2029}]|\r([^\n]|$)|""""`)
	// Between its words may stand commas, and anything that is not printable ASCII.
	startsMutation = regexp.MustCompile(`(?i)\bmutation([^!-+\--~]+\w+)?[^!-+\--~]*[({@#]`)
)

var documentStart = regexp.MustCompile(`^(?:[\s,\x{feff}]|#[^\r\n]*[\r\n])*(?:["{\[]|(?:query|mutation|subscription|fragment)\b|#[^\r\n]*$|$)`)

// startsAsDocument tells a body that a server may run from a file that only quotes a mutation.
func startsAsDocument(body []byte) bool { return documentStart.Match(body[:min(len(body), maxName)]) }

func readDocument(text string) (d document) {
	parsed, err := parser.ParseQueryWithTokenLimit(&ast.Source{Input: text}, shared.MostGraphQLTokens)
	if err != nil || disputed.MatchString(text) {
		// A more lenient server may still run it.
		if d.mutates = strings.Contains(text, "{") && startsMutation.MatchString(text); d.mutates {
			d.destructiveWord = firstWord(text, shared.DestructiveWords)
		}
		return d
	}
	var selections ast.SelectionSet // at the top level of a mutation, and not yet looked at
	d.onlyQueries = len(parsed.Operations) > 0
	for _, operation := range parsed.Operations {
		d.onlyQueries = d.onlyQueries && operation.Operation == ast.Query
		if operation.Operation == ast.Mutation {
			d.mutates, selections = true, append(selections, operation.SelectionSet...)
		}
	}
	fragments := map[string]ast.SelectionSet{}
	for _, fragment := range parsed.Fragments {
		fragments[fragment.Name] = append(fragments[fragment.Name], fragment.SelectionSet...)
	}
	for i := 0; i < len(selections) && d.destructiveWord == ""; i++ {
		switch selection := selections[i].(type) {
		case *ast.Field:
			d.destructiveWord = firstWord(selection.Name, shared.DestructiveWords)
		case *ast.InlineFragment:
			selections = append(selections, selection.SelectionSet...)
		case *ast.FragmentSpread:
			selections = append(selections, fragments[selection.Name]...)
			delete(fragments, selection.Name) // A fragment may spread itself.
		}
	}
	return d
}
