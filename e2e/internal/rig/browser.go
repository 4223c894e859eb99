package rig

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig/firefox"
	"github.com/tabwire/tabwire/internal/demo/chromium"
	"github.com/tabwire/tabwire/internal/demo/drive"
)

// Browser is a profile with the extension, and the browser that runs on it. It
// can reach loopback only. Its prompts for access to a site are answered yes,
// and no debugger is on the worker unless [Browser.DebugWorker] puts one there.
type Browser struct {
	IsFirefox bool
	// Extension is the folder that the extension is loaded from.
	Extension string

	rig *Rig
	*session
}

// session is shared by a Browser and its copies for subtests.
type session struct {
	profile string
	flags   []string
	engine  engine // nil while stopped
	popup   drive.Tab
	console string // of earlier runs
	// earlierConsole is how much of the console is from earlier tests.
	earlierConsole int
	// These are set by what a shared browser, or the tab of its popup, must not pass on to the next test.
	isAltered, isPopupAltered bool
}

// Browser starts a browser on a new profile: Chromium, unless the test is run in Firefox.
func (r *Rig) Browser() *Browser {
	r.t.Helper()
	return r.newBrowser(r.prefersFirefox(), nil)
}

// Chromium is Browser for a test that needs Chromium, with further flags.
func (r *Rig) Chromium(flags ...string) *Browser {
	r.t.Helper()
	return r.newBrowser(false, flags)
}

// ChromiumWith starts Chromium with another extension in place of tabwire's.
func (r *Rig) ChromiumWith(extension fs.FS) *Browser {
	r.t.Helper()
	b := &Browser{Extension: r.TempDir(), rig: r, session: &session{profile: r.TempDir()}}
	r.must(os.CopyFS(b.Extension, extension), "writing the extension")
	r.t.Cleanup(b.Kill)
	b.Start()
	return b
}

// Firefox is Browser for a test that needs Firefox.
func (r *Rig) Firefox() *Browser {
	r.t.Helper()
	return r.newBrowser(true, nil)
}

func (r *Rig) newBrowser(isFirefox bool, flags []string) *Browser {
	r.t.Helper()
	b := &Browser{IsFirefox: isFirefox, Extension: r.TempDir(), rig: r, session: &session{profile: r.TempDir(), flags: flags}}
	b.writeExtension()
	if isFirefox {
		r.must(os.CopyFS(b.profile, os.DirFS(r.prepare("a Firefox profile", prepareFirefox))), "copying the profile")
	}
	r.t.Cleanup(func() {
		b.Kill()
		if r.t.Failed() && b.Console() != "" {
			r.t.Logf("the browser's console:\n%s", b.Console())
		}
	})
	b.Start()
	*r.browsers = append(*r.browsers, b)
	if r.hasHost() {
		b.WaitConnected()
	} else {
		b.View() // The extension is up.
	}
	return b
}

// For returns the same browser reporting to a subtest.
func (b *Browser) For(t T) *Browser { return b.With(b.rig.For(t)) }

// With returns the same browser, whose PairCommand and Reinstall run the binary of r. See [Rig.Released].
func (b *Browser) With(r *Rig) *Browser {
	shared := *b
	shared.rig = r
	return &shared
}

// Start starts the browser again after Quit or Kill. Its tabs are gone.
func (b *Browser) Start() {
	b.rig.t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), startPatience)
	defer cancel()
	started, err := b.launch(ctx)
	b.rig.must(err, "starting the browser")
	b.engine = started
}

// Quit closes the browser as a user does.
func (b *Browser) Quit() {
	b.rig.t.Helper()
	b.rig.do("quitting the browser", b.engine.Quit)
	b.Kill()
}

// Restart is Quit, then Start.
func (b *Browser) Restart() {
	b.rig.t.Helper()
	b.Quit()
	b.Start()
}

// Kill ends the browser as a crash does. A browser saves cookies and site access
// only every 10 to 30 seconds, so Restart first if those must outlive the crash.
func (b *Browser) Kill() {
	if b.engine != nil {
		b.engine.Kill()
		b.console, b.engine, b.popup, b.isAltered = b.wholeConsole(), nil, nil, true
	}
}

// PID is the browser's main process. On Unix it is also the group of all its processes.
func (b *Browser) PID() int { return b.engine.PID() }

