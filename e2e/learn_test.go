package e2e

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/crypto"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	"github.com/tabwire/tabwire/protocol"
)

const (
	watchingCard = "is being watched"
	reviewCard   = "would get this recording"
)

// Most of these look like words, so only knowing where they are kept can hide them.
var plantedSecrets = map[string]string{
	"password": "marmalade", "cookie": "gooseberry", "local": "blackcurrantcordial", "session": "elderflower",
	"path": "k3J9xQ7mZp2Lw8Rt", "query": "rhubarb", "json": "damson", "code": "481516", "header": "quince",
}

const pageOfSecrets = `<!doctype html>
<form method="post" action="/signin"><input type="password" name="word" aria-label="word"><input autocomplete="one-time-code" name="n"></form>
<script>
localStorage.setItem('drink', 'blackcurrantcordial');
sessionStorage.setItem('state', JSON.stringify({refreshToken: 'elderflower'}));
const post = (path, body, headers) => fetch(path, {method: 'POST', body: JSON.stringify(body), headers});
window.use = () => Promise.all([
	post('/with-password', {a: document.forms[0].word.value}),
	post('/with-encoded-password', {a: btoa(document.forms[0].word.value)}),
	post('/with-code', {a: document.forms[0].n.value}),
	post('/notes/gooseberry?a=blackcurrantcordial', {b: ['see elderflower'], gooseberry: 1, kept: 'plain text'}),
	post('/files/k3J9xQ7mZp2Lw8Rt/copy?api_key=rhubarb', {deep: {secret: {value: 'damson'}}, back: '/x?api_key=rhubarb'}, {'X-Api-Key': 'quince'}),
	fetch('/as-text', {method: 'POST', body: '<a>damson</a>'}),
	fetch('/diary'),
]).then(() => true);
</script>`

func TestLearningHandsOverNoSecret(t *testing.T) {
	r, b := rig.Shared(t)
	site := r.Serve("shop.test", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		http.SetCookie(w, &http.Cookie{Name: "who", Value: plantedSecrets["cookie"], HttpOnly: true, Path: "/"})
		_, _ = io.WriteString(w, pageOfSecrets)
	}))
	c := dialRaw(t, r)
	c.must(c.introduce(`{"name": "shop", "domains": ["shop.test"], "capabilities": ["learn"]}`))
	learn := func(card string) (recording string, err error) {
		stream, err := c.Open(t.Context(), protocol.Head{Op: protocol.OpLearn, Card: card}, nil, true)
		if err != nil {
			return "", err
		}
		if err := stream.Answer(t.Context(), new(struct{}), nil); err != nil {
			return "", err
		}
		data, err := io.ReadAll(stream)
		return string(data), err
	}
	wantRefusal := func(err error, code string) {
		t.Helper()
		if err == nil || !strings.HasPrefix(err.Error(), code) {
			t.Fatalf("got %v, want %s", err, code)
		}
	}
	_, err := learn("")
	wantRefusal(err, bridge.CodePairingRequired)

	nonce := crypto.Random[crypto.ClientNonce]()
	code, standing, err := c.exchange(nonce, nonce)
	c.must(err)
	shared := make(chan string, 1)
	go func() {
		recording, err := learn(standing.Card)
		if err != nil {
			recording = err.Error()
		}
		shared <- recording
	}()
	b.Popup().Click(code, "Start")
	b.Popup().Text(watchingCard)
	wantRefusal(c.call(protocol.Head{Op: protocol.OpFetch, Method: "GET", URL: site.URL("/")}, new(protocol.Response)), bridge.CodeCapabilityDenied)

	tab := b.Open(site.URL("/"))
	tab.Fill("", "word", plantedSecrets["password"])
	tab.Fill("", "n", plantedSecrets["code"])
	tab.Eval(`use()`)
	tab.Eval(`(url) => fetch(url, {mode: 'no-cors'}).then(() => true)`, site.URLAt("other.test", "/to-another-domain"))
	b.Open(site.URLAt("other.test", "/on-another-domain")).Eval(`async (site) => {
		await fetch(site + '/from-another-tab', {mode: 'no-cors'});
		await new Promise((onload) => document.body.append(Object.assign(document.createElement('iframe'), {src: site + '/in-a-frame', onload})));
	}`, site.URL(""))
	b.Popup().WaitText("8 requests so far")
	b.Popup().Wait(`async () => await chrome.action.getBadgeText({}) === '●8'`)
	b.StopLearning()
	b.Popup().Click(reviewCard, "GET /diary")
	if len(shared) > 0 {
		t.Fatalf("before Share, the client got %s", <-shared)
	}
	b.Popup().Click(reviewCard, "Share")

	recording := <-shared
	for where, secret := range plantedSecrets {
		if strings.Contains(recording, secret) {
			t.Errorf("the recording has the secret of the %s", where)
		}
	}
	for _, absent := range []string{"/with-", "another", "in-a-frame", "diary"} {
		if strings.Contains(recording, absent) {
			t.Errorf("the recording has %q", absent)
		}
	}
	for _, present := range []string{"plain text", "/files/‹secret›/copy", "/as-text", `"hosts":["other.test"]`, `"passwords":3`} {
		if !strings.Contains(recording, present) {
			t.Errorf("the recording lacks %q", present)
		}
	}
	if t.Failed() {
		t.Log(recording)
	}
	_, err = learn(standing.Card)
	wantRefusal(err, bridge.CodePairingRequired) // One Start allows one recording.
}

