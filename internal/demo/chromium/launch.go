// Package chromium runs a headless Chromium-family browser with an unpacked
// extension, over the DevTools protocol. The browser can reach loopback only,
// and every name under .test leads there.
package chromium

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tabwire/tabwire/internal/demo/drive"
)

// Options say what to launch.
type Options struct {
	Program   string   // from Find
	Profile   string   // a folder of the caller's, new or from an earlier launch
	Extension string   // the absolute path of the unpacked extension
	Flags     []string // added last, so they win
}

// Browser is a running browser.
type Browser struct {
	*drive.Process
	conn        *drive.Conn
	output      drive.Output
	profile     string
	extensionID string
}

// Launch starts a browser and returns once the extension's worker runs.
func Launch(ctx context.Context, options Options) (*Browser, error) {
	b := &Browser{profile: options.Profile}
	if err := b.start(options); err != nil {
		return nil, fmt.Errorf("starting %s: %w", options.Program, err)
	}
	err := b.loadExtension(ctx, options.Extension)
	if err == nil {
		_, err = b.worker(ctx)
	}
	if err != nil {
		b.Kill()
		return nil, fmt.Errorf("starting %s: %w%s", options.Program, err, lastLine(b.Output()))
	}
	return b, nil
}

func flags(options Options) []string {
	toLoad := options.Extension
	if remembersExtension(options.Profile) {
		// A second load replaces the worker while it starts, which now and then leaves the extension with none.
		// The flag stays, empty, to override the one that Debian's start script adds.
		toLoad = ""
	}
	all := []string{
		"--headless", "--disable-gpu", "--window-size=1100,900",
		"--user-data-dir=" + options.Profile, "--no-first-run", "--no-default-browser-check",
		"--password-store=basic", "--use-mock-keychain", "--enable-logging=stderr",
		// Each of these would start a renderer as a spare, or for a toolbar that nobody sees.
		"--disable-features=SpareRendererForSitePerProcess,WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI",
		"--remote-debugging-pipe", "--enable-unsafe-extension-debugging", "--load-extension=" + toLoad,

		"--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE ::1, EXCLUDE localhost",
		"--no-proxy-server", "--disable-quic", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--disable-default-apps", "--disable-component-extensions-with-background-pages",
	}
	if os.Geteuid() == 0 {
		all = append(all, "--no-sandbox") // Chromium refuses to run as root otherwise.
	}
	return append(append(all, options.Flags...), "about:blank")
}

// start talks over pipes, not a port: no other program can take the browser
// over, and it exits when this process does.
func (b *Browser) start(options Options) error {
	scratch := filepath.Join(options.Profile, "tmp")
	if err := os.MkdirAll(scratch, 0o700); err != nil {
		return err
	}
	theirInput, commands, err := os.Pipe()
	if err != nil {
		return err
	}
	defer theirInput.Close()
	answers, theirOutput, err := os.Pipe()
	if err != nil {
		commands.Close()
		return err
	}
	defer theirOutput.Close()

	reader := bufio.NewReader(answers)
	b.conn = drive.NewConn(func() ([]byte, error) {
		message, err := reader.ReadBytes(0)
		if err != nil {
			answers.Close()
			commands.Close()
		}
		return bytes.TrimSuffix(message, []byte{0}), err
	}, func(message []byte) error {
		_, err := commands.Write(append(message, 0))
		return err
	})

	cmd := exec.Command(options.Program, flags(options)...)
	// Keep crash reports and caches out of the user's own browser folders.
	cmd.Env = append(os.Environ(), "XDG_CONFIG_HOME="+scratch, "XDG_CACHE_HOME="+scratch)
	cmd.Stdout, cmd.Stderr = &b.output, &b.output
	if err := passPipes(cmd, theirInput, theirOutput); err != nil {
		return err
	}
	b.Process, err = drive.Start(cmd)
	return err
}

// Output is what the browser has logged, console messages included.
func (b *Browser) Output() string { return b.output.String() }

// Quit lets the browser save its profile and exit. It is killed if ctx ends first.
func (b *Browser) Quit(ctx context.Context) error {
	_ = b.conn.Call(ctx, "Browser.close", nil, nil) // It may exit before it answers.
	return b.Finish(ctx)
}

// Kill ends the browser as a crash would.
func (b *Browser) Kill() {
	b.Process.Kill()
	// Only a clean exit removes the folder that holds the profile's socket.
	if socket, err := os.Readlink(filepath.Join(b.profile, "SingletonSocket")); err == nil {
		folder := filepath.Dir(socket)
		for _, path := range []string{socket, filepath.Join(folder, "SingletonCookie"), folder} {
			_ = os.Remove(path)
		}
	}
}

func lastLine(output string) string {
	output = strings.TrimSpace(output)
	if output == "" {
		return ""
	}
	return fmt.Sprintf("; it last said %q", output[strings.LastIndexByte(output, '\n')+1:])
}
