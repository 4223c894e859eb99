package named

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/intent"
)

// labelsOf calls a tool, and returns the labels of its last request.
func labelsOf(t *testing.T, s *site, file, arguments string) (title, fields string) {
	t.Helper()
	if _, err := s.call(t, mustLoad(t, file)[0], arguments); err != nil {
		t.Fatal(err)
	}
	req, _ := s.last()
	labels := intent.LabelsOf(req.Context())
	var lines []string
	for _, field := range labels.Fields {
		line := field.Label + " in " + field.In + " " + field.Name
		if field.Old != nil {
			line += " was " + *field.Old
		}
		if choices, _ := json.Marshal(field.Choices); field.Choices != nil {
			line += " " + string(choices)
		}
		if field.Secret {
			line += " (secret)"
		}
		lines = append(lines, strings.TrimSpace(line))
	}
	return labels.Title, strings.Join(lines, "; ")
}

func TestEachArgumentIsLabelledWhereItWent(t *testing.T) {
	const arguments = "\nargs = { id = '', about = '', new_name = '', note.optional = true }\n"
	given := `{"id": "7", "about": "` + strings.Repeat("long ", 20) + `", "new_name": "Tea"}`
	for keys, want := range map[string]string{
		"path = 'a/{id}'\nform = { a = '{about}', b.c = '{new_name}', n = '{note}' }":            "ID in path 2; New name in form b[c]; About in form a",
		"path = 'a?i={id}'\njson = { 'a/b' = '{about}', list = ['{note}', '{new_name}'] }":       "ID in query i; New name in json /list; About in json /a~1b",
		"path = 'a/{id}/{new_name}'\nbody = '{about}'\nheaders.X-Note = '{note}'":                "ID in path 2; New name in path 3; About in body",
		"path = 'a'\nbody = '<a>{about}{id}{note}</a>'\nheaders.X-Name = '{new_name}'":           "New name in header X-Name",
		"path = 'a/{id}/{new_name}'\ngraphql = 'mutation ($about: String, $note: String) { a }'": "ID in path 2; New name in path 3; About in json /variables/about",
	} {
		if title, got := labelsOf(t, new(site), toolA+keys+arguments, given); got != want || title != "A" {
			t.Errorf("%s: got %q with %s", keys, title, got)
		}
	}
}

func TestAFormIsLabelledInThePagesOwnWords(t *testing.T) {
	s := &site{answer: answering(200, "text/html", `<form id="f" method="post" action="/issues/412"><input type="hidden" name="token" value="t">
		<label>Subject * <input name="issue[subject]" value="Leak"></label><label>Kept <input name="kept" value="k"></label>
		<label for="s">Status:</label><select id="s" name="status"><option value="1">New<option value="5">Closed</select>
		<input type="hidden" name="private" value="0"><label><input type="checkbox" name="private" value="1" checked> Private</label>
		<label><input type="radio" name="size" value="s" checked> Small</label><label><input type="radio" name="size" value="l"> Large</label>
		<textarea name="issue[notes]"></textarea><label>Password <input type="password" name="p" value="old-secret"></label><button>Save</button></form>`)}
	title, got := labelsOf(t, s, toolA+"title = 'Change an issue'\npath = 'issues/{id}/edit'\nsubmit = '#f'\nform = '{fields}'\nargs = { id = '', fields.type = 'object' }",
		`{"id": "412", "fields": {"p": "new", "issue[notes]": "Fixed", "status": "closed", "issue[subject]": "Drip", "private": false, "size": "Large"}}`)
	const want = `ID in path 1; Subject in form issue[subject] was Leak; Status in form status was New [["5","Closed"]]; ` +
		`Private in form private was Yes [["0","No"]]; Size in form size was Small [["l","Large"]]; Notes in form issue[notes]; Password in form p (secret)`
	if page := intent.LabelsOf(s.requests[0].Context()); got != want || title != "Change an issue" || page.Title != "" {
		t.Errorf("got %q with\n%s\nand the page's load has %+v", title, got, page)
	}
}
