package class

import "github.com/tabwire/tabwire/internal/base/shared"

// A field is one name and value that some server may read from a request.
type field struct {
	name    string // as spellings gives it
	written string // as the request has it, after decoding
	value   string
	// exact is true if every server that reads this part of the request sees this
	// name with this value. For example, only some servers split a query at ";".
	exact bool
	// structure is true for a JSON object or array, whose value is empty. Only GraphQL's extensions keep their JSON text.
	structure bool
	call      int // inQuery, or its place in a batch. A body that is no batch is call 0.
}

const inQuery = -1

// certainty says how much is known about the fields of a body.
type certainty int

const (
	parsed    certainty = iota // The body is absent, or all its fields are known.
	opaque                     // The body is of a type that has no fields that tabwire reads, such as XML.
	malformed                  // The body is broken, so servers may disagree about its fields.
	hidden                     // The body may hold any field, for example because it is compressed.
)

// contents is what a request's query and body hold.
type contents struct {
	fields  []field
	calls   int // in the body; at least 1
	body    certainty
	harmful field // the first one of the body, at any depth, that asks for harm

	wanted     wantedNames
	keptBytes  int
	searched   int // how many fields were decoded to search them for harm
	jsonValues int // how many of a form's values were searched as JSON
}

func (c *contents) doubt(level certainty) { c.body = max(c.body, level) }

// mayWant is a quick test of a name in the body, before it is decoded.
func (c *contents) mayWant(raw []byte) bool { return c.body != hidden && c.wanted.mayInclude(raw) }

// add keeps a field under each of the names that a server may take it for. Its
// value is worked out only if the field is wanted.
func (c *contents) add(f field, size int, value func() string) {
	for _, f.name = range spellings(f.written) {
		if f.call != inQuery && !c.wanted.include(f.name) {
			continue
		}
		if c.keptBytes += size; len(c.fields) >= shared.MostFields || c.keptBytes > shared.MostFieldBytes {
			c.doubt(hidden)
			return
		}
		f.value = value()
		c.fields = append(c.fields, f)
	}
}

// mayBeDropped marks the fields from first on as ones that not every server sees.
func (c *contents) mayBeDropped(first int) {
	for i := first; i < len(c.fields); i++ {
		c.fields[i].exact = false
	}
}

// named returns the fields that a server may take for name, which spellings gave.
func (c *contents) named(name string) (found []field) {
	for _, f := range c.fields {
		if sameField(f.name, name) {
			found = append(found, f)
		}
	}
	return found
}
