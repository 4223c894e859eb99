package draft

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/class"
)

const maxOptionalFields = 12

var bodyGaps = map[string]string{
	"unseen": "The browser does not show this request's body, so you must work out what goes into it.",
	"large":  "This request's body was too large to record.",
	"other":  "This request's body is neither a form nor JSON. It could not be searched for secrets, so it was not recorded.",
}

// addTools drafts one tool for each action. What the user did comes before what the pages did by themselves.
func (d *Draft) addTools(recording *Recording, requests []*request, taken []string) {
	rank := func(r *request) int {
		switch wasTyped := len(r.Typed) > 0; {
		case !r.hasReadMethod() && wasTyped:
			return 0
		case !r.hasReadMethod() || r.isChangingLink():
			return 1
		case wasTyped:
			return 2
		}
		return 3
	}
	requests = slices.SortedStableFunc(slices.Values(requests), func(a, b *request) int { return cmp.Compare(rank(a), rank(b)) })
	seen := map[string]bool{}
	for _, r := range requests {
		if !makesTool(r, recording.Tokens) {
			continue
		}
		tool, sends := d.tool(r)
		if seen[sends] {
			continue
		}
		seen[sends] = true
		name := nameFrom(r.nameWords(d.base), "request", func(name string) bool { return slices.Contains(taken, name) })
		tool.heading = "[tools." + name + "]"
		switch {
		case len(d.tools) == maxTools:
			d.note("There were more than %d actions, so the last reads have no tool.", maxTools)
		case d.check(tool) != nil:
			d.note("No tool could be drafted for %s %s.", r.Method, d.place(r.Address.Origin+r.Address.Path))
		default:
			d.tools, taken = append(d.tools, tool), append(taken, name)
		}
	}
}

// makesTool is false for a read that gave nothing, for a poll that the site holds open, and for one whose purpose is to get a token.
func makesTool(r *request, tokens []foundToken) bool {
	givesToken := !r.Navigates && slices.ContainsFunc(tokens, func(token foundToken) bool {
		path, query, _ := strings.Cut(token.URL, "?")
		return path == r.Address.Origin+r.Address.Path && (query == "") == (len(r.Address.Query) == 0) && strings.Contains(query, r.action())
	})
	gaveNothing := r.Status != http.StatusNotModified && (r.Status < 200 || r.Status > 299)
	return !r.hasReadMethod() || r.Method == http.MethodGet && !givesToken && !r.Polls && (!gaveNothing || (r.action() != "" || r.isChangingLink()) && r.Status/100 == 3)
}

// tool returns a section without its heading, and a text that is the same for tools that send the same.
func (d *Draft) tool(r *request) (s section, sends string) {
	a := &arguments{request: r}
	var keys table
	if r.Form != nil {
		keys = d.submitKeys(r, a)
	} else {
		keys = d.requestKeys(r, a)
	}
	sends = inline(keys)
	keys.add("headers", d.toolHeaders(r))

	s.keys = append(table{{"description", d.describe(r)}}, keys...)
	if r.isChangingLink() {
		s.keys.add("class", r.link.Class)
	}
	s.keys.add("args", a.declared)
	op := operationOf(r)
	// An example has "tabwire check" send the request again.
	isPlainRead := r.hasReadMethod() && !r.isChangingLink() && !r.link.Doubtful
	if (isPlainRead || r.seemsToRead(d.base) || op != nil && op.Operation == "query") && !a.lacksExample {
		s.keys.add("example", a.example)
	}
	s.comments = d.commentsOn(r)
	return s, sends
}

func (d *Draft) describe(r *request) string {
	what := d.place(r.Address.Origin + strings.ReplaceAll(r.Address.Path, secretMark, "…"))
	if action := strings.Join(wordsOf(r.action()), " "); action != "" {
		what += " (" + action + ")"
	}
	switch {
	case r.Form != nil:
		return fmt.Sprintf("Submit the form that posts to %.120s.", what)
	case r.hasReadMethod() && !r.isChangingLink():
		return fmt.Sprintf("Read %.120s.", what)
	}
	return fmt.Sprintf("Send a %s to %.120s.", r.Method, what)
}

// submitKeys drafts a tool that loads the form's page first, so the form's hidden fields are always fresh.
func (d *Draft) submitKeys(r *request, a *arguments) (keys table) {
	page := &request{Address: r.Form.Page}
	sent := strings.Split(r.Address.Path, "/")
	for i, segment := range strings.Split(page.Address.Path, "/") {
		if at := slices.Index(sent, segment); at > 0 && r.isVariable(at, segment) {
			page.Typed = append(page.Typed, fmt.Sprint("path ", i))
		}
	}
	keys.add("path", d.place(page.Address.Origin+a.path(page)))
	keys.add("query", a.fields("query", page.Address.Query))
	keys.add("submit", r.Form.Selector)
	keys.add("button", r.Form.Button)

	var changes table
	// An editor may have put the user's text into a hidden field, so these are not limited to the visible ones.
	for _, label := range r.Typed {
		if name, isInForm := strings.CutPrefix(label, "form "); isInForm && !isHidden(name) {
			changes = append(changes, entry{name, a.declare(fieldWords(name), nil, required)})
		}
	}
	for _, field := range r.Form.Fields {
		switch {
		case isHidden(field.Name) || field.Type == "file" || slices.Contains(r.Typed, "form "+field.Name):
		case strings.HasSuffix(field.Name, "[]") || field.Type == "select-multiple" || len(changes) >= maxOptionalFields+len(r.Typed):
		case field.Type == "checkbox":
			changes = append(changes, entry{field.Name, a.declare(fieldWords(field.Name), false, optional)})
		default:
			changes = append(changes, entry{field.Name, a.declare(fieldWords(field.Name), nil, optional)})
		}
	}
	keys.add("form", changes)
	return keys
}

