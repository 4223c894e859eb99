package chromium

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/tabwire/tabwire/internal/demo/drive"
)

// Tab is a page or a worker with a debugger attached.
type Tab struct {
	conn    *drive.Conn
	target  string
	session string
}

// NewTab opens a blank tab.
func (b *Browser) NewTab(ctx context.Context) (drive.Tab, error) { return b.newTab(ctx, false) }

func (b *Browser) newTab(ctx context.Context, background bool) (drive.Tab, error) {
	var created struct{ TargetID string }
	params := drive.Params{"url": "about:blank", "background": background}
	if err := b.conn.Call(ctx, "Target.createTarget", params, &created); err != nil {
		return nil, err
	}
	return b.attach(ctx, created.TargetID)
}

func (b *Browser) attach(ctx context.Context, target string) (*Tab, error) {
	var attached struct{ SessionID string }
	err := b.conn.Call(ctx, "Target.attachToTarget", drive.Params{"targetId": target, "flatten": true}, &attached)
	return &Tab{conn: b.conn, target: target, session: attached.SessionID}, err
}

type target struct{ TargetID, Type, URL string }

func (b *Browser) targets(ctx context.Context) ([]target, error) {
	var found struct{ TargetInfos []target }
	err := b.conn.Call(ctx, "Target.getTargets", nil, &found)
	return found.TargetInfos, err
}

// TabURLs lists what every tab shows, whoever opened it.
func (b *Browser) TabURLs(ctx context.Context) (urls []string, err error) {
	targets, err := b.targets(ctx)
	for _, t := range targets {
		if t.Type == "page" {
			urls = append(urls, t.URL)
		}
	}
	return urls, err
}

// ClearCookies removes the cookies of every site.
func (b *Browser) ClearCookies(ctx context.Context) error {
	return b.conn.Call(ctx, "Storage.clearCookies", nil, nil)
}

// Call runs any DevTools command on the browser as a whole.
func (b *Browser) Call(ctx context.Context, method string, params drive.Params, result any) error {
	return b.conn.Call(ctx, method, params, result)
}

// Call runs any DevTools command in the tab.
func (t *Tab) Call(ctx context.Context, method string, params drive.Params, result any) error {
	return t.conn.CallIn(ctx, t.session, method, params, result)
}

func (t *Tab) Evaluate(ctx context.Context, expression string) (string, error) {
	var outcome struct {
		Result           struct{ Value any }
		ExceptionDetails *struct {
			Text      string
			Exception struct{ Description string }
		}
	}
	params := drive.Params{"expression": expression, "awaitPromise": true, "returnByValue": true}
	if err := t.Call(ctx, "Runtime.evaluate", params, &outcome); err != nil {
		return "", err
	}
	if thrown := outcome.ExceptionDetails; thrown != nil {
		message, _, _ := strings.Cut(thrown.Exception.Description, "\n    at ")
		return "", errors.New(cmp.Or(message, thrown.Text))
	}
	return fmt.Sprint(outcome.Result.Value), nil
}

func (t *Tab) Navigate(ctx context.Context, url string) error {
	var outcome struct{ ErrorText string }
	if err := t.Call(ctx, "Page.navigate", drive.Params{"url": url}, &outcome); err != nil {
		return err
	}
	if outcome.ErrorText != "" {
		return fmt.Errorf("opening %s: %s", url, outcome.ErrorText)
	}
	_, err := drive.Page{Tab: t}.Wait(ctx,
		`(url) => document.readyState === 'complete' && (location.href !== 'about:blank' || url === location.href)`, url)
	return err
}

func (t *Tab) Activate(ctx context.Context) error { return t.Call(ctx, "Page.bringToFront", nil, nil) }

func (t *Tab) ClickAt(ctx context.Context, x, y int) error {
	for _, event := range []string{"mousePressed", "mouseReleased"} {
		params := drive.Params{"type": event, "x": x, "y": y, "button": "left", "clickCount": 1}
		if err := t.Call(ctx, "Input.dispatchMouseEvent", params, nil); err != nil {
			return err
		}
	}
	return nil
}

func (t *Tab) Resize(ctx context.Context, width, height int) error {
	params := drive.Params{"width": width, "height": height, "deviceScaleFactor": 0, "mobile": false}
	return t.Call(ctx, "Emulation.setDeviceMetricsOverride", params, nil)
}

func (t *Tab) Screenshot(ctx context.Context) ([]byte, error) {
	var image struct{ Data []byte }
	err := t.Call(ctx, "Page.captureScreenshot", nil, &image)
	return image.Data, err
}

// Close closes the tab, or stops the worker, and waits until it has gone.
func (t *Tab) Close(ctx context.Context) error {
	if err := t.conn.Call(ctx, "Target.closeTarget", drive.Params{"targetId": t.target}, nil); err != nil {
		return err
	}
	return drive.Poll(ctx, func() error {
		if t.conn.Call(ctx, "Target.getTargetInfo", drive.Params{"targetId": t.target}, nil) == nil {
			return errors.New("the tab is still open")
		}
		return nil
	})
}
