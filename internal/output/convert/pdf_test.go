package convert

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tabwire/tabwire/internal/dev/testkit"
)

// The tests of PDFs are in e2e, because the race detector makes the reader's start ten times as slow.
func BenchmarkPDF(b *testing.B) {
	b.Setenv("TABWIRE_HOME", b.TempDir())
	var page strings.Builder
	for row := range 50 {
		fmt.Fprintf(&page, "BT /F 10 Tf 40 %d Td (2030-03-01) Tj 80 0 Td (Green tea, loose, from the shop on the corner) Tj 350 0 Td (1,204.50) Tj ET\n", 760-14*row)
	}
	for _, c := range []struct {
		name string
		file []byte
		want string // in the text, the hints or the error
	}{
		{"first ever", testkit.PDF(1, page.String(), ""), "Page 1 of 1"},
		{"1 page", testkit.PDF(1, page.String(), ""), "Page 1 of 1"},
		{"10 pages", testkit.PDF(10, page.String(), ""), "Page 10 of 10"},
		{"100 pages", testkit.PDF(100, page.String(), ""), "Page 100 of 100"},
		{"50,000 pages", testkit.PDF(50_000, page.String(), ""), "Only the first"},
		{"inflates to 600 MB", testkit.PDF(1, strings.Repeat(" ", 600e6), ""), "cannot be read"},
		{"a billion words", testkit.PDF(1, strings.Repeat("/X Do ", 30_000), strings.Repeat("BT /F 9 Tf (tea) Tj ET ", 30_000)), "cannot be read"},
		{"endless work", testkit.PDF(1, strings.Repeat("/X Do ", 30_000), strings.Repeat("q Q ", 1_000_000)), "time limit"},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				got, err := read(b, pdfType, string(c.file)).Convert(b.Context(), Query{})
				if !strings.Contains(fmt.Sprint(got, err), c.want) {
					b.Fatalf("got %.200q, %v, %v", got.Text, got.Hints, err)
				}
			}
		})
	}
}
