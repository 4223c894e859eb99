package launch

import (
	"cmp"
	"os"
	"os/exec"
	"runtime"

	"github.com/tabwire/tabwire/internal/site/config"
)

// Browser opens an http or https address in BROWSER or the default browser,
// which inherits no secret. It does not wait.
func Browser(cfg *config.Config, address string) error {
	var cmd *exec.Cmd
	switch chosen := os.Getenv("BROWSER"); {
	case chosen == "" && runtime.GOOS == "darwin":
		cmd = exec.Command("open", address)
	case chosen == "" && runtime.GOOS == "windows":
		cmd = exec.Command("rundll32", "url.dll,FileProtocolHandler", address)
	default:
		cmd = exec.Command(cmp.Or(chosen, "xdg-open"), address)
	}
	cmd.Env = WithoutSecrets(cfg)
	if err := cmd.Start(); err != nil {
		return err
	}
	return cmd.Process.Release()
}
