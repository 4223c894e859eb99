// Package testkit has the few helpers that tests in many packages need.
package testkit

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

// Root is the folder of the project's go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	for err == nil && dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		dir = filepath.Dir(dir)
	}
	t.Fatal("the test does not run inside the project")
	return ""
}

// Shared reads a public test file, which is kept beside the project rather than in it. Without it the
// test skips, unless .ci/run runs it. Call it in the test itself with a literal name, which build.sh looks for.
func Shared(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(Root(t), "..", "shared", "testdata", name))
	if err != nil && os.Getenv("TABWIRE_NEED_PUBLIC_FILES") == "" {
		t.Skipf("the public test file is missing: %v", err)
	}
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Eventually waits until condition holds, and fails the test if it never does.
func Eventually(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !condition(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
