package rig

import (
	"context"
	"fmt"
	"os"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/rig/firefox"
	"github.com/tabwire/tabwire/internal/demo/chromium"
	"github.com/tabwire/tabwire/internal/demo/drive"
)

// engine is a running browser of either family.
type engine interface {
	NewTab(context.Context) (drive.Tab, error)
	TabURLs(context.Context) ([]string, error)
	ClearCookies(context.Context) error
	ExtensionURL(file string) string
	ReloadExtension(context.Context) error
	StopWorker(context.Context) error
	Quit(context.Context) error
	Kill()
	PID() int
	Output() string
}

func (b *Browser) launch(ctx context.Context) (engine, error) {
	if b.IsFirefox {
		return firefox.Launch(ctx, b.profile, b.Extension, b.rig.issuer.certificate())
	}
	program, err := chromium.Find()
	if err != nil {
		return nil, fmt.Errorf("%w. %s", err, chromium.InstallAdvice())
	}
	flags := append([]string{b.rig.issuer.chromiumFlag()}, b.flags...)
	return chromium.Launch(ctx, chromium.Options{Program: program, Profile: b.profile, Extension: b.Extension, Flags: flags})
}

// startPatience is longer than other waits, because Firefox can take minutes to start on a busy machine.
const startPatience = 5 * Patience

func prepareFirefox(profile string) error {
	ctx, cancel := context.WithTimeout(context.Background(), startPatience)
	defer cancel()
	return firefox.PrepareProfile(ctx, profile)
}

// firefoxTests holds the names of the top-level tests that called InFirefox.
var firefoxTests sync.Map

// InFirefox runs tests as subtests of t, a top-level test, with Firefox as the browser of [Shared] and [Rig.Browser].
func InFirefox(t *testing.T, tests ...func(*testing.T)) {
	firefoxTests.Store(t.Name(), true)
	runInParallel(t)
	// Each test that runs beside another needs a further Firefox, whose start costs as much as ten tests.
	running := make(chan struct{}, 2)
	for _, test := range tests {
		name := runtime.FuncForPC(reflect.ValueOf(test).Pointer()).Name()
		t.Run(name[strings.LastIndexByte(name, '.')+1:], func(t *testing.T) {
			t.Parallel()
			running <- struct{}{}
			t.Cleanup(func() { <-running })
			test(t)
		})
	}
}

func (r *Rig) prefersFirefox() bool {
	return r.isListedForFirefox() || os.Getenv("TABWIRE_TEST_BROWSER") == "firefox"
}

func (r *Rig) isListedForFirefox() bool {
	top, _, _ := strings.Cut(r.t.Name(), "/")
	_, listed := firefoxTests.Load(top)
	return listed
}
