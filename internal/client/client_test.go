package client

import (
	"os"
	"path/filepath"
	"testing"
)

func TestIdentityIsFiledUnderTheProgram(t *testing.T) {
	client := newScene(t).client
	if _, err := client.store.EnsureKeys(t.Context(), client.name); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(client.options.Home, "identity", "github.com%2Ftabwire%2Ftabwire", "shop.json")); err != nil {
		t.Error(err)
	}
}