// It lists what is left of learning: in the worker, in the browser's records, and in the tabs.
const leftOfLearning = `async () => {
	const tabs = await chrome.tabs.query({url: '*://shop.test/*'});
	const scripts = await Promise.all(tabs.map(({id}) => chrome.scripting.executeScript({target: {tabId: id}, func: () => globalThis.isWatchedByTabwire})));
	return [
		...['onBeforeRequest', 'onSendHeaders', 'onResponseStarted'].filter((name) => chrome.webRequest[name].hasListeners()),
		...(await chrome.scripting.getRegisteredContentScripts()).map(() => 'registration'),
		...scripts.filter(([{result}]) => result).map(() => 'script'),
	].join(' ');
}`

func TestLearningEndsWithNothingHandedOver(t *testing.T) {
	r := rig.New(t)
	site, b := r.Serve("shop.test", nil), r.Chromium()
	// This site keeps the host permission, so that the test can look into the tab afterwards.
	b.Pair(bridge.Site{Name: "keeper", Domains: []string{site.Host}}, rig.Ask)
	tab := b.Open(site.URL("/"))
	for _, c := range []struct {
		name, stderr string
		end          func(*rig.Browser, *rig.Process)
	}{
		{"Discard", "approval_denied: .*discarded", func(b *rig.Browser, _ *rig.Process) {
			b.StopLearning()
			b.Popup().Click(reviewCard, "Discard")
		}},
		{"Revoke", "approval_denied: .*revoked", func(b *rig.Browser, _ *rig.Process) { b.Popup().Click("until this recording ends", "Revoke") }},
		{"the client leaves", "", func(_ *rig.Browser, command *rig.Process) { command.Signal(os.Interrupt) }},
		{"Pause", "paused", func(b *rig.Browser, _ *rig.Process) { b.Popup().Click("", "Pause") }},
	} {
		t.Run(c.name, func(t *testing.T) {
			r, b := r.For(t), b.For(t)
			command := b.StartLearning(site.URL("/"))
			tab.Eval(`fetch('/orders').then(() => true)`)
			worker := b.DebugWorker()
			if left := worker.Eval(leftOfLearning).String(); left != "onBeforeRequest onSendHeaders onResponseStarted registration script" {
				t.Fatalf("while it watches, there is %q", left)
			}
			c.end(b, command)
			wantNothingLearned(t, r, b, command, c.stderr)
		})
	}
}

func wantNothingLearned(t *testing.T, r *rig.Rig, b *rig.Browser, command *rig.Process, stderr string) {
	t.Helper()
	outcome := command.Wait()
	if outcome.Exit == 0 {
		t.Errorf("it succeeded: %+v", outcome)
	}
	rig.WantOutcome(t, outcome, outcome.Exit, "^$", stderr)
	b.DebugWorker().Wait(`async () => await (` + leftOfLearning + `)() === ''`)
	b.Popup().WaitGone("recording")
	b.Popup().WaitGone(watchingCard)
	if files, _ := filepath.Glob(filepath.Join(r.Home, "sites", "*")); len(files) > 0 {
		t.Errorf("it wrote %s", files)
	}
}

func TestLearningThatNobodyEndsLapses(t *testing.T) {
	r := rig.New(t)
	r.SetTiming("LEARN_WATCH_MS", time.Second)
	r.SetTiming("LEARN_REVIEW_MS", time.Second)
	site, b := r.Serve("shop.test", nil), r.Chromium()
	command := b.StartLearning(site.URL("/"))
	wantNothingLearned(t, r, b, command, "approval_required: .*in time")
	// The extension gives its access back last, after the card has gone.
	b.Popup().Wait(`async () => (await chrome.permissions.getAll()).origins.length === 0`)
}