var consoleLine = regexp.MustCompile(`:CONSOLE[:(]|^console\.\w+: ("|\(|new )|^JavaScript error: (moz-extension|http)`)

// Console is what pages and the extension have logged, uncaught errors included.
func (b *Browser) Console() string { return b.wholeConsole()[b.earlierConsole:] }

func (b *Browser) wholeConsole() string {
	if b.engine == nil {
		return b.console
	}
	var console strings.Builder
	for line := range strings.Lines(b.engine.Output()) {
		if consoleLine.MatchString(line) {
			console.WriteString(line)
		}
	}
	return b.console + console.String()
}

// StopWorker stops the extension's background, as the browser does to an idle
// one. It closes the tab of [Browser.Popup] first, which would wake it at once.
func (b *Browser) StopWorker() {
	b.rig.t.Helper()
	b.ClosePopup()
	b.rig.do("stopping the worker", b.engine.StopWorker)
}

// ReloadExtension loads the extension afresh from its folder. Its pages close.
func (b *Browser) ReloadExtension() {
	b.rig.t.Helper()
	b.ClosePopup()
	b.isAltered = true
	b.rig.do("reloading the extension", b.engine.ReloadExtension)
}

// Open opens url in a new tab, in front, and waits for it to load.
func (b *Browser) Open(url string) *Tab {
	b.rig.t.Helper()
	return b.open(b.engine.NewTab, url)
}

// OpenInContainer is Open in a new container. It needs Firefox.
func (b *Browser) OpenInContainer(url string) *Tab {
	b.rig.t.Helper()
	b.isAltered = true
	return b.open(b.engine.(*firefox.Browser).NewContainerTab, url)
}

func (b *Browser) open(newTab func(context.Context) (drive.Tab, error), url string) *Tab {
	b.rig.t.Helper()
	var opened drive.Tab
	b.rig.do("opening a tab", func(ctx context.Context) (err error) {
		opened, err = newTab(ctx)
		return err
	})
	tab := b.tab(opened)
	tab.Navigate(url)
	return tab
}

// ExtensionURL is the address of one of the extension's files, such as "dashboard.html".
func (b *Browser) ExtensionURL(file string) string { return b.engine.ExtensionURL(file) }

// TabURLs lists what every tab shows, whoever opened it.
func (b *Browser) TabURLs() (urls []string) {
	b.rig.t.Helper()
	b.rig.do("listing tabs", func(ctx context.Context) (err error) {
		urls, err = b.engine.TabURLs(ctx)
		return err
	})
	return urls
}

func (b *Browser) chromium() *chromium.Browser {
	b.rig.t.Helper()
	if b.IsFirefox {
		if test, isTest := b.rig.t.(testing.TB); isTest && !b.rig.isListedForFirefox() {
			test.Skip("this test needs Chromium")
		}
		b.rig.t.Fatalf("this test needs Chromium")
	}
	return b.engine.(*chromium.Browser)
}

// DebugWorker attaches a debugger to Chromium's worker, for Eval, Wait and
// DevTools. It keeps the worker awake. For the extension's APIs and storage,
// [Browser.Popup] does as well, in any browser.
func (b *Browser) DebugWorker() *Tab {
	b.rig.t.Helper()
	b.isAltered = true
	var worker drive.Tab
	b.rig.do("attaching to the worker", func(ctx context.Context) (err error) {
		worker, err = b.chromium().DebugWorker(ctx)
		return err
	})
	return b.tab(worker)
}

// DevTools runs a DevTools protocol command on Chromium as a whole.
func (b *Browser) DevTools(method string, params map[string]any) Value {
	b.rig.t.Helper()
	b.isAltered = true
	return b.rig.devTools(b.chromium(), method, params)
}

// DebugPort is where other tools can attach to a Chromium that was started with
// --remote-debugging-port=0.
func (b *Browser) DebugPort() int {
	b.rig.t.Helper()
	text, err := os.ReadFile(filepath.Join(b.profile, "DevToolsActivePort"))
	b.rig.must(err, "finding the debugging port")
	line, _, _ := strings.Cut(string(text), "\n")
	port, err := strconv.Atoi(line)
	b.rig.must(err, "finding the debugging port")
	return port
}
