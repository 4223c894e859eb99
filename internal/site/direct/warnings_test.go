package direct

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/site/vault"
)

func TestWarnings(t *testing.T) {
	t.Setenv(vault.PassphraseVariable, "")
	dirs := home.Locate(t.TempDir())
	cfg := load(t, dirs, `[sites.s]
via = "direct"
domains = ["example.com", "localhost:8080"]
credentials = [
  { host = "api.example.com", type = "oauth", issuer = "https://login.example.com" },
  { host = "localhost:8080", type = "bearer", secret = "vault:site" },
  { host = "api.other.example", type = "bearer", secret = "env:KEY" },
]
[servers.notes]
command = ["notes"]
secrets = { TOKEN = "vault:server" }
`)
	v := vault.New(dirs)
	for _, name := range []string{"site", "server", "oauth/s/api.example.com", "forgotten"} {
		if err := v.Set(t.Context(), name, "x"); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := VaultWarnings(cfg, v); len(got) != 1 || !strings.HasSuffix(got[0].Message, "forgotten") {
		t.Errorf("got %v, %v", got, err)
	}
	if got := ConfigWarnings(cfg, "s"); len(got) != 1 || !strings.Contains(got[0].Message, "config.toml:7: sites.s.credentials.host: api.other.example is outside") {
		t.Errorf("got %v", got)
	}
	if runtime.GOOS != "windows" {
		if err := os.Chmod(cfg.Path, 0o640); err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(ConfigWarnings(cfg)); !strings.Contains(got, "other users can read") {
			t.Errorf("got %v", got)
		}
	}
}

func TestTheChmodInAWarningWorksInAShell(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("modes are not checked on Windows")
	}
	path := filepath.Join(t.TempDir(), "Zoë's $HOME.toml")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Chmod(path, 0o644)); err != nil {
		t.Fatal(err)
	}
	command := strings.TrimPrefix(modeWarnings(path)[0].Remedy, "Run: ")
	if output, err := exec.CommandContext(t.Context(), "sh", "-c", command).CombinedOutput(); err != nil || modeWarnings(path) != nil {
		t.Errorf("%s did not make the file private: %v: %s", command, err, output)
	}
}
