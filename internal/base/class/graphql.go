package class

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/shared"
)

const (
	graphQLType     = "application/graphql"
	extensionsField = "extensions"
)

var graphQLFields = slices.Concat(shared.DocumentFields, shared.StoredDocumentFields, []string{extensionsField, "variables", "operationname"})

// checkGraphQL raises the class for a mutation on any path, and for anything
// that may not be a query on one of the site's graphql paths. It reports whether
// the request is sure to hold only queries.
func (e *examination) checkGraphQL(req Request) (onlyQueries bool) {
	documents, complete := e.documents(req)
	onlyQueries = complete
	for _, text := range documents {
		if !e.onGraphQLPath && !strings.Contains(strings.ToLower(text), "mutation") {
			continue
		}
		document := readDocument(text)
		onlyQueries = onlyQueries && document.onlyQueries
		if document.mutates {
			e.raise(Write, "it holds a GraphQL mutation")
		}
		if document.destructiveWord != "" {
			e.raise(Destructive, fmt.Sprintf("its GraphQL mutation has the word %q", document.destructiveWord))
		}
	}
	if !e.onGraphQLPath {
		return false
	}
	// A GET with none of GraphQL's fields only opens the server's own page.
	asksSomething := !isSafe(e.method) || slices.ContainsFunc(e.fields, func(f field) bool { return slices.Contains(graphQLFields, baseName(f.name)) })
	if !onlyQueries && asksSomething && len(e.readRules) == 0 {
		e.raise(Write, "it is a GraphQL request that cannot be seen to hold only queries")
	}
	return onlyQueries && len(e.otherPaths) == 0 && slices.ContainsFunc(e.site.GraphQL, func(place string) bool { return surelyAt(place, e.url) })
}

// documents returns every text that a server may run. complete is false if it
// may run something else as well, such as a persisted query.
func (e *examination) documents(req Request) (documents []string, complete bool) {
	documents, complete = callDocuments(e.contents)
	// An upload has its calls as JSON in one field.
	if uploads := e.named("operations"); len(uploads) > 0 {
		complete = len(documents) == 0 && e.body == parsed && !mayRunStored(e.contents, nil) && e.inEveryCall(uploads, "operations")
		wanted := newWantedNames(e.wantedFields())
		for _, f := range uploads {
			calls := &contents{calls: 1, wanted: wanted}
			if !calls.readJSON([]byte(f.value), true) || calls.body == opaque {
				calls.doubt(malformed)
				documents = append(documents, f.value)
			}
			if calls.body == hidden {
				e.doubt(hidden)
			}
			inner, innerComplete := callDocuments(calls)
			documents, complete = append(documents, inner...), complete && innerComplete
		}
	}
	if e.body != opaque && e.body != malformed {
		return documents, complete
	}
	// The body itself may be the document.
	isDocument := mediaTypeOf(req.Header) == graphQLType
	complete = isDocument && e.body == opaque && !mayRunStored(e.contents, nil)
	if !isDocument && !e.onGraphQLPath && !startsAsDocument(req.Body) {
		return documents, complete
	}
	if len(req.Body) > shared.MostFieldBytes && isDocument {
		e.doubt(hidden)
	} else if len(req.Body) > shared.MostFieldBytes {
		e.doubt(malformed)
	}
	return append(documents, string(req.Body[:min(len(req.Body), shared.MostFieldBytes)])), complete
}

func callDocuments(c *contents) (documents []string, complete bool) {
	queries := c.named("query")
	complete = c.body == parsed && c.inEveryCall(queries, "query")
	for _, f := range queries {
		if complete = complete && !f.structure; !f.structure {
			documents = append(documents, f.value)
		}
	}
	return documents, complete && !mayRunStored(c, queries)
}

var hashParameter = regexp.MustCompile(`(?i)hash"\s*:\s*"([^"]*)"`)

// mayRunStored reports whether the request names a stored document. Apollo's
// clients send a document together with its own hash, which does not count.
func mayRunStored(c *contents, queries []field) bool {
	hashes := map[int]string{}
	return slices.ContainsFunc(c.fields, func(f field) bool {
		if slices.Contains(shared.StoredDocumentFields, baseName(f.name)) {
			return f.structure || f.value != "" && f.value != "null"
		}
		if baseName(f.name) != extensionsField {
			return false
		}
		text := strings.ToLower(f.name + `"` + f.value)
		if f.structure && f.value == "" || strings.Contains(text, `id"`) || strings.Contains(text, `\`) {
			return true
		}
		if !strings.Contains(text, "persisted") {
			return false
		}
		if len(hashes) == 0 {
			for _, query := range queries {
				hashes[query.call] = fmt.Sprintf("%x", sha256.Sum256([]byte(query.value)))
			}
		}
		given := hashParameter.FindAllStringSubmatch(f.value, 2)
		return len(given) != 1 || given[0][1] == "" || given[0][1] != hashes[f.call]
	})
}
