package rig

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"time"

	"github.com/tabwire/tabwire/internal/demo/drive"
)

// Tab is a page in the browser. A method that takes an article looks within the
// <article> elements whose text contains that, or everywhere if it is empty.
// A failure shows the page's text.
type Tab struct {
	browser *Browser
	rig     *Rig
	page    drive.Page
}

func (b *Browser) tab(tab drive.Tab) *Tab {
	return &Tab{browser: b, rig: b.rig, page: drive.Page{Tab: tab}}
}

func (t *Tab) act(doing string, act func(context.Context) error) {
	t.rig.t.Helper()
	t.rig.do(doing, func(ctx context.Context) error {
		err := act(ctx)
		if err != nil {
			ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
			defer cancel()
			shown, _ := t.page.Texts(ctx, "")
			return fmt.Errorf("%w\nthe page shows: %.3000q", err, shown)
		}
		return nil
	})
}

// Navigate loads url.
func (t *Tab) Navigate(url string) {
	t.rig.t.Helper()
	t.act("opening "+url, func(ctx context.Context) error { return t.page.Navigate(ctx, url) })
}

// Activate brings the tab to the front. Click and Screenshot do so too.
func (t *Tab) Activate() {
	t.rig.t.Helper()
	t.act("activating a tab", t.page.Activate)
}

// Close closes the tab.
func (t *Tab) Close() {
	t.rig.t.Helper()
	if t.browser.popup == t.page.Tab {
		t.browser.popup, t.browser.isPopupAltered = nil, false
	}
	t.rig.do("closing a tab", t.page.Close)
}

// Eval returns the value of script, which is an expression, or a function to
// call with args. It runs as the page's own script does. A promise is awaited.
func (t *Tab) Eval(script string, args ...any) Value {
	t.rig.t.Helper()
	value := Value{rig: t.rig}
	t.act("evaluating "+script, func(ctx context.Context) (err error) {
		value.JSON, err = t.page.Eval(ctx, script, args...)
		return err
	})
	return value
}

// Wait is Eval, again and again until the value is truthy. It outlasts errors and navigation.
func (t *Tab) Wait(script string, args ...any) Value {
	t.rig.t.Helper()
	value := Value{rig: t.rig}
	t.act("waiting for "+script, func(ctx context.Context) (err error) {
		value.JSON, err = t.page.Wait(ctx, script, args...)
		return err
	})
	return value
}

// Click clicks, with the mouse, the first button, link or checkbox with that
// name, once it is visible and enabled.
func (t *Tab) Click(article, name string) {
	t.rig.t.Helper()
	t.act(fmt.Sprintf("clicking %q in %q", name, article), func(ctx context.Context) error {
		return t.page.Click(ctx, article, name)
	})
}

// Select picks an option, by its text or value, in the select with that label.
func (t *Tab) Select(article, label, option string) {
	t.rig.t.Helper()
	t.act(fmt.Sprintf("setting %q in %q", label, article), func(ctx context.Context) error {
		return t.page.Select(ctx, article, label, option)
	})
}

// Fill replaces the text of the field with that label or name.
func (t *Tab) Fill(article, label, text string) {
	t.rig.t.Helper()
	t.act(fmt.Sprintf("filling %q in %q", label, article), func(ctx context.Context) error {
		return t.page.Fill(ctx, article, label, text)
	})
}

// Texts returns the visible text of each matching article, without waiting.
func (t *Tab) Texts(article string) (texts []string) {
	t.rig.t.Helper()
	t.act("reading the page", func(ctx context.Context) (err error) {
		texts, err = t.page.Texts(ctx, article)
		return err
	})
	return texts
}

// Text waits for a matching article, and returns its visible text.
func (t *Tab) Text(article string) string {
	t.rig.t.Helper()
	return t.waitTexts(article, func(count int) bool { return count > 0 })[0]
}

// WaitGone waits until no article matches.
func (t *Tab) WaitGone(article string) {
	t.rig.t.Helper()
	t.waitTexts(article, func(count int) bool { return count == 0 })
}

func (t *Tab) waitTexts(article string, enough func(count int) bool) (texts []string) {
	t.rig.t.Helper()
	t.act(fmt.Sprintf("waiting on articles with %q", article), func(ctx context.Context) error {
		return drive.Poll(ctx, func() (err error) {
			if texts, err = t.page.Texts(ctx, article); err == nil && !enough(len(texts)) {
				return fmt.Errorf("there are still %d", len(texts))
			}
			return err
		})
	})
	return texts
}

// WaitText waits until the page shows text anywhere.
func (t *Tab) WaitText(text string) {
	t.rig.t.Helper()
	t.act(fmt.Sprintf("waiting for the text %q", text), func(ctx context.Context) error {
		_, err := t.page.Wait(ctx, `(text) => document.body.innerText.includes(text)`, text)
		return err
	})
}

// Resize sets the size of the viewport, in CSS pixels.
func (t *Tab) Resize(width, height int) {
	t.rig.t.Helper()
	t.markAltered()
	t.act("resizing", func(ctx context.Context) error { return t.page.Resize(ctx, width, height) })
}

// Screenshot saves the viewport as a PNG file.
func (t *Tab) Screenshot(path string) {
	t.rig.t.Helper()
	t.Activate()
	t.act("taking a screenshot", func(ctx context.Context) error {
		image, err := t.page.Screenshot(ctx)
		if err != nil {
			return err
		}
		return os.WriteFile(path, image, 0o644)
	})
}

// DevTools runs a DevTools protocol command in a Chromium tab, such as
// Emulation.setEmulatedMedia or Input.dispatchKeyEvent.
func (t *Tab) DevTools(method string, params map[string]any) Value {
	t.rig.t.Helper()
	t.browser.chromium()
	t.markAltered()
	return t.rig.devTools(t.page.Tab.(caller), method, params)
}

func (t *Tab) markAltered() {
	if t.browser.popup == t.page.Tab {
		t.browser.isPopupAltered = true
	}
}

type caller interface {
	Call(ctx context.Context, method string, params drive.Params, result any) error
}

func (r *Rig) devTools(target caller, method string, params drive.Params) Value {
	r.t.Helper()
	var result json.RawMessage
	r.do("calling DevTools", func(ctx context.Context) error { return target.Call(ctx, method, params, &result) })
	return Value{JSON: result, rig: r}
}
