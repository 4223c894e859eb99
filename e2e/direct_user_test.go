package e2e

import (
	"encoding/base64"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/base/home"
)

const (
	apiKey          = "sk-test/4f9c+e2e="
	vaultPassphrase = "a passphrase for the tests"
)

// directUser runs commands with a passphrase for the vault and no way to a
// keyring. When the test ends, no secret may be in any output or file.
type directUser struct {
	*rig.Rig
	t       *testing.T
	env     []string
	started []*rig.Process
	secrets []func() []string
}

func newDirectUser(t *testing.T) *directUser {
	u := &directUser{Rig: rig.New(t), t: t}
	u.env = []string{
		"TABWIRE_VAULT_PASSPHRASE=" + vaultPassphrase, "API_KEY=" + apiKey,
		"DBUS_SESSION_BUS_ADDRESS=unix:path=" + filepath.Join(u.TempDir(), "no-bus"),
	}
	u.keepSecret(apiKey, vaultPassphrase)
	t.Cleanup(u.wantNoSecretAnywhere)
	return u
}

func (u *directUser) keepSecret(values ...string) {
	u.secrets = append(u.secrets, func() []string { return values })
}

func (u *directUser) wantNoSecretAnywhere() {
	places := map[string]string{}
	for i, p := range u.started {
		places[fmt.Sprint("the output of command ", i)] = p.Stdout() + p.Stderr()
	}
	err := filepath.WalkDir(u.Home, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		places[path] = string(data)
		return err
	})
	if err != nil {
		u.t.Error(err)
	}
	for _, secrets := range u.secrets {
		for _, secret := range secrets() {
			for place, text := range places {
				if strings.Contains(text, secret) || strings.Contains(text, url.QueryEscape(secret)) ||
					strings.Contains(text, base64.RawStdEncoding.EncodeToString([]byte(secret))) {
					u.t.Errorf("the secret %q is in %s:\n%s", secret, place, text)
				}
			}
		}
	}
}

// command takes leading arguments like NAME=value for the environment, as a shell does.
func (u *directUser) command(args ...string) *exec.Cmd {
	env := append(u.Env(), u.env...)
	for strings.Contains(args[0], "=") {
		env, args = append(env, args[0]), args[1:]
	}
	cmd := u.Command(args...)
	cmd.Env = env
	return cmd
}

func (u *directUser) watch(cmd *exec.Cmd) *rig.Process {
	u.started = append(u.started, u.StartCommand(cmd))
	return u.started[len(u.started)-1]
}

func (u *directUser) start(args ...string) *rig.Process { return u.watch(u.command(args...)) }

// want runs a command, which must end with exit and print words.
func (u *directUser) want(exit int, words string, args ...string) rig.Outcome {
	u.t.Helper()
	return u.wantEnd(u.start(args...), exit, words)
}

func (u *directUser) wantEnd(p *rig.Process, exit int, words string) rig.Outcome {
	u.t.Helper()
	got := p.Wait()
	if got.Exit != exit || !strings.Contains(got.Stdout+got.Stderr, words) {
		u.t.Fatalf("got %+v, want exit %d and %q", got, exit, words)
	}
	return got
}

func (u *directUser) setSecret(name, value string) {
	u.t.Helper()
	u.keepSecret(value)
	cmd := u.command("secret", "set", name)
	cmd.Stdin = strings.NewReader(value + "\n")
	u.wantEnd(u.watch(cmd), 0, "vault:"+name)
}

func (u *directUser) write(name, text string) string {
	u.t.Helper()
	path := filepath.Join(u.Home, name)
	if err := home.WriteFile(path, []byte(text)); err != nil {
		u.t.Fatal(err)
	}
	return path
}

// echoingAPI gives a request's credentials back in every way that it can.
func (u *directUser) echoingAPI() *rig.Server {
	return u.Serve("127.0.0.1", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		echo := r.Header.Get("Authorization")
		w.Header().Set("X-Echo", echo)
		switch r.URL.Path {
		case "/fail":
			w.WriteHeader(http.StatusForbidden)
		case "/drop":
			panic(http.ErrAbortHandler)
		case "/away":
			http.Redirect(w, r, "http://other.test/?"+url.QueryEscape(echo), http.StatusFound)
		case "/garbage", "/surplus":
			conn, _, _ := http.NewResponseController(w).Hijack()
			defer conn.Close()
			if r.URL.Path == "/surplus" {
				echo = "HTTP/1.1 302 Found\r\nLocation: " + r.URL.RawQuery + "\r\nContent-Length: 0\r\n\r\n" + echo
			}
			_, _ = fmt.Fprint(conn, echo+"\r\n\r\n")
			return
		}
		_, _ = fmt.Fprintf(w, `{"echo":"%s"}`, strings.ReplaceAll(echo, "/", `\/`))
	}))
}

// keyedSite configures the site "api" with a bearer credential, and more keys.
func (u *directUser) keyedSite(api *rig.Server, secret, more string) {
	u.Config(`[sites.api]
via = "direct"
domains = ["127.0.0.1"]
credentials = [{ host = "127.0.0.1:%d", type = "bearer", secret = %q }]
%s
`, api.Port, secret, more)
}
