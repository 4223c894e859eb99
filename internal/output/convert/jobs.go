package convert

import (
	"github.com/tabwire/tabwire/internal/output/jsontext"
	"github.com/tabwire/tabwire/internal/output/worker"
)

// Whatever parses a site's bytes runs in a worker, however small they are.
var (
	pageJob    = worker.Define("page", convertPage)
	selectJob  = worker.Define("select", selectInPage)
	signInJob  = worker.Define("sign-in", asksToSignIn)
	formJob    = worker.Define("form", chooseForm)
	pictureJob = worker.Define("picture", fitPicture)
	pdfJob     = worker.Define("pdf", convertPDF)
	jqJob      = worker.Define("jq", runJQ)
	outlineJob = worker.Define("outline", func(text string) (string, error) { return jsontext.Outline(jsontext.Unwrap(text)) })
)

// A worker never reaches main, so every program that links this package can be one.
func init() { worker.ServeIfAsked() }
