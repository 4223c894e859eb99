package mcpserver

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"math/rand/v2"
	"net/http"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/dev/mcptest"
)

const toolsOfTheAPI = `sites.api.url = "http://HOST/"
	sites.api.tools.all = {description = "d", path = "all"}
	sites.api.tools.some = {description = "d", path = "some", query.n = "{n}", args.n = {type = "integer", default = 7}}`

func TestArgumentsWithOnePlainMeaningAreTaken(t *testing.T) {
	f := newFixture(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/html")
		fmt.Fprintf(w, "<b>%s%s</b>", r.Header.Get("X-N"), r.URL.RawQuery)
	}, toolsOfTheAPI)
	for args, want := range map[string]string{
		`"raw_html": "true", "max_length": "2"`:                    "<b",
		`"raw_html": "True", "max_length": 3.0`:                    "<b>",
		`"raw_html": true, "max_length": "", "headers": ""`:        "<b></b>",
		`"headers": "{\"X-N\": \"a\"}", "max_length": 5e3`:         "**a**",
		`"headers": {"X-N": 9007199254740993}, "method": null`:     "**9007199254740993**",
		`"headers": "{\"X-N\": true}", "raw_html": "false"`:        "**true**",
		`"headers": {"X-N": "007"}, "jq": null, "max_length": "9"`: "**007**",
	} {
		if got := f.call("http_fetch", `{"url": "ORIGIN", `+args+`}`).Want().Texts[1]; got != want {
			t.Errorf("%s: got %q, want %q", args, got, want)
		}
	}
	f.call("http_fetch", `"{\"url\": \"ORIGIN?a\"}"`).Want("**a**")
	f.call("api_all", `{"random_string": "x"}`).Want()
	f.call("api_some", `{"n": ""}`).Want("n=7")

	sent := f.requests.Load()
	for args, want := range map[string]string{
		`"max_length": "many"`:      `"max_length" must be of the type integer`,
		`"max_length": 1e30`:        `"max_length" cannot take`,
		`"raw_html": "yes"`:         `"raw_html" must be of the type boolean`,
		`"raw_html": 1`:             `"raw_html" must be of the type boolean`,
		`"headers": "Accept: a"`:    `"headers" must be of the type object`,
		`"headers": {"X-N": ["a"]}`: `"headers.X-N" must be of the type string`,
		`"dummy": 1`:                `no argument "dummy"`,
	} {
		f.call("http_fetch", `{"url": "ORIGIN", `+args+`}`).WantError(bridge.CodeBadRequest, want)
	}
	f.call("api_all", `{"id": 7}`).WantError(bridge.CodeBadRequest, `no argument "id"`)
	f.wantRequests(sent)
}

func TestAnEmptyBodyGivesNoBlock(t *testing.T) {
	f := newFixture(t, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/all":
			w.WriteHeader(http.StatusNoContent)
		case "/blank":
			fmt.Fprint(w, " \r\n")
		default:
			fmt.Fprint(w, "[]")
		}
	}, toolsOfTheAPI)
	for _, result := range []mcptest.Result{
		f.call("http_request", `{"url": "ORIGIN/all", "method": "DELETE"}`), f.call("api_all", `{}`),
		f.call("http_fetch", `{"url": "ORIGIN/blank"}`), f.call("http_fetch", `{"url": "ORIGIN", "jq": ".[]"}`),
	} {
		for _, text := range result.Want(`"status":20`).Texts {
			if strings.TrimSpace(text) == "" {
				t.Errorf("got the blocks %q", result.Texts)
			}
		}
	}
}

func TestImagesFitWhatClientsTake(t *testing.T) {
	t.Parallel()
	// Noise of this size is too heavy even as a JPEG, so it must be scaled down too.
	noise := image.NewGray(image.Rect(0, 0, 1100, 1100))
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise.Pix)
	files := map[string][]byte{}
	for name, picture := range map[string]image.Image{"small": image.NewGray(image.Rect(0, 0, 8000, 2)), "tall": image.NewAlpha(image.Rect(0, 0, 20, 16000)), "heavy": noise} {
		var file bytes.Buffer
		if err := (&png.Encoder{CompressionLevel: png.NoCompression}).Encode(&file, picture); err != nil {
			t.Fatal(err)
		}
		files[name] = file.Bytes()
	}
	// This one only claims its pixels, which would take 3.6 GB.
	vast := bytes.Clone(files["small"])
	binary.BigEndian.PutUint64(vast[16:], 60000<<32|60000)
	binary.BigEndian.PutUint32(vast[29:], crc32.ChecksumIEEE(vast[12:29]))
	files["vast"] = vast
	f := newFixture(t, func(w http.ResponseWriter, r *http.Request) { _, _ = w.Write(files[r.URL.RawQuery]) })

	shown := func(name, hint string) []byte {
		result := f.call("http_fetch", `{"url": "ORIGIN?`+name+`"}`).Want(hint)
		if size := len(result.Image) + len(result.String()); size > 1_000_000 {
			t.Errorf("%s takes %d bytes", name, size)
		}
		data, _ := base64.StdEncoding.DecodeString(result.Image)
		return data
	}
	if !bytes.Equal(shown("small", ""), files["small"]) {
		t.Error("an image that fits was changed")
	}
	if tall, _, err := image.Decode(bytes.NewReader(shown("tall", "20 by 16000"))); err != nil || tall.Bounds().Size() != image.Pt(10, 8000) {
		t.Errorf("the tall image was not halved: %v", err)
	} else if red, _, _, _ := tall.At(5, 5).RGBA(); red < 0xf000 {
		t.Error("what was transparent is not white")
	}
	if size, kind, err := image.DecodeConfig(bytes.NewReader(shown("heavy", "1100 by 1100"))); kind != "jpeg" || size.Width < 500 || size.Width >= 1100 || size.Width != size.Height {
		t.Errorf("got %s %+v, %v", kind, size, err)
	}
	if len(shown("vast", "download tool")) > 0 {
		t.Error("the vast image was shown")
	}
}

func TestTheToolListAloneNamesTheSitesAndHasNoSchemaForAMapsValues(t *testing.T) {
	f := newFixture(t, echo)
	text := mcptest.PortableTools(t, f.mcp)
	var list struct {
		Tools []struct {
			Name, Description string
			InputSchema       struct{ Properties map[string]any }
		}
	}
	if err := json.Unmarshal(text, &list); err != nil || bytes.Contains(text, []byte("additionalProperties")) {
		t.Fatalf("got %s, %v", text, err)
	}
	for _, tool := range list.Tools {
		if namesSites := strings.Contains(tool.Description, "shop.test"); namesSites != (tool.InputSchema.Properties["headers"] != nil) {
			t.Errorf("%s is described as %q", tool.Name, tool.Description)
		}
	}
}
