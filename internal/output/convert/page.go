package convert

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/weburl"
	"github.com/tabwire/tabwire/internal/output/dom"
	"github.com/tabwire/tabwire/internal/output/form"
	"github.com/tabwire/tabwire/internal/output/layout"
	"github.com/tabwire/tabwire/internal/output/markdown"
)

type pageInput struct{ Address, HTML string }

func (b *Body) page() pageInput {
	in := pageInput{HTML: b.Text}
	if b.url != nil {
		in.Address = weburl.String(b.url)
	}
	return in
}

func (in pageInput) measure() (*layout.Page, error) {
	doc, err := dom.Parse(in.Address, in.HTML)
	if err != nil {
		return nil, err
	}
	return layout.Measure(doc), nil
}

func (b *Body) markdown(ctx context.Context) Result {
	result, err := pageJob.Run(ctx, b.limits(), b.page())
	if err != nil && ctx.Err() == nil {
		hint := "This is the page's plain text, because conversion to Markdown failed: " + err.Error() + "."
		return Result{Text: plainText(b.Text), Hints: []string{hint}}
	}
	return result
}

func convertPage(in pageInput) (Result, error) {
	page, err := in.measure()
	if err != nil {
		return Result{}, err
	}
	order := page.Order()
	result := Result{NeedsScript: page.NeedsScript(order), Hints: embeddedHints(page.Document)}
	// Some sites that need a script put their whole content in noscript.
	if result.NeedsScript && strings.Contains(in.HTML, "<noscript") {
		if doc, err := dom.ParseWithoutScripts(in.Address, in.HTML); err == nil {
			page = layout.Measure(doc)
			order = page.Order()
		}
	}
	result.Text = markdown.Page(page, order, form.Read(page.Document))
	return result, nil
}

type formInput struct {
	Page  pageInput
	Which string
}

// Form returns the page's form that [form.Choose] finds.
func (b *Body) Form(ctx context.Context, which string) (*form.Form, error) {
	if !b.IsHTML() {
		return nil, failure.BadRequest(fmt.Sprintf("the URL is not that of a page: the response is %.100s", b.MediaType),
			"Give the URL of the page that shows the form. The form was not sent.")
	}
	chosen, err := formJob.Run(ctx, b.limits(), formInput{b.page(), which})
	switch {
	case err == nil:
		chosen.PageCharset = b.charset
		return chosen, nil
	case ctx.Err() != nil || errors.As(err, new(*failure.Error)):
		return nil, err
	}
	return nil, failure.New(failure.CodeUnsupported, "the page's forms cannot be read: "+err.Error(), "Send the form's request yourself. The form was not sent.")
}

func chooseForm(in formInput) (*form.Form, error) {
	doc, err := dom.Parse(in.Page.Address, in.Page.HTML)
	if err != nil {
		return nil, err
	}
	return form.Choose(doc, in.Which)
}
