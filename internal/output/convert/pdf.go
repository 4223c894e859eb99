package convert

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/output/pdftext"
	"github.com/tabwire/tabwire/internal/output/worker"
)

// pdfPatience is the time after which no further page is begun, so that a long file still gives its first pages.
const pdfPatience = 10 * time.Second

// A small PDF can hold a great deal, so these do not depend on its size.
var pdfLimits = worker.Limits{Time: 15 * time.Second, Memory: 3 * pdftext.MaxMemory, Preparation: 2 * time.Minute}

type pdfInput struct {
	File     []byte
	CacheDir string
}

func (b *Body) pdfText(ctx context.Context) (result Result, err error) {
	if !bytes.Contains(b.pdf, []byte("obj")) {
		err = pdftext.ErrDamaged // There is no need to start the reader.
	} else {
		result, err = pdfJob.Run(ctx, pdfLimits, pdfInput{b.pdf, filepath.Join(home.Locate("").State, "pdf-reader")})
	}
	if err != nil {
		err = &failure.Error{
			Code: failure.CodeUnsupported, Message: fmt.Sprintf("the PDF (%s) cannot be read as text: %v", b.Describe(), err),
			Remedy: "Save it to a file.", Sent: true,
		}
	}
	return result, err
}

func convertPDF(in pdfInput) (result Result, err error) {
	reader, err := pdftext.Start(in.CacheDir)
	if err != nil {
		return result, err
	}
	defer reader.Close()
	worker.Prepared()
	started := time.Now()
	doc, err := reader.Open(in.File)
	if err != nil {
		return result, err
	}
	var text strings.Builder
	var hasText bool
	read := 0
	for ; read < doc.Pages && text.Len() < MaxText && time.Since(started) < pdfPatience; read++ {
		page, pageErr := doc.Text(read + 1)
		switch {
		case pageErr != nil:
			page, err = "(This page cannot be read.)", pageErr
		case page == "":
			page = "(This page has no text. It may be a scan.)"
		default:
			hasText = true
		}
		fmt.Fprintf(&text, "## Page %d of %d\n\n%s\n\n", read+1, doc.Pages, page)
	}
	if !hasText && err == nil {
		err = errors.New("its pages have no text, so they are probably scanned pictures")
	}
	if !hasText {
		return result, err
	}
	if read < doc.Pages {
		result.Hints = []string{fmt.Sprintf("Only the first %d of the PDF's %d pages could be read within the limits.", read, doc.Pages)}
	}
	result.Text = strings.TrimSuffix(text.String(), "\n\n")
	return result, nil
}
