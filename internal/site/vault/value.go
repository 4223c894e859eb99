package vault

import (
	"context"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/tabwire/tabwire/bridge"
)

const maxValueSize = 64 << 10

// ReadValue reads a secret as shells and editors deliver one: in UTF-8 or, by
// its mark, UTF-16, with any line ends, and with blanks around it that are no part of it.
func ReadValue(ctx context.Context, input io.Reader) (string, error) {
	data, err := await(ctx, func() ([]byte, error) {
		return io.ReadAll(io.LimitReader(transform.NewReader(input, utf16.BOMOverride(transform.Nop)), maxValueSize+1))
	})
	if err != nil {
		return "", err
	}
	refuse := func(code, message, remedy string) (string, error) {
		return "", &bridge.Error{Code: code, Message: message, Remedy: remedy + " Nothing was stored."}
	}
	invisible := func(r rune) bool { return unicode.Is(unicode.Cf, r) }
	value := strings.TrimFunc(string(data), func(r rune) bool { return unicode.IsSpace(r) || invisible(r) || r == '\x1a' })
	value = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(value)
	switch {
	case len(data) > maxValueSize:
		return refuse(bridge.CodeTooLarge, fmt.Sprintf("a secret may have at most %d KiB", maxValueSize>>10), "Check that this is the right file.")
	case value == "":
		return refuse(bridge.CodeBadRequest, "the secret is empty", "Type it at the prompt, or pipe it in.")
	case strings.ContainsFunc(value, func(r rune) bool { return r == utf8.RuneError || unicode.IsControl(r) && r != '\n' && r != '\t' }):
		return refuse(bridge.CodeBadRequest, "the secret is not UTF-8 text", "Save it as UTF-8, or encode a binary key in base64.")
	case strings.ContainsFunc(value, invisible):
		return refuse(bridge.CodeBadRequest, "the secret has an invisible character inside it", "That often comes along with text from a web page. Copy it again as plain text.")
	}
	return value, nil
}
