package mcpserver

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
)

const key = "sk_live/hunter2"

func TestAnEchoIsMaskedAfterConversionToo(t *testing.T) {
	t.Setenv("MCP_TEST_KEY", key)
	f := newFixture(t, func(w http.ResponseWriter, r *http.Request) {
		echo := echoes[r.URL.Path[1:]]
		w.Header().Set("Content-Type", echo.contentType)
		if r.URL.RawQuery == "refuse" {
			w.WriteHeader(http.StatusBadRequest)
		}
		fmt.Fprint(w, echo.body)
	}, `sites.api.credentials = [{host = "HOST", type = "bearer", secret = "env:MCP_TEST_KEY"}]`,
		`sites.api.tools.refused = {description = "d", path = "http://HOST/tags", fail = "p"}`)
	want := func(tool, args string) {
		t.Helper()
		if got := f.call(tool, args).String(); strings.Contains(got, "hunter2") || !strings.Contains(got, "REDAC") {
			t.Errorf("%s %s gave %s", tool, args, got)
		}
	}
	for name, echo := range echoes {
		want("http_fetch", fmt.Sprintf(`{"url": "ORIGIN/%s", "jq": %q}`, url.PathEscape(name), echo.filter))
	}
	want("download", `{"url": "ORIGIN/tags?refuse"}`)
	want("api_refused", `{}`)
	want("submit_form", `{"url": "ORIGIN/form", "form": 1, "fields": {"choice": "none"}}`)
	want("submit_form", `{"url": "ORIGIN/form", "form": 2}`)
}

var echoes = map[string]struct{ contentType, body, filter string }{
	"entities":         {"text/html", "<p>sk&lowbar;live&sol;hunter2", ""},
	"tags":             {"text/html", "<p>sk_<span>live/</span><!-- -->hunter2", ""},
	"form":             {"text/html", "<form><select name=choice><option>sk_live<!-- -->/hunter2</select><button>sk_live<!-- -->/hunter2</button>", ""},
	"JSON within JSON": {"application/json", `{"sent": "{\"key\": \"sk_live\\\/hunter2\"}"}`, ".sent | fromjson | .key | .[:8], .[8:]"},
	"base64":           {"application/json", `"` + base64.StdEncoding.EncodeToString([]byte(key)) + `"`, "@base64d"},
	"a filter's error": {"application/json", `["sk_live", "hunter2"]`, `error(join("/"))`},
	"a character set":  {"application/json; charset=iso-2022-jp", "\"sk_live\x1b(J/hunter2\"", ".[:8], .[8:]"},
}
