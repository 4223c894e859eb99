package form

import (
	"bytes"
	"testing"

	"github.com/tabwire/tabwire/internal/output/dom"
)

func TestANameWithAValueAndAFileAndADisabledNamesake(t *testing.T) {
	doc, err := dom.Parse("https://shop.test/", `<form method=post enctype=multipart/form-data><input type=file name=scan disabled><input type=file name=scan>`)
	if err != nil {
		t.Fatal(err)
	}
	sent, err := Read(doc).Forms[0].Submission(Changes{
		Values: map[string][]string{"scan": {""}}, Files: map[string][]File{"scan": {{Name: "bill.txt", Content: []byte("12.50")}}},
	})
	if err != nil || !bytes.Contains(sent.Body, []byte("12.50")) {
		t.Errorf("got %q, %v", sent.Body, err)
	}
}
