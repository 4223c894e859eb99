// Package firefox runs a headless Firefox ESR with the extension, over WebDriver
// BiDi. The browser can reach loopback only, and every name under .test leads there.
package firefox

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"

	"github.com/coder/websocket"

	"github.com/tabwire/tabwire/internal/demo/drive"
)

// Browser is a running Firefox.
type Browser struct {
	*drive.Process
	conn   *drive.Conn
	output drive.Output

	window       drive.Page // the browser's own window, whose scripts may do anything
	extension    string     // its folder
	extensionID  string
	extensionURL string
}

// Launch starts Firefox on profile, and returns once the extension in that folder runs.
// It trusts the certificate authority in issuer, as DER. If that is nil, it accepts every certificate.
func Launch(ctx context.Context, profile, extension string, issuer []byte) (*Browser, error) {
	b, err := launch(ctx, profile, issuer)
	if err != nil {
		return nil, err
	}
	b.extension = extension
	if err := b.loadExtension(ctx, profile); err != nil {
		return nil, b.abandon(err)
	}
	return b, nil
}

// PrepareProfile runs Firefox once on an empty folder, with no extension. A copy of that folder
// starts in about half the time, because the databases exist and the browser's own scripts are compiled.
func PrepareProfile(ctx context.Context, profile string) error {
	b, err := launch(ctx, profile, nil)
	if err != nil {
		return err
	}
	if err := b.Quit(ctx); err != nil {
		return err
	}
	// The lock is a symbolic link that names the process, and must not be copied.
	return os.RemoveAll(filepath.Join(profile, "lock"))
}

func launch(ctx context.Context, profile string, issuer []byte) (*Browser, error) {
	program, err := exec.LookPath(cmp.Or(os.Getenv("TABWIRE_FIREFOX"), "firefox-esr"))
	if err != nil {
		return nil, fmt.Errorf("%w. Install Firefox ESR, or set TABWIRE_FIREFOX to its path", err)
	}
	gate, err := openGate()
	if err != nil {
		return nil, err
	}
	b := &Browser{}
	if err := b.start(program, profile, gate.Addr().(*net.TCPAddr).Port); err != nil {
		gate.Close()
		return nil, err
	}
	go func() {
		<-b.Exited()
		gate.Close()
	}()
	if err := b.connect(ctx, issuer); err != nil {
		return nil, b.abandon(err)
	}
	return b, nil
}

// abandon kills a browser that failed to start, and adds its output to the cause.
func (b *Browser) abandon(cause error) error {
	b.Kill()
	return fmt.Errorf("%w\n%s", cause, b.Output())
}

func preferences(gatePort int) map[string]any {
	return map[string]any{
		"network.proxy.type":              1,
		"network.proxy.socks":             "127.0.0.1",
		"network.proxy.socks_port":        gatePort,
		"network.proxy.socks5_remote_dns": true,
		"network.proxy.allow_bypass":      false,
		"network.proxy.failover_direct":   false,
		"network.dns.disabled":            true,
		"network.trr.mode":                5,

		"xpinstall.signatures.required":              false, // Only ESR, Developer Edition and Nightly obey.
		"extensions.webextOptionalPermissionPrompts": false,
		"devtools.console.stdout.content":            true,

		// Spare processes, spare pages and animations cost seconds on a small machine.
		"dom.ipc.processPrelaunch.enabled": false,
		"browser.newtab.preload":           false,
		"ui.prefersReducedMotion":          1,
	}
}

func (b *Browser) start(program, profile string, gatePort int) error {
	var userJS []byte
	for name, value := range preferences(gatePort) {
		encoded, err := json.Marshal(value)
		if err != nil {
			return err
		}
		userJS = fmt.Appendf(userJS, "user_pref(%q, %s);\n", name, encoded)
	}
	if err := os.WriteFile(filepath.Join(profile, "user.js"), userJS, 0o600); err != nil {
		return err
	}
	cmd := exec.Command(program, "--headless", "--no-remote", "--profile", profile,
		"--remote-debugging-port=0", "--remote-allow-system-access", "about:blank")
	cmd.Env = append(os.Environ(), "HOME="+profile, "TMPDIR="+profile, "MOZ_CRASHREPORTER_DISABLE=1")
	cmd.Stdout, cmd.Stderr = &b.output, &b.output
	var err error
	b.Process, err = drive.Start(cmd)
	return err
}

var listening = regexp.MustCompile(`WebDriver BiDi listening on (ws://\S+)\s`)

func (b *Browser) connect(ctx context.Context, issuer []byte) error {
	var match []string
	if err := drive.Poll(ctx, func() error {
		select {
		case <-b.Exited():
			return drive.ErrGone
		default:
		}
		if match = listening.FindStringSubmatch(b.Output()); match == nil {
			return errors.New("no WebDriver BiDi address was printed")
		}
		return nil
	}); err != nil {
		return err
	}
	socket, _, err := websocket.Dial(ctx, match[1]+"/session", nil)
	if err != nil {
		return err
	}
	socket.SetReadLimit(-1)
	b.conn = drive.NewConn(func() ([]byte, error) {
		_, message, err := socket.Read(context.Background())
		if err != nil {
			socket.CloseNow()
		}
		return message, err
	}, func(message []byte) error {
		return socket.Write(context.Background(), websocket.MessageText, message)
	})

	capabilities := drive.Params{"alwaysMatch": drive.Params{"acceptInsecureCerts": issuer == nil}}
	if err := b.conn.Call(ctx, "session.new", drive.Params{"capabilities": capabilities}, nil); err != nil {
		return err
	}
	windows, err := b.contexts(ctx, "chrome")
	if err != nil || len(windows) == 0 {
		return cmp.Or(err, errors.New("the browser has no window"))
	}
	b.window = drive.Page{Tab: &tab{conn: b.conn, context: windows[0].Context}}
	if issuer != nil {
		_, err = b.window.Eval(ctx, `(base64) => void Cc['@mozilla.org/security/x509certdb;1']
			.getService(Ci.nsIX509CertDB).addCertFromBase64(base64, 'C,,')`, issuer)
	}
	return err
}

// Output is what the browser has logged, console messages included.
func (b *Browser) Output() string { return b.output.String() }

// Quit lets the browser save its profile and exit. It is killed if ctx ends first.
func (b *Browser) Quit(ctx context.Context) error {
	_ = b.conn.Call(ctx, "browser.close", nil, nil) // It may exit before it answers.
	return b.Finish(ctx)
}
