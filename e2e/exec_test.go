//go:build unix

package e2e

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"

	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/internal/demo/drive"
	"github.com/tabwire/tabwire/internal/demo/shop"
)

// The clients of other languages are tested in e2e/apps.
func TestExecSendsThroughTheBrowser(t *testing.T) {
	r, b := rig.Shared(t)
	r.ExtraEnv = []string{"NO_PROXY=", "no_proxy="}
	mux := http.NewServeMux()
	mux.Handle("/", shop.New())
	mux.HandleFunc("/crash", func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	site := r.ServeTLS("shop.test", mux)
	b.SignIn(site)
	orders := site.URL("/api/orders")
	curl := func(args ...string) *rig.Process {
		return r.Start(append([]string{"exec", "shop.test", "--", "curl", "-sSi", "--suppress-connect-headers", "--retry", "2"}, args...)...)
	}

	unpaired := curl(orders).Wait()
	rig.WantOutcome(t, unpaired, 0, `(?s)^HTTP/1.1 403 .*Tabwire-Error: pairing_required.*"pair_code":"`+rig.PairCode, rig.PairCode)
	b.Approve(regexp.MustCompile(rig.PairCode).FindString(unpaired.Stderr), rig.Ask)

	rig.WantOutcome(t, curl(orders, "-b", "session=stale", "-e", "https://other.test/", "-H", "Sec-Fetch-Mode: x", "-H", "X-Kept: 1", "--compressed").Wait(), 0, "green-tea", "^$")
	if got := site.Last("/api/orders").Header; got.Get("X-Kept") != "1" || strings.Contains(fmt.Sprint(got), "stale") || strings.Contains(fmt.Sprint(got), "other.test") {
		t.Errorf("the site received %v", got)
	}
	rig.WantOutcome(t, r.Run("exec", "shop.test", "--", "sh", "-c", `curl -sS --noproxy '*' "$TABWIRE_URL$0"`, orders), 0, "green-tea", "^$")

	write := curl(orders, "--json", `{"product": "kettle", "quantity": 7}`)
	write.WaitOutput("Waiting for you to allow POST")
	site.WantCount("POST /api/orders", 0)
	b.Popup().Click("/api/orders", "Allow once")
	rig.WantOutcome(t, write.Wait(), 0, `(?s)^HTTP/1.1 201 .*"quantity":7`, "")

	denied := curl(orders+"/2/cancel", "-d", "")
	b.Popup().Click("/cancel", "Deny")
	rig.WantOutcome(t, denied.Wait(), 0, `(?s)^HTTP/1.1 403 .*Tabwire-Error: approval_denied`, "tabwire: approval_denied")

	lost := curl(site.URL("/crash"), "-d", "a=1")
	b.Popup().Click("/crash", "Allow once")
	rig.WantOutcome(t, lost.Wait(), 0, `(?s)^HTTP/1.1 424 .*Tabwire-Error: outcome_unknown`, "")
	site.WantCount("POST /crash", 1)

	atTerminal := startAtTerminal(t, r, "exec", "www.shop.test", "--", "echo", "started")
	code := atTerminal.waitFor(rig.PairCode)
	if strings.Contains(atTerminal.screen.String(), "started") {
		t.Error("at a terminal, the command started before its site was paired")
	}
	b.Approve(code, rig.Ask)
	atTerminal.waitFor("started")
}

func TestExecGivesItsCommandNoSecret(t *testing.T) {
	u := newDirectUser(t)
	api, other := u.echoingAPI(), u.Serve("localhost", nil)
	u.keyedSite(api, "env:API_KEY", "")
	u.want(0, `{"echo":"Bearer ***REDACTED***"}ok`, "NO_PROXY=localhost", "no_proxy=", "exec", "api", "--", "sh", "-c", `env && curl -sS "$0" "$1"`, api.URL("/"), other.URL("/"))
	if got := api.Last("/").Header.Get("Authorization"); got != "Bearer "+apiKey {
		t.Errorf("the site received %q", got)
	}
	u.want(0, "domain_denied", "NO_PROXY=", "no_proxy=", "exec", "api", "--", "curl", "-sS", other.URL("/"))
	other.WantCount("", 1)
}

func TestExecPassesEverythingThroughAndLeavesNothing(t *testing.T) {
	r := rig.New(t)
	temporary := r.TempDir()
	r.ExtraEnv = []string{"TMPDIR=" + temporary}
	for _, end := range []struct {
		how    func(*rig.Process)
		status int
	}{
		{func(p *rig.Process) { p.Stdin.Close() }, 42},
		{func(p *rig.Process) { p.Signal(syscall.SIGTERM) }, 128 + int(syscall.SIGTERM)},
		{func(p *rig.Process) { p.Signal(syscall.SIGINT) }, 128 + int(syscall.SIGINT)},
	} {
		command := r.Start("exec", "shop.test", "--", "sh", "-c", `echo "$https_proxy" >&2; head -c 4; read -r line; exit 42`)
		proxy, err := url.Parse(strings.TrimSpace(command.WaitOutput(`http://.*\n`)))
		if during, _ := os.ReadDir(temporary); err != nil || len(during) != 1 {
			t.Fatalf("while it runs: %v, %v", during, err)
		}
		_, _ = io.WriteString(command.Stdin, "\x00\xff\r\n")
		r.Until("the echo", func() bool { return command.Stdout() == "\x00\xff\r\n" })
		end.how(command)
		if got := command.Wait(); got.Exit != end.status {
			t.Errorf("got %+v, want exit %d", got, end.status)
		}
		listener, err := net.Listen("tcp", proxy.Host)
		if left, _ := os.ReadDir(temporary); err != nil || len(left) > 0 {
			t.Fatalf("afterwards: %v, %v", left, err)
		}
		listener.Close()
	}
}

func TestExecDoesNotRepeatCtrlC(t *testing.T) {
	r := rig.New(t)
	keyboard, tty, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer keyboard.Close()
	defer tty.Close()
	// In a session of its own, the shell gets only the signals that tabwire passes on.
	cmd := r.Command("exec", "shop.test", "--", "setsid", "sh", "-c", `trap "echo INT" INT; trap "echo TERM; exit" TERM; echo ready; while :; do sleep 0.02; done`)
	cmd.Stdin, cmd.SysProcAttr = tty, &syscall.SysProcAttr{Setsid: true, Setctty: true}
	command := r.StartCommand(cmd)
	command.WaitOutput("ready")
	var screen drive.Output
	go func() { _, _ = io.Copy(&screen, keyboard) }()
	fmt.Fprint(keyboard, "\x03")
	r.Until("the terminal to take Ctrl-C", func() bool { return strings.Contains(screen.String(), "^C") })
	command.Signal(syscall.SIGTERM)
	rig.WantOutcome(t, command.Wait(), 0, "^ready\nTERM\n$", "")
}
