package shared

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestTheGeneratedValuesAreCurrent(t *testing.T) {
	// Go repeats a cached test only if a file that the test itself read has changed.
	if _, err := os.ReadFile("../../../extension/core/base/shared.js"); err != nil {
		t.Fatal(err)
	}
	fresh := filepath.Join(t.TempDir(), "values.go")
	if output, err := exec.Command("node", "../../../scripts/shared-to-go.js", fresh).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	want, _ := os.ReadFile(fresh)
	if got, err := os.ReadFile("values.go"); err != nil || !bytes.Equal(got, want) {
		t.Error("values.go differs from its source; run: go generate ./internal/base/shared")
	}
}
