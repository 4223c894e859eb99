package draft

import (
	"cmp"
	"fmt"
	"net/http"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
)

const longestName = 40

var (
	word = regexp.MustCompile(`[A-Z]?[a-z]+\d*|[A-Z]+\d*`)
	// These segments say nothing about what a request does.
	fillerSegment = regexp.MustCompile(`(?i)^(api|rest|ajax|rpc|json|index|v\d+|)$`)

	readWords  = strings.Fields(`get list search query find fetch lookup filter read view show load count stats status info suggest autocomplete preview`)
	writeWords = strings.Fields(`add create new edit update set save put post send submit move rename copy upload import mark start stop toggle change bulk`)
)

func wordsOf(text string) (words []string) {
	for _, found := range word.FindAllString(strings.NewReplacer(secretMark, " ", longMark, " ").Replace(text), 32) {
		words = append(words, strings.ToLower(found))
	}
	return words
}

func hasAny(words, wanted []string) bool {
	return slices.ContainsFunc(words, func(one string) bool { return slices.Contains(wanted, one) })
}

// nameFrom makes the name of a tool or an argument, which is not among those taken.
func nameFrom(words []string, otherwise string, isTaken func(string) bool) string {
	stem := strings.TrimRight(fmt.Sprintf("%.*s", longestName, strings.Join(slices.Compact(words), "_")), "_")
	stem = cmp.Or(stem, otherwise)
	name := stem
	for n := 2; isTaken(name); n++ {
		name = fmt.Sprintf("%s_%d", stem, n)
	}
	return name
}

// isOtherPathField reports whether a field holds a path, as on sites that send every request to one script.
func isOtherPathField(name string) bool {
	return strings.HasSuffix(name, "route") || name == "controller"
}

// action returns the request's own word for what it does, if it has one.
func (r *request) action() string {
	if operation := operationOf(r); operation != nil {
		return operation.name()
	}
	for _, field := range slices.Backward(r.topFields()) {
		if (class.IsActionField(field[0]) || field[0] == "operationName") && !isHidden(field[1]) && field[1] != "" {
			return field[1]
		}
	}
	return ""
}

// subject returns the words of the last segments of a request's path that say something.
func (r *request) subject(base string) []string {
	path, inBase := r.Address.Path, 0
	if strings.HasPrefix(r.Address.Origin+path, base) {
		inBase = strings.Count(base, "/") - 3
	}
	for _, field := range r.Address.Query {
		if isOtherPathField(field[0]) {
			path += "/" + field[1]
		}
	}
	var segments []string
	for i, segment := range strings.Split(path, "/") {
		if plain := class.WithoutScriptEnding(segment); i > inBase && !fillerSegment.MatchString(plain) && !r.isVariable(i, segment) {
			segments = append(segments, plain)
		}
	}
	return wordsOf(strings.Join(segments[max(len(segments)-2, 0):], " "))
}

// nameWords returns the words of a tool's name, such as add_group for a POST to group/add.
func (r *request) nameWords(base string) []string {
	subject, action := r.subject(base), wordsOf(r.action())
	if operationOf(r) != nil || len(action) > 1 && !r.hasReadMethod() {
		return action
	}
	isVerb := func(one string) bool {
		return slices.Contains(readWords, one) || slices.Contains(writeWords, one) || class.HasDestructiveWord(one)
	}
	words := slices.Concat(subject, action)
	verb := map[string]string{http.MethodPut: "update", http.MethodPatch: "update", http.MethodDelete: "delete"}[r.Method]
	switch last := len(words) - 1; {
	case r.isChangingLink() && last >= 0 && isVerb(words[last]):
		verb, words = words[last], words[:last]
	case r.isChangingLink():
		verb = "send"
	case r.hasReadMethod() && slices.ContainsFunc(r.Typed, func(label string) bool { return strings.HasPrefix(label, "query ") }):
		verb, words = "search", lacking(words, []string{"search"})
	case r.hasReadMethod():
		verb = "get"
	case verb == "" && last >= 0 && isVerb(words[last]):
		verb, words = words[last], words[:last]
	case verb == "" && r.Form != nil:
		verb = "submit"
	case verb == "":
		verb = strings.ToLower(r.Method)
	}
	if len(words) == 0 {
		words = []string{"page"}
	}
	return append(wordsOf(verb), words...)
}

// seemsToRead reports whether a POST's own words say that it only reads.
func (r *request) seemsToRead(base string) bool {
	// A site redirects after a form that has changed something.
	if r.Method != http.MethodPost || r.Navigates && r.Status/100 == 3 || class.AtWorst(r.url(r.topFields()), nil).Class != class.Read {
		return false
	}
	words := wordsOf(r.action())
	if len(words) == 0 {
		words = r.subject(base)
		// An application keeps many forms in a folder such as Search/, so a form's own name must say so.
		if last := wordsOf(path.Base(r.Address.Path)); (r.Form != nil || r.Navigates) && !hasAny(last, append([]string{"results"}, readWords...)) {
			return false
		}
	}
	isWrite := hasAny(words, writeWords) || class.HasDestructiveWord(strings.Join(words, " "))
	// A POST to /status or /list more often changes it.
	hasVerb := hasAny(words, readWords) && (r.action() != "" || hasAny(words, lacking(readWords, []string{"status", "list", "read", "info"})) || r.Count >= 3)
	return hasVerb && !isWrite
}
