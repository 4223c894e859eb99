package intent

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
)

func TestANameBecomesWords(t *testing.T) {
	for name, want := range map[string]string{
		"create_issue": "Create issue", "issue[dueDate]": "Due date", "tags[]": "Tags", "id": "ID", "deviceID": "Device ID",
		"über-größe": "Über größe", "user[role_ids][]": "Role ids", "": "", "_": "",
	} {
		if got := Readable(name); got != want {
			t.Errorf("%q became %q, want %q", name, got, want)
		}
	}
}

func TestArgumentsAreFoundInAURLByTheirValues(t *testing.T) {
	arguments := map[string]string{"owner": "ann", "file": "a/b c.md", "id": "7", "page": "7", "note": "", "absent": "x"}
	for address, want := range map[string]string{
		"/ann/raw/a%2Fb%20c.md": "path 0 Owner; path 2 File",
		"/orders/7.json?note=":  "path 1 ID; 7.json is 7",
		"/?page=7&zone=7":       "query page Page; query zone ID",
		"/?route=/v2/posts/7":   "query route ID; /v2/posts/7 is 7",
		"/annual/77":            "",
	} {
		u, _ := url.Parse(address)
		var got []string
		for _, field := range FieldsInURL(u, arguments) {
			got = append(got, fmt.Sprint(field.In, " ", field.Name, " ", field.Label))
			for _, choice := range field.Choices {
				got = append(got, choice[0]+" is "+choice[1])
			}
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s: got %q, want %q", address, got, want)
		}
	}
}