func (d *Draft) requestKeys(r *request, a *arguments) (keys table) {
	var body table
	document := a.graphQL() // Its arguments must have the variables' names, so they choose first.
	path, query := d.place(r.Address.Origin+a.path(r)), a.fields("query", r.Address.Query)
	switch kind := r.Body.Kind; {
	case document != "":
		body = table{{"graphql", document}}
	case kind == "form" || kind == "multipart":
		body = table{{"form", a.fields("form", r.Body.Fields)}}
	case kind == "json":
		tree := a.tree(r.Body.JSON, "", "")
		body = (table{{"json", tree}})
		if hasNull(tree) {
			body = table{{"body", jsonTemplate(tree)}} // TOML has no null.
		}
	case bodyGaps[kind] != "":
		body = table{{"body", a.declare([]string{"body"}, nil, required)}}
	}
	if r.Method != http.MethodGet && (r.Method != http.MethodPost || body == nil) {
		keys.add("method", r.Method)
	}
	keys.add("path", path)
	keys.add("query", query)
	return append(keys, body...)
}

func hasNull(tree any) bool {
	switch tree := tree.(type) {
	case table:
		return slices.ContainsFunc(tree, func(e entry) bool { return hasNull(e.value) })
	case []any:
		return slices.ContainsFunc(tree, hasNull)
	}
	return tree == nil
}

var wholeHole = regexp.MustCompile(`^\{\w+\}$`)

// jsonTemplate writes a tree of templates as one template.
func jsonTemplate(tree any) string {
	var parts []string
	switch tree := tree.(type) {
	case table:
		for _, e := range tree {
			key, _ := json.Marshal(e.key)
			parts = append(parts, literal(string(key))+": "+jsonTemplate(e.value))
		}
		return "{{" + strings.Join(parts, ", ") + "}}"
	case []any:
		for _, item := range tree {
			parts = append(parts, jsonTemplate(item))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case string:
		if wholeHole.MatchString(tree) {
			return tree
		}
	}
	text, _ := json.Marshal(tree)
	return string(text)
}

func (d *Draft) commentsOn(r *request) (comments []string) {
	if gap := bodyGaps[r.Body.Kind]; gap != "" {
		comments = append(comments, gap)
		d.note("The body of %s %s was not recorded. A token in it would be missing.", r.Method, d.pattern(r, maxPathDepth))
	}
	for _, label := range r.Missing {
		if r.Form == nil || !strings.HasPrefix(label, "form ") {
			comments = append(comments, fmt.Sprintf("The %s looks like a token, but its source was not found.", label))
			d.note("The source of the token in the %s was not found. Reload the page after Start, and learn again.", label)
		}
	}
	if r.Form != nil && slices.ContainsFunc(r.Form.Fields, func(f struct{ Name, Type string }) bool { return f.Type == "file" }) {
		comments = append(comments, "The form also takes a file, which a tool cannot send.")
	}
	if op := operationOf(r); op != nil && isHidden(op.document) {
		comments = append(comments, "A value in the document looked secret. Put a variable in place of "+secretMark+".")
	}
	if r.isChangingLink() {
		comments = append(comments, "This GET seems to change something. If it only reads, remove its class.")
	}
	if r.Status >= http.StatusBadRequest {
		comments = append(comments, fmt.Sprintf("The site answered this request with %d.", r.Status))
	}
	if operationOf(r) == nil && r.seemsToRead(d.base) {
		comments = append(comments, d.suggestRule(r)...)
	}
	return comments
}

// suggestRule returns a rule as comments. Only the user can know that a POST changes nothing.
func (d *Draft) suggestRule(r *request) []string {
	rule := table{{"request", r.Method + " " + d.pattern(r, maxPathDepth)}}
	var match table
	for _, field := range r.topFields() {
		isNew := !slices.ContainsFunc(match, func(e entry) bool { return e.key == field[0] })
		if (class.IsActionField(field[0]) || isOtherPathField(field[0])) && isNew {
			match.add(field[0], field[1])
		}
	}
	if isPersisted(r) {
		// The caller chooses operationName freely, so a rule on it would vouch for any document.
		return []string{"This persisted query seems only to read. It has no document, so each call will count as a write."}
	}
	rule.add("match", match)
	rule.add("class", class.Read)
	lines := []string{"This POST seems only to read. If you are sure of that, remove the # from this rule:", "[[rules]]"}
	for _, e := range rule {
		lines = append(lines, e.key+" = "+inline(e.value))
	}
	return lines
}
