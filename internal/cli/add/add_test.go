package add

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/site/config"
)

func TestAddAsksAboutWhatNoCardShows(t *testing.T) {
	const direct, address = "via = 'direct'\n", "https://a.example/"
	for _, c := range []struct{ replaced, text, url, question string }{
		{"", direct, address, ""},
		{"", direct + "domains = ['*']", address, "any public host"},
		{"", direct + "url = 'https://b.example/'", "", "reach b.example"},
		{"in_tab = true", "", address, ""},
		{"in_tab = true", direct, address, "reach a.example"},
		{"policy.sources = ['https://opa.example']", "", address, "do without the policy"},
	} {
		folder, source := t.TempDir(), filepath.Join(t.TempDir(), "a.toml")
		path := filepath.Join(folder, "sites", "a.toml")
		write := func(path, text string) {
			if err := home.WriteFile(path, []byte(text)); err != nil {
				t.Fatal(err)
			}
		}
		write(source, "# New.\n"+c.text)
		if c.replaced != "" {
			write(path, "url = '"+address+"'\n"+c.replaced)
		}
		cfg, err := config.Load(home.Locate(folder))
		if err != nil {
			t.Fatal(err)
		}
		var asked strings.Builder
		err = Job{Source: source, URL: c.url, Force: true, Stdin: strings.NewReader("yes\n"), Stdout: io.Discard, Stderr: &asked}.Run(t.Context(), cfg)
		text, _ := os.ReadFile(path)
		isWritten, isRefused := strings.Contains(string(text), "# New."), err != nil && failure.From(err).Code == failure.CodeApprovalRequired
		if asks := c.question != ""; isRefused != asks || isWritten == asks || !strings.Contains(asked.String(), c.question) {
			t.Errorf("%+v: asked %q, wrote %q, and gave %v", c, asked.String(), text, err)
		}
	}
}
