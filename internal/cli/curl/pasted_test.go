package curl

import (
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/site/config"
)

func TestWarningsNameEachPastedTokenAndNoValue(t *testing.T) {
	bare := &config.Site{Via: config.ViaBrowser}
	declaring := &config.Site{Via: config.ViaBrowser, Page: "https://www.shop.test/", Tokens: []config.Token{{Header: "x-csrf-token-*"}, {Form: "_wpnonce"}, {JSON: "/csrf"}}}
	direct := &config.Site{Via: config.ViaDirect, Credentials: []config.Credential{{}}}
	const asJSON, asParts = "Content-Type: application/json", "Content-Type: multipart/form-data; boundary=b"
	parts := func(disposition, content string) string {
		return "--b\r\nContent-Disposition: form-data; " + disposition + "\r\n\r\n" + content + "--b--\r\n"
	}
	for _, test := range []struct {
		site        *config.Site
		query, body string
		headers     []string
		want        string
	}{
		{bare, "pageToken=SECRET&q=token", "name=SECRET", []string{"X-Goog-AuthUser: 0", "X-Requested-With: XMLHttpRequest", "Origin: https://shop.test"}, ""},
		{bare, "", "", []string{"authorization: Bearer SECRET"}, `{ header = "Authorization", from = "request_header", name = "Authorization" }`},
		{bare, "", "", []string{"X-CSRFToken: SECRET", `Cookie: a=1; csrftoken="SECRET"`}, `from = "cookie", name = "csrftoken" }`},
		{bare, "", "", []string{"X-XSRF-TOKEN: SECRET=", "Cookie: XSRF-TOKEN=SECRET%3D"}, `name = "XSRF-TOKEN", decode = "url" }`},
		{bare, "access_token=SECRET", "", nil, `query = "access_token"`},
		{bare, "", "a=1&authenticity_token=SECRET", nil, `{ form = "authenticity_token", from = "input", name = "authenticity_token" }`},
		{bare, "", `{"csrf": "SECRET"}`, []string{asJSON}, `json = "/csrf"`},
		{bare, "", parts(`name="_token"`, "SECRET\r\n"), []string{asParts}, `form = "_token"`},
		{bare, "", parts(`name="scan"; filename="a.pdf"`, "\r\n"), []string{asParts}, `"scan" is empty`}, // as Chromium copies it
		{bare, "", parts(`name="scan"; filename="a.pdf"`, ""), []string{asParts}, `"scan" is empty`},     // and Firefox
		{bare, "", parts(`name="scan"; filename=""`, "\r\n"), []string{asParts}, ""},
		{bare, "", "", []string{"Origin: https://www.shop.test"}, `page = "https://www.shop.test/"`},
		{declaring, "", "_wpnonce=SECRET", []string{"X-CSRF-Token-AB: SECRET", "Origin: https://www.shop.test"}, ""},
		{declaring, "", `{"csrf": "SECRET"}`, []string{asJSON}, ""},
		{declaring, "_wpnonce=SECRET", "", nil, `query = "_wpnonce"`},
		{direct, "", "", []string{"Authorization: Bearer SECRET"}, ""},
		{direct, "", "", []string{"X-Api-Key: SECRET"}, "Give the site a credential"},
	} {
		u, _ := ParseURL("https://shop.test/?" + test.query)
		req, err := NewRequest(t.Context(), u, Flags{Headers: test.headers, Data: []Data{{Raw, test.body}}}, nil)
		if err != nil {
			t.Fatal(err)
		}
		warnings := Warnings(req.Request, DropBrowserHeaders(req.Request), test.site)
		if got := strings.Join(warnings, "\n"); len(warnings) != min(1, len(test.want)) || !strings.Contains(got, test.want) || strings.Contains(got, "SECRET") {
			t.Errorf("%q %q %q: got %q, want %q", test.query, test.body, test.headers, got, test.want)
		}
	}
}

func TestOnlyTextThatShouldBeUTF8IsMended(t *testing.T) {
	const pasted = "caf\xe9 é € \ufffd"
	for contentType, want := range map[string]string{
		"application/json":               "café é € \ufffd",
		"text/plain;charset=UTF-8":       "café é € \ufffd",
		"text/plain; charset=iso-8859-1": pasted,
		"application/octet-stream":       pasted,
	} {
		flags := Flags{Headers: []string{"content-type: " + contentType}, Data: []Data{{Raw, pasted}}}
		if flags.MendText(); flags.Data[0].Argument != want {
			t.Errorf("%s: got %q", contentType, flags.Data[0].Argument)
		}
	}
}
