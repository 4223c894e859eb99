package main

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/version"
	"github.com/tabwire/tabwire/internal/dev/testkit"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"tabwire": main}) }

// TestTranscripts runs testdata/*.txtar, which need no browser. Each has its own
// home in ./home and its own port. $STRANGER is the port of another program.
func TestTranscripts(t *testing.T) {
	stranger := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(stranger.Close)
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("TABWIRE_HOME", filepath.Join(env.WorkDir, "home"))
			env.Setenv("TABWIRE_PORT", strconv.Itoa(testkit.FreePort(t)))
			env.Setenv("STRANGER", strings.TrimPrefix(stranger.URL, "http://127.0.0.1:"))
			env.Setenv("VERSION", version.Number)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits is "exits STATUS COMMAND...": exec, but with that very exit status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exited, is := errors.AsType[*exec.ExitError](err)
		if !is {
			ts.Fatalf("%v", err)
		}
		status = exited.ExitCode()
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("the exit status is %d, want %s", status, args[0])
	}
}

func eachCommand(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, child := range cmd.Commands() {
		eachCommand(child, visit)
	}
}

func readProjectFile(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(testkit.Root(t), name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestEveryCommandHasAnExampleWithRealFlags(t *testing.T) {
	flagName := regexp.MustCompile(` --([a-z-]+)`)
	root := newRootCommand()
	eachCommand(root, func(cmd *cobra.Command) {
		if cmd.Short == "" || !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s lacks a summary, or an example of itself", cmd.CommandPath())
		}
		for line := range strings.Lines(cmd.Example) {
			_, typed, _ := strings.Cut(line, "tabwire ")
			shown, _, _ := root.Find(strings.Fields(typed))
			for _, flag := range flagName.FindAllStringSubmatch(typed, -1) {
				if shown.Flags().Lookup(flag[1]) == nil {
					t.Errorf("%q has no flag --%s", strings.TrimSpace(line), flag[1])
				}
			}
		}
	})
}

func TestTheManualHasEveryCodeWithItsExitStatus(t *testing.T) {
	var codes []string
	for _, match := range regexp.MustCompile(`\bCode\w+ += "(\w+)"`).FindAllStringSubmatch(readProjectFile(t, "internal/base/failure/failure.go"), -1) {
		codes = append(codes, match[1])
	}
	rows := regexp.MustCompile("(?m)^\\| `(\\w+)` +\\| (\\d) +\\|[^|]+\\|[^|]{10,}\\|$").FindAllStringSubmatch(readProjectFile(t, "docs/reference/errors.md"), -1)
	listed := map[string]string{}
	for _, row := range rows {
		listed[row[1]] = row[2]
	}
	if len(listed) != len(codes) {
		t.Errorf("docs/reference/errors.md has %d codes, and there are %d", len(listed), len(codes))
	}
	for _, code := range codes {
		if want := strconv.Itoa(failure.HandlingOf(code).Exit); listed[code] != want {
			t.Errorf("docs/reference/errors.md gives %s the exit status %q, want %s", code, listed[code], want)
		}
	}
}
