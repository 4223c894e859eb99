package class

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tabwire/tabwire/internal/base/shared"
)

const (
	maxName = shared.LongestFieldName
	// padding is what one server or another removes from the start of a name.
	padding = " \t\r\n\v\f\ufeff?"
)

// spellings returns the names that servers may take a field's name for, in one
// form that can be compared. The parts of a nested name are joined with "[".
//
//	Action       action       Go and ASP.NET ignore case
//	.method      _method      PHP turns a dot or a space into an underscore
//	[_method]    _method      Express and Rack drop the brackets
//	dry_run      dryrun       many APIs also accept dryRun and dry-run
//	filter[a][]  filter[a
//	a[b          a[b and ab   PHP turns a bracket that is not closed into an underscore
func spellings(written string) []string {
	name, _, _ := strings.Cut(written, "\x00") // PHP ends a name there.
	name = strings.TrimRight(strings.TrimLeft(name, padding), padding)
	name = strings.ReplaceAll(foldCase(name), `\`, "")
	if !strings.ContainsAny(name, "[]") {
		return []string{joinWords(name)}
	}
	nested := joinWords(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r == '[' || r == ']' }), "["))
	if strings.Contains(name, "]") {
		return []string{nested}
	}
	return []string{nested, joinWords(strings.ReplaceAll(name, "[", "_"))}
}

// joinWords removes what separates the words of a name. At the start it leaves one underscore, since _method is not method.
func joinWords(name string) string {
	isSeparator := func(r rune) bool { return r == '_' || r == '-' || r == '.' || r == ' ' }
	if !strings.ContainsFunc(name, isSeparator) {
		return name
	}
	joined := strings.Join(strings.FieldsFunc(name, isSeparator), "")
	if isSeparator(rune(name[0])) {
		return "_" + joined
	}
	return joined
}

var (
	// These are the letters outside ASCII that a server which ignores case may take for ASCII.
	plainLetters = strings.NewReplacer("ſ", "s", "İ", "i", "ı", "i", "\u212a", "k")
	// In upper case each of these is several letters. A dot may be left over from İ.
	joinedLetters = strings.NewReplacer("ß", "ss", "ﬀ", "ff", "ﬁ", "fi", "ﬂ", "fl", "ﬃ", "ffi", "ﬄ", "ffl", "ﬅ", "st", "ﬆ", "st", "\u0307", "")
)

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

func withPlainLetters(text string) string {
	if isASCII(text) {
		return text
	}
	return plainLetters.Replace(text)
}

// foldCase goes through upper case, which also folds such letters as the long s.
func foldCase(text string) string {
	if isASCII(text) {
		return strings.ToLower(text)
	}
	return strings.ToLower(strings.ToUpper(joinedLetters.Replace(text)))
}

// trimSpace removes what any language takes for space around a value.
func trimSpace(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' })
}

// baseName is the outermost part of a name that spellings gave.
func baseName(name string) string {
	base, _, _ := strings.Cut(name, "[")
	return base
}

// sameField reports whether setting one name can change what a server reads
// under the other. So action[0] is the same field as action, but filter[a] is not filter[b].
func sameField(a, b string) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	return strings.HasPrefix(b, a) && (len(a) == len(b) || b[len(a)] == '[')
}

// readName decodes the start of a name. If that is nearly all padding, the real name is out of sight.
func (c *contents) readName(raw []byte, decode func([]byte) string) string {
	name := decode(raw[:min(len(raw), maxName)])
	if len(raw) > maxName && len(strings.TrimLeft(name, padding+"[]")) < maxName/16 {
		c.doubt(hidden)
	}
	return name
}
