// Package rig runs tabwire for real: a browser with the extension, sites on
// loopback, library clients and the binary.
//
//	r, b := rig.Shared(t)                   // its own home, and a browser that runs already
//	site := r.Serve("shop.test", handler)   // or ServeTLS; it records what it receives
//	b.Open(site.URL("/login"))
//	client := b.Pair(bridge.Site{Name: "shop", Domains: []string{"shop.test"}}, rig.Ask)
//
//	call := r.Go(client, "POST", site.URL("/orders"), "tea")
//	b.Popup().Click("/orders", "Allow once")
//	call.Wait().Want(200)
//	site.WantCount("POST /orders", 1)
//
// Start a new test with [Shared], because starting a browser costs more than most
// tests do. A test that needs no browser, or one of its own, starts with [New]:
//
//	r := rig.New(t)                         // its own port too
//	b := r.Browser()                        // a new profile; call it again for another
//	host := r.Host()                        // without this, the first client hosts
//
// All of these return once the browser has its link to the host, if there is a host.
//
// Methods wait up to [Patience] for what they need and fail the test if they
// cannot, so call them from the test's own goroutine. Everything is stopped and
// removed when the test ends. A failed test logs the browser's console.
//
// Tests run in parallel, so a test must not change this process's environment or
// working folder: see [Rig.ExtraEnv]. Shorten a long wait of the extension with
// [Rig.SetTiming]. [Rig.Released] gives the released binary and extension.
//
// A test that keeps to [Shared] or [Rig.Browser] also runs in Firefox: list it
// with [InFirefox], or set TABWIRE_TEST_BROWSER=firefox. A program that is not
// a test uses [Program].
package rig

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/demo/drive"
	"github.com/tabwire/tabwire/internal/dev/testkit"
)

// Patience bounds each wait. It is long because it matters only when a test
// fails, or on a very busy machine.
const Patience = 60 * time.Second

// T is the part of [testing.TB] that the rig needs.
type T interface {
	Name() string
	Helper()
	Logf(format string, args ...any)
	Fatalf(format string, args ...any)
	Failed() bool
	Cleanup(func())
}

// Rig is one user's machine.
type Rig struct {
	// Port is TABWIRE_PORT. In a rig from [New], nothing listens there until a client does.
	Port int
	// Home is TABWIRE_HOME. It may be changed before anything uses it.
	Home string
	// ExtraEnv holds further NAME=value settings for the programs that the rig
	// starts. It stands in for t.Setenv, which a parallel test cannot use.
	ExtraEnv []string

	t        T
	released bool
	isShared bool        // it came from Shared
	browsers *[]*Browser // those that it has started
	timings  map[string]time.Duration
	issuer   *issuer // nil if browsers accept every certificate
}

// New returns a rig with a port and a home of its own, and no browser yet. In a
// top-level test it also calls t.Parallel.
func New(t T) *Rig {
	t.Helper()
	r := newRig(t)
	r.Port = r.FreePort()
	return r
}

func newRig(t T) *Rig {
	t.Helper()
	runInParallel(t)
	r := &Rig{t: t, browsers: new([]*Browser)}
	r.Home = r.TempDir()
	return r
}

// For returns the same rig reporting to a subtest. See also [Browser.For].
func (r *Rig) For(t T) *Rig {
	shared := *r
	shared.t = t
	return &shared
}

// OnAnotherPort returns a rig with a port and a home of its own, whose browsers trust the same servers.
func (r *Rig) OnAnotherPort() *Rig {
	other := *r
	other.Port, other.Home, other.browsers = r.FreePort(), r.TempDir(), new([]*Browser)
	return &other
}

// FreePort returns a port that stays free until the test ends, even while
// nothing listens on it.
func (r *Rig) FreePort() int {
	r.t.Helper()
	return testkit.FreePort(r.t)
}

// TempDir returns a new folder, which is removed when the test ends.
func (r *Rig) TempDir() string {
	r.t.Helper()
	dir, err := os.MkdirTemp("", "tabwire-rig-")
	r.must(err, "making a folder")
	r.t.Cleanup(func() {
		// A killed browser's helpers may write for a moment longer.
		r.do("removing a folder", func(ctx context.Context) error {
			return drive.Poll(ctx, func() error { return os.RemoveAll(dir) })
		})
	})
	return dir
}

// Config writes config.toml, formatted as by [fmt.Sprintf].
func (r *Rig) Config(format string, args ...any) {
	r.t.Helper()
	r.must(os.MkdirAll(r.Home, 0o700), "making the home folder")
	r.must(os.WriteFile(filepath.Join(r.Home, "config.toml"), fmt.Appendf(nil, format, args...), 0o600), "writing the config")
}

// SiteFile writes sites/NAME.toml, formatted as by [fmt.Sprintf].
func (r *Rig) SiteFile(name, format string, args ...any) {
	r.t.Helper()
	r.must(home.WriteFile(filepath.Join(r.Home, "sites", name+".toml"), fmt.Appendf(nil, format, args...)), "writing a site file")
}

// Context ends after [Patience], or with the test.
func (r *Rig) Context() context.Context {
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	r.t.Cleanup(cancel)
	return ctx
}

// Until waits for done to return true. what completes "waiting for".
func (r *Rig) Until(what string, done func() bool) {
	r.t.Helper()
	r.do("waiting for "+what, func(ctx context.Context) error {
		return drive.Poll(ctx, func() error {
			if !done() {
				return errors.New("it did not happen in time")
			}
			return nil
		})
	})
}

// do runs act with a deadline, and fails the test if it fails.
func (r *Rig) do(doing string, act func(context.Context) error) {
	r.t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	defer cancel()
	r.must(act(ctx), doing)
}

func (r *Rig) must(err error, doing string) {
	r.t.Helper()
	if err != nil {
		r.t.Fatalf("%s: %v", doing, err)
	}
}
