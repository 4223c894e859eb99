package draft

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/tabwire/tabwire/internal/tools/named"
)

// An operation is the GraphQL of a request.
type operation struct {
	*ast.OperationDefinition
	document string
	isAlone  bool // The document has no other operation.
}

// operationOf returns nil unless the request has a GraphQL document.
func operationOf(r *request) *operation {
	var document, name string
	for _, field := range r.topFields() {
		switch field[0] {
		case "query":
			document = field[1]
		case "operationName":
			name = field[1]
		}
	}
	if !strings.Contains(document, "{") {
		return nil
	}
	parsed, err := named.ParseGraphQL(document)
	if err != nil || len(parsed.Operations) == 0 {
		return nil
	}
	return &operation{cmp.Or(parsed.Operations.ForName(name), parsed.Operations[0]), document, len(parsed.Operations) == 1}
}

func (o *operation) name() string {
	if o.Name == "" && len(o.SelectionSet) > 0 {
		if field, isField := o.SelectionSet[0].(*ast.Field); isField {
			return field.Name
		}
	}
	return o.Name
}

// isPersisted reports whether a request names a GraphQL document that the server keeps.
func isPersisted(r *request) bool {
	body, _ := r.Body.JSON.(map[string]any)
	return operationOf(r) == nil && strings.Contains(fmt.Sprint(body["extensions"], r.Address.Query), "persistedQuery")
}

func (d *Draft) addGraphQL(requests []*request) {
	for _, r := range requests {
		place := d.place(r.Address.Origin + r.Address.Path)
		if operationOf(r) == nil && !isPersisted(r) || isHidden(place) || slices.Contains(d.graphQL, place) {
			continue
		}
		d.graphQL = append(d.graphQL, place)
		if d.check() != nil {
			d.graphQL = d.graphQL[:len(d.graphQL)-1]
		}
	}
}

// splitBatches makes a request of each operation in a GraphQL batch.
func splitBatches(requests []*request) (split []*request) {
	for _, r := range requests {
		calls, _ := r.Body.JSON.([]any)
		var parts []*request
		for i, call := range calls {
			part := *r
			part.Body.JSON, part.Typed, part.Varying = call, nil, nil
			for _, label := range r.Typed {
				if rest, isOwn := strings.CutPrefix(label, fmt.Sprintf("json /%d/", i)); isOwn {
					part.Typed = append(part.Typed, "json /"+rest)
				}
			}
			if operationOf(&part) != nil || isPersisted(&part) {
				parts = append(parts, &part)
			}
		}
		if len(parts) == 0 || len(parts) < len(calls) {
			parts = []*request{r}
		}
		split = append(split, parts...)
	}
	return split
}

// graphQL drafts the graphql key, whose arguments are the variables. It returns "" if a JSON body serves better,
// as it does when the user's text lies within an input object.
func (a *arguments) graphQL() string {
	op := operationOf(a.request)
	body, _ := a.request.Body.JSON.(map[string]any)
	if op == nil || !op.isAlone || body["query"] == nil || len(lacking(sortedKeys(body), []string{"query", "variables", "operationName", "extensions"})) > 0 {
		return ""
	}
	variables, _ := body["variables"].(map[string]any)
	for _, value := range variables {
		if kind := typeOf(value); kind == "object" || kind == "array" || value == tokenMark {
			return ""
		}
	}
	for _, variable := range op.VariableDefinitions {
		name := variable.Variable
		seen, how := variables[name], optional
		if seen != nil {
			how = max(a.needOf("json", "/variables/"+name, name, fmt.Sprint(seen)), withDefault)
		} else {
			seen = valueOfType(variable.Type)
		}
		a.declareAs(name, seen, how)
	}
	return strings.TrimSpace(op.document)
}

// valueOfType gives an argument its type when the recording has no value for the variable. It is nil for text.
func valueOfType(t *ast.Type) any {
	if t.Elem != nil {
		return []any{}
	}
	return map[string]any{"Int": json.Number("0"), "Float": json.Number("0.5"), "Boolean": false}[t.NamedType]
}
