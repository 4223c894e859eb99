package named

import (
	"fmt"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/parser"
)

const maxGraphQLTokens = 20_000

// ParseGraphQL reads a document, within the size that a tool's may have.
func ParseGraphQL(document string) (*ast.QueryDocument, error) {
	return parser.ParseQueryWithTokenLimit(&ast.Source{Name: "graphql", Input: document}, maxGraphQLTokens)
}

func (t *Tool) loadGraphQL() error {
	if t.table.GraphQL == "" {
		return nil
	}
	const example = `Write one query or mutation, like "query ($id: ID!) { order(id: $id) { total } }".`
	document, err := ParseGraphQL(t.table.GraphQL)
	if err != nil {
		return t.mistake("the document is not valid: "+err.Error(), example, "graphql")
	}
	if len(document.Operations) != 1 {
		return t.mistake(fmt.Sprintf("the document has %d operations", len(document.Operations)), example, "graphql")
	}
	for _, variable := range document.Operations[0].VariableDefinitions {
		name := variable.Variable
		if _, isFetched := t.table.With[name]; t.argument(name) == nil && !isFetched && variable.DefaultValue != nil {
			continue
		}
		t.request.variables = append(t.request.variables, name)
		t.request.uses = append(t.request.uses, use{name, []any{"graphql"}})
	}
	return nil
}

func (t *Tool) graphQLVariables(values map[string]any) map[string]any {
	variables := map[string]any{}
	for _, name := range t.request.variables {
		if value, isPresent := values[name]; isPresent {
			variables[name] = value
		}
	}
	return variables
}
