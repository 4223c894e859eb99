//go:build apps

package apps

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/e2e/internal/mcpclient"
	"github.com/tabwire/tabwire/e2e/internal/rig"
	builtin "github.com/tabwire/tabwire/internal/tools/named"
)

// useRecipe gives the application's site its recipe, as a user does.
func useRecipe(r *rig.Rig, app *instance) {
	app.t.Helper()
	rig.WantOutcome(app.t, r.Run("add", app.Site, "--url", app.URL("")), 0, "tabwire check "+app.Site, "^$")
}

// answerCard waits for the card that shows an action, checks its class, and clicks a button.
func answerCard(t *testing.T, b *rig.Browser, action, class, button string) {
	t.Helper()
	if text := b.Popup().Text(action); strings.Contains(text, "It is destructive") != (class == "destructive") {
		t.Errorf("the card for %s does not say that it is %s: %s", action, class, text)
	}
	b.Popup().Click(action, button)
	b.Popup().WaitGone(action)
}

func TestRecipes(t *testing.T) {
	forEachApplication(t, func(t *testing.T, r *rig.Rig, app *instance) {
		b := r.Browser()
		useRecipe(r, app)
		b.PairCommand(rig.AllowAll, app.Site)
		tab := app.SignIn(b)
		rig.WantOutcome(t, r.Run("check", app.Site), 0, `(?m)^(ok|warn) +list_`, "^$")
		app.Create(tab, made)
		tab.Close()

		useWithoutTools(t, r, app)

		b.Popup().Select(app.Site, "Writes", "Ask")
		b.Popup().Resize(popupWidth, popupHeight)
		u := &toolUser{
			instance: app, browser: b, client: mcpclient.Start(t, r, app.Site, "--tools-only"),
			succeeded: map[string]bool{}, showedCard: map[string]bool{},
		}
		app.kind.useTools(u)
		u.wantEveryToolCalled()
	})
}

// A toolUser calls a recipe's tools through the official MCP client.
type toolUser struct {
	*instance
	client  *mcpclient.Client
	browser *rig.Browser
	// These are by the name of the tool.
	succeeded, showedCard map[string]bool
}

type args = mcpclient.Args

func merged(base, more args) args {
	maps.Copy(base, more)
	return base
}

// call returns the result of a tool, which must succeed and hold each of the parts.
func (u *toolUser) call(tool string, given args, parts ...string) string {
	u.t.Helper()
	_, body := u.client.Page(u.start(tool, given))
	u.client.WantIn(body, parts...)
	u.succeeded[tool] = true
	return body
}

// value calls a tool, and returns one key of the first line of its result that holds part.
func (u *toolUser) value(tool string, given args, part, key string) any {
	u.t.Helper()
	body := u.call(tool, given)
	for line := range strings.Lines(body) {
		var object map[string]any
		if strings.Contains(line, part) && json.Unmarshal([]byte(line), &object) == nil && object[key] != nil {
			return object[key]
		}
	}
	u.t.Fatalf("%s gave no %s for %q: %s", tool, key, part, body)
	return nil
}

// refused checks that a call is site_error, and that its message holds each of the parts.
func (u *toolUser) refused(tool string, given args, parts ...string) {
	u.t.Helper()
	u.client.WantIn(u.client.Failure(u.start(tool, given), "site_error"), parts...)
}

func (u *toolUser) wantEveryToolCalled() {
	u.t.Helper()
	count := 0
	for _, tool := range u.client.Tools {
		if slices.Contains(builtin.BuiltIn, tool.Name) {
			continue
		}
		if count++; !u.succeeded[tool.Name] {
			u.t.Errorf("the test did not call %s", tool.Name)
		}
		if u.showedCard[tool.Name] == tool.Annotations.ReadOnlyHint {
			u.t.Errorf("%s must raise a card if it writes, and only then", tool.Name)
		}
	}
	if count < 5 || count > 10 {
		u.t.Errorf("the recipe has %d tools, want five to ten", count)
	}
}

// wantRows asks the application's database.
func (u *toolUser) wantRows(query string, want ...string) {
	u.t.Helper()
	if got := u.SQL(query); !slices.Equal(got, want) {
		u.t.Errorf("%s gave %q, want %q", query, got, want)
	}
}

// ask returns the answer of the application's own API, as JSON with no spaces and with its keys in order.
func (u *toolUser) ask(path, body string) string {
	u.t.Helper()
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	var answer any
	u.API(method, path, body, &answer)
	text, err := json.Marshal(answer)
	u.must(err)
	return string(text)
}

// wantAnswer waits until what ask returns holds part.
func (u *toolUser) wantAnswer(path, body, part string) {
	u.t.Helper()
	u.rig.Until(fmt.Sprint(path, " to give ", part), func() bool { return strings.Contains(u.ask(path, body), part) })
}

func (u *toolUser) wantNoName(name string) {
	u.t.Helper()
	u.rig.Until(name+" to be gone", func() bool { return !slices.Contains(u.Names(), name) })
}

// rendered returns a page as its script builds it. It must show each of the parts, which its HTML alone lacks.
func (u *toolUser) rendered(path string, parts ...string) string {
	u.t.Helper()
	page, source := u.rig.Run("fetch", u.URL(path), "--render", "--markdown"), u.source(path)
	rig.WantOutcome(u.t, page, 0, "", "^$")
	u.client.WantIn(page.Stdout, parts...)
	for _, part := range parts {
		if strings.Contains(source, part) {
			u.t.Errorf("%s has %q without its script", path, part)
		}
	}
	return page.Stdout
}

func (u *toolUser) source(path string) string {
	u.t.Helper()
	page := u.rig.Run("fetch", u.URL(path), "-o", "-")
	rig.WantOutcome(u.t, page, 0, "<html", "")
	return page.Stdout
}
