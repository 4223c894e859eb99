package class

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/tabwire/tabwire/internal/base/shared"
)

// A write can ask for harm at any depth: {"steps": [{"action": "delete"}]}, Status=deleted or post[tags][0][_destroy]=1.

// Rails nests with brackets, and Django with a number between hyphens.
var nesting = pattern(`[\[\]]|-\d+-`)

// harmIn returns the word by which a field asks for harm, or "". The value is "{" or "[" for a JSON object or array that is not empty.
func harmIn(name, value string) string {
	parts := slices.DeleteFunc(nesting().Split(name, -1), func(part string) bool { return strings.Trim(part, "0123456789") == "" })
	key := wordsOf(lastOf(parts))
	if slices.Contains(shared.DecidingFields, lastOf(key)) || slices.Equal(key, []string{"method"}) {
		return harmOf(wordsOf(trimSpace(value)), shared.MostCommandWords)
	}
	if value == "" || switchedOff().MatchString(value) {
		return ""
	}
	// Names such as remove_source_branch are options. A command has only the verb, or holds an object, as deleteSheet does.
	if value == "{" {
		return harmOf(key[:min(len(key), 1)], 1)
	}
	return harmOf(slices.DeleteFunc(key, func(word string) bool { return slices.Contains(shared.BesideVerb, word) }), 1)
}

func harmOf(words []string, most int) string {
	if found := changeWordIn(words); len(words) <= most && found.isHarm && found.weight >= stateWeight {
		return found.word
	}
	return ""
}

// searchField keeps the first field of a body that asks for harm.
func (c *contents) searchField(name, value []byte, decode func([]byte) string) {
	isOver := c.harmful.written != "" || c.searched == shared.MostFields
	if isOver || max(len(name), len(value)) > shared.LongestCommand || !mayHoldHarm(name) && !mayHoldHarm(value) {
		return
	}
	c.searched++
	if f := (field{written: decode(name), value: decode(value)}); harmIn(f.written, f.value) != "" {
		c.harmful = f
	}
}

// searchFormField also searches a value that holds JSON. Its first bracket may be percent-encoded.
func (c *contents) searchFormField(name, value []byte, decode func([]byte) string) {
	c.searchField(name, value, decode)
	if len(value) == 0 || len(value) > shared.MostFieldBytes || c.jsonValues == shared.MostJSONValues {
		return
	}
	first := rune(value[0])
	if first == '%' {
		first, _ = hexAt(value, 1, 2)
	}
	if first != '{' && first != '[' {
		return
	}
	var inner contents
	inner.readJSON([]byte(decode(value)), true)
	c.jsonValues, c.harmful = c.jsonValues+1, cmp.Or(c.harmful, inner.harmful)
}

func shiftIn(last uint32, b byte) uint32 { return last<<8 | uint32(b) | 0x20 }

func slotOf(fourBytes uint32) uint16 { return uint16(fourBytes * 0x9e3779b1 >> 16) }

// harmStarts is true in the slot of each harmful word's first four bytes.
var harmStarts = sync.OnceValue(func() *[1 << 16]bool {
	starts := new([1 << 16]bool)
	for _, word := range shared.HarmVerbs {
		var last uint32
		for _, b := range []byte(word[:min(len(word), 4)]) {
			last = shiftIn(last, b)
		}
		starts[slotOf(last)] = true
	}
	return starts
})

// mayHoldHarm rules out nearly every name and value without decoding it. It gives up at an escape that may stand for a letter.
func mayHoldHarm(raw []byte) bool {
	var last uint32
	starts := harmStarts()
	for at, b := range raw {
		if last = shiftIn(last, b); starts[slotOf(last)] || b == 'u' && at > 0 && raw[at-1] == '\\' {
			return true
		}
		if b != '%' {
			continue
		}
		if code, isEscape := hexAt(raw, at+1, 2); !isEscape || code >= 0x80 || isLetterOrDigit(byte(code)) {
			return true
		}
	}
	return false
}
