package e2e

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func TestCLIFirstRunUnderAnAwkwardHome(t *testing.T) {
	r := rig.New(t)
	r.Home = filepath.Join(r.Home, "Zoë O'Neil & 日本")
	r.UserHome()
	site := r.Serve("shop.test", cliSite())
	b := r.Browser()
	b.Quit()

	program := filepath.Join(filepath.Dir(r.Home), "Progräm Files", "tabwire")
	if err := os.Mkdir(filepath.Dir(program), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(r.Binary(), program); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(program, "setup", "Shop.Test", fmt.Sprint("--firefox=", b.IsFirefox))
	setup := r.StartCommand(cmd)
	setup.WaitOutput("Waiting for the extension")
	if setup.Stdout() != "" {
		t.Errorf("before any browser connected it printed %q", setup.Stdout())
	}
	b.Extension = setup.WaitOutput(regexp.QuoteMeta(r.Home) + `/extension(-firefox)?`)
	b.Start()
	done := setup.Wait()
	rig.WantOutcome(t, done, 0, `(?s)Claude Code.*Claude Desktop.*Cursor.*VS Code.*Codex`, `Connected: `)

	first := r.Start("fetch", site.URL("/"))
	b.Approve(first.WaitOutput(rig.PairCode), rig.Never)
	rig.WantOutcome(t, first.Wait(), 0, `^ok$`, ``)

	// An MCP client has only the snippet to go by, and finds the site paired.
	var pasted struct {
		MCPServers map[string]struct {
			Command string
			Args    []string
			Env     map[string]string
		}
	}
	_, firstJSON, _ := strings.Cut(done.Stdout, "\n{")
	if err := json.NewDecoder(strings.NewReader("{" + firstJSON)).Decode(&pasted); err != nil {
		t.Fatal(err)
	}
	entry := pasted.MCPServers["tabwire"]
	if entry.Command != program || entry.Env["TABWIRE_HOME"] != r.Home || entry.Env["TABWIRE_PORT"] != fmt.Sprint(r.Port) {
		t.Fatalf("the snippet is %+v", entry)
	}
	cmd = exec.Command(entry.Command, entry.Args...)
	for name, value := range entry.Env {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	server := r.StartCommand(cmd)
	fmt.Fprintln(server.Stdin, `{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"protocolVersion":"2025-06-18","capabilities":{},"clientInfo":{"name":"test","version":"1"}}}`)
	fmt.Fprintf(server.Stdin, `{"jsonrpc":"2.0","id":2,"method":"tools/call","params":{"name":"http_fetch","arguments":{"url":%q}}}`+"\n", site.URL("/json"))
	if answer := server.WaitOutput(`"id":2.*\n`); !strings.Contains(answer, "9007199254740993") {
		t.Errorf("the MCP server answered %s", answer)
	}
}

func TestCLISetupAsksForASiteAndOffersTheInstalledClients(t *testing.T) {
	r, _ := rig.Shared(t)
	userHome := r.UserHome()
	for _, folder := range []string{".cursor", ".codex"} {
		if err := os.Mkdir(filepath.Join(userHome, folder), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	setup := startAtTerminal(t, r, "setup")
	setup.answer(`Which sites`, "co.uk")
	setup.answer(`(?s)public suffix.*Which sites`, "https://Shop.test/ wiki.test")
	setup.answer(`Add tabwire to Cursor`, "n")
	setup.answer(`Add tabwire to Codex`, "y")
	setup.waitFor(`To pair now`)
	rig.WantOutcome(t, setup.Wait(), 0, ``, ``)
	written, _ := os.ReadFile(filepath.Join(userHome, ".codex", "config.toml"))
	declined, _ := os.ReadDir(filepath.Join(userHome, ".cursor"))
	if !strings.Contains(string(written), `args = ["mcp","shop.test","wiki.test"]`) || len(declined) > 0 || strings.Contains(setup.screen.String(), "Claude") {
		t.Errorf("Codex has %q, and Cursor has %v", written, declined)
	}

	// With nobody to ask, it changes nothing.
	rig.WantOutcome(t, r.Run("setup", "new.test"), 0, `(?s)^\nCursor: .*\nCodex: `, `run: tabwire setup new.test --client cursor\n`)
	if now, _ := os.ReadFile(filepath.Join(userHome, ".codex", "config.toml")); string(now) != string(written) {
		t.Errorf("Codex has %q", now)
	}

	// A client that serves the site already is not offered again.
	again := r.Run("setup", "shop.test")
	rig.WantOutcome(t, again, 0, `^\nCursor: `, `(?s)--client cursor\n.*Codex is set up already`)
	if strings.Contains(again.Stdout, "Codex") || strings.Contains(again.Stderr, "--client codex") {
		t.Errorf("Codex was offered again: %+v", again)
	}
}

func filesUnder(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil {
			files[path] = fmt.Sprint(info.Size(), info.Mode(), info.ModTime())
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestCLIDoctorChangesNothingAndRaisesNoCard(t *testing.T) {
	r := rig.New(t)
	host := r.Host()
	b := r.Browser()
	b.Rename("Work")
	doctor := func(flags ...string) rig.Outcome {
		t.Helper()
		before, cards := filesUnder(t, r.Home), len(b.Popup().Texts("Approve"))
		outcome := r.Run(append([]string{"doctor"}, flags...)...)
		if after := filesUnder(t, r.Home); !maps.Equal(before, after) {
			t.Errorf("doctor changed files:\n%v\n%v", before, after)
		}
		if now := b.Popup().Texts("Approve"); len(now) != cards {
			t.Errorf("doctor raised a card: %q", now)
		}
		return outcome
	}

	r.Config("[sites.store]\ndomains = ['shop.test']")
	rig.WantOutcome(t, doctor(), 4, fmt.Sprintf(`ok +port +%d is hosted by process %d`, r.Port, host.PID()),
		`^tabwire: pairing_required: store is not paired\nRun "tabwire pair store"`)

	pair := r.Start("pair", "store")
	code := pair.WaitOutput(rig.PairCode)
	b.Popup().Text(code)
	rig.WantOutcome(t, doctor(), 4, `failed +site store`, `the code `+code)
	b.Approve(code, rig.Ask)
	pair.Wait()
	b.PairCommand(rig.Never, "wiki.test")
	rig.WantOutcome(t, doctor(), 0, `ok +site store +paired with "Work" \(reads: allow, writes: ask\)\nok +site wiki.test +paired`, `^$`)

	var report struct {
		OK     bool
		Checks []struct{ Name, Status string }
	}
	err := json.Unmarshal([]byte(doctor("--json").Stdout), &report)
	want := "[{config ok} {files ok} {port ok} {extension ok} {browsers ok} {versions ok} {site store ok} {site wiki.test ok}]"
	if err != nil || !report.OK || fmt.Sprint(report.Checks) != want {
		t.Errorf("--json gave %+v, %v", report, err)
	}

	r.Config("[sites.store]\ndomains = ['shop.test', 'cdn.test']")
	rig.WantOutcome(t, doctor(), 4, `failed +site store`, `the scope of store has changed`)

	r.Config("[sites.api]\nvia = 'direct'\ndomains = ['api.test']\nwrites = 'ask'")
	b.PairCommand(rig.Modes{}, "api")
	rig.WantOutcome(t, doctor(), 0, `ok +site api +paired with "Work"\n`, `^$`)

	b.Quit()
	rig.WantOutcome(t, r.Run("doctor"), 3, `skipped +site api`, `^tabwire: no_browser`)
}
