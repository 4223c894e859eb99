package rig

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/tabwire/tabwire/internal/client/link"
)

// sharedTimings keep a shared browser from depending on how fast tests follow each other, or on how busy the machine is.
var sharedTimings = map[string]time.Duration{
	"BUTTON_SETTLE_MS":       0,
	"PAIRING_RATE_PERIOD_MS": 0,
	"DETAIL_WAIT_MS":         10 * time.Second,
	"PAGE_SPARSE_QUIET_MS":   time.Second,
	"PAGE_AWAY_MS":           2 * time.Second,
}

// Shared is [New] and [Rig.Browser] without the cost of starting a browser. The browser is linked
// to a host already. It is the test's alone until the test ends, and then goes to the next test
// with no site, card, grant, log entry, cookie or tab left. So a run starts only as many browsers
// as it has tests running at once.
//
// A test needs a browser of its own if it decides who hosts, changes a timing, restarts or reloads,
// or checks certificates. It also needs one to see buttons settle, or the limit on attempts to pair.
func Shared(t T) (*Rig, *Browser) {
	t.Helper()
	r := newRig(t)
	shared := takeShared(t, r.prefersFirefox())
	r.Port, r.isShared = shared.rig.Port, true
	b := shared.With(r)
	b.earlierConsole = len(b.wholeConsole())
	t.Cleanup(func() {
		isClean := false
		defer func() { shared.giveBack(isClean) }()
		isClean = !t.Failed() && !b.isAltered && b.clean() == shared.settings
	})
	return r, b
}

// needOwnBrowser refuses what only a browser that starts afterwards, or has no host yet, would notice.
func (r *Rig) needOwnBrowser(method string) {
	r.t.Helper()
	if r.isShared {
		r.t.Fatalf("%s has no effect on a shared browser: use rig.New and Rig.Browser", method)
	}
}

// A sharedBrowser outlives the test that started it.
type sharedBrowser struct {
	*Browser
	owner    *owner
	settings string // as they were at its start
}

// owner reports to the test that has the browser now, and keeps its cleanups for later.
type owner struct {
	T
	cleanups []func()
}

func (o *owner) Cleanup(cleanup func()) { o.cleanups = append(o.cleanups, cleanup) }

var idle struct {
	sync.Mutex
	browsers []*sharedBrowser
}

func takeShared(t T, isFirefox bool) *sharedBrowser {
	t.Helper()
	if s := takeIdle(isFirefox); s != nil {
		s.owner.T = t
		return s
	}
	s := &sharedBrowser{owner: &owner{T: t}}
	defer func() {
		if s.settings == "" {
			s.giveBack(false)
		}
	}()
	r := &Rig{t: s.owner, timings: sharedTimings, browsers: new([]*Browser)}
	r.Port = r.FreePort()
	host := link.New(r.Port, slog.New(slog.DiscardHandler))
	s.owner.Cleanup(host.Close)
	r.do("hosting", func(ctx context.Context) error {
		_, err := host.Connect(ctx)
		return err
	})
	s.Browser = r.newBrowser(isFirefox, nil)
	s.isAltered = false // by its timings, which are the same for every test
	s.settings = s.Popup().Eval(readSettings).String()
	return s
}

func takeIdle(isFirefox bool) *sharedBrowser {
	idle.Lock()
	defer idle.Unlock()
	i := slices.IndexFunc(idle.browsers, func(s *sharedBrowser) bool { return s.IsFirefox == isFirefox })
	if i < 0 {
		return nil
	}
	s := idle.browsers[i]
	idle.browsers = slices.Delete(idle.browsers, i, i+1)
	return s
}

// giveBack keeps a clean browser for the next test, and ends any other.
func (s *sharedBrowser) giveBack(isClean bool) {
	if !isClean {
		runCleanups(s.owner.cleanups)
		return
	}
	idle.Lock()
	defer idle.Unlock()
	idle.browsers = slices.Insert(idle.browsers, 0, s)
}

func stopShared() {
	for _, s := range idle.browsers {
		s.owner.T = new(program)
		s.giveBack(false)
	}
}

const readSettings = readView + `.then(({browser, paused, link}) => [browser, paused, link.port, link.connected])`

// forgetEverything answers and revokes as a user would, so that the running worker forgets too.
const forgetEverything = `async () => {
	const {cards, sites} = await ` + readView + `;
	for (const {id} of cards) await chrome.runtime.sendMessage({do: 'deny', card: id, note: ''});
	for (const {id} of sites) await chrome.runtime.sendMessage({do: 'revokeSite', site: id});
	const {write} = await import('/core/stored/database.js');
	await write('log', (log) => log.clear());
	const [own, tabs] = [await chrome.tabs.getCurrent(), await chrome.tabs.query({})];
	const blank = tabs.find(({index}) => index === 0); // A browser would quit with its last tab.
	await chrome.tabs.remove(tabs.map(({id}) => id).filter((id) => id !== own.id && id !== blank.id));
}`

// clean removes what a test has left, once its clients have gone. It returns the browser's settings.
func (b *Browser) clean() (settings string) {
	b.rig.t.Helper()
	if b.isPopupAltered {
		b.ClosePopup()
	}
	popup := b.Popup()
	popup.Wait(readView + `.then((view) => view.link.clients === 0)`)
	popup.Eval(forgetEverything)
	b.rig.do("clearing cookies", b.engine.ClearCookies)
	popup.Navigate(b.ExtensionURL("popup.html"))
	return popup.Eval(readSettings).String()
}
