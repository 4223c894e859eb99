// Package tour shows the whole path of a request, with nothing simulated: the
// sample shop, a real browser, the real extension and the library.
package tour

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/robustio"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/demo/chromium"
	"github.com/tabwire/tabwire/internal/demo/drive"
	"github.com/tabwire/tabwire/internal/demo/shop"
)

const (
	shopHost  = "shop.test"
	otherHost = "elsewhere.test"
	timeLimit = 2 * time.Minute
)

type tour struct {
	out      io.Writer
	shop     *net.TCPAddr
	browser  *chromium.Browser
	client   *bridge.Client
	callTool CallTool
}

// CallTool calls the only tool of a site file through client. Named tools are in a higher layer, so the command supplies it.
type CallTool func(ctx context.Context, siteFile string, client *bridge.Client) (result string, err error)

// Run tells out of each step, and fails if one does not go as it should. It
// uses a throwaway browser profile, home folder and port.
func Run(ctx context.Context, out io.Writer, callTool CallTool) error {
	ctx, cancel := context.WithTimeout(ctx, timeLimit)
	defer cancel()
	program, err := chromium.Find()
	if err != nil {
		return noBrowser(err)
	}
	dir, err := os.MkdirTemp("", "tabwire-demo-")
	if err != nil {
		return err
	}
	defer func() { _ = robustio.RemoveAll(dir) }() // On Windows the browser's helpers hold files for a moment longer.

	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		return err
	}
	server := &http.Server{Handler: shop.New()}
	go func() { _ = server.Serve(listener) }()
	defer server.Close()
	t := &tour{out: out, callTool: callTool, shop: listener.Addr().(*net.TCPAddr)}
	t.say("1. A sample shop with a login runs at %s", t.url(shopHost, "/"))

	port, err := freePort()
	if err != nil {
		return err
	}
	extension := filepath.Join(dir, "extension")
	if err := bridge.InstallExtension(extension, bridge.WithPort(port)); err != nil {
		return err
	}
	t.say("2. Starting %s, with the extension, on a throwaway profile", program)
	t.browser, err = chromium.Launch(ctx, chromium.Options{Program: program, Profile: filepath.Join(dir, "profile"), Extension: extension})
	if err != nil {
		return noBrowser(err)
	}
	defer t.browser.Kill()

	site := bridge.Site{Name: "shop", Domains: []string{shopHost}}
	t.client, err = bridge.New(site, bridge.WithPort(port), bridge.WithHome(filepath.Join(dir, "home")))
	if err != nil {
		return err
	}
	defer t.client.Close()

	for _, step := range []func(context.Context) error{t.signIn, t.pair, t.compare, t.stray, t.useTool} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	t.say("\nThe session cookie never left the browser. To use your own browser, run: tabwire setup")
	return nil
}

func (t *tour) signIn(ctx context.Context) error {
	t.say("3. Signing in to the shop in that browser, as %q", shop.User)
	page, err := t.open(ctx, t.url(shopHost, "/"))
	if err != nil {
		return err
	}
	return shop.SignIn(ctx, page)
}

func (t *tour) pair(ctx context.Context) error {
	popup, err := t.open(ctx, t.browser.ExtensionURL("popup.html"))
	if err != nil {
		return err
	}
	// A client waits only briefly for a browser, and this one has just started.
	for {
		_, err = t.get(ctx, t.client.HTTPClient(), shopHost)
		if err == nil {
			return errors.New("a request went through before pairing")
		}
		if failure.From(err).Code != bridge.CodeNoBrowser || ctx.Err() != nil {
			break
		}
	}
	code := failure.From(err).PairCode
	if code == "" {
		return err
	}
	t.say("4. Pairing: the client shows the code %s. Clicking Approve on the card that shows the same", code)
	if err := popup.Click(ctx, code, "Approve"); err != nil {
		return fmt.Errorf("approving in the popup: %w", err)
	}
	return t.client.Pair(ctx, bridge.PairOptions{})
}

func (t *tour) compare(ctx context.Context) error {
	t.say("5. GET %s", t.url(shopHost, "/api/orders"))
	plain := &http.Client{Transport: &http.Transport{
		DisableKeepAlives: true,
		DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, t.shop.String())
		},
	}}
	for _, way := range []struct {
		name   string
		client *http.Client
		want   int
	}{
		{"without tabwire:", plain, http.StatusUnauthorized},
		{"with tabwire:", t.client.HTTPClient(), http.StatusOK},
	} {
		got, err := t.get(ctx, way.client, shopHost)
		if err != nil {
			return err
		}
		t.say("     %-16s %d %s", way.name, got.status, got.body)
		if got.status != way.want {
			return fmt.Errorf("the shop should have answered %d", way.want)
		}
	}
	return nil
}

func (t *tour) stray(ctx context.Context) error {
	t.say("6. GET %s, which was not approved", t.url(otherHost, "/api/orders"))
	_, err := t.get(ctx, t.client.HTTPClient(), otherHost)
	if err == nil || failure.From(err).Code != bridge.CodeDomainDenied {
		return cmp.Or(err, errors.New("a request outside the approved domain went through"))
	}
	t.say("     %-16s %v", "with tabwire:", failure.From(err))
	return nil
}

const siteFile = `url = %q

[tools.list_open_orders]
description = "List the orders that are still open."
path = "api/orders"
jq = '.[] | select(.status == "open") | {id, product}'`

func (t *tour) useTool(ctx context.Context) error {
	text := fmt.Sprintf(siteFile, t.url(shopHost, "/"))
	t.say("7. This site file gives the shop a tool of its own, for a model or a script:\n")
	t.say("     %s\n", strings.ReplaceAll(strings.ReplaceAll(text, "\n", "\n     "), "     \n", "\n"))
	result, err := t.callTool(ctx, text, t.client)
	if err == nil {
		t.say("     list_open_orders: %s", result)
	}
	return err
}

type answer struct {
	status int
	body   string
}

func (t *tour) get(ctx context.Context, client *http.Client, host string) (answer, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, t.url(host, "/api/orders"), nil)
	if err != nil {
		return answer{}, err
	}
	response, err := client.Do(request)
	if err != nil {
		return answer{}, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return answer{response.StatusCode, strings.TrimSpace(string(body))}, err
}

func (t *tour) open(ctx context.Context, url string) (drive.Page, error) {
	tab, err := t.browser.NewTab(ctx)
	if err != nil {
		return drive.Page{}, err
	}
	return drive.Page{Tab: tab}, tab.Navigate(ctx, url)
}

func (t *tour) url(host, path string) string {
	return fmt.Sprintf("http://%s:%d%s", host, t.shop.Port, path)
}

func (t *tour) say(format string, args ...any) { fmt.Fprintf(t.out, format+"\n", args...) }

func noBrowser(cause error) error {
	return &bridge.Error{Code: bridge.CodeNoBrowser, Message: cause.Error(), Remedy: chromium.InstallAdvice(), Err: cause}
}

func freePort() (int, error) {
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port, nil
}
