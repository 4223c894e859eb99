package rego

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/open-policy-agent/opa/v1/ast"
	"golang.org/x/text/encoding/unicode"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/site/policy"
)

const header = "package mcp.fetch\n\n"

var input = policy.Input{
	Method: "GET", Headers: map[string]string{"authorization": "Bearer hunter2"},
	URLParsed: policy.ParsedURL{Host: "x.example", Path: "/issues"},
}

func folder(t testing.TB, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		if err := home.WriteFile(filepath.Join(dir, name), []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func compileText(t testing.TB, text string) (policy.Source, error) {
	return Compile(filepath.Join(folder(t, map[string]string{"p.rego": text}), "p.rego"))
}

func TestDecisions(t *testing.T) {
	for rules, want := range map[string]string{
		`allow if startswith(input.headers.authorization, "Bearer ")`:         "<nil>",
		`allow if input.url_parsed.port == null`:                              "<nil>",
		`default allow := false`:                                              "is false",
		`allow if input.method == "POST"`:                                     "is undefined",
		`other := true`:                                                       "is undefined",
		`allow := "yes"`:                                                      "neither true nor false",
		"allow := true\nallow := false if input.method":                       "eval_conflict_error at",
		"big if to_number(input.headers.authorization) > 1\nallow if not big": "p.rego:3",
	} {
		source, err := compileText(t, header+rules)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(source(t.Context(), input)); !strings.Contains(got, want) || strings.Contains(got, "hunter2") {
			t.Errorf("%s: got %s, want %s", rules, got, want)
		}
	}
}

func TestAnEndlessPolicyStopsWithItsContext(t *testing.T) {
	source, err := compileText(t, header+"n := numbers.range(1, 9999)\nallow if { some a in n; some b in n; some c in n; a + b + c < 0 }")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if err := source(ctx, input); err == nil || errors.Is(err, policy.ErrUndefined) {
		t.Errorf("got %v", err)
	}
}

func TestAFaultIsNamedByItsLine(t *testing.T) {
	for text, want := range map[string]string{
		header + "allow if {\n\tinput.method == \n}": "p.rego:5: ",
		header + "\nallow if nothing(1)":             "p.rego:4: undefined function nothing",
		header + "allow { true }":                    "p.rego:3: `if` keyword is required",
		"":                                           "p.rego:1: empty module",
	} {
		if _, err := compileText(t, text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

// These are only compiled, never run.
func TestAPolicyCannotReachOut(t *testing.T) {
	for _, body := range []string{
		`http.send({})`, `net.lookup_ip_addr("")`, `opa.runtime().env`, `json.match_schema({}, {})`, `json.verify_schema({})`,
		`count({}) with count as http.send`,
	} {
		if _, err := compileText(t, header+"allow if "+body); !strings.Contains(fmt.Sprint(err), "p.rego:3") {
			t.Errorf("%s: got %v", body, err)
		}
	}
}

// A new release of OPA may add a builtin that reaches out. It would be marked as these are.
func TestEveryImpureBuiltinIsAccountedFor(t *testing.T) {
	harmless := strings.Fields("rand.intn uuid.rfc4122 time.now_ns io.jwt.decode_verify io.jwt.encode_sign io.jwt.encode_sign_raw")
	for _, builtin := range ast.CapabilitiesForThisVersion().Builtins {
		if builtin.Nondeterministic && !slices.Contains(harmless, builtin.Name) && !slices.Contains(withheldBuiltins, builtin.Name) {
			t.Errorf("decide whether a policy may call %s", builtin.Name)
		}
	}
}

func TestAFolderIsOnePolicyWithItsData(t *testing.T) {
	source, err := Compile(folder(t, map[string]string{
		"main.rego":       header + "allow if { data.lib.reads; not input.url_parsed.path in data.lists.closed; data.open }",
		"lib/reads.rego":  "package lib\nreads if input.method == \"GET\"",
		"lists/data.yaml": "closed: [/admin]",
		"data.json":       `{"open": true}`,
		"._main.rego":     "\x00\x05 a resource fork",
		"README.md":       "# Rules",
	}))
	if err != nil {
		t.Fatal(err)
	}
	admin := input
	admin.URLParsed.Path = "/admin"
	if open, closed := source(t.Context(), input), source(t.Context(), admin); open != nil || closed == nil {
		t.Errorf("/issues: %v; /admin: %v", open, closed)
	}
	if _, err := Compile(t.TempDir()); !strings.Contains(fmt.Sprint(err), "no .rego file") {
		t.Errorf("an empty folder: got %v", err)
	}
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	const text = header + "# café\nallow if count(`é\n`) == 2\n"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, saved := range []string{"\ufeff" + text, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"), wide} {
		source, err := compileText(t, saved)
		if err == nil {
			err = source(t.Context(), input)
		}
		if err != nil {
			t.Errorf("%q: %v", saved, err)
		}
	}
}

func BenchmarkDecision(b *testing.B) {
	source, err := compileText(b, header+`allow if { input.method == "GET"; startswith(input.url_parsed.path, "/issues") }`)
	for err == nil && b.Loop() {
		err = source(b.Context(), input)
	}
	if err != nil {
		b.Fatal(err)
	}
}
