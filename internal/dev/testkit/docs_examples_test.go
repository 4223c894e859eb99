package testkit

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// exampleSurroundings is what a Go example may use without declaring it.
const exampleSurroundings = `package examples

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/url"
	"os"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/bridge/mcptool"
)

var (
	ctx    context.Context
	client *bridge.Client
	s      *mcptool.Server
	_      = []any{fmt.Print, log.Print, http.Get, url.Parse, os.Exit, time.Now}
)
`

// Each example is compiled as the body of a function that returns an error.
func TestGoExamplesInTheDocsCompile(t *testing.T) {
	goBlock := regexp.MustCompile("(?ms)^ *```go\n(.*?)^ *```")
	var functions strings.Builder
	for page, text := range projectFiles(t, ".md") {
		for _, at := range goBlock.FindAllStringSubmatchIndex(text, -1) {
			line := 1 + strings.Count(text[:at[2]], "\n")
			fmt.Fprintf(&functions, "\nfunc _() error {\n//line %s:%d\n%s\nreturn nil\n}\n", page, line, text[at[2]:at[3]])
		}
	}
	if functions.Len() == 0 {
		t.Fatal("found no examples")
	}
	file := filepath.Join(t.TempDir(), "examples.go")
	if err := os.WriteFile(file, []byte(exampleSurroundings+functions.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	// The program is built with these settings too, so the two share their compiled packages.
	build := exec.CommandContext(t.Context(), "go", "build", "-trimpath", file)
	build.Env = append(build.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}
