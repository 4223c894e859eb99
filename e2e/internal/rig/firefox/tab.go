package firefox

import (
	"context"
	"errors"
	"fmt"

	"github.com/tabwire/tabwire/internal/demo/drive"
)

type tab struct {
	conn    *drive.Conn
	context string
}

// NewTab opens a blank tab.
func (b *Browser) NewTab(ctx context.Context) (drive.Tab, error) { return b.newTab(ctx, "default") }

// NewContainerTab opens a blank tab in a new container, which has cookies and storage of its own.
func (b *Browser) NewContainerTab(ctx context.Context) (drive.Tab, error) {
	var container struct{ UserContext string }
	if err := b.conn.Call(ctx, "browser.createUserContext", nil, &container); err != nil {
		return nil, err
	}
	return b.newTab(ctx, container.UserContext)
}

func (b *Browser) newTab(ctx context.Context, container string) (drive.Tab, error) {
	var created struct{ Context string }
	err := b.conn.Call(ctx, "browsingContext.create", drive.Params{"type": "tab", "userContext": container}, &created)
	return &tab{conn: b.conn, context: created.Context}, err
}

type browsingContext struct{ Context, URL string }

// contexts lists tabs for the scope "content", and the browser's own windows for "chrome".
func (b *Browser) contexts(ctx context.Context, scope string) ([]browsingContext, error) {
	var tree struct{ Contexts []browsingContext }
	err := b.conn.Call(ctx, "browsingContext.getTree", drive.Params{"maxDepth": 0, "moz:scope": scope}, &tree)
	return tree.Contexts, err
}

// TabURLs lists what every tab shows, whoever opened it.
func (b *Browser) TabURLs(ctx context.Context) (urls []string, err error) {
	tabs, err := b.contexts(ctx, "content")
	for _, t := range tabs {
		urls = append(urls, t.URL)
	}
	return urls, err
}

// ClearCookies removes the cookies of every site in the default container.
func (b *Browser) ClearCookies(ctx context.Context) error {
	return b.conn.Call(ctx, "storage.deleteCookies", drive.Params{}, nil)
}

func (t *tab) call(ctx context.Context, method string, params drive.Params, result any) error {
	params["context"] = t.context
	return t.conn.Call(ctx, method, params, result)
}

func (t *tab) Evaluate(ctx context.Context, expression string) (string, error) {
	var outcome struct {
		Result           struct{ Value any }
		ExceptionDetails *struct{ Text string }
	}
	params := drive.Params{"expression": expression, "awaitPromise": true, "target": drive.Params{"context": t.context}}
	if err := t.conn.Call(ctx, "script.evaluate", params, &outcome); err != nil {
		return "", err
	}
	if outcome.ExceptionDetails != nil {
		return "", errors.New(outcome.ExceptionDetails.Text)
	}
	return fmt.Sprint(outcome.Result.Value), nil
}

func (t *tab) Navigate(ctx context.Context, url string) error {
	return t.call(ctx, "browsingContext.navigate", drive.Params{"url": url, "wait": "complete"}, nil)
}

func (t *tab) Activate(ctx context.Context) error {
	return t.call(ctx, "browsingContext.activate", drive.Params{}, nil)
}

func (t *tab) ClickAt(ctx context.Context, x, y int) error {
	mouse := drive.Params{"type": "pointer", "id": "mouse", "actions": []drive.Params{
		{"type": "pointerMove", "x": x, "y": y},
		{"type": "pointerDown", "button": 0},
		{"type": "pointerUp", "button": 0},
	}}
	return t.call(ctx, "input.performActions", drive.Params{"actions": []drive.Params{mouse}}, nil)
}

func (t *tab) Resize(ctx context.Context, width, height int) error {
	viewport := drive.Params{"width": width, "height": height}
	return t.call(ctx, "browsingContext.setViewport", drive.Params{"viewport": viewport}, nil)
}

func (t *tab) Screenshot(ctx context.Context) ([]byte, error) {
	var image struct{ Data []byte }
	err := t.call(ctx, "browsingContext.captureScreenshot", drive.Params{}, &image)
	return image.Data, err
}

func (t *tab) Close(ctx context.Context) error {
	return t.call(ctx, "browsingContext.close", drive.Params{}, nil)
}
